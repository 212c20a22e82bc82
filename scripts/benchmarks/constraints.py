"""fzn-colim beside its own host, Gecode and CP-SAT."""

import csv
import json
import os
import random
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from .lab import CORES, ROOT, SCRATCH, Lab
from .peers import ONE_THREAD
from .runs import read_csv, stem, table
from .tsptw import PEERS

LIMIT = 20
HOME = SCRATCH / "minizinc"
PACKAGE = ROOT / "minizinc"
#: The options of MiniZinc for each solver that it runs.
SOLVERS = {
    "colim": ["--solver", "colim", "-f"],
    "Diagrams off": ["--solver", "colim", "-f", "--width", "0"],
    "Gecode": ["--solver", "gecode", "-G", "std", "-I", str(PACKAGE / "portable")],
}
CP_SAT = "CP-SAT"

Data = dict[str, Any]


@dataclass(frozen=True)
class Instance:
    name: str
    model: str
    data: Data
    #: The optimum, or "yes" or "no" if there is no objective.
    known: str | None = None

    def write(self) -> str:
        """The path of a file with its data."""
        with NamedTemporaryFile("w", suffix=".json", dir=HOME, delete=False) as file:
            json.dump(self.data, file)
        return str(Path(file.name).replace(HOME / f"{self.name}.json"))


def system(seed: int, days: int = 100, rules: int = 8) -> Instance:
    """As Bergman et al. draw theirs, which have 50 days and 5 rules."""
    rng, shifts = random.Random(seed), list(range(11))
    spans = [rng.randrange(5, 25) for _ in range(rules)]
    slacks = [rng.randrange(span) for span in spans]
    least = [rng.randrange(span - slack) for span, slack in zip(spans, slacks, strict=True)]
    data = {"days": days, "Shift": {"set": shifts}, "span": spans, "least": least}
    data["most"] = [own + slack for own, slack in zip(least, slacks, strict=True)]
    data["kinds"] = [{"set": sorted(rng.sample(shifts, rng.randint(1, 11)))} for _ in spans]
    return Instance(f"random-{seed}", "sequences", data)


def rosters() -> list[Instance]:
    papers = [
        Instance(f"C-{'I' * own}", "work_and_rest", {"days": 80, "class": own}, "yes")
        for own in (1, 2, 3)
    ]
    return [*papers, Instance("Shifts", "shifts", {"days": 100}, "yes"), *map(system, range(1, 31))]


def cars(file: Path, known: str) -> Instance:
    data: Data = {}
    for name, text in re.findall(r"(\w+)\s*=([^;]*);", re.sub(r"%.*", "", file.read_text())):
        numbers = [int(word) for word in re.findall(r"\d+", text.split("[")[-1])]
        data[name] = numbers if "[" in text else numbers[0]
    data["class_option_need"] = rows_of(data["class_option_need"], data["n_options"])
    return Instance(file.stem, "cars", data, known)


def rows_of(numbers: list[int], width: int) -> list[list[int]]:
    return [numbers[start : start + width] for start in range(0, len(numbers), width)]


def numbers_in(file: Path) -> list[int]:
    return [int(word) for word in re.sub(r"#.*", "", file.read_text()).split()]


def job_shop(file: Path, known: str) -> Instance:
    jobs, machines, *steps = numbers_in(file)
    data: Data = {"jobs": jobs, "machines": machines}
    data |= {"machine": rows_of(steps[::2], machines), "duration": rows_of(steps[1::2], machines)}
    return Instance(file.name, "job_shop", data, known)


def tour(file: Path, known: str) -> Instance:
    size, *numbers = numbers_in(file)
    data: Data = {"locations": size, "travel": rows_of(numbers[: size * size], size)}
    data |= {"opens": numbers[size * size :: 2], "closes": numbers[size * size + 1 :: 2]}
    return Instance(stem(str(file)), "tsptw", data, known)


def families(lab: Lab) -> dict[str, list[Instance]]:
    lines = read_csv(lab.data / "car-sequencing/values.csv")[2::5]
    shops = read_csv(lab.data / "job-shop/values.csv")
    shops = [row for row in shops if int(row["jobs"]) * int(row["machines"]) <= 100][2::5]
    tours = [row for row in read_csv(lab.data / "best-known.csv") if row["set"] in ("AFG", "Dumas")]
    return {
        "Rosters": rosters(),
        "Car sequencing": [
            cars(lab.data / "car-sequencing" / row["file"], row["satisfiable"]) for row in lines
        ],
        "Job shops": [
            job_shop(lab.data / "job-shop" / row["instance"], row["upper_bound"]) for row in shops
        ],
        "Time windows": [tour(lab.data / row["file"], row["best_known"]) for row in tours[7::15]],
    }


def install_solver(resume: bool) -> None:
    if not (resume and (HOME / "colim.msc").exists()):
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=PACKAGE, check=True)
        subprocess.run([PACKAGE / "target/release/fzn-colim", "--install", HOME], check=True)


def install_cp_sat() -> None:
    subprocess.run([sys.executable, "-m", "venv", HOME / "ortools"], check=True)
    subprocess.run([HOME / "ortools/bin/pip", "install", "--quiet", "ortools==9.*"], check=True)


