#!/usr/bin/env python3
"""Measures colim on the public instances in COLIM_DATA, and writes the pages in results/."""

import argparse
import math
import os
from pathlib import Path

from benchmarks import (
    batches,
    binary,
    certificates,
    classic,
    closing,
    constraints,
    drone,
    fleets,
    large,
    parts,
    peers,
    pickups,
    proofs,
    records,
    scorecard,
    search,
    sequencing,
    timed,
    tours,
    tsptw,
    unaided,
)
from benchmarks.lab import Lab
from benchmarks.pages import Page

PAGES = [
    Page("scorecard", "Scorecard", {"scorecard": scorecard.every_family}),
    Page(
        "records",
        "Records for open instances",
        {
            "records": records.bounds,
            "closing-cvrp": closing.cvrp,
            "closing-variants": closing.variants,
        },
    ),
    Page(
        "cvrp-bounds",
        "Bounds for the CVRP",
        {
            "unaided": classic.unaided,
            "x-unaided": unaided.x_set,
            "golden-li": unaided.golden_and_li,
            "classic": classic.with_upper_bound,
            "cmt": timed.christofides,
            "every-file": large.every_file,
        },
    ),
    Page(
        "cvrp-large",
        "The CVRP with thousands of customers",
        {
            "xl-sample": unaided.xl_sample,
            "large": large.belgium,
            "large-quick": large.ten_seconds,
            "pyvrp": unaided.beside_pyvrp,
            "threads": large.threads,
            "growth": large.growth,
        },
    ),
    Page(
        "cvrp-optima",
        "Optima of the CVRP",
        {
            "xml100": proofs.xml,
            "solve-classic": proofs.small_sets,
            "solve": proofs.published_times,
            "solve-unaided": proofs.unaided_times,
            "solve-threads": proofs.two_threads,
            "vrpsolver-easy": peers.vrpsolver_easy,
            "baldes": peers.baldes,
            "batches": batches.uniform,
        },
    ),
    Page(
        "certificates",
        "Certificates",
        {
            "certificates": certificates.of_bounds,
            "solve-certificates": certificates.of_trees,
            "disputed": certificates.disputed,
        },
    ),
    Page(
        "time-windows",
        "Time windows",
        {
            "homberger-1000": unaided.homberger_1000,
            "solomon": timed.solomon,
            "homberger-200": timed.homberger_200,
        },
    ),
    Page(
        "fleets",
        "Vehicle types, depots and prizes",
        {
            "hfvrp-classic": fleets.mixed_classic,
            "hfvrp-x": fleets.mixed_x,
            "mdvrp": fleets.depots,
            "ovrp-acvrp": fleets.open_and_asymmetric,
            "top": fleets.orienteering,
            "pcvrptw": fleets.prizes,
        },
    ),
    Page(
        "pickups",
        "Pickups and shifts",
        {
            "vrpb": pickups.backhauls,
            "vrpspd": pickups.simultaneous,
            "durations": pickups.shifts,
            "pdptw": pickups.requests,
        },
    ),
    Page(
        "drone",
        "The TSP with drone",
        {
            "drone-optima": drone.published_optima,
            "drone-agatz": drone.agatz,
            "drone-poikonen": drone.poikonen,
            "drone-poikonen-100": drone.large_poikonen,
            "drone-random": drone.random_instances,
            "drone-large": drone.large_instances,
            "drone-methods": drone.paper_methods,
        },
    ),
    Page(
        "tours",
        "One tour",
        {
            "tsp": tours.tsplib,
            "tsp-large": tours.large,
            "tsptw": tsptw.beside_peers,
            "sop": search.sequential_ordering,
            "pdtsp": sequencing.pickups,
        },
    ),
    Page(
        "sequencing",
        "Sequencing",
        {
            "latency": sequencing.latency,
            "machines": sequencing.machines,
            "prizes": sequencing.prizes,
            "asteroids": sequencing.asteroids,
        },
    ),
    Page(
        "programs",
        "Constraints, binary programs and independent sets",
        {
            "constraints": constraints.beside_peers,
            "binary": binary.beside_solvers,
            "misp": search.independent_sets,
            "search-threads": search.threads,
        },
    ),
    Page(
        "method",
        "The parts of the method",
        {
            "without-cuts": classic.without_cuts,
            "ablations": classic.ablations,
            "parts": parts.measure,
        },
    ),
]
PAGE_OF = {name: page for page in PAGES for name in page.campaigns}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=PAGE_OF, metavar="NAME", help="%(choices)s")
    parser.add_argument("--resume", action="store_true", help="keep the runs that have finished")
    parser.add_argument(
        "--minutes", type=float, default=math.inf, help="pause `records` or `closing-*` by then"
    )
    arguments = parser.parse_args()
    data = Path(os.environ.get("COLIM_DATA", "")).resolve()
    if not (data / "best-known.csv").is_file():
        parser.error("COLIM_DATA must name a folder with a best-known.csv; see data/README.md")
    lab = Lab(data, arguments.resume, arguments.minutes)
    for name in arguments.names:
        page = PAGE_OF[name]
        page.replace(name, [*page.campaigns[name](lab), lab.origin(name)])


if __name__ == "__main__":
    main()
