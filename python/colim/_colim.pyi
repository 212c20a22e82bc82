from collections.abc import Callable
from os import PathLike

VERSION: str

class Job:
    def __init__(self, path: str | PathLike[str], text: str | None, flags: list[str]) -> None: ...
    def warnings(self) -> list[str]: ...
    def run(
        self,
        *,
        solve: bool,
        upper_bound: float | None,
        initial: str | PathLike[str] | list[list[int]] | None,
        certificate: bool,
        progress: Callable[[str], object],
    ) -> tuple[str, str | None, BaseException | None]: ...
    def verify_file(self, path: str | PathLike[str]) -> str: ...
    def verify_text(self, text: str) -> str: ...
