"""Plain tours."""

import random
from pathlib import Path

from .lab import SCRATCH, Lab
from .runs import Run, read_csv, table

#: TSPLIB's instances up to this size are solved, and larger ones are bounded.
MAX_SOLVED = 300
#: The kind and the cities of each generated instance.
GENERATED = [(kind, cities) for cities in (10_000, 50_000) for kind in ("uniform", "clustered")]


def tsplib(lab: Lab) -> list[str]:
    listed = lab.files_of("tsp") + lab.files_of("atsp")
    names = {Path(file).name for file in listed}
    others = [f"tdtsp/{row['file']}" for row in read_csv(lab.data / "tdtsp" / "values.csv")]
    files = listed + [file for file in others if Path(file).name not in names]
    runs = lab.bench("tsp", files, "--solve --time-limit 60", aided=False)
    runs.sort(key=lambda run: run.locations)
    small = [run for run in runs if run.locations <= MAX_SOLVED]
    solved = [run for run in small if run.status == "optimal"]

    def of_small(run: Run) -> list[object]:
        cost = f"{run.bound:.0f}" if run in solved else f"gap {run.own_gap:.2f}%"
        return [run.name, run.locations, cost, run.nodes, f"{run.seconds:.2f}"]

    def of_large(run: Run) -> list[object]:
        return [run.name, f"{run.gap:.3f}", f"{run.solution_gap:.3f}", run.nodes]

    return [
        "# The TSP and the asymmetric TSP",
        f"`colim solve` on TSPLIB's instances: one thread, 60 s, no upper bound given. It solves "
        f"{len(solved)} of the {len(small)} with up to {MAX_SOLVED} locations, in "
        f"{max(run.seconds for run in solved):.1f} s at most.",
        table(["Instance", "Locations", "Optimum", "Nodes", "Seconds"], map(of_small, small)),
        "On the larger ones, the gaps to the optimum are in percent.",
        table(["Instance", "Bound", "Tour", "Nodes"], map(of_large, runs[len(small) :])),
    ]


def random_cities(kind: str, cities: int) -> str:
    """As in the DIMACS challenge: a cluster has a hundred cities, with a normal distribution."""
    rng, side = random.Random(f"{kind} {cities}"), 1e6
    points = [(rng.uniform(0, side), rng.uniform(0, side)) for _ in range(cities)]
    if kind == "clustered":
        centres, spread = rng.choices(points[: cities // 100], k=cities), side / cities**0.5
        points = [(rng.gauss(x, spread), rng.gauss(y, spread)) for x, y in centres]
    lines = [f"{number} {x:.0f} {y:.0f}\n" for number, (x, y) in enumerate(points, 1)]
    file = SCRATCH / f"{kind}-{cities}.tsp"
    header = f"TYPE: TSP\nDIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    file.write_text(header + "".join(lines) + "EOF\n")
    return str(file)


def large(lab: Lab) -> list[str]:
    files = [random_cities(kind, cities) for kind, cities in GENERATED]
    runs = lab.bench("tsp-large", files, "--solve --time-limit 120", aided=False)

    def row(run: Run) -> list[object]:
        times = [f"{run.seconds_to_own_gap(gap):.1f}".replace("inf", "never") for gap in (10, 3)]
        return [run.name, f"{run.own_gap:.2f}", *times, f"{run.megabytes:.0f}"]

    header = ["Instance", "Gap, %", "Seconds to 10%", "Seconds to 3%", "MB"]
    return [
        "# Tours of many cities",
        "`colim solve` on random points in a square, which the script makes: one thread, 120 s, no "
        "upper bound given. A gap is between the bound and the tour of the same run.",
        table(header, map(row, runs)),
    ]
