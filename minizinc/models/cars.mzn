% Car sequencing, for the data of CSPLib's problem 1 in the MiniZinc benchmarks.

include "global_cardinality.mzn";
include "sliding_sum.mzn";

int: n_cars;
int: n_options;
int: n_classes;
set of int: options = 1..n_options;
set of int: classes = 1..n_classes;
array[options] of int: option_max_per_block;
array[options] of int: option_block_size;
array[classes] of int: cars_in_class;
array[classes, options] of 0..1: class_option_need;

% How much of its station's capacity an option takes, in thousandths.
array[options] of int: demand = [sum(c in classes)(cars_in_class[c] * class_option_need[c, o]) | o in options];
array[options] of int: strain =
  [1000 * demand[o] * option_block_size[o] div (n_cars * option_max_per_block[o]) | o in options];
% The classes, the most demanding first. The search tries them in this order.
array[classes] of classes: ranked =
  sort_by(classes, [-sum(o in options)(class_option_need[c, o] * strain[o] * strain[o]) | c in classes]);

array[1..n_cars] of var classes: rank;

constraint global_cardinality(rank, classes, [cars_in_class[c] | c in ranked]);
constraint forall(o in options)(
  let {
    array[int] of var int: needs = [[class_option_need[c, o] | c in ranked][own] | own in rank];
  } in sliding_sum(0, option_max_per_block[o], option_block_size[o], needs) /\ sum(needs) = demand[o]
);

solve :: int_search(rank, input_order, indomain_min) satisfy;

output ["class = \([ranked[fix(own)] | own in rank]);\n"];
