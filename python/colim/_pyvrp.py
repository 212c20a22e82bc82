"""PyVRP's `ProblemData` and `Solution` as the text of files. PyVRP itself is never imported."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ._errors import InputError
from ._numbers import Array

#: PyVRP's readers and models write this for an edge that must not be taken.
NO_ROAD = 1 << 44
#: A limit from here up is PyVRP's default, which is none.
NO_LIMIT = 10**15


def is_a(name: str, value: object) -> bool:
    """Whether `value` is of PyVRP's class of this `name`."""
    kinds = type(value).__mro__
    return any(own.__name__ == name and own.__module__.startswith("pyvrp") for own in kinds)


class Node(NamedTuple):
    """A depot, a client, or one end of a shipment."""

    location: int
    tw_early: int
    tw_late: int
    service: int = 0
    release: int = 0
    delivery: int = 0
    pickup: int = 0
    prize: int = 0
    required: bool = True
    #: Of a shipment: what is taken on here, and the id of its pickup or of its delivery.
    load: int = 0
    other_end: str = "0 0"


def shipments(data: Any) -> list[Any]:
    """Those of `data`. Earlier versions of PyVRP have none."""
    return list(data.shipments()) if getattr(data, "num_shipments", 0) else []


def all_nodes(data: Any) -> list[Node]:
    """The depots, the clients, and then the pickup and the delivery of each shipment."""
    nodes: list[Node] = []

    def place(own: Any) -> Node:
        return Node(getattr(own, "location", len(nodes)), own.tw_early, own.tw_late)

    for depot in data.depots():
        nodes.append(place(depot))
    for own in data.clients():
        client = place(own)._replace(service=own.service_duration, release=own.release_time)
        client = client._replace(delivery=sum(own.delivery), pickup=sum(own.pickup))
        nodes.append(client._replace(prize=own.prize, required=own.required))
    for own in shipments(data):
        first, load = len(nodes) + 1, sum(own.amount)
        pickup, delivery = (
            place(end)._replace(service=end.service_duration, required=own.required)
            for end in (own.pickup, own.delivery)
        )
        nodes.append(pickup._replace(prize=own.prize, load=load, other_end=f"0 {first + 1}"))
        nodes.append(delivery._replace(load=-load, other_end=f"{first} 0"))
    return nodes


def unsupported(data: Any) -> Iterator[str]:
    """The features of `data` that are not modelled."""
    clients, types = data.clients(), data.vehicle_types()
    features = {
        "client groups": data.num_groups > 0,
        "shipments beside clients with loads": bool(shipments(data))
        and any(any(own.delivery) or any(own.pickup) for own in clients),
        "several load dimensions": data.num_load_dimensions > 1,
        "service at a depot": any(getattr(own, "service_duration", 0) for own in data.depots()),
        "reload depots": any(own.reload_depots and own.max_reloads for own in types),
        "initial loads": any(any(own.initial_load) for own in types),
        "costs for duration": any(own.unit_duration_cost for own in types),
        "overtime": any(own.max_overtime for own in types),
        "a latest start before the depot opens": any(
            own.start_late < data.depot(own.start_depot).tw_early for own in types
        ),
    }
    return (name for name, is_used in features.items() if is_used)


