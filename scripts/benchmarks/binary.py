"""Binary programs: colim's tree beside HiGHS, and SCIP with the diagrams beside SCIP alone."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from .lab import CORES, ROOT, SCRATCH, Lab
from .runs import read_csv, table
from .tsptw import PEERS

LIMIT = 120
HOME = SCRATCH / "binary"
OWN, HIGHS, PLUG_IN, SCIP = "colim", "HiGHS", "SCIP with diagrams", "SCIP alone"
SEARCHES = {OWN: "auto", PLUG_IN: "scip", SCIP: "scip-alone"}

Result = dict[str, Any]


def cliques(graph: Path) -> tuple[int, list[list[int]]]:
    """The vertices, and maximal cliques that cover the edges, each grown by the greatest degree."""
    lines = [line.split() for line in graph.read_text().splitlines()]
    count = next(int(words[2]) for words in lines if words[:1] == ["p"])
    neighbours: list[set[int]] = [set() for _ in range(count + 1)]
    for a, b in (map(int, words[1:]) for words in lines if words[:1] == ["e"]):
        neighbours[a].add(b)
        neighbours[b].add(a)
    uncovered, cover = [set(own) for own in neighbours], []
    while any(uncovered):
        clique: list[int] = []
        candidates = set(range(1, count + 1))
        while candidates:
            new = candidates & uncovered[clique[0]] if clique else set()
            clique.append(max(sorted(new or candidates), key=lambda own: len(uncovered[own])))
            candidates &= neighbours[clique[-1]]
        for vertex in clique:
            uncovered[vertex].difference_update(clique)
        cover.append(sorted(clique))
    return count, cover


def formulation(name: str, graph: Path) -> Path:
    file = HOME / f"{name}.lp"
    if not file.exists():
        count, cover = cliques(graph)
        variables = [f"x{vertex}" for vertex in range(1, count + 1)]
        rows = [" + ".join(f"x{vertex}" for vertex in clique) + " <= 1" for clique in cover]
        lines = ["Maximize", " + ".join(variables), "Subject To", *rows, "Binaries", *variables]
        file.write_text("\n".join([*lines, "End\n"]))
    return file


def install(resume: bool) -> None:
    HOME.mkdir(exist_ok=True)
    for record in [] if resume else HOME.glob("*.json"):
        record.unlink()
    if not (resume and (HOME / "colim").exists()):
        subprocess.run([ROOT / "scripts/install-scip", "--build"], check=True)
        shutil.copy(ROOT / "target/release/colim", HOME)
    subprocess.run([sys.executable, "-m", "venv", HOME / "highs"], check=True)
    subprocess.run([HOME / "highs/bin/pip", "install", "--quiet", "highspy==1.*"], check=True)


def run(file: Path, solver: str) -> Result:
    record = HOME / f"{file.stem}-{solver}.json"
    if not record.exists():
        command: list[Path | str]
        if solver == HIGHS:
            command = [HOME / "highs/bin/python", PEERS / "run_highs.py", file, str(LIMIT)]
        else:
            command = [HOME / "colim", "solve", file, "--json", "--search", SEARCHES[solver]]
            command += ["--threads", "1", "--time-limit", str(LIMIT)]
        record.write_bytes(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    result = dict(json.loads(record.read_text()))
    return result | {"solved": result["status"] in ("optimal", "converged")}


def measure(rows: list[dict[str, str]], data: Path, solvers: list[str]) -> list[dict[str, Result]]:
    """By instance and solver. No bound may pass the optimum, or another solver's solution."""
    files = [data / row["file"] for row in rows]
    files = [
        formulation(row["instance"], file) if file.suffix == ".clq" else file
        for row, file in zip(rows, files, strict=True)
    ]
    with ThreadPoolExecutor(CORES) as pool:
        runs = [{solver: pool.submit(run, file, solver) for solver in solvers} for file in files]
    results = [{solver: own.result() for solver, own in row.items()} for row in runs]
    for row, own in zip(rows, results, strict=True):
        lower, upper = (
            [
                float(value)
                for value in (row["optimum"], *(one[key] for one in own.values()))
                if value
            ]
            for key in ("lower_bound", "upper_bound")
        )
        if lower and upper and max(lower) > min(upper) + 1e-4:
            sys.exit(f"{row['instance']}: the bounds cross, at {max(lower)} and {min(upper)}")
    return results


def cell(result: Result) -> str:
    if result["solved"]:
        return f"{result['seconds']:.1f} s, {result['nodes']:,}"
    return "no solution" if result["gap_percent"] is None else f"gap {result['gap_percent']:.1f}%"


def listed(rows: list[dict[str, str]], results: list[dict[str, Result]]) -> str:
    pairs = zip(rows, results, strict=True)
    lines = [[row["instance"], *map(cell, own.values())] for row, own in pairs]
    solved = [sum(own[solver]["solved"] for own in results) for solver in results[0]]
    return table(["Instance", *results[0]], [*lines, [f"Solved, of {len(rows)}", *solved]])


def saving(results: list[dict[str, Result]]) -> str:
    both = [own for own in results if own[PLUG_IN]["solved"] and own[SCIP]["solved"]]
    if not both:
        return "SCIP solves none of them both with and without the diagrams."

    def ratio(key: str) -> str:
        ratios = [max(own[SCIP][key], 1e-3) / max(own[PLUG_IN][key], 1e-3) for own in both]
        return f"{geometric_mean(ratios):.2f} times the {key} (at worst {min(ratios):.2f})"

    return (
        f"On the {len(both)} that it solves both ways, SCIP alone takes {ratio('nodes')} and "
        f"{ratio('seconds')} of SCIP with diagrams, in geometric mean."
    )


def beside_solvers(lab: Lab) -> list[str]:
    install(lab.resume)
    data = lab.data / "mip"
    graphs, knapsacks, library = (
        [row for row in read_csv(data / "values.csv") if row["file"].startswith(folder)]
        for folder in ("dimacs", "knapsack", "miplib3")
    )
    library = [row for row in library if row["instance"] not in ("egout", "flugpl", "misc03")]
    blocks = [
        "# Binary programs",
        f"`colim solve` and its peers have {LIMIT} s on one thread, and are given no solution. A "
        "cell has the seconds and the nodes of a run that ends, or else the gap that it is left "
        "with. SCIP 10 has its default settings and SoPlex; HiGHS has a relative gap of 0. No "
        "bound passes a published optimum, or the solution of another solver.",
    ]
    for title, about, rows in [
        ("Graphs", "Every second of the paper's 24, each as a cover by cliques.", graphs[::2]),
        ("Graphs with knapsacks", "Every second of the five files.", knapsacks[1::2]),
    ]:
        results = measure(rows, data, [OWN, HIGHS, PLUG_IN, SCIP])
        blocks += [f"## {title}", f"{about} {saving(results)}", listed(rows, results)]
    about = "The purely binary ones of twelve small programs. They are not what diagrams are for."
    return [*blocks, "## MIPLIB 3", about, listed(library, measure(library, data, [OWN, HIGHS]))]
