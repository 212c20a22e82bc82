"""The X set of Uchoa et al."""

from statistics import fmean, geometric_mean

from .lab import Lab
from .runs import Run, mean_gap, read_csv, table

CONDITIONS = "The fleet is free, and the best-known cost is given as the upper bound."


def sample_files(lab: Lab) -> list[str]:
    """The instances that colim is tuned on."""
    return lab.files("X")[::7]


def all_instances(lab: Lab) -> list[str]:
    runs = lab.bench("x", lab.files("X"), "--time-limit 60")
    rows = read_csv(lab.data / "published-x-lower-bounds.csv")
    published = {row["instance"]: float(row["lower_bound_24h"]) for row in rows}
    known = [run for run in runs if run.name in published]
    their_gap = fmean(run.gap_of(published[run.name]) for run in known)

    def at(seconds: int) -> list[object]:
        gaps = [run.gap_at(seconds) for run in runs]
        return [seconds, f"{fmean(gaps):.3f}", f"{max(gaps):.2f}", sum(gap <= 0 for gap in gaps)]

    def row(run: Run) -> list[object]:
        theirs = published.get(run.name)
        return [
            *(run.name, f"{run.best_known:.0f}", f"{run.bound:.0f}", f"{run.gap:.2f}"),
            *(f"{run.gap_at(10):.2f}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}"),
            *((f"{theirs:.0f}", f"{run.gap_of(theirs):.2f}") if theirs else ("", "")),
        ]

    header = ["Instance", "Best known", "Bound", "Gap, %", "Gap at 10 s, %", "Seconds", "MB"]
    return [
        "# All X instances",
        f"One thread, 60 s. {CONDITIONS} Earlier times are read from the traces of the same runs.",
        table(["Seconds", "Mean gap, %", "Worst gap, %", "Closed"], map(at, [1, 3, 10, 30, 60])),
        f"The most memory of any run is {max(run.megabytes for run in runs):.0f} MB. "
        f"On the sample, every seventh instance by size, the mean gap is {mean_gap(runs[::7])}%. "
        f"On the {len(known)} instances with a published bound after 24 hours of branching "
        f"(Silva, Uchoa and Subramanian), its mean gap is {their_gap:.3f}% and ours "
        f"{mean_gap(known)}%.",
        table([*header, "Published, 24 h", "Its gap, %"], map(row, runs)),
        lab.keep_table("x"),
    ]


def threads(lab: Lab) -> list[str]:
    files = sample_files(lab)[-8:]
    one, two = (
        lab.bench(f"threads-{count}", files, "--time-limit 10", threads=count, alone=True)
        for count in (1, 2)
    )
    header, rows = ["Instance"], [[run.name] for run in one]
    totals = ["Geometric mean"]
    for gap in (2, 1.2):
        header += [f"To {gap}%, one thread", "Two threads", "Ratio"]
        times = [
            [run.seconds_to(run.best_known * (1 - gap / 100)) for run in pair]
            for pair in zip(one, two, strict=True)
        ]
        for row, (slow, fast) in zip(rows, times, strict=True):
            row += [f"{slow:.2f}", f"{fast:.2f}", f"{slow / fast:.2f}"]
        totals += ["", "", f"{geometric_mean(slow / fast for slow, fast in times):.2f}"]
    return [
        "# One thread against two",
        "Seconds to reach a gap on the eight largest of the X sample, with one run at a time and "
        f"a limit of 10 s. {CONDITIONS}",
        table(header, [*rows, totals]),
    ]
