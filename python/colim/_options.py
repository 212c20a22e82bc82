"""The keywords of the calls. Most are the command's options, with underscores."""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

from numpy.typing import ArrayLike

from ._colim import FLAGS
from ._results import Progress, Result

Routes = Iterable[Iterable[int]]


class PyVrpData(Protocol):
    """PyVRP's `ProblemData`."""

    def vehicle_types(self) -> Any: ...


class PyVrpSolution(Protocol):
    """PyVRP's `Solution`."""

    def routes(self) -> Any: ...


class InstanceOptions(TypedDict, total=False):
    """The rules, and data to add to an instance that is an array or a dict."""

    vehicles: int | Literal["auto", "free"] | None
    max_vehicles: int | None
    rounding: Literal["auto", "nearest", "none", "trunc1", "round3"] | None
    drone_rules: Literal["auto", "strict", "loops", "revisits"] | None
    drone_speed: float | None
    problem: (
        Literal["auto", "open", "latency", "position", "tardiness", "due-date", "psp", "srflp"]
        | None
    )
    objective: Literal["auto", "cost", "fewest-routes"] | None
    index: int | None
    due: float | tuple[float, float] | None
    demand: ArrayLike | None
    capacity: float | None
    time_window: ArrayLike | None
    service_time: ArrayLike | None


class Options(InstanceOptions, total=False):
    """Those of a run. None leaves the default."""

    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    seed: int | None
    upper_bound: float | None
    initial: str | PathLike[str] | Routes | Result | PyVrpSolution | None
    certificate: bool
    checkpoint: str | PathLike[str] | None
    progress: Callable[[Progress], object] | None
    flow: str | None
    relaxation: str | None
    cuts: str | list[str] | None
    search: str | None
    width: int | None
    ordering: str | None
    merging: str | None
    refine: bool
    fixing: bool
    cache: bool
    multipliers: bool


def to_flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        if value is None:
            continue
        flag = name.replace("_", "-")
        if f"no-{flag}" in FLAGS:
            flags += [] if value else [f"--no-{flag}"]
        elif name == "cuts" and not isinstance(value, str):
            flags.append(f"--cuts={','.join(value) or 'none'}")
        elif name == "due" and isinstance(value, tuple | list):
            flags.append(f"--due={','.join(map(str, value))}")
        else:
            flags.append(f"--{flag}={value}")
    return flags
