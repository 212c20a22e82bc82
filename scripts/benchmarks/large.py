"""Thousands of customers, and every file at a short limit."""

from statistics import geometric_mean

from .lab import Lab
from .runs import Run, mean_gap, stem, table
from .unaided import by_instance, page, xl_files

SIZES = [100, 300, 1_000, 3_000, 10_000, 30_000]
#: Two threads get a time limit that is this many times shorter.
SPEED_UP = 1.6
CUSTOMERS_PER_SECOND = 125


def belgium(lab: Lab) -> list[str]:
    runs, locations = [], {row["file"]: int(row["nodes"]) for row in lab.known}
    for file in lab.files("AGS"):
        options = f"--time-limit {locations[file] // CUSTOMERS_PER_SECOND} --memory-limit 8"
        runs += lab.bench(f"large-{stem(file)}", [file], options, threads=2, aided=False)
    conditions = (
        "`colim bound` on the instances of Arnold, Gendreau and Sörensen: two threads, 8 GB, and "
        f"a second for every {CUSTOMERS_PER_SECOND} customers, which is 240 s for the largest."
    )
    return [*page("Thousands of customers", conditions, {"AGS": runs}), by_instance(runs)]


def ten_seconds(lab: Lab) -> list[str]:
    groups = {
        name: lab.bench(f"large-quick-{name}", lab.files(name), "--time-limit 10", aided=False)
        for name in ("XL", "AGS")
    }
    conditions = "`colim bound` on all of XL and AGS: one thread, 10 s."
    every_run = [run for runs in groups.values() for run in runs]
    return [*page("Ten seconds on large instances", conditions, groups), by_instance(every_run)]


def threads(lab: Lab) -> list[str]:
    limit, files = 60 / SPEED_UP, xl_files(lab)
    one = lab.bench("threads-1", files, "--time-limit 60", aided=False)
    two = lab.bench("threads-2", files, f"--time-limit {limit}", threads=2, aided=False)
    gaps = {a.name: (a.own_gap, b.own_gap) for a, b in zip(one, two, strict=True)}
    gaps["Geometric mean"] = (
        geometric_mean(run.own_gap for run in one),
        geometric_mean(run.own_gap for run in two),
    )
    rows = [[name, f"{a:.2f}", f"{b:.2f}", f"{b / a:.2f}"] for name, (a, b) in gaps.items()]
    return [
        "# One thread against two",
        "The gap that `colim bound` reports on the XL sample, in percent, with no upper bound "
        f"given. A run plans by its time limit, so two threads get one that is {SPEED_UP} times "
        "shorter. Where the ratio is at most 1, they are at least that much faster.",
        table(["Instance", "One thread, 60 s", f"Two threads, {limit} s", "Ratio"], rows),
    ]


def growth(lab: Lab) -> list[str]:
    files = [lab.generate(f"G-{size}.vrp", f"cvrp --customers {size}") for size in SIZES]
    runs = lab.bench("growth", files, "--time-limit 30 --memory-limit 4", aided=False)
    by_size = dict(zip(SIZES, runs, strict=True))

    def row(size: int, run: Run) -> list[object]:
        seconds, cells = run.seconds_to_own_gap(5), ["", ""]
        if tenth := by_size.get(size // 10):
            ratios = seconds / tenth.seconds_to_own_gap(5), run.megabytes / tenth.megabytes
            cells = [f"{ratio:.1f}" for ratio in ratios]
        return [
            *(f"{size:,}", f"{seconds:.2f}", cells[0]),
            *(f"{run.megabytes:.0f}", cells[1], f"{run.own_gap:.2f}"),
        ]

    header = ["Customers", "Seconds to a gap of 5%", "Ratio", "MB", "Ratio", "Gap at the end, %"]
    return [
        "# Growth with size",
        "`colim bound` on instances from `colim generate cvrp --customers N`, which have eight "
        "customers on a route: one thread, 30 s, 4 GB. Gaps are those that the run reports, and "
        "ratios are to the instance with a tenth of the customers.",
        table(header, (row(*entry) for entry in by_size.items())),
    ]


def every_file(lab: Lab) -> list[str]:
    # Given the best-known cost, a run would cap its bound there and could hide a wrong one.
    runs = lab.bench("every-file", lab.files_of("cvrp"), "--time-limit 2", aided=False)

    def row(name: str, group: list[Run]) -> list[object]:
        return [
            *(name, len(group), sum(run.bound > 0 for run in group), mean_gap(group)),
            f"{max(run.seconds for run in group):.2f}",
            f"{max(run.megabytes for run in group):.0f}",
        ]

    small = [run for run in runs if run.locations <= 1001]
    large = [run for run in runs if run.locations > 1001]
    return [
        "# Every public file in two seconds",
        "One thread, no upper bound given. No bound is above its best-known cost.",
        table(
            ["Locations", "Files", "Positive bounds", "Mean gap, %", "Most seconds", "Most MB"],
            [row("Up to 1,001", small), row("More", large)],
        ),
    ]
