"""Dicts and arrays mean what their files mean."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest
import vrplib

import colim
from colim._results import build

SAMPLES = Path(__file__).parents[2] / "crates/colim/tests/samples"
POINTS = [(0, 0), (33.3, 41.1), (79.9, 12.2), (25.5, 96.6)]
SOLOMON = """decimals
VEHICLE
NUMBER CAPACITY
2 10
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 100 0
1 {} {} {} {} {} {}
2 6 8 5 0 50 1
"""


def written(folder, text):
    path = folder / "instance.vrp"
    path.write_text(text)
    return path


def routing_file(folder, kind, points=POINTS, first_id=1):
    """Windows are wide in the units of the file, and far too short in thousandths."""

    def section(name, rows):
        numbered = (" ".join(map(str, [n, *row])) for n, row in enumerate(rows, first_id))
        return "\n".join([f"{name}_SECTION", *numbered, ""])

    return written(
        folder,
        f"NAME : own\nDIMENSION : {len(points)}\nCAPACITY : 2\nEDGE_WEIGHT_TYPE : {kind}\n"
        + section("NODE_COORD", points)
        + section("DEMAND", [[0], *[[1]] * (len(points) - 1)])
        + section("TIME_WINDOW", [[0, 500]] * len(points))
        + f"DEPOT_SECTION\n{first_id}\n-1\nEOF\n",
    )


def assert_same(instance, path):
    from_dict, from_file = colim.solve(instance), colim.solve(path)
    assert from_dict.status == "optimal"
    for name in ["lower_bound", "upper_bound", "fleet", "rounding"]:
        assert getattr(from_dict, name) == getattr(from_file, name)


@pytest.mark.parametrize("kind", ["EUC_2D", "FLOOR_2D", "CEIL_2D", "EXACT_2D"])
def test_distances_that_vrplib_has_computed_are_set_aside(tmp_path, kind):
    path = routing_file(tmp_path, kind)
    assert_same(vrplib.read_instance(path), path)


@pytest.mark.parametrize("kind", ["EXACT_3D", "FLOOR_3D", "CEIL_3D", "GEOM"])
def test_other_weight_types_are_passed_on(tmp_path, kind):
    points = [(x / 1e5, y / 1e5) if kind == "GEOM" else (x, y, x - y) for x, y in POINTS]
    path = routing_file(tmp_path, kind, points)
    assert_same(vrplib.read_instance(path, compute_edge_weights=False), path)


def test_thousandths_that_were_partly_changed_are_refused(tmp_path):
    instance = vrplib.read_instance(routing_file(tmp_path, "EXACT_2D"))
    whole = colim.solve(instance).upper_bound
    instance["edge_weight"][1, 2] = np.inf
    with pytest.raises(colim.InputError, match="1000 times the distances"):
        colim.solve(instance)
    instance["edge_weight"] /= 1000
    assert colim.solve(instance).upper_bound == pytest.approx(whole, abs=0.01)


@pytest.mark.parametrize("kind", ["EUC_2D", "CEIL_2D", "EXACT_2D"])
def test_twin_points_are_no_distance_apart(tmp_path, kind):
    path = routing_file(tmp_path, kind, [*POINTS, POINTS[1]])
    instance = vrplib.read_instance(path)
    # Whether vrplib's own sum falls below zero depends on the processor.
    instance["edge_weight"][1, 4] = instance["edge_weight"][4, 1] = np.nan
    assert_same(instance, path)


def test_in_a_changed_matrix_only_twins_may_have_nan(tmp_path):
    instance = vrplib.read_instance(routing_file(tmp_path, "EUC_2D", [(0, 0), (3, 4), (3, 4)]))
    instance["edge_weight"] = np.array([[0, 7, 7], [7, 0, np.nan], [7, np.nan, 0]])
    assert colim.solve(instance).lower_bound == 14
    instance["edge_weight"][0, 1] = np.nan
    with pytest.raises(colim.InputError, match="nan"):
        colim.solve(instance)


@pytest.mark.parametrize("column", range(6))
def test_a_solomon_file_that_vrplib_has_garbled_is_refused(tmp_path, column):
    row = [3, 4, 5, 0, 50, 1]
    row[column] += 0.5
    instance = vrplib.read_instance(written(tmp_path, SOLOMON.format(*row)), "solomon")
    with pytest.raises(colim.InputError, match="decimals in a Solomon file"):
        colim.solve(instance)


def test_a_coordinate_of_minus_one_can_be_confirmed(tmp_path):
    path = written(tmp_path, SOLOMON.format(-1, 4, 5, 0, 50, 1))
    instance = vrplib.read_instance(path, "solomon")
    assert_same({**instance, "node_coord": instance["node_coord"].astype(float)}, path)


def test_ids_may_start_at_zero(tmp_path):
    path = routing_file(tmp_path, "EUC_2D", first_id=0)
    assert_same(vrplib.read_instance(path), path)


def test_the_lines_of_a_matrix_need_not_be_its_rows(tmp_path):
    keys = "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    path = written(tmp_path, f"{keys}EDGE_WEIGHT_SECTION\n0 1 9 9 0 2 3 9 0\nEOF\n")
    assert colim.solve(vrplib.read_instance(path)).lower_bound == 6


def test_prizes_are_honoured():
    instance = {**vrplib.read_instance(SAMPLES / "kite.vrp"), "prize": [0, 1, 2, 3]}
    assert colim.solve(instance).upper_bound == 6


@pytest.mark.parametrize("extra", [{"release_time": 60}, {"mutually_exclusive_group": [1, 2]}])
def test_no_key_is_dropped(extra):
    with pytest.raises(colim.InputError, match=next(iter(extra)).upper()):
        colim.solve({**vrplib.read_instance(SAMPLES / "kite.vrp"), **extra})


def test_a_mask_is_not_dropped():
    with pytest.raises(colim.InputError, match="masked"):
        colim.solve(np.ma.masked_equal([[0, 1, 2], [1, 0, 3], [2, 3, 0]], 3))


def test_notes_may_be_absent():
    values = dataclasses.asdict(colim.solve(SAMPLES / "kite.vrp"))
    assert build(colim.Result, {**values, "notes": ["one"]}).notes == ["one"]
    del values["notes"]
    assert build(colim.Result, values).notes == []
