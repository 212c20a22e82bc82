"""Long runs of `solve`, in turns, on the open instances that look nearest to closing."""

import json
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from . import records
from .certificates import check_verdict
from .lab import CORES, RUNS, SCRATCH, Lab, check_bound, replace_table
from .runs import read_csv, table

Row = dict[str, str]

#: For each of the two campaigns.
HOURS = 2
TURN_SECONDS = 600
MEMORY_GB = 8
#: With unrounded costs a tree can end a little below its solution, by up to this share of it.
UNROUNDED_GAP = 1e-6
FROM_RECORDS = 8
#: The other sets have no records. These have small gaps on their pages, or few customers.
VARIANTS = [
    *("C1_10_1", "C1_10_5", "C2_10_5", "R2_10_1", "R2_10_5", "RC2_10_1"),
    *("R2_4_5", "RC1_4_5", "RC2_4_5", "X266-HD", "X313-FSMD", "X376-HD"),
]


def distance(row: Row) -> float:
    """The gap in mean costs of a customer. A tree grows with this, and not with the percentage."""
    return float(row["gap_percent"]) / 100 * int(row["locations"])


def cvrp(lab: Lab) -> list[str]:
    nearest = sorted(records.recorded().values(), key=distance)[:FROM_RECORDS]
    return [
        "# The records nearest to closing",
        f"These are the {FROM_RECORDS} records with the least product of gap and size. Each is "
        "given its best-known solution, or for XL its cost.",
        *campaign(lab, "closing-cvrp", [row["instance"] for row in nearest]),
    ]


def variants(lab: Lab) -> list[str]:
    return [
        "# Time windows and mixed fleets near closing",
        f"These {len(VARIANTS)} instances have small gaps on their pages, or few customers. Each "
        "is given its best-known solution. Our list of the solved instances with time windows "
        "dates from December 2024, so others may have closed one before us.",
        *campaign(lab, "closing-variants", VARIANTS),
    ]


def by_instance(turns: list[Row]) -> dict[str, list[Row]]:
    names = dict.fromkeys(turn["instance"] for turn in turns)
    return {name: [turn for turn in turns if turn["instance"] == name] for name in names}


def next_instance(names: list[str], turns: list[Row]) -> str | None:
    """Each has one turn. After that, one that is half as far from closing gets twice as many."""
    past = by_instance(turns)

    def rank(name: str) -> float:
        return distance(past[name][-1]) * len(past[name]) if name in past else 0

    unfinished = [n for n in names if n not in past or past[n][-1]["status"] == "time_limit"]
    return min(unfinished, key=rank, default=None)


def seconds_of(turns: list[Row]) -> float:
    return sum(float(turn["seconds"]) for turn in turns)


def known_row(lab: Lab, name: str) -> Row:
    return next(row for row in lab.known if row["instance"] == name)


def ask(lab: Lab, *words: object) -> Any:
    options = ["--threads", "1", "--memory-limit", str(MEMORY_GB), "--json"]
    done = subprocess.run([lab.colim, *map(str, words), *options], capture_output=True, text=True)
    if not done.stdout:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def take_turn(lab: Lab, name: str, trees: Path) -> Row:
    known = known_row(lab, name)
    file, best_known = lab.data / known["file"], float(known["best_known"])
    tree, proof, best = (trees / f"{name}.{kind}" for kind in ("tree", "certificate", "sol"))
    given = file.with_suffix(".sol")
    run = ask(
        *(lab, "solve", file, "--time-limit", TURN_SECONDS),
        *(("--initial", given) if given.exists() else ("--upper-bound", known["best_known"])),
        *("--checkpoint", tree, "--certificate", proof, "--solution", best),
    )
    check_bound(name, run["problem"], (run["lower_bound"], run["upper_bound"]), best_known)
    if run["routes"] and not ask(lab, "verify", file, best)["accepted"]:
        sys.exit(f"{name}: the checker rejects the solution")
    fields = ["locations", "status", "lower_bound", "upper_bound", "nodes"]
    return {
        "instance": name,
        **{field: str(run[field]) for field in fields},
        "gap_percent": f"{run['gap_percent']:.4f}",
        "seconds": f"{run['seconds']:.1f}",
        "verdict": "",
        "check_seconds": "",
        "commit": lab.commit,
    }


