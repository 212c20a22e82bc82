import csv
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[1] / "fetch-data"


def publish(repository, files):
    for name, text in files.items():
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        (repository / name).write_text(text)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.com"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Add files"]):
        subprocess.run([*git, *step], check=True)


def fetch(folder, *sets):
    options = ["--host", (folder / "host").as_uri(), "--out", folder / "data"]
    return subprocess.run([sys.executable, SCRIPT, *sets, *options], capture_output=True, text=True)


def test_a_set_is_fetched_and_listed_for_bench(tmp_path, kite, colim):
    files = {"some/A/A-n4-k2.vrp": kite, "some/A/A-n4-k2.sol": "Route #1: 1 2\nCost 139\n"}
    others = {"example/A-n4-k2.vrp": "a stale copy", "B/B-n4-k2.vrp": kite}
    publish(tmp_path / "host/vidalt/CVRPLIB", {**files, **others})
    for _ in range(2):
        assert fetch(tmp_path, "cvrp/A").returncode == 0
    fetched = sorted(file.name for file in (tmp_path / "data").rglob("*.*"))
    assert fetched == ["A-n4-k2.sol", "A-n4-k2.vrp", "best-known.csv"]
    assert (tmp_path / "data/best-known.csv").read_text().splitlines()[1:] == [
        "cvrp,A,A-n4-k2,cvrp/A/A-n4-k2.vrp,4,2,139,unknown,euclid_round"
    ]
    table = colim("bench", "data", "--best-known", "data/best-known.csv")
    assert [row["gap_to_best_known_percent"] for row in csv.DictReader(table.splitlines())] == [
        "0.0"
    ]


def test_what_is_missing_is_named_and_the_rest_is_kept(tmp_path, kite):
    publish(tmp_path / "host/vidalt/CVRPLIB", {"A-n4-k2.vrp": kite})
    run = fetch(tmp_path, "cvrp/X", "cvrp/A", "cvrp/B")
    assert run.returncode == 1
    assert "PyVRP/Instances: " in run.stderr and "no files for cvrp/B" in run.stderr
    assert (tmp_path / "data/cvrp/A/A-n4-k2.vrp").read_text() == kite
    assert "cvrp/Q is none of" in fetch(tmp_path, "cvrp/Q").stderr
