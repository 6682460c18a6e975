"""The JSON responses of OSRM, openrouteservice, Valhalla and Google's two matrix services."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..._base.limits import MAX_MATRIX_NODES
from ..cells._account import listed, quoted
from ..cells._headers import simplified
from ..cells._units import DISTANCE_UNITS
from ._arrays import from_rows

_TABLE_KEYS = {"distance": ("distances", "dist"), "travel_time": ("durations", "dur")}
# What a malformed document raises where it is indexed as its service's documentation describes it.
_MALFORMED = (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError)


@dataclass(frozen=True)
class Response:
    """One matrix, with NaN where there is no route.

    Attributes:
        points: of the rows and of the columns: longitude, latitude, and the metres moved onto a road.
        addresses: likewise, as text.
        estimated: the rows and columns of entries that are straight lines.
    """

    service: str
    values: Floats
    unit: str
    points: tuple[Floats, Floats] | None = None
    addresses: tuple[list[str], list[str]] | None = None
    estimated: list[tuple[int, int]] = field(default_factory=list)


def _reader(document: Any) -> Callable[[Any, str, str], Response] | None:
    if isinstance(document, list):
        first = document[0] if document else None
        keys = ("originIndex", "destinationIndex", "distanceMeters", "condition", "error")
        return _google_routes if isinstance(first, dict) and any(key in first for key in keys) else None
    if not isinstance(document, dict):
        return None
    if "sources_to_targets" in document:
        return _valhalla
    tables = [document.get(key) for keys in _TABLE_KEYS.values() for key in keys]
    if any(isinstance(table, list) and table and isinstance(table[0], list) for table in tables):
        return _osrm
    if isinstance(document.get("status"), str):
        return _google_distance_matrix
    return _osrm if any(isinstance(document.get(key), str | dict) for key in ("code", "error")) else None


def is_response(document: Any) -> bool:
    return _reader(document) is not None


def read_response(document: Any, kind: str, source: str) -> Response:
    _check_for_refusal(document[0] if isinstance(document, list) else document, source)
    try:
        return (_reader(document) or _osrm)(document, kind, source)
    except InputError:
        raise
    except _MALFORMED as error:
        lacking = f": {error} is missing" if isinstance(error, KeyError) else ""
        raise InputError(
            f"{source}: this response is not laid out as its service documents{lacking}"
        ) from None


def _check_for_refusal(document: dict[str, Any], source: str) -> None:
    if error := document.get("error"):
        details = error if isinstance(error, dict) else {"code": document.get("error_code"), "message": error}
        service, verdict = "the service", details.get("status") or details.get("code")
        cause = details.get("message")
    elif document.get("code", "Ok") != "Ok":
        service, verdict, cause = "OSRM", document["code"], document.get("message")
    elif _reader(document) is _google_distance_matrix and document["status"] != "OK":
        service, verdict, cause = "Google", document["status"], document.get("error_message")
    else:
        return
    said = f": {str(cause)[:300]!r}" if cause else ""
    raise InputError(f"{source}: {service} answered {quoted(verdict or 'an error')} instead of a table{said}")


def _unit(kind: str, stated: object, source: str) -> str:
    """Every service gives seconds."""
    if kind == "travel_time":
        return "s"
    if (unit := DISTANCE_UNITS.get(simplified(str(stated)))) is None:
        raise InputError(f"{source}: the units must be m, km or mi, not {quoted(stated)}")
    return unit


def _points(
    sides: list[Any], locate: Callable[[Any], tuple[Any, ...]], values: Floats
) -> tuple[Floats, Floats] | None:
    """None where a response leaves them out, as OSRM's does with skip_waypoints."""
    try:
        rows, columns = (np.array(list(map(locate, side)), dtype=float).reshape(-1, 3) for side in sides)
    except _MALFORMED:
        return None
    usable = (len(rows), len(columns)) == values.shape and all(
        (abs(side) < 1e8).all() for side in (rows, columns)
    )
    return (rows, columns) if usable else None


def _osrm(document: dict[str, Any], kind: str, source: str) -> Response:
    """openrouteservice's adds an echo of the query, with the units and the points as asked for."""
    echo = document.get("metadata") or document.get("info")
    query = echo.get("query", {}) if isinstance(echo, dict) else {}
    keys = _TABLE_KEYS[kind]
    key = next((key for key in keys if document.get(key) is not None), None)
    if key is None:
        remedy = "OSRM for annotations=duration,distance"
        remedy = 'openrouteservice for "metrics": ["distance", "duration"]' if query else remedy
        raise InputError(f"{source}: there is no {keys[0]!r}, only {listed(list(document))}; ask {remedy}")
    values, names = from_rows(document[key], source), ("sources", "destinations")

    def snapped(point: Any) -> tuple[Any, ...]:
        return *point["location"][:2], point.get("distance") or point.get("snapped_distance") or 0

    points = None
    if isinstance(asked := query.get("locations"), list):
        chosen = [query.get(name) or ["all"] for name in names]
        sides = [asked if side[0] == "all" else [asked[int(index)] for index in side] for side in chosen]
        points = _points(sides, lambda point: (*point[:2], 0), values)
    points = points or _points([document.get(name) for name in names], snapped, values)
    estimated = [(int(row), int(column)) for row, column in document.get("fallback_speed_cells") or ()]
    unit = _unit(kind, query.get("units") or document.get("units") or "m", source)
    return Response("openrouteservice" if query else "OSRM", values, unit, points, estimated=estimated)