def is_closed(turn: Row) -> bool:
    lower, upper = float(turn["lower_bound"]), float(turn["upper_bound"])
    return upper - lower <= (0 if upper.is_integer() else UNROUNDED_GAP * upper)


def check(lab: Lab, turn: Row, trees: Path) -> Row:
    name = turn["instance"]
    file = lab.data / known_row(lab, name)["file"]
    verdict = ask(lab, "verify", file, trees / f"{name}.certificate")
    check_verdict(name, float(turn["lower_bound"]), verdict)
    return {"verdict": "accepted", "check_seconds": f"{verdict['seconds']:.1f}"}


def campaign(lab: Lab, label: str, names: list[str]) -> list[str]:
    out, trees = RUNS / f"{label}.csv", SCRATCH / label
    turns = read_csv(out) if lab.resume and out.exists() else []
    begun = by_instance(turns)
    trees.mkdir(exist_ok=True)
    for file in trees.iterdir():
        if file.stem not in begun:
            file.unlink()
    # The page adds up the turns of an instance, so they have to be on one tree.
    names = [name for name in names if name not in begun or (trees / f"{name}.tree").exists()]
    running, lock = set[str](), threading.Lock()

    def claim() -> str | None:
        with lock:
            is_over = seconds_of(turns) + TURN_SECONDS * len(running) >= 3600 * HOURS * CORES
            if is_over or not lab.has_time_for(TURN_SECONDS):
                return None
            if name := next_instance([name for name in names if name not in running], turns):
                running.add(name)
            return name

    def work(_: int) -> None:
        while name := claim():
            turn = take_turn(lab, name, trees)
            with lock:
                turns.append(turn)
                replace_table(out, turns)
                running.remove(name)

    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(work, range(CORES)))
    for *_, last in by_instance(turns).values():
        if is_closed(last) and not last["verdict"]:
            last.update(check(lab, last, trees))
            replace_table(out, turns)
    return outcome(lab, turns, out.name)


def outcome(lab: Lab, turns: list[Row], file: str) -> list[str]:
    past = sorted(by_instance(turns).values(), key=lambda own: distance(own[-1]))
    closed = [own for own in past if own[-1]["verdict"]]
    still_open = [own for own in past if not own[-1]["verdict"]]

    def both(own: list[Row]) -> list[object]:
        known = known_row(lab, own[0]["instance"])
        listed = "open" if known.get("proven_optimal") == "no" else "unknown"
        effort = [f"{seconds_of(own):.0f}", sum(int(turn["nodes"]) for turn in own)]
        return [known["instance"], listed, known["best_known"], *effort]

    def closed_row(own: list[Row]) -> list[object]:
        bounds = [round(float(own[-1][side]), 6) for side in ("lower_bound", "upper_bound")]
        return [*both(own), *(f"{bound:.15g}" for bound in bounds), own[-1]["check_seconds"]]

    def open_row(own: list[Row]) -> list[object]:
        bound = records.shortened(own[-1]["lower_bound"])
        return [*both(own), bound, own[0]["gap_percent"], own[-1]["gap_percent"]]

    header = ["Instance", "Listed as", "Best known", "Seconds", "Nodes"]
    gaps = ["Lower bound", "Gap after one turn, %", "At the end"]
    blocks = [
        f"`colim solve --checkpoint --certificate` ran for {seconds_of(turns) / 3600 / CORES:.1f} "
        f"hours of {CORES} cores, in turns of {TURN_SECONDS} s with one thread and {MEMORY_GB} GB. "
        "After one turn for each instance, every further one went to the least product of gap, "
        f"size and turns so far. [{file}](runs/{file}) has every turn. The column "
        '"Listed as" repeats the source of the best-known cost.'
    ]
    commits = [turn["commit"] for turn in turns]
    if len(set(commits)) > 1:
        counts = (f"{commits.count(own)} of commit {own}" for own in dict.fromkeys(commits))
        blocks.append(f"The turns are {' and '.join(counts)}.")
    if closed:
        blocks += [
            f"It has closed {len(closed)}, and `colim verify` has accepted each certificate. "
            "With unrounded costs, closed means a gap of at most a millionth of the cost.",
            table([*header, "Lower bound", "Solution", "Check, s"], map(closed_row, closed)),
        ]
    if still_open:
        blocks += [
            f"It has left {len(still_open)} open. Their certificates were not checked.",
            table([*header, *gaps], map(open_row, still_open)),
        ]
    return blocks
