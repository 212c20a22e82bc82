% The rosters of van Hoeve et al. and of Hoda et al. One nurse works or rests on each day.
% For example: -D 'days=40; class=1'

include "sliding_sum.mzn";

int: days;
1..3: class;

array[1..days] of var 0..1: works;

constraint sliding_sum(0, [6, 6, 7][class], [8, 9, 9][class], works);
constraint sliding_sum([22, 20, 22][class], 30, 30, works);
constraint forall(week in 1..days div 7)(
  4 <= sum(works[7 * week - 6..7 * week]) /\ sum(works[7 * week - 6..7 * week]) <= 5
);

solve :: int_search(works, input_order, indomain_min) satisfy;
