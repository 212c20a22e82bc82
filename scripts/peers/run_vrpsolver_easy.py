"""Solves one CVRP with VRPSolverEasy. A benchmark runs this where that is installed."""

import argparse
import json
import math
from pathlib import Path

import vrplib
from VRPSolverEasy.src import constants, solver


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--max-vehicles", type=int)
    parser.add_argument("--upper-bound", type=float, required=True)
    parser.add_argument("--time", type=int, required=True)
    parser.add_argument("--json", type=Path, required=True)
    arguments = parser.parse_args()
    instance = vrplib.read_instance(arguments.file)
    locations = instance["dimension"]

    model = solver.Model()
    model.add_vehicle_type(
        id=1,
        start_point_id=0,
        end_point_id=0,
        capacity=int(instance["capacity"]),
        max_number=arguments.max_vehicles or locations - 1,
        var_cost_dist=1,
    )
    model.add_depot(id=0)
    for customer in range(1, locations):
        model.add_customer(id=customer, demand=int(instance["demand"][customer]))
        for other in range(customer):
            distance = math.floor(instance["edge_weight"][other][customer] + 0.5)
            model.add_link(start_point_id=other, end_point_id=customer, distance=distance)
    model.set_parameters(time_limit=arguments.time, upper_bound=arguments.upper_bound)
    model.solve()

    found = model.status == constants.OPTIMAL_SOL_FOUND
    solved = found or model.status == constants.BETTER_SOL_DOES_NOT_EXISTS
    result = {
        "status": "Optimal" if solved else model.message,
        "bound": model.solution.value if found else arguments.upper_bound if solved else None,
        # Without the time that Python takes to build the model.
        "seconds": model.statistics.solution_time,
    }
    arguments.json.write_text(json.dumps(result))


if __name__ == "__main__":
    main()
