import dataclasses
import itertools
import json
import math
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import vrplib

import colim
from colim._calls import DATA
from colim._colim import FLAGS

ROOT = Path(__file__).parents[2]
KITE = ROOT / "crates/colim/tests/samples/kite.vrp"
SMALL, HARD, WINDOWS, DRONE = (
    ROOT / "data" / name
    for name in ["G-n31-s1.vrp", "G-n201-s3.vrp", "W-n41.txt", "D-n30-r2-s1.txt"]
)


def test_a_path_gives_the_optimum_and_its_routes():
    result = colim.solve(KITE)
    assert (result.status, result.lower_bound, result.upper_bound) == ("optimal", 139, 139)
    assert sorted(map(sorted, result.routes)) == [[1, 2], [3]]
    assert colim.solve(str(KITE), vehicles=3, fixing=False, cuts=[]).lower_bound == 176


def test_the_keywords_are_the_flags_of_the_command():
    flags = {flag.removeprefix("no-").replace("-", "_") for flag in FLAGS}
    others = {*DATA, "upper_bound", "initial", "certificate", "checkpoint", "progress"}
    assert colim.Options.__annotations__.keys() - others == flags


def test_a_result_has_every_field_of_the_json():
    sample = json.loads((KITE.parent / "result-v1.json").read_text())
    assert sample.keys() - {"format_version"} <= dataclasses.asdict(colim.bound(KITE)).keys()


@pytest.mark.parametrize(("file", "layout"), [(SMALL, "vrplib"), (WINDOWS, "solomon")])
@pytest.mark.parametrize("has_matrix", [False, True])
def test_a_vrplib_dict_is_the_same_instance_as_its_file(file, layout, has_matrix):
    instance = vrplib.read_instance(file, layout, compute_edge_weights=has_matrix)
    from_dict, from_file = colim.solve(instance), colim.solve(file)
    for name in ["instance", "problem", "status", "lower_bound", "fleet", "rounding"]:
        assert getattr(from_dict, name) == getattr(from_file, name)


def test_distances_that_were_changed_are_used():
    instance = vrplib.read_instance(KITE)
    instance["edge_weight"] = 2 * np.round(instance["edge_weight"])
    assert colim.solve(instance).lower_bound == 2 * 139


def test_arrays_are_not_rounded():
    points = np.random.default_rng(1).random((7, 2))
    tours = ([0, *order, 0] for order in itertools.permutations(range(1, 7)))
    best = min(sum(math.dist(*points[[a, b]]) for a, b in itertools.pairwise(t)) for t in tours)
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    one_vehicle = {"demand": [0, *[1] * 6], "capacity": 6, "vehicles": 1}
    for instance, options in [(points, {}), (distances, {}), (points, one_vehicle)]:
        assert best - 1e-4 < colim.solve(instance, **options).lower_bound <= best


def test_a_matrix_with_windows_is_a_tsptw():
    result = colim.solve(
        [[0, 1, 2.5], [4, 0, 1], [1, 3, 0]], time_window=[[0, 50], [10, 20], [0, 5]]
    )
    assert (result.problem, result.lower_bound, result.routes) == ("tsptw", 9.5, [[2, 1]])


def test_proofs_are_checked(tmp_path):
    assert colim.verify(KITE, [np.array([1, 2]), [3]]).upper_bound == 139
    rejected = colim.verify(KITE, [[1, 2]])
    assert not rejected and rejected.reason == "customer 3 is not visited"
    result = colim.bound(SMALL, certificate=True)
    (tmp_path / "proof").write_text(result.certificate)
    for proof in [result, tmp_path / "proof"]:
        assert colim.verify(SMALL, proof).lower_bound == result.lower_bound
    assert not colim.verify(KITE, result)
    tour = colim.solve(DRONE, time_limit=0.5)
    assert colim.verify(DRONE, tour).upper_bound == tour.solution_cost
    assert colim.bound(DRONE, initial=tour, time_limit=0).solution_cost == tour.solution_cost


@pytest.mark.parametrize(
    ("instance", "options", "message"),
    [
        (KITE, {"time_limit": -1}, "time_limit=-1: expected a finite number"),
        (KITE, {"rounding": "up"}, "rounding=up: expected one of auto, nearest"),
        (KITE, {"vehicles": 2, "max_vehicles": 2}, "vehicles does not go with max_vehicles"),
        (KITE, {"initial": [[1, 2]]}, "customer 3 is not visited"),
        (KITE, {"initial": [1, 2, 3]}, "a list of routes"),
        (KITE, {"capacity": 5}, "cannot be added to a file"),
        (ROOT / "LICENSE", {}, "LICENSE:21: the file ends without"),
        (np.zeros((4, 3)), {}, "n by 2 coordinates"),
        ([[0, 0], [1, math.nan], [2, 2]], {}, "^expected a coordinate"),
        (np.ones((4, 2)), {"demand": [1, 1, 1], "capacity": 2}, "demand needs a row for each of 4"),
        ({**vrplib.read_instance(KITE), "backhaul": [0, 1, 1, 1]}, {}, "VRPB or VRPSPD"),
        ({"capacity": 1}, {}, "needs node_coord or edge_weight"),
    ],
)
def test_a_mistake_is_named(instance, options, message):
    with pytest.raises(colim.InputError, match=message):
        colim.bound(instance, **options)


def test_pythons_own_errors_are_used_where_they_fit():
    with pytest.raises(FileNotFoundError):
        colim.bound("none.vrp")
    with pytest.raises(TypeError, match="timelimit is no option"):
        colim.bound(KITE, timelimit=1)
    with pytest.warns(UserWarning, match="AUTHOR"):
        colim.bound({**vrplib.read_instance(KITE), "author": "nobody"})


def test_an_infeasible_instance_is_a_status():
    result = colim.solve(KITE, max_vehicles=1)
    assert (result.status, result.lower_bound) == ("infeasible", None)


def test_an_error_in_the_callback_ends_the_run():
    with pytest.raises(ZeroDivisionError):
        colim.solve(HARD, time_limit=3600, progress=lambda _: 1 / 0)


def test_another_thread_runs_meanwhile_and_its_ctrl_c_keeps_the_bound():
    seen, has_bound = [], threading.Event()

    def observe(progress):
        seen.append(progress.lower_bound)
        has_bound.set()

    def press_ctrl_c():
        has_bound.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press_ctrl_c, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as stopped:
        colim.solve(HARD, time_limit=3600, progress=observe)
    assert stopped.value.result.status == "interrupted"
    assert stopped.value.result.lower_bound >= seen[-1] > 0


def test_the_pyvrp_example():
    example = [sys.executable, ROOT / "python/examples/pyvrp_gap.py", KITE, "--seconds", "0.5"]
    assert subprocess.check_output(example, text=True).splitlines() == [
        "PyVRP's solution costs 139, and none costs less than 139.",
        "It is at most 0.00% from optimal.",
    ]


def test_a_checkpoint_carries_the_tree_and_its_certificate(tmp_path):
    options = {"checkpoint": tmp_path / "tree", "certificate": True}
    solved = colim.solve(SMALL, **options)
    again = colim.solve(SMALL, time_limit=0, **options)
    assert (again.status, again.routes) == ("optimal", solved.routes)
    assert colim.verify(SMALL, again).lower_bound == solved.upper_bound
    with pytest.raises(colim.InputError, match="checkpoint is for"):
        colim.solve(KITE, **options)
