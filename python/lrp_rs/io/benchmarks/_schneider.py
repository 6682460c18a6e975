"""Schneider and Löffler's JSON format."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError
from ..._base.limits import MAX_NODES
from ..cells._account import quoted
from ..cells._numbers import CellError, parse_number
from ._prodhon import WHOLE_HUNDREDTHS


def is_schneider(document: dict[str, Any]) -> bool:
    return "customers" in document and "depots" in document


def read_schneider(document: dict[str, Any], source: str) -> dict[str, Any]:
    depots = _sites(document, "depots", ("x", "y", "capacity", "costs"), source)
    customers = _sites(document, "customers", ("x", "y", "demand"), source)
    return {
        "coordinates": np.vstack([depots[:, :2], customers[:, :2]]),
        "demand": customers[:, 2],
        "depot_capacity": depots[:, 2],
        "opening_cost": depots[:, 3],
        "vehicle_capacity": _number(document, "vehicle_capacity", source),
        "vehicle_cost": _number(document, "vehicle_costs", source),
        **WHOLE_HUNDREDTHS,
    }


def _sites(document: dict[str, Any], key: str, fields: tuple[str, ...], source: str) -> NDArray[np.float64]:
    sites = document[key]
    if not isinstance(sites, list) or not 1 <= len(sites) <= MAX_NODES:
        raise InputError(f"{source}: {key!r} must be a list of 1 to {MAX_NODES:,} objects")
    return np.array([[_number(s, f, f"{source}, {key}[{i}]") for f in fields] for i, s in enumerate(sites)])


def _number(holder: object, key: str, place: str) -> float:
    if not isinstance(holder, dict) or key not in holder:
        raise InputError(f"{place}: {key!r} is missing")
    value = holder[key]
    if isinstance(value, str):
        try:
            value = parse_number(value.strip(), (), point_is_usual=True)
        except CellError as cause:
            raise InputError(f"{place}, {key!r}: {cause}") from None
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= sys.float_info.max:
        raise InputError(f"{place}: {key!r} must be a finite number, not {quoted(value)}")
    return float(value)
