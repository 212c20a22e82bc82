"""Makes best-known.csv from the files that have been fetched."""

import csv
import re
from pathlib import Path

from .sets import SETS

COLUMNS = "problem set instance file nodes vehicles best_known proven_optimal distance_rule"
#: These repositories have no solutions. The values are the best in the literature on TSPLIB's SOP
#: instances, and the clique numbers of the second DIMACS challenge.
SOP = """
ESC07=2125 ESC11=2075 ESC12=1675 ESC25=1681 ESC47=1288 ESC63=62 ESC78=18230 br17.10=55
br17.12=55 ft53.1=7531 ft53.2=8026 ft53.3=10262 ft53.4=14425 ft70.1=39313 ft70.2=40419
ft70.3=42535 ft70.4=53530 kro124p.1=39420 kro124p.2=41336 kro124p.3=49499 kro124p.4=76103
p43.1=28140 p43.2=28480 p43.3=28835 p43.4=83005 prob.42=243 prob.100=1163 rbg048a=351
rbg050c=467 rbg109a=1038 rbg150a=1750 rbg174a=2033 rbg253a=2950 rbg323a=3140 rbg341a=2568
rbg358a=2545 rbg378a=2816 ry48p.1=15805 ry48p.2=16666 ry48p.3=19894 ry48p.4=31446
"""
CLIQUES = """
brock200_1=21 brock200_2=12 brock200_3=15 brock200_4=17 brock400_4=33 c-fat200-5=58
hamming8-4=16 johnson8-4-4=14 keller4=11 MANN_a9=16 p_hat300-1=8 p_hat300-2=25
"""
PUBLISHED = dict(entry.split("=") for entry in (SOP + CLIQUES).split())
UNROUNDED = ("CMT", "Golden", "Li", "tai")
MAX_UNSCALED_POIKONEN = 40


def found(pattern: str, file: Path) -> str:
    """The first group, or nothing if there is no such file or text."""
    match = re.search(pattern, file.read_text("latin-1"), re.MULTILINE) if file.exists() else None
    return match[1] if match else ""


def describe(file: Path, problem: str, bounds: dict[str, list[str]]) -> list[str]:
    """The cells from `nodes` on."""
    nodes, family = found(r"^\s*DIMENSION\s*:?\s*(\d+)", file), file.parent.name
    if problem in ("cvrp", "vrptw"):
        cost = found(r"^Cost\s*:?\s*(\S+)", file.with_suffix(".sol"))
        if problem == "vrptw":
            return [nodes or "101", "", cost, "unknown", "euclid_trunc1"]
        vehicles = file.stem.rpartition("-k")[2] if family in tuple("ABEFMP") else ""
        rule = "euclid_exact" if family in UNROUNDED else "euclid_round"
        return [nodes, vehicles, cost, "unknown", found("(EXPLICIT)", file).lower() or rule]
    if problem == "tspd":
        nodes = found(r"Number of Nodes\*/\s*(\d+)", file)
        cost = found(r"Total cost : (\S+)", file.parent / f"solutions/{file.stem}-DP.txt")
        rule = "euclid_exact"
        if family == "poikonen":
            rule = "truck_manhattan_floor_drone_euclid_floor"
            rule += "_x100" if int(nodes) > MAX_UNSCALED_POIKONEN else ""
        return [nodes, "1", cost, "yes" if cost else "unknown", rule]
    if problem == "tsptw":
        cost, *marks = bounds.get(file.name, [""])
        proven = "yes" if marks == ["*", "*"] else "unknown"
        return [found(r"^\s*(\d+)", file), "1", cost, proven, "explicit"]
    if problem == "misp":
        return [found(r"^p\s+\w+\s+(\d+)", file), "", PUBLISHED.get(file.stem, ""), "yes", ""]
    return [nodes, "1", PUBLISHED.get(file.stem, "") if problem == "sop" else "", "unknown", ""]


def name_of(file: Path) -> str:
    """A suffix that is a number belongs to the name."""
    return file.name if file.suffix[1:].isdigit() else file.stem


def natural(file: Path) -> list[int | str]:
    return [int(part) if part.isdigit() else part for part in re.split(r"(\d+)", name_of(file))]


def write(out: Path) -> int:
    """Returns the number of instances."""
    table = out / "tsptw/Traveltime_Bounds.csv"
    lines = table.read_text("latin-1").splitlines() if table.exists() else []
    bounds = {row[1]: row[2:5] for row in csv.reader(lines) if len(row) >= 5}
    rows = []
    for folder in (out / known.folder for known in SETS if "solutions" not in known.folder):
        for file in sorted(folder.glob("*.*"), key=natural):
            if file.suffix not in (".sol", ".csv"):
                path = file.relative_to(out)
                problem = file.suffix[1:] if folder.name == "tsplib" else path.parts[0]
                about = describe(file, problem, bounds)
                rows.append([problem, folder.name, name_of(file), path.as_posix(), *about])
    draft = out / ".best-known.csv"
    with draft.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, lineterminator="\n").writerows([COLUMNS.split(), *rows])
    draft.replace(out / "best-known.csv")
    return len(rows)
