"""Arrays as the text of an instance file, so that they meet the same reader and the same checks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]
#: These say nothing about the problem, or are written anew.
SKIPPED = ("comment", "edge_weight_format", "display_data", "display_data_type")


def to_dict(array: Any) -> dict[str, Any]:
    """A square array holds distances, and any other coordinates."""
    values = numbers("the instance", array)
    is_square = values.ndim == 2 and len(values) == values.shape[1]
    if not is_square and values.shape[1:] != (2,):
        raise InputError(f"expected n by 2 coordinates or n by n distances, found {values.shape}")
    return {"edge_weight" if is_square else "node_coord": values}


def has_rounding_rule(instance: Mapping[str, Any]) -> bool:
    """Whether it comes from a VRPLIB or a Solomon file, whose conventions then apply."""
    return "edge_weight_type" in instance or {"name", "time_window"} <= instance.keys()


def to_text(instance: Mapping[str, Any]) -> str:
    """`instance` has the keys of `vrplib.read_instance`."""
    data = {key: value for key, value in instance.items() if key not in SKIPPED}
    matrix = take_matrix(data)
    size = len(numbers("node_coord", data["node_coord"]) if matrix is None else matrix)
    if matrix is not None and data.keys() - {"name", "edge_weight_type"} == {"time_window"}:
        return f"{size}\n{table(matrix)}{table(numbers('time_window', data['time_window']))}"

    depots = numbers("depot", data.pop("depot", 0)).reshape(-1, 1) + 1
    data.setdefault("dimension", size)
    if "demand" not in data and "capacity" not in data:
        data.setdefault("type", "TSP")
    keys, sections = "", f"DEPOT_SECTION\n{table(depots)}-1\n"
    for key, value in data.items():
        if np.isscalar(value):
            keys += f"{key.upper()} : {' '.join(str(value).split())}\n"
        else:
            rows = numbers(key, value)
            if rows.shape[:1] != (size,) or rows.ndim > 2:
                raise InputError(f"{key} needs a row for each of {size} locations, depot included")
            numbered = np.column_stack([np.arange(1, size + 1), rows])
            sections += f"{key.upper()}_SECTION\n{table(numbered)}"
    if matrix is not None:
        sections += f"EDGE_WEIGHT_SECTION\n{table(matrix)}"
    return keys + sections


def take_matrix(data: dict[str, Any]) -> Array | None:
    """The distances, unless they are just the Euclidean ones that vrplib has filled in."""
    if "edge_weight" not in data:
        if "node_coord" not in data:
            raise InputError("an instance needs node_coord or edge_weight")
        data.setdefault("edge_weight_type", "EUC_2D")
        return None
    matrix = numbers("edge_weight", data.pop("edge_weight"))
    if matrix.shape != (len(matrix),) * 2:
        raise InputError(f"edge_weight must be square, but has the shape {matrix.shape}")
    points = numbers("node_coord", data.get("node_coord", []))
    if data.setdefault("edge_weight_type", "EUC_2D") == "EUC_2D" and is_euclidean(matrix, points):
        return None
    data["edge_weight_type"] = "EXPLICIT"
    return matrix


def is_euclidean(matrix: Array, points: Array) -> bool:
    # vrplib subtracts squares, which leaves this much noise in them.
    noise = 1e-14 * float(np.abs(points).max(initial=0)) ** 2
    return points.shape == (len(matrix), 2) and all(
        np.allclose(row**2, ((points - point) ** 2).sum(axis=1), rtol=1e-14, atol=noise)
        for row, point in zip(matrix, points, strict=True)
    )


def numbers(name: str, values: Any) -> Array:
    try:
        return np.atleast_1d(np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is no array of numbers: {error}") from None


def table(rows: Array) -> str:
    lines = rows.reshape(len(rows), -1).tolist() if rows.size else []
    return "".join(" ".join(repr(cell).removesuffix(".0") for cell in row) + "\n" for row in lines)
