% The random systems of Bergman et al.: several sequence constraints on the same variables.

include "sliding_sum.mzn";

int: days;
set of int: Shift;
% By rule: in any `span` days, from `least` to `most` have a shift of its `kinds`.
array[int] of int: span;
array[int] of int: least;
array[int] of int: most;
array[int] of set of int: kinds;

array[1..days] of var Shift: shift;

constraint forall(rule in index_set(span))(
  sliding_sum(least[rule], most[rule], span[rule], [own in kinds[rule] | own in shift])
);

solve :: int_search(shift, input_order, indomain_min) satisfy;
