"""A few instances of every family, each beside the gap that colim has reached on it before."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import constraints
from .lab import CORES, SCRATCH, Lab, check_bound
from .runs import stem, table

HOME = SCRATCH / "scorecard"
#: Runs vary, so a gap is behind its standard only beyond this factor, and so many points more.
FACTOR, POINTS = 1.25, 0.05
#: By name: the options of `colim generate`.
GENERATED = {"particle-500-2-1.txt": "prizes --family particle --jobs 500 --resources 2 --seed 1"}


@dataclass(frozen=True)
class Family:
    name: str
    command: str
    seconds: int
    #: By file: the gap in percent that had been measured when the file joined the scorecard.
    standards: dict[str, float]


def solved(*files: str) -> dict[str, float]:
    return dict.fromkeys(files, 0.0)


FAMILIES = [
    Family("AGS", "bound", 90, {"cvrp/AGS/Antwerp2.vrp": 3.41}),
    Family(
        "XL", "bound", 120, {"cvrp/XL/XL-n2587-k66.vrp": 2.61, "cvrp/XL/XL-n7854-k365.vrp": 1.38}
    ),
    Family("X", "bound", 60, {"cvrp/X/X-n148-k46.vrp": 0.09, "cvrp/X/X-n895-k37.vrp": 1.84}),
    Family(
        "Golden and Li", "bound", 60, {"cvrp/Golden/Golden_16.vrp": 1.25, "cvrp/Li/Li_27.vrp": 7.08}
    ),
    Family("B and P", "solve", 10, solved("cvrp/B/B-n68-k9.vrp", "cvrp/P/P-n76-k5.vrp")),
    Family("Batches", "solve --index 0", 60, solved("neural/cvrp50_uniform.pkl")),
    Family("Time windows", "solve", 15, solved("vrptw/Solomon/R112.txt", "vrptw/Solomon/C204.txt")),
    Family("Time windows", "bound", 120, {"vrptw/GH1000/RC1_10_1.vrp": 2.49}),
    Family("Mixed fleets", "solve", 120, solved("variants/hfvrp/classic/c75_18hvrp.txt")),
    Family("Mixed fleets", "bound", 60, {"variants/hfvrp/X/X195-FSMF.vrp": 0.53}),
    Family("Several depots", "solve", 60, {"variants/mdvrp/p04": 0, "variants/mdvrp/p09": 0.78}),
    Family("Open routes", "solve", 60, solved("variants/ovrp/E-n101-k14.vrp")),
    Family("Asymmetric costs", "solve", 60, solved("variants/acvrp/A071-10f.vrp")),
    Family("Team orienteering", "solve", 60, solved("variants/top/p4.2.m.txt")),
    Family(
        "Optional customers",
        "bound",
        120,
        {"variants/pcvrptw/R1_10_1.vrp": 0, "variants/pcvrptw/C2_10_4.vrp": 9.78},
    ),
    Family("Backhauls", "solve", 60, solved("variants/vrpb/GJB/L2.vrpb")),
    Family("Backhauls", "bound", 60, {"variants/vrpb/X/X-n143-50-k4.vrpb": 0.72}),
    Family("Simultaneous pickups", "solve", 120, solved("variants/vrpspd/Dethloff/CON3-6.vrpspd")),
    Family("Simultaneous pickups", "bound", 60, {"variants/vrpspd/Salhi/CMT4Y.vrpspd": 1.67}),
    Family(
        "Durations",
        "bound",
        120,
        {"variants/mdvrptw/Cordeau/pr08.txt": 0, "variants/mdvrptw/Vidal/PR17A.vrp": 4.37},
    ),
    Family(
        "Requests",
        "solve",
        120,
        solved("variants/pdptw/RopkeCordeau/BB65.txt", "variants/pdptw/LiLim/lrc205.txt"),
    ),
    Family("Drone", "solve", 120, solved("tspd/uniform/uniform-71-n50.txt")),
    Family("Drone", "solve --drone-speed 3", 600, solved("tspd/poikonen/poi-100-3.txt")),
    Family("TSP", "solve", 60, solved("tsplib/d198.tsp", "tsplib/pr1002.tsp")),
    Family(
        "TSP with time windows", "solve", 30, solved("tsptw/GendreauDumasExtended/n80w180.001.txt")
    ),
    Family("Sequential ordering", "solve", 60, {"sop/ft70.4.sop": 0, "sop/ft53.2.sop": 1.20}),
    Family("Pickup-and-delivery TSP", "solve", 30, {"pdtsp/ft53.2Q10max1.tsp": 4.60}),
    Family("Latency", "solve --problem latency", 150, solved("tdtsp/kroB100.tsp")),
    Family("Tardiness", "solve --index 2", 60, solved("tardiness/wt100.txt")),
    Family("Due windows", "solve --index 2 --due 0.1,0.2", 60, solved("due-date/sch100.txt")),
    Family("Pigments", "solve", 60, solved("psp/psp_200_7_90_10_2")),
    Family("Layouts", "solve", 60, {"srflp/Am35_2": 43.5}),
    Family("Sequencing with prizes", "solve", 60, {"particle-500-2-1.txt": 1.17}),
    Family("Asteroids", "solve --index 0", 40, solved("asteroids/selection.csv")),
    Family("Independent sets", "solve", 20, solved("misp/brock200_1.clq")),
    Family(
        "Binary programs",
        "solve",
        120,
        solved("mip/miplib3/l152lav.gz", "mip/knapsack/iskn_clique_n300_mk30_rk150_1.mps"),
    ),
]
#: Those that the MiniZinc solver has answered in time.
MODELS = {"Rosters": "random-5", "Car sequencing": "cars_70_05", "Job shops": "orb08"}


def run(lab: Lab, family: Family, file: str) -> Any:
    record = HOME / f"{Path(file).name}.json"
    if not (lab.resume and record.exists()):
        path = lab.generate(file, GENERATED[file]) if file in GENERATED else file
        command = [str(lab.colim), *family.command.split(), path, "--json", "--threads", "1"]
        command += ["--time-limit", str(family.seconds)]
        record.write_bytes(
            subprocess.check_output(command, cwd=lab.data, stderr=subprocess.DEVNULL)
        )
    result = json.loads(record.read_text())
    bounds = result["lower_bound"], result["upper_bound"]
    for known in (own["best_known"] for own in lab.known if own["file"] == file):
        check_bound(file, result["problem"], bounds, float(known or "nan"))
    return result


def row(lab: Lab, family: Family, file: str) -> list[object]:
    result, standard = run(lab, family, file), family.standards[file]
    gap = 100 if result["gap_percent"] is None else result["gap_percent"]
    is_behind = round(gap, 2) > (standard and FACTOR * standard + POINTS)
    return [
        *(family.name, stem(file), f"`{family.command}`", family.seconds),
        *(f"{result['seconds']:.1f}", f"{gap:.2f}", f"{standard:.2f}", "**behind**" * is_behind),
    ]


def model_rows(lab: Lab) -> list[list[object]]:
    constraints.install_solver(lab.resume)
    rows: list[list[object]] = []
    for family, instances in constraints.families(lab).items():
        for instance in (own for own in instances if own.name == MODELS.get(family)):
            result = constraints.minizinc(instance, constraints.SOLVERS["colim"])
            if result["answer"] and instance.known not in (None, result["answer"]):
                sys.exit(f"{instance.name}: the answer is {result['answer']}")
            ending = ["0.00", "0.00", ""] if result["answer"] else ["open", "0.00", "**behind**"]
            effort = [constraints.LIMIT, f"{result['seconds']:.1f}"]
            rows.append([family, instance.name, "`minizinc -f`", *effort, *ending])
    return rows


def every_family(lab: Lab) -> list[str]:
    HOME.mkdir(exist_ok=True)
    tasks = [(family, file) for family in FAMILIES for file in family.standards]
    with ThreadPoolExecutor(CORES) as pool:
        rows = list(pool.map(lambda task: row(lab, *task), tasks))
    rows += model_rows(lab)
    header = ["Family", "Instance", "Command", "Limit, s", "Seconds", "Gap, %", "Standard", ""]
    return [
        "# A few instances of every family",
        "Each run has one thread and is given no upper bound. Its gap is the one that it reports, "
        "between its own bound and its own solution. The *standard* is the gap that was measured "
        "under the same limit before the instance joined the scorecard; for sequencing with prizes "
        "it is the worst of four. A run is *behind* if it leaves open what was solved, or if its "
        "gap is more than "
        f"{FACTOR} times the standard plus {POINTS}.",
        f"Of these {len(rows)} runs, {sum(bool(own[-1]) for own in rows)} are behind.",
        table(header, rows),
    ]
