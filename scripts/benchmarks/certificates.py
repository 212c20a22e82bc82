"""Certificates, and the optima that they settle."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median
from typing import Any

from .drone import SPEEDS, generated
from .lab import CORES, SCRATCH, Lab
from .proofs import xml_runs
from .runs import read_csv, table

ALONE = ["--threads", "1", "--json"]
CHECKED = (
    "and then `colim verify`, each with one thread. Each CVRP has its best-known cost as the upper "
    "bound. Every certificate is accepted, and proves the bound that its run has reported."
)


@dataclass(frozen=True)
class Check:
    run_seconds: float
    seconds: float
    megabytes: float
    is_closed: bool
    lower_bound: float
    upper_bound: float


def has_closed(run: Any) -> bool:
    return bool(run["status"] == "optimal" or run["gap_percent"] == 0)


def check_verdict(name: str, bound: float, verdict: Any) -> None:
    if not verdict["accepted"] or verdict["lower_bound"] < bound:
        sys.exit(f"{name}: the run reports {bound}, but the checker says {verdict}")


def certify(lab: Lab, name: str, file: str, command: list[str]) -> Check:
    """Ends the campaign `name` unless the checker proves the bound that `command` reports."""
    certificate = SCRATCH / name / f"{Path(file).stem}.certificate"
    certificate.parent.mkdir(exist_ok=True)
    saved = certificate.with_suffix(".json")
    if lab.resume and saved.exists():
        return Check(**json.loads(saved.read_text()))

    def ask(*words: str) -> Any:
        done = subprocess.run([lab.colim, *words, *ALONE], cwd=lab.data, capture_output=True)
        return json.loads(done.stdout)

    run = ask(*command, file, "--certificate", str(certificate))
    verdict = ask("verify", file, str(certificate))
    check_verdict(file, run["lower_bound"], verdict)
    check = Check(
        run_seconds=run["seconds"],
        seconds=verdict["seconds"],
        megabytes=certificate.stat().st_size / 1e6,
        is_closed=has_closed(run),
        lower_bound=run["lower_bound"],
        upper_bound=run["upper_bound"] or float("inf"),
    )
    saved.write_text(json.dumps(asdict(check)))
    print(file, check, file=sys.stderr)
    return check


def of_bounds(lab: Lab) -> list[str]:
    known = read_csv(lab.data / "best-known.csv")
    optima = [r["file"] for r in known if r["problem"] == "tspd" and r["proven_optimal"] == "yes"]
    random = [generated(lab, size, speed, 1) for size in (20, 30, 40, 50) for speed in SPEEDS]
    groups = [
        ("A, B, E, F, M and P", lab.files(*"ABEFMP"), 60),
        ("X sample", lab.files("X")[::7], 30),
        ("Agatz, every tenth optimum", optima[::10], 30),
        (
            "Poikonen, 20 to 40 locations",
            [f"tspd/poikonen/poi-{n}-1.txt" for n in (20, 30, 40)],
            30,
        ),
        ("Random with a drone, 20 to 50", random, 30),
    ]
    return [
        "# Certificates of bounds",
        f"`colim bound --certificate`, {CHECKED}",
        checks(lab, "bound", groups),
    ]


def of_trees(lab: Lab) -> list[str]:
    solved = [run.name for run in xml_runs(lab) if run.status == "optimal"]
    groups = [
        ("A, B, E and P", lab.files(*"ABEP"), 120),
        ("XML100, those [solved unaided](cvrp-optima.md#xml100)", lab.named(*solved), 120),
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
        command = [goal, "--time-limit", str(limit)]

        def check(file: str) -> Check:
            upper_bound = ["--upper-bound", costs[file]] if file in costs else []
            return certify(lab, f"{goal}-certificates", file, command + upper_bound)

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


def disputed(lab: Lab) -> list[str]:
    files, limit = sorted((lab.data / "cvrp" / "XML100-disputed").glob("*.vrp")), 60
    stated = [int(file.with_suffix(".sol").read_text().split()[-1]) for file in files]
    with ThreadPoolExecutor(CORES) as pool:
        command = ["solve", "--time-limit", str(limit)]
        done = list(pool.map(lambda file: certify(lab, "disputed", str(file), command), files))

    def verdict(cost: int, check: Check) -> str:
        if cost < check.lower_bound:
            return "**too low**"
        if cost > check.upper_bound:
            return "**too high**"
        return "right" if check.is_closed else "open"

    def row(file: Path, cost: int, check: Check) -> list[object]:
        lower, upper = f"{check.lower_bound:.0f}", f"{check.upper_bound:.0f}"
        optimum = lower if check.is_closed else f"{lower} to {upper}"
        times = (f"{seconds:.1f}" for seconds in (check.run_seconds, check.seconds))
        return [file.stem, cost, optimum, verdict(cost, check), *times]

    verdicts = list(map(verdict, stated, done))
    return [
        "# The disputed XML100 optima",
        f"In the repository vidalt/CVRPLIB, {len(files)} of the 10,000 solution files of XML100 "
        "repeat or miss a customer. This page has their optima, with lengths rounded to the "
        f"nearest integer and a free fleet. Each comes from `colim solve --certificate` in {limit} "
        "s on one thread, with no upper bound given, and `colim verify` has accepted each "
        "certificate.",
        f"The optimum of {sum(check.is_closed for check in done)} is certified. The stated cost is "
        f"below the certified bound for {verdicts.count('**too low**')}, above the cost of a "
        f"solution for {verdicts.count('**too high**')}, and right for {verdicts.count('right')}.",
        table(
            ["Instance", "Stated", "Optimum", "The stated cost is", "Run, s", "Check, s"],
            map(row, files, stated, done),
        ),
    ]
