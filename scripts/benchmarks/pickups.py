"""Backhauls, pickups, durations and requests, as a user runs them."""

from .fleets import CONDITIONS, bounds, every, files_of, solve, solved
from .lab import Lab
from .runs import Run, stem

LIMITS = {"backhauls": 60, "dethloff": 120, "bounds": 60, "shifts": 120, "ropke": 300, "li": 120}
SHOWN = "The table has the five longest runs, and all that are not solved."


def bound(lab: Lab, name: str, files: list[str], limit: int) -> list[Run]:
    return lab.bench(name, files, f"--time-limit {limit}", aided=False)


def hardest(runs: list[Run]) -> list[str]:
    runs = sorted(runs, key=lambda run: -run.seconds)
    shown = runs[:5] + [run for run in runs[5:] if run.status != "optimal"]
    return [f"{solved(runs)} {SHOWN}", every(shown)]


def every_fifth(lab: Lab, *sets: str) -> list[str]:
    """From the third of each set, so that the sample has neither its least nor its most."""
    return [file for name in sets for file in files_of(lab, name)[2::5]]


def backhauls(lab: Lab) -> list[str]:
    limit, classic = LIMITS["backhauls"], files_of(lab, "vrpb/GJB") + files_of(lab, "vrpb/TV")
    large = bound(lab, "vrpb-x", every_fifth(lab, "vrpb/X"), limit)
    return [
        "# Backhauls",
        CONDITIONS,
        "## The classic sets",
        f"`colim solve` for {limit} s on the instances of Goetschalckx and Jacobs-Blecha, and of "
        "Toth and Vigo.",
        *hardest(solve(lab, "vrpb-classic", classic, limit)),
        "## The X instances",
        f"`colim bound` for {limit} s on every fifth of the 66 instances of Queiroga et al. with "
        f"up to 200 locations. {bounds(large)}",
        every(large),
    ]


def simultaneous(lab: Lab) -> list[str]:
    files = every_fifth(lab, "vrpspd/Salhi", "vrpspd/Montane")
    large = bound(lab, "vrpspd-large", files, LIMITS["bounds"])
    return [
        "# Simultaneous pickup and delivery",
        CONDITIONS,
        "## Dethloff's instances",
        f"`colim solve` for {LIMITS['dethloff']} s. Costs are in ten-thousandths.",
        *hardest(solve(lab, "dethloff", files_of(lab, "vrpspd/Dethloff"), LIMITS["dethloff"])),
        "## Those of Salhi and Nagy, and of Montané and Galvão",
        f"`colim bound` for {LIMITS['bounds']} s on every fifth. {bounds(large)}",
        every(large),
    ]


def shifts(lab: Lab) -> list[str]:
    blocks = [
        "# Durations beside time windows",
        f"`colim bound` for {LIMITS['shifts']} s on every fifth instance of each set. {CONDITIONS}",
    ]
    for name, title in [
        ("mdvrptw/Cordeau", "Several depots: Cordeau, Laporte and Mercier"),
        ("mdvrptw/Vidal", "Several depots: Vidal et al."),
        ("sdvrptw", "Site dependence: Cordeau and Laporte, and Vidal et al."),
    ]:
        runs = bound(lab, name.replace("/", "-"), every_fifth(lab, name), LIMITS["shifts"])
        blocks += [f"## {title}", bounds(runs), every(runs)]
    return blocks


def requests(lab: Lab) -> list[str]:
    ropke = solve(lab, "ropke-cordeau", every_fifth(lab, "pdptw/RopkeCordeau"), LIMITS["ropke"])
    files = sorted(file for file in files_of(lab, "pdptw/LiLim") if "_" not in stem(file))
    li = solve(lab, "li-lim", files[2::5], LIMITS["li"])
    return [
        "# Pickup and delivery with time windows",
        CONDITIONS,
        "## Ropke and Cordeau",
        f"`colim solve` for {LIMITS['ropke']} s on every fifth instance. Each route costs 10,000. "
        f"{solved(ropke)}",
        every(ropke),
        "## Li and Lim",
        f"`colim solve` for {LIMITS['li']} s on every fifth of the 56 instances with 100 "
        "locations. An instance counts as solved once both its fewest routes and the least "
        f"distance with so many are proved. {solved(li)}",
        every(li),
    ]
