"""Solves one pickup-and-delivery TSP with didppy, and prints the result as JSON.

The arguments are a SOP file with loads and a limit in seconds. The model is that of Kuroiwa and
Beck: a state has the open nodes, the last one and the load, and the rough bounds are the cheapest
ways in and out. The solver is CABS.
"""

import json
import re
import sys
import time
from pathlib import Path

import didppy as dp
import numpy as np


def numbers_after(key: str, text: str) -> list[int]:
    return [int(word) for word in re.split(r"[A-Z]", text.split(key)[1].lstrip(":"))[0].split()]


def main() -> None:
    started, text = time.perf_counter(), Path(sys.argv[1]).read_text()
    size, *entries = numbers_after("EDGE_WEIGHT_SECTION", text)
    matrix, (capacity,) = np.array(entries).reshape(size, size), numbers_after("CAPACITY", text)
    net = np.array(numbers_after("DEMAND_SECTION", text)).reshape(size, -1)[:, 1:].sum(axis=1)
    # In each row, those that come before it.
    before = matrix == -1
    for via in range(size):
        before |= before[:, [via]] & before[[via], :]
    has_one_between = (before.T.astype(int) @ before.T.astype(int)) > 0
    usable = ~before & ~has_one_between & ~np.eye(size, dtype=bool)
    usable &= abs(net[:, None] + net[None, :]) <= capacity

    model = dp.Model()
    place = model.add_object_type(number=size)
    unvisited = model.add_set_var(object_type=place, target=list(range(1, size)))
    at = model.add_element_var(object_type=place, target=0)
    load = model.add_int_resource_var(target=int(net[0]), less_is_better=True)
    travel, is_edge = model.add_int_table(matrix.tolist()), model.add_bool_table(usable.tolist())
    for to in range(1, size):
        earlier = model.create_set_const(place, np.flatnonzero(before[to]).tolist())
        fits = load + int(net[to]) <= capacity
        is_ready = (unvisited & earlier).is_empty()
        step = dp.Transition(
            name=str(to),
            cost=travel[at, to] + dp.IntExpr.state_cost(),
            preconditions=[unvisited.contains(to), is_edge[at, to], fits, is_ready],
            effects=[(unvisited, unvisited.remove(to)), (at, to), (load, load + int(net[to]))],
        )
        model.add_transition(step)
    model.add_base_case([unvisited.is_empty()])
    edges = np.where(usable, matrix, matrix.max())
    edges[-1], edges[:, 0] = matrix.max(), matrix.max()
    entry = model.add_int_table(edges.min(axis=0).tolist())
    leaving = model.add_int_table([*edges.min(axis=1).tolist()[:-1], 0])
    model.add_dual_bound(entry[unvisited])
    model.add_dual_bound(leaving[unvisited] + leaving[at])

    found = dp.CABS(model, time_limit=float(sys.argv[2]), quiet=True).search()
    status = "optimal" if found.is_optimal else "infeasible" if found.is_infeasible else "open"
    seconds = time.perf_counter() - started
    print(json.dumps({"status": status, "cost": found.cost, "seconds": seconds}))


if __name__ == "__main__":
    main()
