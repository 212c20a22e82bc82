"""PyVRP's data, and batches in memory."""

import pickle
from pathlib import Path

import numpy as np
import pytest
import pyvrp
from pyvrp.stop import MaxIterations

import colim

SAMPLES = Path(__file__).parents[2] / "crates/colim/tests/samples/fleets"


def model(seed, timed=False, pickups=False, shifts=False, slowness=1, shipments=0, clients=8):
    rng, own = np.random.default_rng(seed), pyvrp.Model()
    places = [own.add_location(*rng.integers(0, 100, 2)) for _ in range(10)]
    depots = [own.add_depot(place) for place in places[-2:]]
    for number, place in enumerate(places[:clients]):
        opens = int(rng.integers(0, 200))
        times = {"tw_early": opens, "tw_late": opens + 150, "service_duration": 5} if timed else {}
        load, prize = int(rng.integers(1, 6)), int(rng.integers(0, 90))
        pickup = int(rng.integers(0, 6)) if pickups else 0
        if shifts:
            times["release_time"] = int(rng.integers(0, 60))
        own.add_client(place, [load], [pickup], prize=prize, required=number % 2 == 0, **times)
    for number in range(shipments):
        ends, prize = places[2 * number : 2 * number + 2], int(rng.integers(0, 200))
        times = {"delivery_tw_early": 50 * number, "delivery_tw_late": 300, "amount": [5]}
        own.add_shipment(*ends, prize=prize, required=number % 2 == 0, **times)
    limits = {"shift_duration": 260, "max_distance": 230, "start_late": 150} if shifts else {}
    own.add_vehicle_type(2 + shifts, [8], depots[0], depots[0], fixed_cost=21, **limits)
    own.add_vehicle_type(2, [15], depots[1], depots[0], unit_distance_cost=2, **limits)
    for a in places:
        for b in places:
            distance = int(np.hypot(a.x - b.x, a.y - b.y))
            own.add_edge(a, b, distance, duration=slowness * distance)
    return own.data()


@pytest.mark.parametrize("seed", range(6))
def test_both_solvers_agree_on_costs_and_on_solutions(seed):
    data = model(seed, timed=seed % 2 == 1)
    found = pyvrp.solve(data, MaxIterations(500), display=False)
    assert colim.verify(data, found.best).upper_bound == found.cost()
    result = colim.solve(data, initial=found.best, certificate=True)
    assert result.status == "optimal" and result.lower_bound <= found.cost()
    assert colim.verify(data, result).lower_bound == result.lower_bound

    pairs = zip(result.routes, result.vehicles, strict=True)
    routes = [pyvrp.Route(data, [stop - 2 for stop in stops], own.type) for stops, own in pairs]
    best = pyvrp.Solution(data, routes)
    assert best.is_feasible() and pyvrp.CostEvaluator([0], 0, 0).cost(best) == result.upper_bound


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "features", [{"pickups": True}, {"timed": True, "shifts": True}, {"shipments": 4, "clients": 0}]
)
def test_they_agree_with_pickups_shifts_and_shipments(seed, features):
    data = model(seed, **features)
    found = pyvrp.solve(data, MaxIterations(3000), display=False)
    assert colim.verify(data, found.best).upper_bound == found.cost()
    result = colim.solve(data, certificate=True)
    assert (result.status, result.lower_bound) == ("optimal", found.cost())
    assert colim.verify(data, result).lower_bound == result.lower_bound


@pytest.mark.parametrize(
    ("extra", "optimum"),
    [
        ({"backhaul_class": [[1]]}, 16),
        ({"backhaul_class": [[2]]}, 14),
        ({"backhaul_class": [[2]], "distance_limit": [[13]], "speed": [[2]]}, 18),
        ({"backhaul_class": [[2]], "speed": [[0.5]]}, 18),
    ],
)
def test_the_arrays_of_routefinder(extra, optimum):
    batch = {
        "locs": [[[0, 0], [0, 3], [4, 3], [4, 0]]],
        "demand_linehaul": [[0.5, 0, 0.5]],
        "demand_backhaul": [[0, 0.5, 0]],
        "vehicle_capacity": [[1]],
        "time_windows": [[[0, 27]] * 4],
        "service_time": [[0, 1, 1, 1]],
    }
    assert colim.solve(batch | extra).upper_bound == pytest.approx(optimum)


def test_what_is_lacking_is_refused_by_name():
    with pytest.raises(colim.InputError, match="shipments beside clients"):
        colim.bound(model(1, shipments=1))
    with pytest.raises(colim.InputError, match="durations that differ"):
        colim.bound(model(1, timed=True, slowness=2))
    assert colim.solve(model(1, slowness=2)).status == "optimal"


def test_a_result_with_vehicles_is_a_solution():
    result = colim.solve(SAMPLES / "sites.vrp")
    assert result.vehicles == [colim.Vehicle(depot=0, type=0), colim.Vehicle(depot=1, type=1)]
    assert colim.verify(SAMPLES / "sites.vrp", result).upper_bound == 107


@pytest.mark.parametrize("name", ["batch.pkl", "batch.npz"])
def test_a_batch_in_memory_is_read_as_its_file_is(name):
    path = SAMPLES / name
    batch = np.load(path) if name.endswith("npz") else pickle.loads(path.read_bytes())
    for index in range(2):
        ours, theirs = (colim.solve(own, index=index) for own in (batch, path))
        assert (ours.upper_bound, ours.problem) == (theirs.upper_bound, theirs.problem)
    with pytest.raises(colim.InputError, match="index=0 to 1"):
        colim.solve(batch, index=2)


def test_both_layouts_of_rl4co():
    places = {"depot": np.zeros((1, 2)), "locs": np.array([[[0, 3], [4, 3], [4, 0]]])}
    demand = np.array([[10, 20, 11]], dtype=np.float32)
    for loads in [demand, demand / 30]:
        assert colim.solve({**places, "demand": loads, "capacity": [30]}).upper_bound == 20
