import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def program():
    return Path(os.environ.get("COLIM", ROOT / "target/debug/colim"))


@pytest.fixture
def kite():
    return (ROOT / "crates/colim/tests/samples/kite.vrp").read_text()


@pytest.fixture
def colim(program, tmp_path):
    def run(*arguments):
        return subprocess.check_output([program, *arguments], cwd=tmp_path, text=True)

    return run
