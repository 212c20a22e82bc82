"""The sequencing problems, as a user runs them. Each set has its values in a table of its own."""

import json
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean, geometric_mean
from typing import Any

from .fleets import CONDITIONS, gaps
from .lab import CORES, SCRATCH, Lab
from .peers import ONE_THREAD
from .runs import read_csv, table
from .tsptw import PEERS, install_didppy

Row = dict[str, str]
LIMIT = 60
LIMITS = {"latency": 150, "pdtsp": 30, "asteroids": 40, "prizes": 30}
#: The optimiser that defines the cost of a voyage differs by this much between programs.
ASTEROID_TOLERANCE = 0.1
#: Their published values are below bounds that a separate program has proved.
REFUTED = ("sch50-1-h0.1-0.2", "sch50-3-h0.2-0.5", "sch50-10-h0.2-0.5")


def run(lab: Lab, name: str, files: Sequence[str], options: str, limit: int = LIMIT) -> list[Row]:
    """Solves the `files`, and compares with the values in their folder, if that has some."""
    out, values = SCRATCH / f"{name}.csv", (lab.data / files[0]).with_name("values.csv")
    command = [str(lab.colim), "bench", *files, *options.split(), "--solve", "--threads", "1"]
    command += ["--time-limit", str(limit), "--jobs", str(CORES), "--out", str(out)]
    command += ["--resume" if lab.resume else "--overwrite"]
    command += ["--best-known", str(values)] if values.exists() else []
    subprocess.run(command, cwd=lab.data, check=True)
    rows = read_csv(out)
    for row in rows:
        tolerance = ASTEROID_TOLERANCE * (row["problem"] == "arp")
        excess = float(row["lower_bound"] or 0) - float(row["best_known"] or "inf")
        if excess > tolerance and row["instance"] not in REFUTED:
            sys.exit(f"{row['instance']}: the bound is beyond the value {row['best_known']}")
    return sorted(rows, key=lambda row: (int(row["locations"]), row["instance"]))


def files_in(lab: Lab, folder: str) -> list[str]:
    files = (row["file"] for row in read_csv(lab.data / folder / "values.csv"))
    return [f"{folder}/{file}" for file in dict.fromkeys(files)]


def is_closed(row: Row) -> bool:
    return row["status"] in ("optimal", "infeasible")


def summary(name: str, rows: list[Row]) -> list[object]:
    seconds = [float(row["seconds"]) for row in rows if is_closed(row)]
    own = [float(row["gap_percent"] or 100) for row in rows if not is_closed(row)]
    times = [f"{fmean(seconds):.2f}", f"{max(seconds):.1f}"] if seconds else ["-"] * 2
    left = [f"{fmean(own):.2f}", f"{max(own):.2f}"] if own else ["-"] * 2
    return [name, f"{len(seconds)} of {len(rows)}", *times, *left]


def summaries(groups: dict[str, list[Row]]) -> str:
    header = ["Instances", "Solved", "Mean seconds", "Most", "Mean gap of the others, %", "Worst"]
    return table(header, (summary(name, rows) for name, rows in groups.items()))


def every(rows: list[Row]) -> str:
    def cells(row: Row) -> list[str]:
        keys = ["lower_bound", "upper_bound", "best_known", "seconds", "peak_memory_mb"]
        numbers = (f"{round(float(row[key]), 1):.10g}" if row[key] else "-" for key in keys)
        return [row["instance"], row["status"], *numbers]

    header = ["Instance", "Status", "Bound", "Solution", "Best known", "Seconds", "MB"]
    return table(header, map(cells, rows))


def latency(lab: Lab) -> list[str]:
    limit = LIMITS["latency"]
    rows = run(lab, "latency", files_in(lab, "tdtsp"), "--problem latency", limit)
    small = [row for row in rows if int(row["locations"]) <= 58]
    return [
        "# Minimum latency",
        f"`colim solve --problem latency` for {limit} s on the selection of Abeledo et al. from "
        "TSPLIB. One thread, no upper bound given.",
        summaries({"Up to 58 cities": small, "70 to 107 cities": rows[len(small) :]}),
        every(rows),
    ]


