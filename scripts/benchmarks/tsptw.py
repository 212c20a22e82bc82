"""The TSP with time windows, beside the ddo crate and didppy."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean

from .lab import CORES, PRINTED_PRECISION, ROOT, SCRATCH, Lab
from .peers import ONE_THREAD, Result
from .runs import stem, table

LIMIT = 30
#: Added to each time for the second mean, so that runs of a millisecond do not decide it.
SHIFT = 0.1
PEERS = ROOT / "scripts" / "peers"


def install() -> dict[str, list[str]]:
    home = SCRATCH / "didppy"
    subprocess.run([sys.executable, "-m", "venv", home], check=True)
    subprocess.run([home / "bin/pip", "install", "--quiet", "didppy==0.11.*", "numpy"], check=True)
    build = ["cargo", "build", "--release", "--quiet", "--target-dir", str(SCRATCH / "ddo")]
    subprocess.run(build, cwd=PEERS / "ddo-tsptw", check=True)
    return {
        "ddo": [str(SCRATCH / "ddo/release/ddo-tsptw")],
        "didppy": [str(home / "bin/python"), str(PEERS / "run_didppy.py")],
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


def beside_peers(lab: Lab) -> list[str]:
    peers, files = install(), lab.files_of("tsptw")[::10]
    results: dict[str, list[Result]] = {}
    for name, options in [("colim", ""), ("colim --no-multipliers", "--no-multipliers")]:
        options = f"--solve --time-limit {LIMIT} {options}"
        runs = lab.bench(f"tsptw-{len(results)}", files, options, aided=False)
        results[name] = [
            Result(run.bound, run.seconds) if run.status == "optimal" else Result(None, LIMIT)
            for run in runs
        ]
    with ThreadPoolExecutor(CORES) as pool:
        for name, command in peers.items():
            paths = [lab.data / file for file in files]
            results[name] = list(pool.map(run_peer, [command] * len(paths), paths))
    for name, column in results.items():
        for run, result in zip(runs, column, strict=True):
            if result.optimum and abs(result.optimum - run.best_known) > PRINTED_PRECISION + 1e-9:
                sys.exit(f"{run.name}: {name} proves {result.optimum}, not {run.best_known}")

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
        "The peers are ddo 2.0.0 and didppy 0.11, with the models in `scripts/peers`. Each optimum "
        "that any of them proves is the best-known value.",
        "Times are relative to colim's in the geometric mean, where a run that does not end counts "
        f"as the limit. The shifted mean adds {SHIFT} s to each. All include reading, but not the "
        "start of a process.",
        table(["Solver", "Solved", "Time", "Time, shifted"], map(summary, results)),
        table(["Instance", *results], rows),
    ]
