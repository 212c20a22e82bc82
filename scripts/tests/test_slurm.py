"""The scripts for clusters, on a real Slurm with one node."""

import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).parents[1]

pytestmark = pytest.mark.skipif(
    not os.environ.get("COLIM_TEST_SLURM"), reason="needs root; set COLIM_TEST_SLURM=1"
)


@pytest.fixture
def on_slurm(program, tmp_path):
    def run(*command):
        return subprocess.run(
            [SCRIPTS / "with-local-slurm", *command],
            cwd=tmp_path,
            env={**os.environ, "COLIM": str(program)},
            capture_output=True,
            text=True,
            timeout=300,
        )

    return run


def test_rounds_close_a_tree(on_slurm, colim, tmp_path):
    samples = SCRIPTS.parent / "crates/colim/tests/samples"
    (tmp_path / "work").mkdir()
    shutil.copy(samples / "tree.vrp", tmp_path / "hard.vrp")
    shutil.copy(samples / "tree-v1.checkpoint", tmp_path / "work/tree")
    optimum = json.loads(colim("solve", "hard.vrp", "--json"))["lower_bound"]
    options = "hard.vrp --cuts none --no-fixing --certificate proof --solution best.sol --json"
    run = on_slurm(SCRIPTS / "solve-on-slurm", "work", "2", "2", "--mem=1G", "--", *options.split())
    assert run.returncode == 0, run.stderr
    assert "2 tasks" in run.stderr
    assert json.loads(run.stdout)["status"] == "optimal"
    assert json.loads(colim("verify", "hard.vrp", "proof", "--json"))["lower_bound"] == optimum
    assert json.loads(colim("verify", "hard.vrp", "best.sol", "--json"))["upper_bound"] == optimum


def test_an_array_shares_a_campaign(on_slurm, tmp_path, kite):
    names = [f"n{number}.vrp" for number in range(3)]
    for name in names:
        (tmp_path / name).write_text(kite)
    array = ["--wait", "--array=1-2", "--mem=1280M"]
    run = on_slurm("sbatch", *array, SCRIPTS / "campaign.sbatch", "out", *names)
    assert run.returncode == 0, run.stderr
    tables = (table.read_text().splitlines() for table in (tmp_path / "out").glob("*.csv"))
    rows = [row for table in tables for row in csv.DictReader(table)]
    assert sorted(row["file"] for row in rows) == names
    assert {(row["status"], row["memory_limit_gb"]) for row in rows} == {("optimal", "1.0")}
