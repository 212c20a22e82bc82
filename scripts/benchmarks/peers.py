"""Other exact solvers beside colim: the same files, fleet rule, upper bound and limit."""

import contextlib
import json
import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from .lab import CORES, ROOT, SCRATCH, Lab
from .runs import read_csv, table

#: The instances are those that the published VRPSolver solves within this many seconds.
PUBLISHED_SECONDS = 13
ONE_THREAD = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
ONE_THREAD["RAYON_NUM_THREADS"] = "1"


@dataclass(frozen=True)
class Result:
    #: Unless the run did not end.
    optimum: float | None
    seconds: float

    def __str__(self) -> str:
        return "not solved" if self.optimum is None else f"{self.seconds:.2f}"


@dataclass(frozen=True)
class Peer:
    name: str
    limit: int
    #: Whether it can limit the fleet. Neither peer can ask for exactly k routes.
    has_fleet: bool
    #: Installs it if need be, and gives its command for a file.
    install: Callable[[], Callable[[Path], list[str]]]


def install_vrpsolver_easy() -> Callable[[Path], list[str]]:
    home = SCRATCH / "vrpsolver-easy"
    subprocess.run([sys.executable, "-m", "venv", home], check=True)
    # Later versions lack the solver.
    packages = ["VRPSolverEasy==0.1.3", "vrplib"]
    subprocess.run([home / "bin" / "pip", "install", "--quiet", *packages], check=True)
    script = ROOT / "scripts" / "peers" / "run_vrpsolver_easy.py"
    return lambda file: [str(home / "bin" / "python"), str(script), str(file)]


def install_baldes() -> Callable[[Path], list[str]]:
    home = SCRATCH / "baldes"
    command = ["cargo", "install", "baldes@2.0.2", "--features", "clp,simd", "--root", str(home)]
    subprocess.run(command, check=True)
    options = ["--rounding", "nearest", "--cuts", "--tree"]
    return lambda file: [str(home / "bin" / "baldes"), "solve", str(file), *options]


def run_peer(command: list[str], limit: int, out: Path) -> Result:
    out.unlink(missing_ok=True)
    command = [*command, "--time", str(limit), "--json", str(out)]
    with contextlib.suppress(subprocess.TimeoutExpired):
        # A peer leaves files in the folder that it runs in.
        subprocess.run(
            command,
            cwd=SCRATCH,
            env=ONE_THREAD,
            capture_output=True,
            timeout=limit + 15,
            check=True,
        )
    result = json.loads(out.read_text()) if out.exists() else {}
    if result.get("status") != "Optimal" or result["seconds"] > limit:
        return Result(None, limit)
    return Result(round(result["bound"]), result["seconds"])


def run_colim(lab: Lab, arguments: list[str], limit: int) -> Result:
    command = [str(lab.colim), "solve", *arguments, "--time-limit", str(limit)]
    done = subprocess.run([*command, "--threads", "1", "--json"], capture_output=True, check=True)
    result = json.loads(done.stdout)
    return Result(result["lower_bound"] if result["gap_percent"] == 0 else None, result["seconds"])


def compare(lab: Lab, peer: Peer) -> list[str]:
    command, limit = peer.install(), peer.limit
    published = read_csv(lab.data / "published-cvrp-times.csv")
    quick = [r for r in published if float(r["vrpsolver_solve_s"] or "inf") <= PUBLISHED_SECONDS]
    known = {row["instance"]: row for row in read_csv(lab.data / "best-known.csv")}

    def both(name: str) -> tuple[str, Result, Result]:
        file, vehicles = lab.data / known[name]["file"], known[name]["vehicles"]
        fleet = ["--max-vehicles", vehicles] if vehicles and peer.has_fleet else []
        options = ["--upper-bound", known[name]["best_known"], *fleet]
        own = run_colim(lab, [str(file), *options, *([] if fleet else ["--vehicles=free"])], limit)
        theirs = run_peer([*command(file), *options], limit, SCRATCH / f"{name}.json")
        if None not in (own.optimum, theirs.optimum) and own.optimum != theirs.optimum:
            sys.exit(f"{name}: colim proves {own.optimum}, and {peer.name} {theirs.optimum}")
        print(name, own, theirs, file=sys.stderr)
        return name, own, theirs

    with ThreadPoolExecutor(CORES) as pool:
        rows = list(pool.map(both, [row["instance"] for row in quick]))
    solved = [
        sum(own.optimum is not None for _, own, _ in rows),
        sum(theirs.optimum is not None for _, _, theirs in rows),
    ]
    ratio = geometric_mean(theirs.seconds / own.seconds for _, own, theirs in rows)
    fleet = "The fleet is at most k, and free on X" if peer.has_fleet else "The fleet is free"
    return [
        f"# Beside {peer.name}",
        f"Seconds to close the gap: one thread, {limit} s, the best-known cost given as the upper "
        f"bound. {fleet}. The {len(rows)} instances are those that the published VRPSolver solves "
        f"within {PUBLISHED_SECONDS} s.",
        f"colim solves {solved[0]} and {peer.name} {solved[1]}, with the same optima. In the "
        f"geometric mean colim is {ratio:.1f} times as fast, where a run that does not end counts "
        "as the limit.",
        table(["Instance", "colim", peer.name], rows),
    ]


def vrpsolver_easy(lab: Lab) -> list[str]:
    return [
        *compare(lab, Peer("VRPSolverEasy 0.1.3", 120, True, install_vrpsolver_easy)),
        "VRPSolverEasy runs on CLP, and is slower than the [published "
        "solver](cvrp-optima.md#solve). Its licence is for research, so the script installs it "
        "and colim does not ship it.",
    ]


def baldes(lab: Lab) -> list[str]:
    return [
        *compare(lab, Peer("baldes 2.0.2", 20, False, install_baldes)),
        "baldes has the features `clp,simd` and the options `--rounding nearest --cuts --tree`. "
        "The script builds it, which can take a quarter of an hour.",
    ]
