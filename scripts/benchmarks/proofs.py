"""Optimal solutions, and certificates."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean, median

from .drone import SPEEDS, generated
from .lab import CORES, SCRATCH, Lab
from .runs import Run, read_csv, table
from .unaided import percent
from .x_set import sample_files

ALONE = ["--threads", "1", "--json"]
CHECKED = (
    "and then `colim verify`, each with one thread. Each CVRP has its best-known cost as the upper "
    "bound. Every certificate is accepted, and proves the bound that its run has reported."
)


def small_sets(lab: Lab) -> list[str]:
    runs = lab.bench("solve-classic", lab.files(*"ABEP"), "--solve --time-limit 120")

    def row(name: str) -> list[object]:
        group = [run for run in runs if run.name[0] == name]
        seconds = [run.seconds for run in group]
        solved = sum(run.is_closed for run in group)
        return [name, len(group), solved, f"{fmean(seconds):.2f}", f"{max(seconds):.1f}"]

    return [
        "# Solving the sets A, B, E and P",
        "`colim solve`: one thread, 120 s, the published optimum given as the upper bound. An "
        "instance is solved when its lower bound reaches that cost.",
        table(["Set", "Instances", "Solved", "Mean seconds", "Most seconds"], map(row, "ABEP")),
        lab.keep_table("solve-classic"),
    ]


def xml(lab: Lab) -> list[str]:
    runs = lab.bench("xml100", lab.files("XML100"), "--solve --time-limit 60", aided=False)
    seconds = [run.seconds for run in runs if run.status == "optimal"]
    rows = [
        [run.name, percent(run.gap), percent(run.solution_gap), run.nodes]
        for run in runs
        if run.status != "optimal"
    ]
    return [
        "# Solving XML100, unaided",
        f"`colim solve` on {len(runs)} instances with 100 customers: one thread, 60 s, no upper "
        f"bound given. It proves the optimum of {len(seconds)}, in {median(seconds):.1f} s in the "
        f"median and {max(seconds):.1f} s at most. The gaps of the others are in percent.",
        table(["Instance", "Bound", "Solution", "Nodes"], rows),
        lab.keep_table("xml100"),
    ]


def published_times(lab: Lab) -> list[str]:
    limit, solvers = 300, ["routeopt_solve_s", "vrpsolver_solve_s"]
    published = {row["instance"]: row for row in read_csv(lab.data / "published-cvrp-times.csv")}
    files = [file for file in lab.files() if Path(file).stem in published]
    runs = lab.bench("solve", files, f"--solve --time-limit {limit}")
    solved = [run for run in runs if run.is_closed]

    def theirs(run: Run, solver: str) -> float:
        return float(published[run.name][solver] or "inf")

    def row(run: Run) -> list[object]:
        own = f"{run.seconds:.1f}" if run.is_closed else f"gap {run.gap:.2f}%"
        return [run.name, own, *(published[run.name][key] or "over 3600" for key in solvers)]

    counts = [sum(theirs(run, key) <= limit for run in runs) for key in solvers]
    ratios = [
        geometric_mean(min(theirs(run, key), 3600) / run.seconds for run in solved)
        for key in solvers
    ]
    return [
        "# Beside the published times",
        f"`colim solve`: one thread, {limit} s, the optimum given as the upper bound. The other "
        "columns are from table A.1 of You and Yang's RouteOpt paper, on an i9-12900K with a "
        "commercial LP solver, so they are from another machine.",
        f"Within {limit} s colim solves {len(solved)} of the {len(runs)}, RouteOpt {counts[0]} and "
        f"VRPSolver {counts[1]}. On those that colim solves, their times are {ratios[0]:.1f} and "
        f"{ratios[1]:.1f} times its own in the geometric mean.",
        table(["Instance", "colim, s", "RouteOpt, s", "VRPSolver, s"], map(row, runs)),
        lab.keep_table("solve"),
    ]


@dataclass(frozen=True)
class Check:
    run_seconds: float
    seconds: float
    megabytes: float
    is_closed: bool


def certify(lab: Lab, goal: str, file: str, options: list[str]) -> Check:
    """Ends the campaign unless the checker proves the bound that the run has reported."""
    certificate = SCRATCH / f"{Path(file).stem}.certificate"
    command = [str(lab.colim), goal, file, *options, "--certificate", str(certificate)]
    run, verdict = (
        json.loads(subprocess.run([*step, *ALONE], cwd=lab.data, capture_output=True).stdout)
        for step in (command, [str(lab.colim), "verify", file, str(certificate)])
    )
    if not verdict["accepted"] or verdict["lower_bound"] < run["lower_bound"]:
        sys.exit(f"{file}: the run reports {run['lower_bound']}, but the checker says {verdict}")
    is_closed = run["status"] == "optimal" or run["gap_percent"] == 0
    check = Check(run["seconds"], verdict["seconds"], certificate.stat().st_size / 1e6, is_closed)
    certificate.unlink()
    print(file, check, file=sys.stderr)
    return check


def certificates(lab: Lab) -> list[str]:
    known = read_csv(lab.data / "best-known.csv")
    optima = [r["file"] for r in known if r["problem"] == "tspd" and r["proven_optimal"] == "yes"]
    random = [generated(lab, size, speed, 1) for size in (20, 30, 40, 50) for speed in SPEEDS]
    groups = [
        ("A, B, E, F, M and P", lab.files(*"ABEFMP"), 60),
        ("X sample", sample_files(lab), 30),
        ("Agatz, every tenth optimum", optima[::10], 30),
        (
            "Poikonen, 20 to 40 locations",
            [f"tspd/poikonen/poi-{n}-1.txt" for n in (20, 30, 40)],
            30,
        ),
        ("Random with a drone, 20 to 50", random, 30),
    ]
    return [
        "# Certificates",
        f"`colim bound --certificate`, {CHECKED}",
        checks(lab, "bound", groups),
    ]


def certificates_of_trees(lab: Lab) -> list[str]:
    groups = [
        ("A, B, E and P", lab.files(*"ABEP"), 120),
        ("Random with a drone, 50", [generated(lab, 50, speed, 1) for speed in SPEEDS], 60),
    ]
    return [
        "# Certificates of optimality",
        f"`colim solve --certificate`, {CHECKED}",
        checks(lab, "solve", groups),
    ]


def checks(lab: Lab, goal: str, groups: list[tuple[str, list[str], int]]) -> str:
    """A table with a row for each group, which is a name, its files and a time limit."""
    costs = {row["file"]: row["best_known"] for row in lab.known if row["problem"] == "cvrp"}

    def row(name: str, files: list[str], limit: int) -> list[object]:
        def check(file: str) -> Check:
            upper_bound = ["--upper-bound", costs[file]] if file in costs else []
            return certify(lab, goal, file, ["--time-limit", str(limit), *upper_bound])

        with ThreadPoolExecutor(CORES) as pool:
            done = list(pool.map(check, files))
        ratios = [check.seconds / check.run_seconds for check in done]
        return [
            *(name, limit, len(done), sum(check.is_closed for check in done)),
            *(f"{median(ratios):.2f}", f"{max(ratios):.2f}"),
            f"{max(check.seconds for check in done):.1f}",
            f"{max(check.megabytes for check in done):.1f}",
        ]

    header = ["Instances", "Limit, s", "Accepted", "Without a gap", "Check / run, median", "Worst"]
    return table([*header, "Longest check, s", "Largest file, MB"], (row(*own) for own in groups))
