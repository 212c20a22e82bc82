"""Copies the files of a set out of a git repository."""

import re
import subprocess
import tempfile
from pathlib import Path, PurePosixPath

from .sets import Set


class FetchError(Exception):
    pass


def git(*arguments: str | Path, given: str = "") -> str:
    command = ["git", "-c", "core.autocrlf=false", "-c", "core.symlinks=false", *arguments]
    done = subprocess.run(command, input=given, capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise FetchError(done.stderr.strip())
    return done.stdout


def fetch(url: str, sets: list[Set], out: Path) -> dict[Set, int]:
    """Returns how many files each set has. Only those are downloaded, each in one step."""
    with tempfile.TemporaryDirectory(prefix=".clone-", dir=out) as clone:
        git("clone", "--quiet", "--filter=blob:none", "--no-checkout", "--", url, clone)
        return {wanted: extract(Path(clone), wanted, out / wanted.folder) for wanted in sets}


def extract(clone: Path, wanted: Set, folder: Path) -> int:
    listed = git("-C", clone, "ls-tree", "-r", "-z", "--name-only", wanted.revision).split("\0")
    matching = [path for path in listed if re.search(f"(^|/)({wanted.pattern})$", path)]
    # Where a name repeats, as in a folder of examples, the fullest folder is the set's own.
    folders = [PurePosixPath(path).parent for path in matching]
    matching.sort(key=lambda path: folders.count(PurePosixPath(path).parent))
    paths = {PurePosixPath(path).name: path for path in matching}
    if paths:
        checkout = ["--literal-pathspecs", "checkout", wanted.revision, "--pathspec-from-file=-"]
        git("-C", clone, *checkout, given="\n".join(paths.values()))
        folder.mkdir(parents=True, exist_ok=True)
    for name, path in paths.items():
        (clone / path).replace(folder / name)
    return len(paths)
