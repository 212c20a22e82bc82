"""Runs `colim bench`, and keeps what it writes."""

import csv
import io
import platform
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from .known import COLUMNS, known_values
from .runs import Run, read_csv, stem

ROOT = Path(__file__).resolve().parents[2]
RESULTS = ROOT / "results"
RUNS = RESULTS / "runs"
SCRATCH = ROOT / "target" / "benchmark"
#: The tables share this many cores, whatever the machine has.
CORES = 2
#: Unrounded VRP and TSPTW costs are published to two decimals.
PRINTED_PRECISION = 0.005


class Lab:
    def __init__(self, data: Path, resume: bool, minutes: float) -> None:
        self.data, self.resume = data, resume
        self.deadline = time.monotonic() + 60 * minutes
        SCRATCH.mkdir(parents=True, exist_ok=True)
        # A copy, so that a later build does not change a campaign half way.
        self.colim, noted = SCRATCH / "colim", SCRATCH / "commit"
        self.known = known_values(data)
        if not (resume and self.colim.exists() and noted.exists()):
            commit = commit_of_solver()
            subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
            shutil.copy(ROOT / "target" / "release" / "colim", self.colim)
            noted.write_text(commit)
        self.commit = noted.read_text()

    def has_time_for(self, seconds: float) -> bool:
        return time.monotonic() + seconds <= self.deadline

    def files(self, *sets: str) -> list[str]:
        """The files of these sets, or all of the CVRP, from the smallest to the largest."""
        rows = sorted(self.known, key=lambda row: (int(row["nodes"]), row["instance"]))
        return [
            row["file"]
            for row in rows
            if row["set"] in sets or not sets and row["problem"] == "cvrp"
        ]

    def named(self, *names: str) -> list[str]:
        """The first file of each of these instances."""
        files = {row["instance"]: row["file"] for row in reversed(self.known)}
        return [files[name] for name in names]

    def files_of(self, problem: str) -> list[str]:
        """The files of a problem, in the order of the table of best-known values."""
        rows = read_csv(self.data / "best-known.csv")
        return [row["file"] for row in rows if row["problem"] == problem]

    def generate(self, name: str, options: str) -> str:
        """The path of the instance that `colim generate` makes with `options`."""
        file = str(SCRATCH / name)
        subprocess.run([self.colim, "generate", *options.split(), "--out", file], check=True)
        return file

    def bench(
        self,
        name: str,
        files: Sequence[str],
        options: str,
        threads: int = 1,
        aided: bool = True,
        alone: bool = False,
    ) -> list[Run]:
        """The runs in the order of `files`. If `aided`, each is told the best-known cost."""
        out, traces = SCRATCH / f"{name}.csv", SCRATCH / name
        stems = [stem(file) for file in files]
        if not (self.resume and out.exists() and len(read_csv(out)) == len(files)):
            command = [
                str(self.colim),
                "bench",
                *files,
                *options.split(),
                "--threads",
                str(threads),
            ]
            command += ["--jobs", str(1 if alone else CORES // threads)]
            command += [
                "--overwrite",
                "--out",
                str(out),
                "--traces",
                str(traces),
                "--best-known",
                str(self.write_known(name, files)),
            ]
            command += ["--best-known-as-upper-bound"] * aided
            subprocess.run(command, cwd=self.data, check=True)
        runs = [Run.from_row(row, traces) for row in read_csv(out)]
        for run in runs:
            check_bound(run.name, run.problem, (run.bound, run.upper_bound), run.best_known)
        return sorted(runs, key=lambda run: stems.index(run.name))

    def write_known(self, name: str, files: Sequence[str]) -> Path:
        """The best-known values, less those of other sets whose files have the same names."""
        out = SCRATCH / f"{name}-best-known.csv"
        listed = {Path(row["file"]).name for row in self.known if row["file"] in files}
        with out.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
            writer.writeheader()
            for row in self.known:
                if row["file"] in files or Path(row["file"]).name not in listed:
                    writer.writerow(row)
        return out

    def keep_table(self, name: str) -> str:
        shutil.copy(SCRATCH / f"{name}.csv", RUNS)
        return f"[{name}.csv](runs/{name}.csv) has every run."

    def origin(self, name: str) -> str:
        return (
            f"Made by `scripts/benchmark.py {name}` with commit {self.commit}, on {CORES} cores of "
            f"{processor()}."
        )


def check_bound(name: str, problem: str, bounds: tuple[float, float], best_known: float) -> None:
    """Ends the campaign if the proven one of the lower and the upper bound is beyond the value."""
    is_rounded = problem in ("tsptw", "pdptw") or "vrp" in problem
    excess = best_known - bounds[1] if problem == "top" else bounds[0] - best_known
    # Values with backhauls are LKH's, which also rounds each edge to three decimals.
    if excess > PRINTED_PRECISION * (is_rounded + (problem == "vrpb")):
        sys.exit(f"{name}: the bound is {excess} beyond the value {best_known}")


def commit_of_solver() -> str:
    """The last one that has changed the solver, which must have no changes since."""
    sources = ["--", "crates", "minizinc", "Cargo.toml", "Cargo.lock"]

    def git(*words: str) -> str:
        return subprocess.check_output(["git", *words, *sources], cwd=ROOT, text=True).strip()

    if git("status", "--porcelain"):
        sys.exit("each result names its commit, so commit your changes first")
    return git("log", "-1", "--format=%h")


def replace_file(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.draft")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def replace_table(path: Path, rows: Sequence[dict[str, str]]) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    replace_file(path, text.getvalue())


def processor() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    model = re.search(r"^model name\s*: (.*)$", text, re.MULTILINE)
    vectors = next((f" with {name.upper()}" for name in ["avx512f", "avx2"] if name in text), "")
    return (model[1] if model else platform.machine()) + vectors
