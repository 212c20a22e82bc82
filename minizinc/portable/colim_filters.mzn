% Another solver has none of colim's filters, and needs none.

predicate colim_diagram(array[int] of var int: x) = true;
predicate colim_disjunctive(
  array[int] of var int: order, array[int] of var int: start, array[int] of int: duration,
  array[int] of int: setup, var int: cost
) = true;