def machines(lab: Lab) -> list[str]:
    groups = {}
    for size in (40, 50, 100):
        rows = run(lab, f"wt{size}", [f"tardiness/wt{size}.txt"], "")
        groups[f"Weighted tardiness, {size} jobs"] = rows
    files = [f"due-date/sch{size}.txt" for size in (20, 50, 100)]
    windows = [run(lab, f"due-{due}", files, f"--due {due}") for due in ("0.1,0.2", "0.2,0.5")]
    groups["Due windows"] = [row for rows in windows for row in rows]
    groups["Pigments, every fifth"] = run(lab, "psp", files_in(lab, "psp")[2::5], "")
    layouts = sorted(files_in(lab, "srflp"), key=lambda file: departments(lab, file))
    groups["Layouts, every fifth by size"] = run(lab, "srflp", layouts[2::5], "")
    return [
        "# Jobs, pigments and layouts",
        f"`colim solve` for {LIMIT} s. One thread, no upper bound given. Gaps are between colim's "
        "own bound and solution.",
        summaries(groups),
        "These runs stay open, or prove another value than the best known. Three values of "
        f"Hooker's Table 2 cannot be reached: those of {', '.join(REFUTED)}. Separate programs for "
        "the Lagrangian relaxation give bounds above each, also if the first job may start late.",
        every([row for rows in groups.values() for row in rows if is_remarkable(row)]),
    ]


def is_remarkable(row: Row) -> bool:
    known = float(row["best_known"] or row["lower_bound"])
    return not is_closed(row) or float(row["lower_bound"]) != known


def departments(lab: Lab, file: str) -> int:
    return int((lab.data / file).read_text().split()[0])


def run_didppy(lab: Lab, files: list[str]) -> list[dict[str, Any]]:
    record, limit = SCRATCH / "pdtsp-didppy.json", LIMITS["pdtsp"]
    if not (lab.resume and record.exists()):
        command = [install_didppy(), str(PEERS / "run_didppy_pdtsp.py")]

        def solve(file: str) -> bytes:
            arguments = [*command, file, str(limit)]
            return subprocess.check_output(arguments, cwd=lab.data, env=ONE_THREAD)

        with ThreadPoolExecutor(CORES) as pool:
            record.write_text(json.dumps([json.loads(text) for text in pool.map(solve, files)]))
    return list(json.loads(record.read_text()))


def pickups(lab: Lab) -> list[str]:
    binding = [row for row in read_csv(lab.data / "pdtsp/values.csv") if can_bind(row)]
    files, limit = [f"pdtsp/{row['file']}" for row in binding[2::5]], LIMITS["pdtsp"]
    own = {row["file"]: row for row in run(lab, "pdtsp", files, "", limit)}
    pairs = list(zip((own[file] for file in files), run_didppy(lab, files), strict=True))
    rows = []
    for row, peer in pairs:
        low, high = (float(row[key] or "inf") for key in ("lower_bound", "upper_bound"))
        cost = float(peer["cost"] or "inf")
        if low > cost or peer["status"] != "open" and high < cost:
            sys.exit(f"{row['file']}: didppy has {peer}")
        ours = [row["status"], f"{low:.0f}", f"{high:.0f}", f"{float(row['seconds']):.1f}"]
        theirs = [peer["status"], f"{cost:.0f}", f"{peer['seconds']:.1f}"]
        name = row["file"].removeprefix("pdtsp/").removesuffix(".tsp")
        rows.append([name, *(cell.replace("inf", "-", cell == "inf") for cell in ours + theirs)])
    closed = [(is_closed(row), peer["status"] != "open") for row, peer in pairs]
    return [
        "# The pickup-and-delivery TSP",
        f"Every fifth of the {len(binding)} instances of Kuroiwa and Beck whose capacity can bind. "
        f"One thread, {limit} s, no upper bound given. The peer is didppy 0.11, with the model in "
        f"`scripts/peers`. colim closes {sum(ours for ours, _ in closed)} of {len(files)}, and "
        f"didppy {sum(theirs for _, theirs in closed)}, of which colim leaves "
        f"{closed.count((False, True))} open.",
        table(
            ["Instance", "colim", "Bound", "Solution", "Seconds", "didppy", "Solution", "Seconds"],
            rows,
        ),
    ]


def can_bind(row: Row) -> bool:
    return "never binds" not in row["source"] and "infeasible" not in row.values()


