"""The rows of a bench table, and the Markdown made from them."""

import csv
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def stem(file: str) -> str:
    """As in colim, an extension that is a number is part of the name."""
    path = Path(file)
    return path.name if path.suffix[1:].isdigit() else path.stem


@dataclass(frozen=True)
class Run:
    name: str
    problem: str
    status: str
    locations: int
    bound: float
    relaxation_bound: float
    upper_bound: float
    #: NaN for a generated instance.
    best_known: float
    seconds: float
    megabytes: float
    nodes: int
    #: Seconds and lower bounds.
    trace: list[tuple[float, float]]
    #: The upper bound at each of those times.
    upper_bounds: list[float]

    @staticmethod
    def from_row(row: dict[str, str], traces: Path) -> "Run":
        name = stem(row["file"])
        trace = read_csv(traces / f"{name}.csv")
        return Run(
            name=name,
            problem=row["problem"],
            status=row["status"],
            locations=int(row["locations"]),
            bound=float(row["lower_bound"]),
            relaxation_bound=float(row["relaxation_bound"]),
            upper_bound=float(row["upper_bound"] or "inf"),
            best_known=float(row["best_known"] or "nan"),
            seconds=float(row["seconds"]),
            megabytes=float(row["peak_memory_mb"]),
            nodes=int(row["nodes"]),
            trace=[(float(at["seconds"]), float(at["lower_bound"])) for at in trace],
            upper_bounds=[float(at["upper_bound"] or "inf") for at in trace],
        )

    def gap_of(self, bound: float) -> float:
        return 100 * (1 - bound / self.best_known)

    @property
    def gap(self) -> float:
        return self.gap_of(self.bound)

    @property
    def solution_gap(self) -> float:
        return 100 * (self.upper_bound / self.best_known - 1)

    @property
    def own_gap(self) -> float:
        return 100 * (1 - self.bound / self.upper_bound)

    @property
    def is_closed(self) -> bool:
        return self.bound >= self.best_known

    def gap_at(self, seconds: float) -> float:
        return self.gap_of(max((bound for at, bound in self.trace if at <= seconds), default=0))

    def seconds_to(self, bound: float) -> float:
        return next((at for at, reached in self.trace if reached >= bound), math.inf)

    def seconds_to_own_gap(self, gap: float) -> float:
        steps = zip(self.trace, self.upper_bounds, strict=True)
        return next((at for (at, low), high in steps if 100 * (1 - low / high) <= gap), math.inf)


def mean_gap(runs: Iterable[Run]) -> str:
    return f"{fmean(run.gap for run in runs):.3f}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
