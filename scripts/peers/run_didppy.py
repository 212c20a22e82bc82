"""Solves one TSP with time windows with didppy, and prints the result as JSON.

The arguments are a matrix file of whole numbers and a limit in seconds. The states, the dominance
and the rough bound are those of colim without multipliers. The solver is CABS.
"""

import json
import sys
import time
from pathlib import Path

import didppy as dp
import numpy as np


def main() -> None:
    started = time.perf_counter()
    size, *numbers = map(int, Path(sys.argv[1]).read_text().split())
    matrix = np.array(numbers[: size * size]).reshape(size, size)
    opens, closes = numbers[size * size :: 2], numbers[size * size + 1 :: 2]
    fastest = matrix.copy()
    np.fill_diagonal(fastest, 0)
    for via in range(1, size):
        fastest = np.minimum(fastest, fastest[:, [via]] + fastest[[via], :])
    edges = np.where(np.eye(size), matrix.max(), matrix)

    model = dp.Model()
    place = model.add_object_type(number=size)
    unvisited = model.add_set_var(object_type=place, target=list(range(1, size)))
    at = model.add_element_var(object_type=place, target=0)
    now = model.add_int_resource_var(target=0, less_is_better=True)
    travel, way = model.add_int_table(matrix.tolist()), model.add_int_table(fastest.tolist())
    for to in range(size):
        arrival = now + travel[at, to]
        is_due = [unvisited.contains(to)] if to else [unvisited.is_empty(), at != 0]
        effects = [(unvisited, unvisited.remove(to)), (at, to), (now, dp.max(arrival, opens[to]))]
        step = dp.Transition(
            name=str(to),
            cost=travel[at, to] + dp.IntExpr.state_cost(),
            preconditions=[*is_due, arrival <= closes[to]],
            effects=effects,
        )
        model.add_transition(step)
        if to:
            model.add_state_constr(~unvisited.contains(to) | (now + way[at, to] <= closes[to]))
    model.add_base_case([unvisited.is_empty(), at == 0])
    entry, leaving = (model.add_int_table(edges.min(axis=axis).tolist()) for axis in (0, 1))
    model.add_dual_bound(entry[unvisited] + (at != 0).if_then_else(entry[0], 0))
    model.add_dual_bound(leaving[unvisited] + (at != 0).if_then_else(leaving[at], 0))

    found = dp.CABS(model, time_limit=float(sys.argv[2]), quiet=True).search()
    optimum = found.cost if found.is_optimal else None
    print(json.dumps({"optimum": optimum, "seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main()