def generate(lab: Lab, family: str, jobs: int, resources: int, seeds: range) -> list[str]:
    options = f"prizes --family {family} --jobs {jobs} --resources {resources} --seed"
    name = f"{family}-{jobs}-{resources}"
    return [lab.generate(f"{name}-{seed}.txt", f"{options} {seed}") for seed in seeds]


def compile_once(lab: Lab, file: str, options: str) -> tuple[int, float]:
    """The arcs and the bound of one relaxed diagram, without multipliers."""
    command = [str(lab.colim), "bound", file, "--no-multipliers", "--json", "--threads", "1"]
    result = json.loads(subprocess.check_output([*command, *options.split()]))
    return result["arcs"], result["upper_bound"]


def at_equal_size(lab: Lab, file: str, width: int) -> tuple[int, float, float]:
    """The arcs and the bound by A*, and the bound of the first top-down diagram that is larger."""
    arcs, bound = compile_once(lab, file, f"--search a-star --width {width}")
    top_down, layer = (0, 0.0), width // 8
    while top_down[0] < arcs:
        top_down, layer = compile_once(lab, file, f"--width {layer}"), layer * 3 // 2 + 1
    return arcs, bound, top_down[1]


def prizes(lab: Lab) -> list[str]:
    groups, short = {}, LIMITS["prizes"]
    for family, jobs, resources, count, limit in [
        ("particle", 50, 2, 20, LIMIT),
        ("particle", 50, 3, 10, LIMIT),
        ("particle", 100, 2, 10, short),
        ("particle", 500, 2, 4, LIMIT),
        ("avionic", 50, 3, 4, short),
    ]:
        files = generate(lab, family, jobs, resources, range(1, count + 1))
        name = f"{family.capitalize()}, {jobs} jobs, {resources} resources, {limit} s"
        groups[name] = run(lab, f"{family}-{jobs}-{resources}", files, "", limit)
    of_two = (rows for name, rows in groups.items() if "2 resources" in name)
    means_of_prizes = [
        f"{fmean(float(own['lower_bound']) for own in rows):,.0f}" for rows in of_two
    ]
    rows = []
    for jobs, width in [(100, 1000), (200, 1000)]:
        files = generate(lab, "particle", jobs, 2, range(1, 5))
        arcs, *bounds = zip(*(at_equal_size(lab, file, width) for file in files), strict=True)
        means = (f"{fmean(own):.1f}" for own in bounds)
        rows.append([jobs, width, f"{geometric_mean(arcs):,.0f}", *means])
    return [
        "# Prize-collecting sequencing",
        "`colim solve` on one thread, on the instances of `colim generate prizes` with the seeds "
        "from 1. A gap is a share of the upper bound, as in Horn et al., whose mean gaps on "
        "particle therapy with two resources are 2.2%, 9.4% and 14.6% at 50, 100 and 500 jobs.",
        summaries(groups),
        "The generator follows the paper's text, but its instances are not the paper's. There the "
        "mean prizes are 123, 260 and 1,339, and here "
        f"{', '.join(means_of_prizes)}.",
        "## A* against top-down compilation",
        "The mean upper bound of one relaxed diagram without multipliers, on four instances of "
        "particle therapy with two resources. The width of the top-down diagram is raised by half "
        "until that has at least as many arcs as the other.",
        table(["Jobs", "Open list", "Arcs by A*", "Bound by A*", "Top-down"], rows),
    ]


def asteroids(lab: Lab) -> list[str]:
    limit = LIMITS["asteroids"]
    rows = run(lab, "asteroids", ["asteroids/selection.csv"], "", limit)
    pairs = [(float(row["upper_bound"]), float(row["best_known"])) for row in rows]
    excesses = [100 * (own / known - 1) for own, known in pairs]
    matched = sum(own <= known + ASTEROID_TOLERANCE for own, known in pairs)
    return [
        "# Asteroid routing",
        f"`colim solve` for {limit} s. {CONDITIONS} Each bound is "
        "[conditional](../docs/sequencing.md#asteroids), so a search that ends has the status "
        "`converged`. The best-known values are those of Rudich et al.",
        f"{matched} of {len(rows)} values are matched within {ASTEROID_TOLERANCE} or beaten. The "
        f"solution is above the value by {gaps(excesses)}.",
        every(rows),
    ]
