"""How far from optimal can a PyVRP solution be?

pip install pyvrp
python python/examples/pyvrp_gap.py data/G-n101-s2.vrp --seconds 5
"""

import argparse

import pyvrp
from pyvrp.stop import MaxRuntime

import colim


def main() -> None:
    parser = argparse.ArgumentParser(description="Solves a CVRP with PyVRP, and bounds its gap.")
    parser.add_argument("file", help="in VRPLIB format, with distances rounded as in the X set")
    parser.add_argument("--seconds", type=float, default=10, help="for each of the two solvers")
    arguments = parser.parse_args()

    data = pyvrp.read(arguments.file, round_func="round")
    best = pyvrp.solve(data, MaxRuntime(arguments.seconds), display=False).best
    if not best.is_feasible():
        parser.exit(1, "PyVRP has found no feasible solution; give it more seconds.\n")
    # PyVRP counts clients from 0, and colim counts customers from 1.
    routes = [[stop.idx + 1 for stop in route if stop.is_client()] for route in best.routes()]

    # Both must solve the same problem: PyVRP rounds as told, and need not use every vehicle.
    rules: colim.InstanceOptions = {"rounding": "nearest", "max_vehicles": data.num_vehicles}
    cost = colim.verify(arguments.file, routes, **rules).upper_bound
    result = colim.bound(arguments.file, initial=routes, time_limit=arguments.seconds, **rules)
    assert cost is not None and result.lower_bound is not None
    print(f"PyVRP's solution costs {cost:.0f}, and none costs less than {result.lower_bound:.0f}.")
    print(f"It is at most {100 * (cost - result.lower_bound) / max(cost, 1):.2f}% from optimal.")


if __name__ == "__main__":
    main()
