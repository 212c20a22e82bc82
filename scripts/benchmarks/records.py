"""Certified lower bounds for the open instances of the CVRP."""

import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean, median

from .certificates import certify
from .lab import CORES, RESULTS, Lab, replace_table
from .runs import read_csv, table

Row = dict[str, str]

TABLE = RESULTS / "records.csv"
#: By set.
SECONDS = {"X": 120, "XL": 120, "AGS": 600, "Golden": 120, "Li": 120}
INCOMPLETE = (
    "Not all open instances are measured yet. Those of an incomplete set are no fair sample, so "
    "their mean says nothing about the set."
)


def open_instances(lab: Lab, name: str) -> list[Row]:
    rows = [row for row in lab.known if row["set"] == name and row.get("proven_optimal") != "yes"]
    return sorted(rows, key=lambda row: int(row["nodes"]))


def published_bounds(lab: Lab) -> dict[str, str]:
    """By the name of an X instance. Sizes are unique, and the sources disagree on one k."""
    rows = read_csv(lab.data / "published-x-lower-bounds.csv")
    by_size = {row["instance"].split("-")[1][1:]: row["lower_bound_24h"] for row in rows}
    known = (row for row in lab.known if row["set"] == "X" and row["nodes"] in by_size)
    return {row["instance"]: by_size[row["nodes"]] for row in known}


def recorded() -> dict[str, Row]:
    return {row["instance"]: row for row in read_csv(TABLE)} if TABLE.exists() else {}


def measure(lab: Lab, known: Row, seconds: int) -> Row:
    options = ["--upper-bound", known["best_known"], "--time-limit", str(seconds)]
    check = certify(lab, "records", known["file"], ["bound", *options])
    command = ["colim", "bound", Path(known["file"]).name, *options, "--threads", "1"]
    return {
        "set": known["set"],
        "instance": known["instance"],
        "locations": known["nodes"],
        "best_known": known["best_known"],
        "lower_bound": str(check.lower_bound).removesuffix(".0"),
        "gap_percent": f"{100 * (1 - check.lower_bound / float(known['best_known'])):.3f}",
        "published_bound": published_bounds(lab).get(known["instance"], ""),
        "verdict": "accepted",
        "seconds": f"{check.run_seconds:.1f}",
        "check_seconds": f"{check.seconds:.1f}",
        "certificate_mb": f"{check.megabytes:.1f}",
        "commit": lab.commit,
        "command": " ".join([*command, "--certificate", "proof.json"]),
    }


def place(row: Row) -> tuple[int, int]:
    return list(SECONDS).index(row["set"]), int(row["locations"])


WRITING = threading.Lock()


def keep(row: Row) -> None:
    """Puts `row` into the table at once, so that a campaign can be stopped at any time."""
    with WRITING:
        rows = {**recorded(), row["instance"]: row}.values()
        replace_table(TABLE, sorted(rows, key=place))


def bounds(lab: Lab) -> list[str]:
    def run(known: Row) -> None:
        if lab.has_time_for(seconds := SECONDS[known["set"]]):
            keep(measure(lab, known, seconds))

    done = recorded() if lab.resume else {}
    wanted = [row for name in SECONDS for row in open_instances(lab, name)]
    with ThreadPoolExecutor(CORES) as pool:
        list(pool.map(run, [row for row in wanted if row["instance"] not in done]))
    return page(lab)


def summary(lab: Lab, name: str, rows: list[Row]) -> list[object]:
    gaps = [float(row["gap_percent"]) for row in rows]
    ratios = [float(row["check_seconds"]) / float(row["seconds"]) for row in rows]
    return [
        *(name, f"{len(rows)} of {len(open_instances(lab, name))}", SECONDS[name]),
        *(f"{fmean(gaps):.3f}", f"{max(gaps):.2f}", f"{median(ratios):.2f}", f"{max(ratios):.2f}"),
        max((row["certificate_mb"] for row in rows), key=float),
    ]


def beside_published(rows: list[Row]) -> str:
    rows = [row for row in rows if row["published_bound"]]

    def mean_gap(column: str) -> str:
        shares = (float(row[column]) / float(row["best_known"]) for row in rows)
        return f"{100 * (1 - fmean(shares)):.3f}%"

    higher = sum(float(row["lower_bound"]) > float(row["published_bound"]) for row in rows)
    return (
        f"For {len(rows)} of these, all in X, Silva, Uchoa and Subramanian have published the "
        f"bound after 24 hours of branching. Its mean gap is {mean_gap('published_bound')}, and "
        f"that of colim {mean_gap('lower_bound')}. colim has the higher bound for {higher}, in "
        "bold below. We know of no published bound for XL, AGS or Li, and have not collected "
        "those for Golden."
    )


def shortened(bound: str) -> str:
    """Cut off after two decimals, since rounding could raise a bound."""
    whole, point, fraction = bound.removesuffix(".0").partition(".")
    return whole + point + fraction[:2]


def by_instance(rows: list[Row]) -> str:
    def cells(row: Row) -> list[str]:
        bound, theirs = row["lower_bound"], row["published_bound"]
        shown = shortened(bound)
        shown = f"**{shown}**" if theirs and float(bound) > float(theirs) else shown
        return [row["instance"], row["best_known"], shown, row["gap_percent"], theirs]

    return table(["Instance", "Best known", "Lower bound", "Gap, %", "Published"], map(cells, rows))


def page(lab: Lab) -> list[str]:
    rows = list(recorded().values())
    by_set = {name: own for name in SECONDS if (own := [row for row in rows if row["set"] == name])}
    header = ["Set", "Measured", "Limit, s", "Mean gap, %", "Worst", "Check / run, median", "Worst"]
    return [
        "# Certified lower bounds",
        "Each bound comes from `colim bound --certificate` on one thread, which is given the "
        "best-known cost, and `colim verify` has accepted its certificate. The bound holds even if "
        "that cost is wrong. The fleet is free. Lengths are rounded to the nearest integer, except "
        "in Golden and Li. An instance counts as open unless its source lists it as solved.",
        "[records.csv](records.csv) has the command, the commit and the verdict for each. A run "
        "ends by the clock, so another one gives a slightly different bound. These two commands "
        "make a certificate and check it:",
        f"```sh\n{rows[0]['command']}\ncolim verify {rows[0]['instance']}.vrp proof.json\n```",
        table([*header, "Largest file, MB"], (summary(lab, *own) for own in by_set.items())),
        *[INCOMPLETE] * any(len(by_set.get(n, [])) < len(open_instances(lab, n)) for n in SECONDS),
        beside_published(rows),
        *(block for name, own in by_set.items() for block in (f"## {name}", by_instance(own))),
    ]
