% What fzn-colim filters. Each call follows from other constraints, so it may be ignored.

predicate colim_diagram(array[int] of var int: x);
predicate colim_sliding_sum(int: least, int: most, int: span, array[int] of var int: x);
predicate colim_disjunctive(
  array[int] of var int: order, array[int] of var int: start, array[int] of int: duration,
  array[int] of int: setup, var int: cost
);

% What need not hold is not filtered.
predicate colim_diagram_reif(array[int] of var int: x, var bool: holds) = holds;
predicate colim_disjunctive_reif(
  array[int] of var int: order, array[int] of var int: start, array[int] of int: duration,
  array[int] of int: setup, var int: cost, var bool: holds
) = holds;
