% The job shop. Each job visits each machine once, in an order of its own.

include "disjunctive.mzn";

int: jobs;
int: machines;
% By job and step. Machines count from 0.
array[1..jobs, 1..machines] of 0..machines - 1: machine;
array[1..jobs, 1..machines] of int: duration;

array[1..jobs, 1..machines] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall(j in 1..jobs, k in 1..machines)(
  start[j, k] + duration[j, k] <= if k < machines then start[j, k + 1] else makespan endif
);
constraint forall(m in 0..machines - 1)(disjunctive(
  [start[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m /\ duration[j, k] > 0],
  [duration[j, k] | j in 1..jobs, k in 1..machines where machine[j, k] = m /\ duration[j, k] > 0]
));

solve :: int_search(array1d(start) ++ [makespan], smallest, indomain_min) minimize makespan;
