"""Long runs in turns."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from benchmarks import closing


def turn(name, gap, status="time_limit"):
    return {"instance": name, "locations": "100", "gap_percent": str(gap), "status": status}


def test_each_has_a_turn_and_then_the_nearer_has_more():
    gaps, turns = {"far": 0.5, "near": 0.2}, []
    for _ in range(7):
        name = closing.next_instance(list(gaps), turns)
        turns.append(turn(name, gaps[name]))
    order = [own["instance"] for own in turns]
    assert order == ["far", "near", "near", "near", "far", "near", "near"]


@pytest.mark.parametrize("status", ["optimal", "converged", "memory_limit"])
def test_only_a_run_that_lacked_time_goes_on(status):
    assert closing.next_instance(["a"], [turn("a", 0.1), turn("a", 0, status)]) is None


@pytest.mark.parametrize(
    ("lower", "upper", "closed"),
    [
        ("27591.0", "27591.0", True),
        ("1203511.0", "1203512.0", False),
        ("6460.9786", "6460.9795", True),
        ("6460.97", "6460.9795", False),
    ],
)
def test_only_unrounded_costs_may_leave_a_gap(lower, upper, closed):
    assert closing.is_closed({"lower_bound": lower, "upper_bound": upper}) == closed


@pytest.fixture
def lab(program, kite, tmp_path, monkeypatch):
    (tmp_path / "kite.vrp").write_text(kite)
    known = {"instance": "kite", "file": "kite.vrp", "best_known": "1000"}
    lab = SimpleNamespace(colim=program, data=tmp_path, known=[known], commit="abc", resume=True)
    lab.has_time_for = lambda _: True
    monkeypatch.setattr(closing, "RUNS", tmp_path)
    monkeypatch.setattr(closing, "SCRATCH", tmp_path)
    return lab


def test_a_closed_instance_is_checked_and_not_run_again(lab, tmp_path):
    page = closing.campaign(lab, "trial", ["kite"])
    (row,) = closing.read_csv(tmp_path / "trial.csv")
    assert (row["status"], row["verdict"]) == ("optimal", "accepted")
    lab.colim = Path("missing")
    assert closing.campaign(lab, "trial", ["kite"]) == page


@pytest.mark.parametrize(("is_lost", "turns"), [(False, 2), (True, 1)])
def test_an_instance_goes_on_only_from_its_checkpoint(lab, tmp_path, is_lost, turns):
    closing.campaign(lab, "trial", ["kite"])
    table = tmp_path / "trial.csv"
    (row,) = closing.read_csv(table)
    closing.replace_table(table, [row | {"status": "time_limit", "verdict": ""}])
    if is_lost:
        (tmp_path / "trial" / "kite.tree").unlink()
    closing.campaign(lab, "trial", ["kite"])
    assert len(closing.read_csv(table)) == turns
