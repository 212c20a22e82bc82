* The same program, which minimises the negated worth less 10.
NAME          CREW
ROWS
 N  worth
 L  quarrel
 G  needs_van
 E  seats
COLUMNS
    M1        'MARKER'                 'INTORG'
    ann       worth             -5.0   quarrel            1.0
    ann       seats              2.0
    bob       worth             -4.0   quarrel            1.0
    bob       seats              1.0
    cy        worth             -3.5   needs_van         -1.0
    cy        seats              2.0
    s1        worth             -3.0   seats              2.0
    M2        'MARKER'                 'INTEND'
    van       worth              2.0   needs_van          1.0
RHS
    RHS       worth             10.0   quarrel            1.0
    RHS       seats              5.0
RANGES
    RNG       seats             -5.0
BOUNDS
 UP BND       ann                1.0
 UP BND       bob                1.0
 UP BND       cy                 1.0
 UI BND       s1                 1.0
 BV BND       van
ENDATA
