% The roster of Bergman et al. One nurse has a shift on each day.
% For example: -D 'days=40'

include "sliding_sum.mzn";

enum Shift = {Off, Day, Evening, Night};
int: days;

array[1..days] of var Shift: shift;

predicate in_any(int: span, int: least, int: most, set of Shift: kinds) =
  sliding_sum(least, most, span, [own in kinds | own in shift]);

constraint in_any(28, 20, 28, {Day, Evening, Night});
constraint in_any(14, 4, 14, {Off});
constraint in_any(14, 1, 4, {Night});
constraint in_any(14, 4, 8, {Evening});
constraint in_any(2, 0, 1, {Night});
constraint in_any(7, 2, 4, {Evening, Night});
constraint in_any(7, 0, 6, {Day, Evening, Night});

solve :: int_search(shift, input_order, indomain_min) satisfy;
