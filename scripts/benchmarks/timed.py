"""Time windows, and limits on the length of a route."""

import re
from collections.abc import Iterable
from statistics import fmean

from .lab import Lab
from .runs import Run, mean_gap, table

CONDITIONS = "one thread, {} s, the best-known cost given as the upper bound"


def by_instance(runs: Iterable[Run]) -> str:
    def row(run: Run) -> list[object]:
        return [
            *(run.name, run.locations, f"{run.best_known:.1f}", f"{run.bound:.1f}"),
            *(f"{max(run.gap, 0):.2f}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}"),
        ]

    header = ["Instance", "Locations", "Best known", "Bound", "Gap, %", "Seconds", "MB"]
    return table(header, map(row, runs))


def solomon(lab: Lab) -> list[str]:
    runs = lab.bench("solomon", lab.files("Solomon"), "--solve --time-limit 300")

    def row(pattern: str, name: str) -> list[object]:
        group = [run for run in runs if re.match(pattern, run.name)]
        seconds = [run.seconds for run in group]
        return [
            *(name, len(group), sum(run.is_closed for run in group), mean_gap(group)),
            *(f"{fmean(seconds):.1f}", f"{max(seconds):.1f}"),
        ]

    rows = [row(name, name) for name in ["C1", "R1", "RC1", "C2", "R2", "RC2"]]
    header = ["Class", "Instances", "Solved", "Mean gap, %", "Mean seconds", "Most seconds"]
    return [
        "# Solomon's instances",
        f"`colim solve` on 100 customers: {CONDITIONS.format(300)}. An instance is solved when its "
        "lower bound reaches that cost.",
        table(header, [*rows, row("", "All")]),
        lab.keep_table("solomon"),
    ]


def homberger_200(lab: Lab) -> list[str]:
    runs = lab.bench("homberger-200", lab.files("GH200")[::5], "--time-limit 120")
    return [
        "# Gehring and Homberger, 200 customers",
        f"`colim bound` on every fifth instance: {CONDITIONS.format(120)}. The mean gap is "
        f"{mean_gap(runs)}%.",
        by_instance(runs),
    ]


def christofides(lab: Lab) -> list[str]:
    runs = lab.bench("cmt", lab.files("CMT"), "--time-limit 120")
    return [
        "# Christofides, Mingozzi and Toth",
        f"`colim bound`: {CONDITIONS.format(120)}. The mean gap is {mean_gap(runs)}%. The "
        "instances 6 to 10, 13 and 14 limit the length of a route.",
        by_instance(runs),
    ]
