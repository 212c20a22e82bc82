% The predicates that colim adds to MiniZinc's.

include "all_different.mzn";
include "colim_filters.mzn";

% Asks for a diagram whose layers are these variables. It changes no solution.
predicate diagram(array[int] of var int: x) = colim_diagram(x);

% Of the jobs 1 to n, order[k] runs k-th, with a setup time between each and the next. The cost is
% the sum of those setup times.
predicate disjunctive_setups(
  array[int] of var int: order, array[int] of var int: start, array[int] of int: duration,
  array[int, int] of int: setup, var int: cost
) = let {
  int: n = length(order);
  constraint assert(
    n > 1 /\ forall(own in [
      index_set(order), index_set(start), index_set(duration),
      index_set_1of2(setup), index_set_2of2(setup)
    ])(own = 1..n),
    "disjunctive_setups: each array must have the index set 1..n, for at least two jobs"
  );
  bool: is_bounded = forall(own in start)(has_bounds(own));
  % n + 1 is the idle machine.
  array[1..n + 1] of var 1..n + 1: next;
  array[1..n] of var int: paid = [[if j <= n then setup[i, j] else 0 endif | j in 1..n + 1][next[i]] | i in 1..n];
} in
  forall(job in order)(job in 1..n) /\ all_different(order) /\ all_different(next) /\
  next[n + 1] = order[1] /\ next[order[n]] = n + 1 /\
  forall(k in 2..n)(next[order[k - 1]] = order[k]) /\
  forall(i, j in 1..n)(
    if i = j \/ (
      if is_bounded then lb(start[i]) + duration[i] + setup[i, j] > ub(start[j]) else false endif
    ) then next[i] != j
    else next[i] = j -> start[i] + duration[i] + setup[i, j] <= start[j] endif
  ) /\
  cost = sum(paid) /\
  colim_disjunctive(order, start, duration, array1d(setup), cost);
