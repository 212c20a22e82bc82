"""The sets A, B, E, F, M and P."""

from statistics import fmean

from .lab import Lab
from .runs import Run, mean_gap, table

SETS = "ABEFMP"
#: Mean gaps as Karahalios and van Hoeve give them: of Pecin et al., and their own.
PUBLISHED = {
    "A": (0.36, 0.66),
    "B": (0.14, 0.61),
    "EM": (0.33, 2.60),
    "F": (0.00, 16.41),
    "P": (0.42, 0.85),
}
ABLATIONS = {
    "Default": "",
    "No capacity cuts": "--cuts comb,rank1",
    "No combs": "--cuts capacity,rank1",
    "No rank-1 cuts": "--cuts capacity,comb",
    "No cuts": "--cuts none",
    "No fixing": "--no-fixing",
    "Path LP": "--flow path-lp",
    "Bundle method": "--flow lagrangian",
    "Arc LP": "--flow arc-lp",
    "Subgradients": "--flow subgradient",
    "Subgradients, no cliques": "--flow subgradient --cuts capacity,comb",
}


def by_set(runs: list[Run]) -> str:
    def row(sets: str) -> list[object]:
        group = [run for run in runs if run.name[0] in sets]
        return [
            *(" and ".join(sets), len(group), sum(run.is_closed for run in group), mean_gap(group)),
            f"{fmean(run.gap_of(run.relaxation_bound) for run in group):.3f}",
            f"{fmean(run.seconds for run in group):.1f}",
            *(f"{gap:.2f}" for gap in PUBLISHED[sets]),
        ]

    header = ["Set", "Instances", "Closed", "`lower_bound`, %", "`relaxation_bound`, %", "Seconds"]
    header += ["Pecin et al., %", "Karahalios and van Hoeve, %"]
    return table(header, map(row, PUBLISHED))


def with_upper_bound(lab: Lab) -> list[str]:
    runs = lab.bench("classic", lab.files(*SETS), "--time-limit 60")
    return [
        "# The classic sets",
        "Mean gaps to the best-known cost: one thread, 60 s, that cost given as the upper bound. "
        "An instance is closed when its bound reaches that cost. The run stops there, so its "
        "`relaxation_bound` stays up to a unit below. The published columns are as Karahalios and "
        "van Hoeve give them.",
        by_set(runs),
        lab.keep_table("classic"),
    ]


def unaided(lab: Lab) -> list[str]:
    runs = lab.bench("unaided", lab.files(*SETS), "--time-limit 60", threads=2, aided=False)
    optimal = sum(run.status == "optimal" for run in runs)
    return [
        "# The classic sets, with no upper bound given",
        "Mean gaps to the best-known cost: two threads, 60 s. "
        f"{optimal} of the {len(runs)} runs end with a solution that is proved optimal.",
        by_set(runs),
        lab.keep_table("unaided"),
    ]


def without_cuts(lab: Lab) -> list[str]:
    files = [file for file in lab.files(*"ABP") if int(file.split("-")[1][1:]) <= 80]
    runs = lab.bench("without-cuts", files, "--cuts none --time-limit 10", aided=False)

    def row(name: str) -> list[object]:
        group = [run for run in runs if run.name[0] == name]
        converged = sum(run.status in ("converged", "optimal") for run in group)
        longest = max(run.seconds for run in group)
        return [name, len(group), converged, f"{longest:.1f}", mean_gap(group)]

    return [
        "# Elimination without cuts",
        "`--cuts none` up to 80 locations: one thread, 10 s, no upper bound given.",
        table(["Set", "Instances", "Converged", "Most seconds", "Mean gap, %"], map(row, "ABP")),
    ]


def ablations(lab: Lab) -> list[str]:
    files = lab.files(*SETS)
    sample = [files[number * len(files) // 20] for number in range(20)]
    rows = []
    for number, (name, options) in enumerate(ABLATIONS.items()):
        runs = lab.bench(f"ablation-{number}", sample, f"{options} --time-limit 5")
        closed, seconds = sum(run.is_closed for run in runs), fmean(run.seconds for run in runs)
        rows.append([name, options and f"`{options}`", mean_gap(runs), closed, f"{seconds:.1f}"])
    return [
        "# What each part is worth",
        "One thread, 5 s, the best-known cost given as the upper bound. Cliques need an explicit "
        "diagram, which the arc LP and the subgradients use; these have no rank-1 cuts.",
        table(["Variant", "Options", "Mean gap, %", "Closed", "Mean seconds"], rows),
        "The 20 instances are spread evenly over the classic sets by size: "
        + ", ".join(run.name for run in runs)
        + ".",
    ]
