#!/usr/bin/env python3
"""Measures colim on the public instances in COLIM_DATA, and writes results/NAME.md."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path

from benchmarks import (
    batches,
    binary,
    certificates,
    classic,
    constraints,
    drone,
    fleets,
    large,
    parts,
    peers,
    pickups,
    proofs,
    search,
    sequencing,
    timed,
    tours,
    tsptw,
    unaided,
    x_set,
)
from benchmarks.lab import Lab

CAMPAIGNS: dict[str, Callable[[Lab], list[str]]] = {
    "scorecard": unaided.scorecard,
    "classic": classic.with_upper_bound,
    "unaided": classic.unaided,
    "without-cuts": classic.without_cuts,
    "ablations": classic.ablations,
    "x": x_set.all_instances,
    "x-quick": x_set.ten_seconds,
    "x-sample": x_set.sample,
    "x-unaided": unaided.x_set,
    "threads": large.threads,
    "xl-sample": unaided.xl_sample,
    "pyvrp": unaided.beside_pyvrp,
    "large": large.belgium,
    "large-quick": large.ten_seconds,
    "growth": large.growth,
    "every-file": large.every_file,
    "parts": parts.measure,
    "solve-classic": proofs.small_sets,
    "xml100": proofs.xml,
    "solve": proofs.published_times,
    "solve-long": proofs.long_runs,
    "solve-unaided": proofs.unaided_times,
    "solve-threads": proofs.two_threads,
    "certificates": certificates.of_bounds,
    "solve-certificates": certificates.of_trees,
    "disputed": certificates.disputed,
    "vrpsolver-easy": peers.vrpsolver_easy,
    "baldes": peers.baldes,
    "solomon": timed.solomon,
    "homberger-200": timed.homberger_200,
    "homberger-1000": unaided.homberger_1000,
    "cmt": timed.christofides,
    "golden-li": unaided.golden_and_li,
    "hfvrp-classic": fleets.mixed_classic,
    "hfvrp-x": fleets.mixed_x,
    "mdvrp": fleets.depots,
    "ovrp-acvrp": fleets.open_and_asymmetric,
    "top": fleets.orienteering,
    "pcvrptw": fleets.prizes,
    "vrpb": pickups.backhauls,
    "vrpspd": pickups.simultaneous,
    "durations": pickups.shifts,
    "pdptw": pickups.requests,
    "batches": batches.uniform,
    "drone-optima": drone.published_optima,
    "drone-random": drone.random_instances,
    "drone-large": drone.large_instances,
    "drone-agatz": drone.agatz,
    "drone-poikonen": drone.poikonen,
    "drone-poikonen-100": drone.large_poikonen,
    "drone-methods": drone.paper_methods,
    "tsp": tours.tsplib,
    "tsp-large": tours.large,
    "sop": search.sequential_ordering,
    "misp": search.independent_sets,
    "search-threads": search.threads,
    "tsptw": tsptw.beside_peers,
    "latency": sequencing.latency,
    "machines": sequencing.machines,
    "pdtsp": sequencing.pickups,
    "prizes": sequencing.prizes,
    "asteroids": sequencing.asteroids,
    "constraints": constraints.beside_peers,
    "binary": binary.beside_solvers,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=CAMPAIGNS, metavar="NAME", help="%(choices)s")
    parser.add_argument("--resume", action="store_true", help="keep the runs that have finished")
    arguments = parser.parse_args()
    data = Path(os.environ.get("COLIM_DATA", "")).resolve()
    if not (data / "best-known.csv").is_file():
        parser.error("COLIM_DATA must name a folder with a best-known.csv; see data/README.md")
    lab = Lab(data, resume=arguments.resume)
    for name in arguments.names:
        lab.publish(name, CAMPAIGNS[name](lab))


if __name__ == "__main__":
    main()
