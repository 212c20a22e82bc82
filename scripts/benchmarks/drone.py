"""The TSP with drone."""

import math
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean, geometric_mean

from .lab import CORES, Lab
from .runs import Run, read_csv, table

SPEEDS = (2, 4)
POIKONEN_SPEEDS = (1, 2, 3)
SEEDS = range(1, 6)
#: By locations: the time limit.
LIMITS = {10: 10, 15: 10, 20: 10, 30: 120, 40: 120, 50: 120}
PLACEMENTS = ("uniform", "single-center", "double-center")
#: By locations: the numbers of Agatz's files, and the time limit.
AGATZ = {50: (range(71, 81), 120), 100: (range(91, 101), 60)}
#: Not one of the instances that the method was tuned on.
LARGE_SEED = 3
#: By locations: the time limit.
LARGE = {250: 100, 500: 300}
PAPER_METHODS = {"flowRefine": "arc-lp", "lagAdapt": "lag-adapt", "lagRestart": "lag-restart"}
PAPER_LIMIT = 15
#: A method has reached a bound when it is within this share of it.
NEAR = 1e-4


def generated(lab: Lab, locations: int, speed: int, seed: int) -> str:
    options = f"tspd --locations {locations} --drone-speed {speed} --seed {seed}"
    return lab.generate(f"D-n{locations}-r{speed}-s{seed}.txt", options)


SUMMARY = ["Runs", "Optimal", "Mean gap, %", "Worst, %", "Mean seconds", "Most seconds", "Most MB"]


def summary(runs: list[Run]) -> list[object]:
    gaps, seconds = [run.own_gap for run in runs], [run.seconds for run in runs]
    return [
        *(len(runs), sum(run.status == "optimal" for run in runs)),
        *(f"{fmean(gaps):.2f}", f"{max(gaps):.2f}", f"{fmean(seconds):.2f}", f"{max(seconds):.2f}"),
        f"{max(run.megabytes for run in runs):.0f}",
    ]


def published_optima(lab: Lab) -> list[str]:
    rows = [row for row in read_csv(lab.data / "best-known.csv") if row["problem"] == "tspd"]
    files = [row["file"] for row in rows if row["proven_optimal"] == "yes"]
    runs = lab.bench("drone-optima", files, "--solve --time-limit 10", aided=False)
    sizes = sorted({run.locations for run in runs})
    by_size = [[size, *summary([run for run in runs if run.locations == size])] for size in sizes]
    return [
        "# Published optima with a drone",
        "`colim solve` on the instances of Agatz, Bouman and Schmidt, under `revisits`: one "
        "thread, 10 s, no upper bound given. "
        "No bound is above its published optimum, and none is more than "
        f"{max(run.best_known - run.bound for run in runs):.6f} below it.",
        table(["Locations", *SUMMARY], [*by_size, ["All", *summary(runs)]]),
    ]


def random_instances(lab: Lab) -> list[str]:
    rows = []
    for size, limit in LIMITS.items():
        files = [generated(lab, size, speed, seed) for speed in SPEEDS for seed in SEEDS]
        options = f"--time-limit {limit} --memory-limit 4"
        runs = lab.bench(f"drone-random-{size}", files, options, aided=False)
        for speed in SPEEDS:
            rows.append(
                [size, speed, limit, *summary([r for r in runs if f"-r{speed}-" in r.name])]
            )
    return [
        "# Random instances with a drone",
        "`colim generate tspd` with the seeds 1 to 5, under `loops`: one thread, 4 GB, no upper "
        "bound given. Gaps are to the best tour of the same run.",
        table(["Locations", "Speed", "Limit, s", *SUMMARY], rows),
    ]


def agatz(lab: Lab) -> list[str]:
    rows = []
    for size, (numbers, limit) in AGATZ.items():
        every = []
        for family in (placement.replace("-", "") for placement in PLACEMENTS):
            files = [f"tspd/{family}/{family}-{number}-n{size}.txt" for number in numbers]
            options = f"--solve --time-limit {limit} --memory-limit 4"
            runs = lab.bench(f"agatz-{family}-{size}", files, options, aided=False)
            rows.append([size, family, limit, *summary(runs)])
            every += runs
        rows.append([size, "All", limit, *summary(every)])
    return [
        "# Agatz instances with 50 and 100 locations",
        "`colim solve` on the files without `alpha` in the name, under `revisits`: one thread, "
        "4 GB, no upper bound given. Gaps are to the best tour of the same run.",
        table(["Locations", "Family", "Limit, s", *SUMMARY], rows),
    ]


RUN = ["Status", "Bound", "Tour", "Gap, %", "Seconds", "MB"]


def figures(run: Run) -> list[object]:
    return [
        *(run.status, f"{run.bound:.0f}", f"{run.upper_bound:.0f}", f"{run.own_gap:.2f}"),
        *(f"{run.seconds:.0f}", f"{run.megabytes:.0f}"),
    ]


