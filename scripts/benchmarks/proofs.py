"""Optimal solutions."""

from pathlib import Path
from statistics import fmean, geometric_mean, median

from .lab import RUNS, Lab
from .runs import Run, read_csv, stem, table
from .unaided import percent

LIMIT = 300
#: Two threads are timed on the runs that take one thread so many seconds.
LONG_RUN = 20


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


def xml_runs(lab: Lab) -> list[Run]:
    return lab.bench("xml100", lab.files("XML100"), "--solve --time-limit 60", aided=False)


def xml(lab: Lab) -> list[str]:
    runs = xml_runs(lab)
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


def published_rows(lab: Lab) -> dict[str, dict[str, str]]:
    return {row["instance"]: row for row in read_csv(lab.data / "published-cvrp-times.csv")}


def published_runs(lab: Lab) -> list[Run]:
    published = published_rows(lab)
    files = [file for file in lab.files() if Path(file).stem in published]
    return lab.bench("solve", files, f"--solve --time-limit {LIMIT}")


def repeated_runs(lab: Lab) -> list[Run]:
    """The recorded runs that closed, made again, since a ratio of times needs one machine."""
    rows = read_csv(RUNS / "solve.csv")
    closed = [row["file"] for row in rows if float(row["lower_bound"]) >= float(row["best_known"])]
    return lab.bench("solve-again", lab.named(*map(stem, closed)), f"--solve --time-limit {LIMIT}")


def time_or_gap(run: Run) -> str:
    return f"{run.seconds:.1f}" if run.is_closed else f"gap {run.gap:.2f}%"


def published_times(lab: Lab) -> list[str]:
    solvers = ["routeopt_solve_s", "vrpsolver_solve_s"]
    published, runs = published_rows(lab), published_runs(lab)
    solved = [run for run in runs if run.is_closed]

    def theirs(run: Run, solver: str) -> float:
        return float(published[run.name][solver] or "inf")

    def row(run: Run) -> list[object]:
        others = (published[run.name][key] or "over 3600" for key in solvers)
        return [run.name, time_or_gap(run), *others]

    counts = [sum(theirs(run, key) <= LIMIT for run in runs) for key in solvers]
    ratios = [
        geometric_mean(min(theirs(run, key), 3600) / run.seconds for run in solved)
        for key in solvers
    ]
    return [
        "# Beside the published times",
        f"`colim solve`: one thread, {LIMIT} s, the optimum given as the upper bound. The other "
        "columns are from table A.1 of You and Yang's RouteOpt paper, on an i9-12900K with a "
        "commercial LP solver, so they are from another machine.",
        f"Within {LIMIT} s colim solves {len(solved)} of the {len(runs)}, RouteOpt {counts[0]} and "
        f"VRPSolver {counts[1]}. On those that colim solves, their times are {ratios[0]:.1f} and "
        f"{ratios[1]:.1f} times its own in the geometric mean.",
        table(["Instance", "colim, s", "RouteOpt, s", "VRPSolver, s"], map(row, runs)),
        lab.keep_table("solve"),
    ]


def compare(runs: list[Run], others: list[Run], header: list[str]) -> tuple[list[float], str]:
    """The ratios of their times, and a table. One that stays open counts with its limit."""
    ratios = [other.seconds / run.seconds for run, other in zip(runs, others, strict=True)]

    def row(run: Run, other: Run, ratio: float) -> list[object]:
        times = (f"{own.seconds:.1f}" + ", open" * (own.own_gap > 0) for own in (run, other))
        return [run.name, *times, f"{ratio:.2f}"]

    return ratios, table(["Instance", *header, "Ratio"], map(row, runs, others, ratios))


def unaided_times(lab: Lab) -> list[str]:
    aided = [run for run in repeated_runs(lab) if run.is_closed]
    files, options = lab.named(*(run.name for run in aided)), f"--solve --time-limit {LIMIT}"
    runs = lab.bench("solve-unaided", files, options, aided=False)
    ratios, rows = compare(aided, runs, ["Optimum given, s", "Unaided, s"])
    return [
        "# Solving with no upper bound given",
        f"`colim solve` on one thread, for {LIMIT} s at most, on the {len(runs)} instances that it "
        f"[solves when given the optimum](cvrp-optima.md#solve). Unaided it solves "
        f"{sum(run.status == 'optimal' for run in runs)}. It takes {geometric_mean(ratios):.2f} "
        f"times as long in the geometric mean, and {max(ratios):.1f} times at worst. A run that "
        "stays open counts with its limit.",
        rows,
    ]


def two_threads(lab: Lab) -> list[str]:
    ones = [run for run in repeated_runs(lab) if run.is_closed and run.seconds > LONG_RUN]
    files, options = lab.named(*(run.name for run in ones)), f"--solve --time-limit {LIMIT}"
    twos = lab.bench("solve-threads", files, options, threads=2)
    ratios, rows = compare(twos, ones, ["Two threads, s", "One thread, s"])
    return [
        "# Solving on two threads",
        "`colim solve` with the optimum given, on the [instances](cvrp-optima.md#solve) that take "
        f"one thread {LONG_RUN} to {LIMIT} s. Two threads are {geometric_mean(ratios):.2f} times "
        f"as fast in the geometric mean, and {min(ratios):.2f} times at worst.",
        rows,
    ]
