"""The exceptions."""

from ._results import Result


class Error(Exception):
    """Any error of colim."""


class InputError(Error, ValueError):
    """An instance, a solution or an option was refused. The message says why."""


class SolverError(Error, RuntimeError):
    """The solver failed, through no fault of the input."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a run. `result` has the best bound so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"lower bound {self.result.lower_bound}, upper bound {self.result.upper_bound}"