def side_by_side(lab: Lab, name: str, tasks: list[tuple[str, str]]) -> list[Run]:
    """Runs files that each have options of their own, and keeps every core busy."""

    def run(number: int) -> Run:
        file, options = tasks[number]
        return lab.bench(f"{name}-{number}", [file], f"{options} --memory-limit 4", aided=False)[0]

    with ThreadPoolExecutor(CORES) as pool:
        return list(pool.map(run, range(len(tasks))))


def poikonen_runs(lab: Lab, size: int, limit: int) -> list[Run]:
    tasks = [
        (f"tspd/poikonen/poi-{size}-{number}.txt", f"--solve --drone-speed {speed}")
        for speed in POIKONEN_SPEEDS
        for number in (1, 2, 3)
    ]
    timed = [(file, f"{options} --time-limit {limit}") for file, options in tasks]
    return side_by_side(lab, f"poikonen-{size}", timed)


def poikonen(lab: Lab) -> list[str]:
    rows = [[size, *summary(poikonen_runs(lab, size, 300))] for size in range(10, 61, 10)]
    return [
        "# Poikonen instances with up to 60 locations",
        "`colim solve` on the first three of each size, at the speeds 1, 2 and 3, under `strict`: "
        "one thread, 300 s, 4 GB, no upper bound given.",
        table(["Locations", *SUMMARY], rows),
    ]


def large_poikonen(lab: Lab) -> list[str]:
    runs = poikonen_runs(lab, 100, 600)
    rows = [[run.name, POIKONEN_SPEEDS[at // 3], *figures(run)] for at, run in enumerate(runs)]
    return [
        "# Poikonen instances with 100 locations",
        "`colim solve` under `strict`: one thread, 600 s, 4 GB, no upper bound given.",
        table(["Instance", "Speed", *RUN], rows),
    ]


def large_instances(lab: Lab) -> list[str]:
    def file(size: int, placement: str) -> str:
        options = f"tspd --locations {size} --placement {placement} --seed {LARGE_SEED}"
        return lab.generate(f"D-n{size}-{placement}.txt", options)

    tasks = [(file(n, kind), f"--time-limit {LARGE[n]}") for n in LARGE for kind in PLACEMENTS]
    runs = side_by_side(lab, "drone-large", tasks)

    def early(run: Run) -> list[str]:
        times = (run.seconds_to(share * run.upper_bound) for share in (0.6, 0.8, 0.9))
        return [f"{seconds:.0f}" if seconds < math.inf else "never" for seconds in times]

    return [
        "# Large instances with a drone",
        f"`colim generate tspd` with the seed {LARGE_SEED} and the speed 2, under `loops`: one "
        "thread, 4 GB, no upper bound given. The last columns have the seconds until the "
        "bound was at that share of the final tour.",
        table(
            ["Instance", *RUN, "60%", "80%", "90%"],
            [[run.name, *figures(run), *early(run)] for run in runs],
        ),
    ]


def paper_methods(lab: Lab) -> list[str]:
    files = [generated(lab, size, speed, 1) for size in (20, 25) for speed in SPEEDS]
    fixed = "--relaxation ng5 --flow path-lp --cuts none --no-refine --no-fixing"
    targets = lab.bench("drone-ng5", files, fixed, aided=False)
    options = {"Default": ""} | {
        name: f"--flow {flow} --relaxation bucket4 --no-fixing"
        for name, flow in PAPER_METHODS.items()
    }
    runs = [
        lab.bench(f"drone-{name}", files, f"{chosen} --time-limit {PAPER_LIMIT}", aided=False)
        for name, chosen in options.items()
    ]

    def cell(run: Run, seconds: float, target: Run) -> str:
        short = f"not reached: {100 * (1 - run.bound / target.bound):.1f}% below"
        return f"{seconds:.3f}" if seconds < math.inf else short

    rows, ratios = [], []
    for target, *group in zip(targets, *runs, strict=True):
        times = [run.seconds_to(target.bound * (1 - NEAR)) for run in group]
        ratios.append(min(*times[1:], PAPER_LIMIT) / times[0])
        more = "" if min(times[1:]) < math.inf else "over "
        cells = [cell(run, seconds, target) for run, seconds in zip(group, times, strict=True)]
        rows.append([target.name, f"{target.bound:.1f}", *cells, f"{more}{ratios[-1]:.0f}"])
    return [
        "# The default against the methods of Tang and van Hoeve",
        f"Seconds to come within {100 * NEAR}% of the ng5 bound, which is that of `{fixed}`. The "
        "paper's three methods run as colim builds them, with `--relaxation bucket4 --no-fixing`. "
        f"One thread, {PAPER_LIMIT} s. A name gives the locations, the speed and the seed.",
        table(["Instance", "ng5 bound", *options, "Times sooner"], rows),
        "With the limit as the time of a method that did not get there, the geometric mean of the "
        f"last column is {geometric_mean(ratios):.0f}.",
    ]
