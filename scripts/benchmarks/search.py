"""Search on diagrams: sequential ordering and independent sets."""

import itertools
import random
from statistics import fmean, geometric_mean

from .lab import SCRATCH, Lab
from .runs import Run, table

#: Rudich, Cappart and Rousseau, after an hour.
PEEL_AND_BOUND = {"p43.1": 27755, "ft53.1": 5167, "ft70.1": 33382}
#: Table 3 of Bergman, Cire, van Hoeve and Hooker, at width 1,000.
RELAXED_BDD = {"brock200_1": 31, "brock400_4": 55, "hamming8-4": 18, "p_hat300-1": 9}
GRAPHS_PER_DENSITY = 20


def sequential_ordering(lab: Lab) -> list[str]:
    runs = lab.bench("sop", lab.files_of("sop"), "--solve --time-limit 60", aided=False)

    def row(run: Run) -> list[object]:
        values = (run.best_known, run.bound, run.upper_bound)
        figures = [*(f"{value:.0f}" for value in values), f"{run.gap:.2f}", f"{run.seconds:.2f}"]
        return [run.name, *figures, PEEL_AND_BOUND.get(run.name, "")]

    header = ["Instance", "Best known", "Bound", "Solution", "Gap, %", "Seconds", "Peel-and-bound"]
    return [
        "# Sequential ordering",
        "`colim solve` on TSPLIB's instances: one thread, 60 s, no upper bound given. It closes "
        f"{sum(run.status == 'optimal' for run in runs)} of {len(runs)}, and the mean gap to the "
        f"best-known cost is {fmean(run.gap for run in runs):.2f}%. Peel-and-bound, as Rudich, "
        "Cappart and Rousseau report it, closes 6 in an hour; the last column has three of its "
        "bounds.",
        table(header, map(row, runs)),
    ]


def random_graph(density: float, seed: int) -> str:
    rng, file = random.Random(f"{density} {seed}"), SCRATCH / f"random-{density}-{seed}.clq"
    edges = [ends for ends in itertools.combinations(range(1, 101), 2) if rng.random() < density]
    file.write_text(f"p edge 100 {len(edges)}\n" + "".join(f"e {a} {b}\n" for a, b in edges))
    return str(file)


def subproblems(lab: Lab, density: float) -> list[float]:
    """The means of the baseline, and then of each ordering with border ties."""
    graphs = [random_graph(density, seed) for seed in range(GRAPHS_PER_DENSITY)]

    def mean(ordering: str, merging: str) -> float:
        options = f"--solve --width 100 --no-cache --ordering {ordering} --merging {merging}"
        runs = lab.bench(f"misp-{density}-{ordering}", graphs, options, aided=False)
        assert all(run.status == "optimal" for run in runs)
        return fmean(run.nodes for run in runs)

    others = [mean(ordering, "border-ties") for ordering in ("degree-sum", "least-remainder")]
    return [mean("least-state", "objective"), *others]


def by_density(lab: Lab) -> str:
    means = {str(tenths / 10): subproblems(lab, tenths / 10) for tenths in range(1, 10)}
    means["All"] = [fmean(column) for column in zip(*means.values(), strict=True)]

    def row(name: str, baseline: float, *others: float) -> list[object]:
        pairs = [(f"{other:.1f}", f"{100 * (1 - other / baseline):.0f}") for other in others]
        return [name, f"{baseline:.1f}", *itertools.chain(*pairs)]

    rows = [row(name, *counts) for name, counts in means.items() if counts[0] > 1]
    header = ["Density", "Baseline", "Degree sum", "Fewer, %", "Least remainder", "Fewer, %"]
    return table(header, rows)


def independent_sets(lab: Lab) -> list[str]:
    files = lab.files_of("misp")
    bounds = lab.bench("misp-bounds", files, "--width 1000", aided=False)
    solved = lab.bench("misp-solved", files, "--solve --time-limit 20", aided=False)

    def row(run: Run, exact: Run) -> list[object]:
        assert min(run.upper_bound, exact.upper_bound) >= run.best_known
        seconds = f"{exact.seconds:.2f}" if exact.status == "optimal" else "not in 20"
        bound = [f"{run.upper_bound:.0f}", RELAXED_BDD.get(run.name, ""), f"{run.seconds:.2f}"]
        return [run.name, f"{run.best_known:.0f}", *bound, seconds]

    header = ["Graph", "Optimum", "Bound", "Paper", "Seconds", "Seconds to solve"]
    return [
        "# Independent sets",
        "`colim bound --width 1000` and `colim solve`, on one thread. The paper is that of "
        "Bergman, Cire, van Hoeve and Hooker, whose Table 3 has the same width.",
        table(header, map(row, bounds, solved)),
        f"The mean number of subproblems on {GRAPHS_PER_DENSITY} random graphs of 100 vertices for "
        "each density from 0.1 to 0.9, with `colim solve --width 100 --no-cache`. The baseline is "
        "the least-state ordering with merging by objective; the others merge with border ties. "
        "Densities that never branch are left out, but count in the last row.",
        by_density(lab),
    ]


def threads(lab: Lab) -> list[str]:
    cases = [
        ("misp/brock200_1.clq", "--search last-layer --width 8"),
        ("misp/brock200_1.clq", "--search frontier"),
        ("misp/brock200_1.clq", "--search peel"),
        ("sop/ft70.4.sop", "--search beam"),
        ("tsptw/GendreauDumasExtended/n40w200.001.txt", "--search beam --no-multipliers"),
    ]
    rows, ratios = [], []
    for number, (file, method) in enumerate(cases):
        options = f"--solve --time-limit 300 {method}"
        [one], [two] = (
            lab.bench(f"search-threads-{number}-{n}", [file], options, n, aided=False, alone=True)
            for n in (1, 2)
        )
        assert one.status == two.status == "optimal"
        ratios.append(one.seconds / two.seconds)
        times = [f"{value:.2f}" for value in (one.seconds, two.seconds, ratios[-1])]
        rows.append([one.name, f"`{method}`", *times])
    return [
        "# Search on two threads",
        "Seconds that `colim solve` takes to prove the optimum, with nothing else running. In the "
        f"geometric mean, two threads are {geometric_mean(ratios):.2f} times as fast as one.",
        table(["Instance", "Options", "One thread", "Two threads", "Ratio"], rows),
    ]