def to_text(data: Any) -> str:
    """A VRPLIB file with the depots first, and a row for each type of vehicle."""
    if missing := ", ".join(unsupported(data)):
        raise InputError(f"this ProblemData has what colim does not support: {missing}")
    nodes, types, depots = all_nodes(data), data.vehicle_types(), data.num_depots
    has_deadline = any(own.tw_late < NO_LIMIT for own in [*nodes, *types])
    has_deadline = has_deadline or any(own.start_late < NO_LIMIT for own in types)
    is_timed = has_deadline or any(own.shift_duration < NO_LIMIT for own in types)
    starts = [own.tw_early for own in [*nodes, *types]] + [own.release for own in nodes]
    has_windows = has_deadline or is_timed and any(starts)
    distances, allowed = roads(data, [own.location for own in nodes], is_timed)
    lines = [f"DIMENSION: {len(nodes)}", f"VEHICLE_KINDS: {len(types)}", "EDGE_WEIGHT_SECTION"]
    lines += (" ".join(map(str, row)) for row in distances.tolist())
    sections: dict[str, Iterable[Any]] = {
        "CAPACITY": [sum(own.capacity) if own.capacity else 1 for own in types],
        "VEHICLES_COUNT": [own.num_available for own in types],
        "VEHICLES_DEPOT": [own.start_depot + 1 for own in types],
        "VEHICLES_END_DEPOT": [own.end_depot + 1 for own in types],
        "VEHICLES_FIXED_COST": [own.fixed_cost for own in types],
        "VEHICLES_UNIT_DISTANCE_COST": [own.unit_distance_cost for own in types],
        "VEHICLES_MAX_DISTANCE": [own.max_distance for own in types],
        "VEHICLES_ALLOWED_CLIENTS": [" ".join(map(str, allowed[own.profile])) for own in types],
    }
    kind, by_node = loads_and_times(nodes, is_timed, has_windows)
    lines.append(f"TYPE: {kind}")
    sections |= by_node
    if is_timed:
        # A shift that is as long as its window limits nothing.
        sections["VEHICLES_MAX_DURATION"] = [
            own.shift_duration if own.shift_duration < own.tw_late - own.tw_early else "inf"
            for own in types
        ]
    if has_windows:
        sections["VEHICLES_TIME_WINDOW"] = [f"{own.tw_early} {own.tw_late}" for own in types]
        sections["VEHICLES_LATEST_START"] = [own.start_late for own in types]
        sections["RELEASE_TIME"] = [own.release for own in nodes]
    if not all(own.required for own in nodes):
        sections["PRIZE"] = [own.prize for own in nodes]
        numbered = enumerate(nodes[depots:], depots + 1)
        lines += ["REQUIRED_SECTION", *(str(number) for number, own in numbered if own.required)]
    for name, rows in sections.items():
        lines += [f"{name}_SECTION", *(f"{number} {row}" for number, row in enumerate(rows, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", *map(str, range(1, depots + 1)), "EOF", ""])


def loads_and_times(
    nodes: list[Node], is_timed: bool, has_windows: bool
) -> tuple[str, dict[str, Iterable[Any]]]:
    """The type of the file, and the sections that depend on it."""
    services = [own.service if is_timed else 0 for own in nodes]
    windows = [f"{own.tw_early} {own.tw_late}" if has_windows else "0 inf" for own in nodes]
    suffix = "TW" if has_windows else ""
    if any(own.other_end != "0 0" for own in nodes):
        rows = zip(nodes, windows, services, strict=True)
        table = [f"{own.load} {window} {service} {own.other_end}" for own, window, service in rows]
        return f"PDP{suffix}", {"PICKUP_AND_DELIVERY": table}
    sections: dict[str, Iterable[Any]] = {
        "DEMAND": [own.delivery for own in nodes],
        "SERVICE_TIME": services,
    }
    if has_windows:
        sections["TIME_WINDOW"] = windows
    if not any(own.pickup for own in nodes):
        return f"VRP{suffix}", sections
    return f"VRPSPD{suffix}", sections | {"BACKHAUL": [own.pickup for own in nodes]}


def roads(data: Any, places: list[int], is_timed: bool) -> tuple[Array, dict[int, list[int]]]:
    """The distances between `places`, and by profile the ids of the nodes that it does not bar."""
    cells, is_edge = np.ix_(places, places), ~np.eye(len(places), dtype=bool)
    profiles = {own.profile for own in data.vehicle_types()}
    matrices = {profile: data.distance_matrix(profile)[cells] for profile in profiles}
    distances, allowed = np.minimum.reduce(list(matrices.values())), {}
    for profile, matrix in matrices.items():
        is_open = ((matrix < NO_ROAD) & is_edge).any(axis=0)
        is_open[: data.num_depots] = True
        inside = np.ix_(is_open, is_open)
        if (matrix[inside] != distances[inside]).any():
            raise InputError("profiles that differ by more than barred clients are not supported")
        is_road = matrix[inside] < NO_ROAD
        if is_timed and (data.duration_matrix(profile)[cells] != matrix)[inside][is_road].any():
            raise InputError("travel durations that differ from the distances are not supported")
        allowed[profile] = (np.flatnonzero(is_open) + 1).tolist()
    return distances, allowed


def routes(solution: Any, data: Any) -> list[tuple[int, list[int]]]:
    """The type and the stops of each route. Without `data`, there is taken to be one depot."""
    depots, clients = (data.num_depots, data.num_clients) if is_a("ProblemData", data) else (1, 0)

    def number(stop: Any) -> int:
        if stop.is_client():
            return int(depots + stop.idx)
        return int(depots + clients + 2 * stop.idx + stop.is_delivery())

    def stops(route: Any) -> list[int]:
        if hasattr(route, "visits"):
            return list(route.visits())
        return [number(stop) for stop in route if not stop.is_depot()]

    return [(route.vehicle_type(), stops(route)) for route in solution.routes()]
