"""The X set of Uchoa et al."""

from statistics import fmean

from .lab import Lab
from .runs import Run, mean_gap, read_csv, table

CONDITIONS = "The fleet is free, and the best-known cost is given as the upper bound."


def sample_files(lab: Lab) -> list[str]:
    """The instances that colim is tuned on."""
    return lab.files("X")[::7]


def ten_seconds(lab: Lab) -> list[str]:
    runs = lab.bench("x-quick", lab.files("X"), "--time-limit 10")

    def row(least: int, most: int) -> list[object]:
        group = [run for run in runs if least <= run.locations <= most]
        worst = f"{max(run.gap for run in group):.2f}"
        closed = sum(run.is_closed for run in group)
        return [f"{least} to {most}", len(group), closed, mean_gap(group), worst]

    header = ["Locations", "Instances", "Closed", "Mean gap, %", "Worst gap, %"]
    return [
        "# Ten seconds on the X set",
        f"One thread, 10 s. {CONDITIONS}",
        table(header, [row(101, 200), row(201, 400), row(401, 1001), row(101, 1001)]),
    ]


def all_instances(lab: Lab) -> list[str]:
    runs = lab.bench("x", lab.files("X"), "--time-limit 60")
    rows = read_csv(lab.data / "published-x-lower-bounds.csv")
    # Sizes are unique, and the two sources disagree on the k of one name.
    by_size = {int(row["instance"].split("-")[1][1:]): row["lower_bound_24h"] for row in rows}
    published = {
        run.name: float(by_size[run.locations]) for run in runs if run.locations in by_size
    }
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


def sample(lab: Lab) -> list[str]:
    runs = lab.bench("x-sample", sample_files(lab), "--time-limit 300")
    rows = [
        [run.name, run.status, f"{run.bound:.0f}", f"{run.gap:.2f}", f"{run.megabytes:.0f}"]
        for run in runs
    ]
    return [
        "# Five minutes on the X sample",
        f"One thread, 300 s. {CONDITIONS} The mean gap is {mean_gap(runs)}%.",
        table(["Instance", "Status", "Bound", "Gap, %", "MB"], rows),
    ]
