\ Whom to take along, and whether to hire a van.
Maximize
 worth: 5 ann + 4 bob + 3.5 cy + 3 s1 - 2 van
Subject To
 quarrel: ann + bob <= 1
 needs_van: cy-van <= 0
 seats: 2 ann + bob + 2 cy + 2 s1 <= 5
Binaries
 ann bob cy s1 van
End
