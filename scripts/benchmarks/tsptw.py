"""The TSP with time windows, beside the ddo crate and didppy."""

import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean

from .lab import CORES, PRINTED_PRECISION, ROOT, RUNS, SCRATCH, Lab
from .peers import ONE_THREAD, Result
from .runs import read_csv, stem, table

LIMIT = 30
#: Added to each time for the second mean, so that runs of a millisecond do not decide it.
SHIFT = 0.1
PEERS = ROOT / "scripts" / "peers"


def install_didppy() -> str:
    """Returns the Python that has it."""
    home = SCRATCH / "didppy"
    subprocess.run([sys.executable, "-m", "venv", home], check=True)
    subprocess.run([home / "bin/pip", "install", "--quiet", "didppy==0.11.*", "numpy"], check=True)
    return str(home / "bin/python")


def install() -> dict[str, list[str]]:
    build = ["cargo", "build", "--release", "--quiet", "--target-dir", str(SCRATCH / "ddo")]
    subprocess.run(build, cwd=PEERS / "ddo-tsptw", check=True)
    return {
        "ddo": [str(SCRATCH / "ddo/release/ddo-tsptw")],
        "didppy": [install_didppy(), str(PEERS / "run_didppy.py")],
    }


def run_peer(command: list[str], file: Path) -> Result:
    """The peers count in whole numbers, so they get the file without its decimal points."""
    lines = [line for line in file.read_text().splitlines() if not line.lstrip().startswith("#")]
    size, *numbers = map(Decimal, " ".join(lines).split())
    scale = next(10**n for n in range(9) if all(number * 10**n % 1 == 0 for number in numbers))
    whole = SCRATCH / f"whole-{file.name}"
    whole.write_text(" ".join(map(str, [size, *(int(number * scale) for number in numbers)])))
    try:
        arguments = [*command, str(whole), str(LIMIT)]
        text = subprocess.check_output(arguments, env=ONE_THREAD, timeout=LIMIT + 2)
    except subprocess.TimeoutExpired:
        return Result(None, LIMIT)
    result = json.loads(text)
    if result["optimum"] is None:
        return Result(None, LIMIT)
    return Result(result["optimum"] / scale, result["seconds"])


def peer_seconds(lab: Lab, files: list[str]) -> list[dict[str, str]]:
    """By instance: what each peer took to prove its optimum, or nothing. Resuming keeps them."""
    record = RUNS / "tsptw-peers.csv"
    if not (lab.resume and record.exists()):
        best_known = {row["file"]: float(row["best_known"]) for row in lab.known}
        rows = [{"instance": stem(file)} for file in files]
        for name, command in install().items():
            with ThreadPoolExecutor(CORES) as pool:
                results = pool.map(run_peer, [command] * len(files), [lab.data / f for f in files])
            for row, file, result in zip(rows, files, results, strict=True):
                check(file, name, result, best_known[file])
                row[name] = "" if result.optimum is None else f"{result.seconds:.3f}"
        with record.open("w", newline="", encoding="utf-8") as out:
            writer = csv.DictWriter(out, rows[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    return read_csv(record)


def check(instance: str, solver: str, result: Result, best_known: float) -> None:
    if result.optimum and abs(result.optimum - best_known) > PRINTED_PRECISION + 1e-9:
        sys.exit(f"{instance}: {solver} proves {result.optimum}, not {best_known}")


def beside_peers(lab: Lab) -> list[str]:
    files = lab.files_of("tsptw")[::10]
    results: dict[str, list[Result]] = {}
    for name, options in [("colim", ""), ("colim --no-multipliers", "--no-multipliers")]:
        options = f"--solve --time-limit {LIMIT} {options}"
        runs = lab.bench(f"tsptw-{len(results)}", files, options, aided=False)
        results[name] = [
            Result(run.bound, run.seconds) if run.status == "optimal" else Result(None, LIMIT)
            for run in runs
        ]
        for run, result in zip(runs, results[name], strict=True):
            check(run.name, name, result, run.best_known)
    recorded = peer_seconds(lab, files)
    for name in ("ddo", "didppy"):
        results[name] = [
            Result(run.best_known, max(float(row[name]), 0.0005))
            if row[name]
            else Result(None, LIMIT)
            for run, row in zip(runs, recorded, strict=True)
        ]

    def summary(name: str) -> list[object]:
        pairs = list(zip(results[name], results["colim"], strict=True))
        ratios = [
            geometric_mean(
                (theirs.seconds + shift) / (own.seconds + shift) for theirs, own in pairs
            )
            for shift in (0, SHIFT)
        ]
        solved = sum(result.optimum is not None for result in results[name])
        return [name, solved, *(f"{ratio:.1f}" for ratio in ratios)]

    def cell(result: Result) -> str:
        return str(result) if result.optimum is None else f"{result.seconds:.3f}"

    rows = zip(map(stem, files), *(map(cell, column) for column in results.values()), strict=True)
    return [
        "# The TSP with time windows",
        f"Every tenth instance, {len(files)} in all: one thread, {LIMIT} s, no upper bound given. "
        "The peers are ddo 2.0.0 and didppy 0.11, with the models in `scripts/peers`. Each "
        "optimum that any of them proves is the best-known value. [Their "
        "times](runs/tsptw-peers.csv) are kept when this page is resumed, and may then be from "
        "another machine of the same kind. A time that rounds to zero counts as half a "
        "millisecond.",
        "Times are relative to colim's in the geometric mean, where a run that does not end counts "
        f"as the limit. The shifted mean adds {SHIFT} s to each. All include reading, but not the "
        "start of a process.",
        table(["Solver", "Solved", "Time", "Time, shifted"], map(summary, results)),
        table(["Instance", *results], rows),
    ]
