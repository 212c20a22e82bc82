% The TSP with time windows, as one machine whose setup times are the travel times.

include "colim.mzn";

% Location 1 is the depot.
int: locations;
array[1..locations, 1..locations] of int: travel;
array[1..locations] of int: opens;
array[1..locations] of int: closes;

% By job: its location. The depot is the first and the last, and the others go by their windows.
set of int: Job = 1..locations + 1;
array[Job] of int: at = [1] ++ sort_by(2..locations, [opens[i] + closes[i] | i in 2..locations]) ++ [1];

array[Job] of var Job: order;
array[Job] of var min(opens)..max(closes): start;
var 0..locations * max(travel): cost;

constraint order[1] = 1 /\ order[locations + 1] = locations + 1;
constraint forall(job in Job)(start[job] in opens[at[job]]..closes[at[job]]);
constraint disjunctive_setups(
  order, start, [0 | job in Job], array2d(Job, Job, [travel[at[i], at[j]] | i, j in Job]), cost
);

solve :: int_search(order ++ start, input_order, indomain_min) minimize cost;

output ["tour = \([at[fix(job)] | job in order]);\ncost = \(cost);\n"];