def minizinc(instance: Instance, options: list[str]) -> Data:
    """The answer, if the run has one, its seconds and its statistics."""
    started, model = time.perf_counter(), PACKAGE / "models" / f"{instance.model}.mzn"
    command = ["minizinc", *options, "-s", "-t", str(1000 * LIMIT), "--output-objective"]
    command += ["--output-mode", "dzn", str(model), instance.write()]
    text = subprocess.check_output(
        command,
        env={**os.environ, "MZN_SOLVER_PATH": str(HOME)},
        stderr=subprocess.DEVNULL,
        text=True,
    )
    objective, answer = re.findall(r"_objective = (\d+)", text), None
    if "=UNSATISFIABLE=" in text:
        answer = "no"
    elif "==========" in text and objective:
        answer = objective[-1]
    elif "----------" in text and not objective:
        answer = "yes"
    statistics = dict(re.findall(r"mzn-stat: (\w+)=(.*)", text))
    return {**statistics, "answer": answer, "seconds": time.perf_counter() - started}


def run(instance: Instance, solver: str) -> Data:
    record = HOME / f"{instance.name}-{solver}.result"
    if not record.exists():
        if solver == CP_SAT:
            command = [str(HOME / "ortools/bin/python"), str(PEERS / "run_cp_sat.py")]
            command += [instance.model, instance.write(), str(LIMIT)]
            record.write_bytes(subprocess.check_output(command, env=ONE_THREAD))
        else:
            record.write_text(json.dumps(minizinc(instance, SOLVERS[solver])))
    return dict(json.loads(record.read_text()))


def times(instances: list[Instance]) -> list[list[float | None]]:
    """By instance and solver: the seconds, if it has answered. All answers must agree."""
    solvers = [*SOLVERS, CP_SAT]
    with ThreadPoolExecutor(CORES) as pool:
        runs = [[pool.submit(run, own, solver) for solver in solvers] for own in instances]
    for instance, row in zip(instances, runs, strict=True):
        answers = {own.result()["answer"] for own in row} | {instance.known}
        if len(answers - {None}) > 1:
            sys.exit(f"{instance.name}: the answers are {answers}")
    return [[own.result()["answer"] and own.result()["seconds"] for own in row] for row in runs]


def by_width() -> list[str]:
    command = [
        "cargo",
        "run",
        "--release",
        "--quiet",
        "-p",
        "colim-propagate",
        "--example",
        "rosters",
    ]
    runs = list(csv.DictReader(subprocess.check_output(command, cwd=ROOT, text=True).splitlines()))
    cells = [f"{int(own['failures']):,} in {float(own['seconds']):.3f} s" for own in runs]
    rows = [
        [runs[at]["roster"], runs[at]["days"], *cells[at : at + 3]] for at in range(0, len(runs), 3)
    ]

    def hosted(instance: Instance, width: int) -> str:
        choice = "sums" if instance.model == "shifts" else "among"
        own = minizinc(instance, ["--solver", "colim", "--width", str(width), "--sequence", choice])
        return f"{int(own['failures']):,} in {float(own['solveTime']):.3f} s"

    learnt = [
        [own.name, own.data["days"], *(hosted(own, at) for at in (1, 8, 32))]
        for own in rosters()[:4]
    ]
    header = ["Roster", "Days", "Width 1", "Width 8", "Width 32"]
    return [
        "## Width",
        "The failures and the time to the first roster, where each day in turn tries its least "
        "value. The classes C-I to C-III are among constraints, as for Hoda et al., and the shifts "
        "are cumulative sums, as for Bergman et al. First with the papers' search, which learns "
        "nothing:",
        table(header, rows),
        "And through MiniZinc, where the host learns from each failure:",
        table(header, learnt),
    ]


def beside_peers(lab: Lab) -> list[str]:
    install_solver(lab.resume)
    install_cp_sat()
    for record in [] if lab.resume else HOME.glob("*.result"):
        record.unlink()
    counts, rows = [], []
    for family, instances in families(lab).items():
        seconds = times(instances)
        solved = (sum(map(bool, column)) for column in zip(*seconds, strict=True))
        counts.append([family, len(instances), *solved])
        for instance, own in zip(instances, seconds, strict=True):
            if any(not cell or cell > 1 for cell in own):
                rows.append([instance.name, *(f"{cell:.1f}" if cell else "-" for cell in own)])
    return [
        "# Constraint programming",
        f"How many instances each solver answers or proves optimal in {LIMIT} s on one thread, "
        "flattening included. The models are those of `minizinc/models`. colim runs with `-f`, and "
        "so does its host with `--width 0`. Gecode 6.2 follows each model's search. CP-SAT has "
        "models of its own, in `scripts/peers`. All answers agree with each other and with the "
        "published ones.",
        table(["Family", "Instances", *SOLVERS, CP_SAT], counts),
        "CP-SAT is the better choice for time windows, and is faster on job shops. On car "
        "sequencing, the gain comes from the generalised sequence filter and not from a diagram.",
        "The rosters are the four of the papers, and 30 random systems of sequence constraints. "
        "The others are every fifth car sequence, every fifth job shop of up to 100 operations, "
        "and every fifteenth instance of Ascheuer and of Dumas et al. These are the seconds, "
        "wherever a solver takes more than one:",
        table(["Instance", *SOLVERS, CP_SAT], rows),
        *by_width(),
    ]
