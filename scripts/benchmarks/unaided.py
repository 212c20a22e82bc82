"""Both halves of the gap, with no upper bound given."""

import json
import subprocess
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

from .lab import CORES, ROOT, SCRATCH, Lab
from .peers import ONE_THREAD
from .runs import Run, table

GAPS = (
    "No upper bound is given. The bound's gap is how far it is below the best-known cost, and the "
    "solution's how far it is above, both in percent."
)
SUMMARY = ["Runs", "Bound, mean", "Worst", "Solution, mean", "Worst", "Most seconds", "Most MB"]


def summary(runs: Sequence[Run]) -> list[object]:
    cells: list[object] = [len(runs)]
    for gaps in ([run.gap for run in runs], [run.solution_gap for run in runs]):
        cells += [percent(fmean(gaps)), percent(max(gaps))]
    most_seconds = max(run.seconds for run in runs)
    return [*cells, f"{most_seconds:.1f}", f"{max(run.megabytes for run in runs):.0f}"]


def percent(gap: float) -> str:
    return f"{round(gap, 2) + 0.0:.2f}"


def by_instance(runs: Iterable[Run]) -> str:
    def row(run: Run) -> list[object]:
        return [
            *(run.name, run.locations, f"{run.best_known:.1f}"),
            *(percent(run.gap), percent(run.solution_gap)),
            *(f"{run.seconds:.1f}", f"{run.megabytes:.0f}"),
        ]

    header = ["Instance", "Locations", "Best known", "Bound", "Solution", "Seconds", "MB"]
    return table(header, map(row, runs))


def page(title: str, conditions: str, groups: dict[str, list[Run]]) -> list[str]:
    rows = [[name, *summary(runs)] for name, runs in groups.items()]
    return [f"# {title}", f"{conditions} {GAPS}", table(["Set", *SUMMARY], rows)]


def x_set(lab: Lab) -> list[str]:
    def third(start: int) -> list[Run]:
        files = lab.files("X")[start::3]
        return lab.bench(f"x-unaided-{start}", files, "--time-limit 60", aided=False)

    runs = sorted(third(0) + third(1) + third(2), key=lambda run: run.locations)
    conditions = "`colim bound`: one thread, 60 s."
    return [*page("The X set, unaided", conditions, {"X": runs}), by_instance(runs)]


def golden_and_li(lab: Lab) -> list[str]:
    runs = lab.bench("golden-li", lab.files("Golden", "Li"), "--time-limit 60", aided=False)
    groups = {name: [run for run in runs if run.name.startswith(name)] for name in ["Golden", "Li"]}
    conditions = (
        "`colim bound`: one thread, 60 s. Golden 1 to 8 and all of Li limit the length of a route."
    )
    return [
        *page("Golden and Li", conditions, {**groups, "All": runs}),
        by_instance([*groups["Golden"], *groups["Li"]]),
    ]


def xl_files(lab: Lab) -> list[str]:
    """The instances that colim is tuned on: every eleventh by size."""
    return lab.files("XL")[::11]


def xl_runs(lab: Lab) -> list[Run]:
    return lab.bench("xl-sample", xl_files(lab), "--time-limit 120 --memory-limit 4", aided=False)


def xl_sample(lab: Lab) -> list[str]:
    runs = xl_runs(lab)
    conditions = "`colim bound` on every eleventh XL instance by size: one thread, 120 s, 4 GB."
    return [*page("The XL sample", conditions, {"XL sample": runs}), by_instance(runs)]


def beside_pyvrp(lab: Lab) -> list[str]:
    runs, home = xl_runs(lab), SCRATCH / "pyvrp"
    subprocess.run([sys.executable, "-m", "venv", home], check=True)
    subprocess.run([home / "bin" / "pip", "install", "--quiet", "pyvrp==0.14.*"], check=True)

    def row(run: Run) -> list[object]:
        out = home / f"{run.name}.json"
        if not (lab.resume and out.exists()):
            script, file = ROOT / "scripts" / "peers" / "run_pyvrp.py", lab.named(run.name)[0]
            command = [home / "bin" / "python", script, lab.data / file, "--time", "120"]
            subprocess.run([*map(str, command), "--json", str(out)], env=ONE_THREAD, check=True)
        cost = json.loads(out.read_text())["cost"]
        return [run.name, percent(run.solution_gap), percent(100 * (cost / run.best_known - 1))]

    with ThreadPoolExecutor(CORES) as pool:
        rows = list(pool.map(row, runs))
    return [
        "# Solutions beside PyVRP",
        "Percent above the best-known cost on the XL sample, after 120 s on one thread. PyVRP 0.14 "
        "has its defaults, and its time starts once it has read the file. colim spends about half "
        "of its time on the bound.",
        table(["Instance", "colim", "PyVRP"], rows),
    ]


def homberger_1000(lab: Lab) -> list[str]:
    options = "--time-limit 120 --memory-limit 4"
    runs = lab.bench("homberger-1000", lab.files("GH1000"), options, aided=False)
    title, conditions = (
        "Gehring and Homberger, 1,000 customers",
        "`colim bound`: one thread, 120 s, 4 GB.",
    )
    return [*page(title, conditions, {"All": runs}), by_instance(runs)]
