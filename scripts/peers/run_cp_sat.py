"""Solves one model of `minizinc/models` with CP-SAT on one thread, and prints the result as JSON.

The arguments are the model's name, its data as JSON and a limit in seconds. Each is written as a
user of CP-SAT would write it, with Booleans, intervals and a circuit, and no search of its own.
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Data = dict[str, Any]
Model = Any


def slide(model: Model, terms: list[Any], span: int, least: int, most: int, step: int = 1) -> None:
    for start in range(0, len(terms) - span + 1, step):
        model.add_linear_constraint(sum(terms[start : start + span]), least, most)


def choices(model: Model, places: int, kinds: int) -> list[list[Any]]:
    rows = [[model.new_bool_var("") for _ in range(kinds)] for _ in range(places)]
    for row in rows:
        model.add_exactly_one(row)
    return rows


def is_among(model: Model, rows: list[list[Any]], kinds: list[int]) -> list[Any]:
    terms = [model.new_bool_var("") for _ in rows]
    for term, row in zip(terms, rows, strict=True):
        model.add(term == sum(row[kind] for kind in kinds))
    return terms


def work_and_rest(model: Model, data: Data) -> None:
    works = [model.new_bool_var("") for _ in range(data["days"])]
    most, span, least = [(6, 8, 22), (6, 9, 20), (7, 9, 22)][data["class"] - 1]
    slide(model, works, span, 0, most)
    slide(model, works, 30, least, 30)
    slide(model, works, 7, 4, 5, step=7)


def sequences(model: Model, data: Data) -> None:
    rows = choices(model, data["days"], len(data["Shift"]["set"]))
    for rule, kinds in enumerate(data["kinds"]):
        limits = (data[key][rule] for key in ("span", "least", "most"))
        slide(model, is_among(model, rows, kinds["set"]), *limits)


def shifts(model: Model, data: Data) -> None:
    rows = choices(model, data["days"], 4)
    for span, least, most, kinds in [
        (28, 20, 28, [1, 2, 3]),
        (14, 4, 14, [0]),
        (14, 1, 4, [3]),
        (14, 4, 8, [2]),
        (2, 0, 1, [3]),
        (7, 2, 4, [2, 3]),
        (7, 0, 6, [1, 2, 3]),
    ]:
        slide(model, is_among(model, rows, kinds), span, least, most)


def cars(model: Model, data: Data) -> None:
    rows, counts = choices(model, data["n_cars"], data["n_classes"]), data["cars_in_class"]
    for kind, count in enumerate(counts):
        model.add(sum(row[kind] for row in rows) == count)
    for option, span in enumerate(data["option_block_size"]):
        kinds = [kind for kind, needs in enumerate(data["class_option_need"]) if needs[option]]
        terms = is_among(model, rows, kinds)
        slide(model, terms, span, 0, data["option_max_per_block"][option])
        model.add(sum(terms) == sum(counts[kind] for kind in kinds))


def job_shop(model: Model, data: Data) -> None:
    horizon = sum(map(sum, data["duration"]))
    makespan = model.new_int_var(0, horizon, "")
    intervals: list[list[Any]] = [[] for _ in range(data["machines"])]
    for machines, durations in zip(data["machine"], data["duration"], strict=True):
        end = 0
        for machine, duration in zip(machines, durations, strict=True):
            start = model.new_int_var(0, horizon, "")
            model.add(start >= end)
            if duration > 0:
                intervals[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
            end = start + duration
        model.add(makespan >= end)
    for own in intervals:
        model.add_no_overlap(own)
    model.minimize(makespan)


def tsptw(model: Model, data: Data) -> None:
    travel, opens, closes = data["travel"], data["opens"], data["closes"]
    starts = [model.new_int_var(*window, "") for window in zip(opens, closes, strict=True)]
    ends = [model.new_int_var(opens[0], closes[0], ""), *starts[1:]]
    arcs = [
        (tail, head, model.new_bool_var(""))
        for tail, row in enumerate(travel)
        for head, length in enumerate(row)
        if tail != head and opens[tail] + length <= closes[head]
    ]
    for tail, head, is_taken in arcs:
        model.add(starts[tail] + travel[tail][head] <= ends[head]).only_enforce_if(is_taken)
    model.add_circuit(arcs)
    model.minimize(sum(travel[tail][head] * is_taken for tail, head, is_taken in arcs))


MODELS: list[Callable[[Model, Data], None]]
MODELS = [work_and_rest, shifts, sequences, cars, job_shop, tsptw]


def main() -> None:
    started = time.perf_counter()
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    build = next(own for own in MODELS if own.__name__ == sys.argv[1])
    build(model, json.loads(Path(sys.argv[2]).read_text()))
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = float(sys.argv[3])
    status, answer = solver.solve(model), None
    if status == cp_model.INFEASIBLE:
        answer = "no"
    elif status == cp_model.OPTIMAL:
        answer = str(round(solver.objective_value)) if model.has_objective() else "yes"
    print(json.dumps({"answer": answer, "seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main()