def _valhalla(document: dict[str, Any], kind: str, source: str) -> Response:
    table = document["sources_to_targets"]
    if isinstance(table, dict):
        values = from_rows(table[_TABLE_KEYS[kind][0]], source)
    else:
        key = "distance" if kind == "distance" else "time"
        lines = table if isinstance(table[0], list) else [table]
        cells = [
            (cell.get("from_index", row), cell.get("to_index", column), cell[key])
            for row, line in enumerate(lines)
            for column, cell in enumerate(line)
        ]
        values = _from_cells(cells, source)
    sides = [document.get(name) or document.get("locations") for name in ("sources", "targets")]
    # Older versions wrap the list of points in another.
    sides = [
        side[0] if isinstance(side, list) and side and isinstance(side[0], list) else side for side in sides
    ]
    points = _points(sides, lambda point: (point["lon"], point["lat"], 0), values)
    return Response("Valhalla", values, _unit(kind, document.get("units") or "km", source), points)


def _google_distance_matrix(document: dict[str, Any], kind: str, source: str) -> Response:
    """Values are metres and seconds, whatever units their texts are in."""
    key = "distance" if kind == "distance" else "duration"
    statuses = {cell.get("status", "OK") for row in document["rows"] for cell in row["elements"]}
    if failures := statuses - {"OK", "ZERO_RESULTS"}:
        cause = f"Google answered {listed(failures)} for some pairs"
        raise InputError(f"{source}: {cause}; mend the request, and ask again")
    rows = [
        [cell[key]["value"] if cell.get("status", "OK") == "OK" else None for cell in row["elements"]]
        for row in document["rows"]
    ]
    values = from_rows(rows, source)
    origins, destinations = (
        list(map(str, document.get(f"{end}_addresses", ()))) for end in ("origin", "destination")
    )
    addresses = (origins, destinations) if (len(origins), len(destinations)) == values.shape else None
    return Response("Google", values, _unit(kind, "m", source), addresses=addresses)


def _google_routes(elements: list[dict[str, Any]], kind: str, source: str) -> Response:
    """Elements come in any order, and leave out an index or a distance that is zero."""
    key = "distanceMeters" if kind == "distance" else "duration"
    for needed in (key, "originIndex", "destinationIndex"):
        if not any(needed in element for element in elements):
            raise InputError(f"{source}: no element has {needed!r}; ask Google for it in the field mask")

    def value(element: dict[str, Any]) -> object:
        status = element.get("status") or {}
        _check_for_refusal({"error": element.get("error") or (status.get("code") and status)}, source)
        if element.get("condition") == "ROUTE_NOT_FOUND":
            return None
        is_diagonal = element.get("originIndex", 0) == element.get("destinationIndex", 0)
        if not (element.get("condition") or element.keys() & {"duration", "distanceMeters"} or is_diagonal):
            raise InputError(f"{source}: an element is empty; ask Google for its condition and status")
        return element.get(key, 0) if kind == "distance" else float(element.get(key, "0s").removesuffix("s"))

    cells = [(e.get("originIndex", 0), e.get("destinationIndex", 0), value(e)) for e in elements]
    return Response("Google", _from_cells(cells, source), _unit(kind, "m", source))


def _from_cells(cells: list[tuple[Any, Any, Any]], source: str) -> Floats:
    table = from_rows([list(side) for side in zip(*cells, strict=True)], source)
    indices = table[:2]
    if not ((indices >= 0) & (indices < MAX_MATRIX_NODES) & (np.floor(indices) == indices)).all():
        raise InputError(f"{source}: indices must be whole numbers from 0 to {MAX_MATRIX_NODES - 1:,}")
    rows, columns = indices.astype(np.intp)
    height, width = int(rows.max()) + 1, int(columns.max()) + 1
    if len(cells) != height * width or np.bincount(rows * width + columns).max() > 1:
        raise InputError(
            f"{source}: {height} origins and {width} destinations need an element for each of their "
            f"{height * width:,} pairs, but there are {len(cells):,} or some repeat; is the response cut off?"
        )
    values = np.full((height, width), math.nan)
    values[rows, columns] = table[2]
    return values
