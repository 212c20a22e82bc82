"""The public sets, and where they are kept."""

from dataclasses import dataclass

CVRPLIB = "vidalt/CVRPLIB"
PYVRP = "PyVRP/Instances"
VRPLIB = "PyVRP/VRPLIB"
AGATZ = "pcbouman-eur/TSP-D-Instances"
TSPLIB = "rhgrant10/tsplib95"
DDO = "xgillard/ddo"

SOLVED = r"\.(vrp|sol)"
SOLOMON = r"(C|R|RC)[12]"
#: The samples of larger sets that the results use.
XML_SAMPLE = """
1111 1121 1135 1154 1172 1211 1236 1244 1254 1263 1326 1345 1363 1372 2113 2122 2132 2146 2165
2222 2241 2255 2274 2313 2331 2356 2374 3124 3133 3143 3151 3176 3215 3233 3252 3266 3315 3324
3342 3361
"""
GRAPHS = r"brock200_\d|brock400_4|c-fat200-5|hamming8-4|johnson8-4-4|keller4|MANN_a9|p_hat300-[12]"


@dataclass(frozen=True)
class Set:
    #: Where its files go.
    folder: str
    repository: str
    #: It matches the end of a path, from the start of a name, so that folders may move.
    pattern: str
    revision: str = "HEAD"


TOURS = ["uniform", "singlecenter", "doublecenter"]
WINDOWS = ["AFG", "Dumas", "GendreauDumasExtended", "Langevin", "OhlmannThomas"]
WINDOWS += ["SolomonPesant", "SolomonPotvinBengio"]
SETS = [
    *(Set(f"cvrp/{name}", CVRPLIB, rf"{name}-n\d+-k\d+{SOLVED}") for name in "ABEFMP"),
    Set("cvrp/Golden", CVRPLIB, rf"Golden_\d+{SOLVED}"),
    Set("cvrp/Li", CVRPLIB, rf"Li_\d+{SOLVED}"),
    Set("cvrp/tai", CVRPLIB, rf"tai\d+[a-d]?{SOLVED}"),
    Set("cvrp/XML100", CVRPLIB, rf"XML100_({'|'.join(XML_SAMPLE.split())})_01{SOLVED}"),
    Set("cvrp/X", PYVRP, rf"X-n\d+-k\d+{SOLVED}"),
    Set("cvrp/AGS", PYVRP, rf"(Antwerp1|Leuven[12]){SOLVED}"),
    Set("cvrp/CMT", VRPLIB, rf"CMT\d+{SOLVED}", "0e44502"),
    Set("vrptw/Solomon", VRPLIB, rf"{SOLOMON}\d\d\.(txt|sol)"),
    Set("vrptw/Solomon-vrplib", PYVRP, rf"{SOLOMON}\d\d{SOLVED}", "fbc893d"),
    Set("vrptw/GH200", PYVRP, rf"{SOLOMON}_2_\d+{SOLVED}", "fbc893d"),
    Set("vrptw/GH400", PYVRP, rf"{SOLOMON}_4_[15]{SOLVED}", "fbc893d"),
    Set("vrptw/GH1000", PYVRP, rf"{SOLOMON}_10_[15]{SOLVED}"),
    *(Set(f"tspd/{name}", AGATZ, rf"{name}-[^/]*n\d+\.txt") for name in TOURS),
    *(Set(f"tspd/{name}/solutions", AGATZ, rf"{name}-[^/]*n\d+-DP\.txt") for name in TOURS),
    Set("tspd/restricted", AGATZ, r"uniform-51-n10-(maxradius|novisit)-[^/]*\.txt"),
    Set("tspd/poikonen", "fsoulignac/tspd-release", r"poi-\d+-\d+\.txt"),
    Set("tsplib", TSPLIB, r"problems/(.*/)?[^/]+\.a?tsp"),
    Set("sop", TSPLIB, r"[^/]+\.sop"),
    *(Set(f"tsptw/{name}", DDO, rf"{name}/[^/]+\.(txt|tw|dat|\d)") for name in WINDOWS),
    Set("tsptw", "TakehideSoh/tsptw", r"Traveltime_Bounds\.csv"),
    Set("misp", DDO, rf"({GRAPHS})\.clq"),
]
