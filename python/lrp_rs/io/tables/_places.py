"""Reads the sites' coordinates, from a column for each axis or from one that holds both."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..._base.arrays import Floats
from ..cells._account import Choice, Doubt, listed, quoted
from ..cells._column import Column
from ..cells._numbers import CellError, readings
from ..mapping._records import Part

_PLANE, _GLOBE = ("x", "y"), ("longitude", "latitude")
_DEGREES = {"latitude": (90, "NS"), "longitude": (180, "EW")}
_NOTATION = re.compile(r"([NSEW]?) ?(.{1,60}?) ?°? ?([NSEW]?)")
_SIXTIETHS = r"([0-5]?\d(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(rf"(-?)(\d{{1,3}}) ?° ?{_SIXTIETHS} ?['′’](?: ?{_SIXTIETHS} ?(?:\"|″|”|''))?")
_POINT = re.compile(r"POINT ?\((.{1,80})\)", re.IGNORECASE)


def read_places(
    parts: Sequence[Part], geographic: object, *, needed: bool
) -> tuple[Floats | None, str | None, bool]:
    """The coordinates of the parts' rows, their unit, and whether they are longitudes and latitudes."""
    parts = list(map(_with_axes, parts))
    without = [part for part in parts if part.roles.keys().isdisjoint(_PLANE + _GLOBE)]
    if without and not needed:
        return None, None, bool(geographic)
    used = [pair for pair in (_PLANE, _GLOBE) if any(role in part for part in parts for role in pair)]
    complete = [pair for pair in used if all(role in part for part in parts for role in pair)]
    if len(complete) == 2 and geographic is None:
        both = Choice("the degrees are meant", "geographic", True), Choice("x and y are", "geographic", False)
        finding = "both x and y, and latitude and longitude, could give the places"
        raise Doubt(parts[-1].table.source, finding, *both)
    pair = (complete or used or [_GLOBE])[-1 if geographic else 0]
    in_degrees = bool(geographic) or pair == _GLOBE
    units = (p[role].unit_of("distance") for p in parts for role in pair if role in p and not in_degrees)
    unit, points = next(filter(None, units), None), []
    for part in parts:
        points.append(np.full((len(part), 2), np.nan))
        if part in without:
            finding = f"no column holds the coordinates of the {part.kind}, and addresses cannot be looked up"
            choices = (part.choice(f"one holds the {role}", role) for role in _GLOBE[::-1])
            matrix = Choice("a matrix has the distances", "distance.file", "FILE")
            finding += f"; the headers are {listed(part.headers)}"
            part.account.doubt(part.table.source, finding, *choices, matrix)
        for side, role in enumerate(() if part in without else pair):
            with part.account.gathering():
                column = part[role]
                own = None if in_degrees else column.quantities("distance", unit, signed=True)
                points[-1][:, side] = _degrees(column, _GLOBE[side]) if own is None else own
    return np.vstack(points), unit, in_degrees and geographic is not False


def _with_axes(part: Part) -> Part:
    """A position's axes are in the order of its header's words. By default the latitude is first."""
    if "position" not in part or part.roles.keys() & {*_PLANE, *_GLOBE}:
        return part
    column = part["position"]
    order = tuple(axis for word in column.header.words for axis in _PLANE + _GLOBE if axis in word.meanings)
    pair = _PLANE if sorted(order) == list(_PLANE) else _GLOBE
    axes = {role: [column.rewritten(partial(_half, order == pair, i), "0")] for i, role in enumerate(pair)}
    return replace(part, roles=part.roles | axes)


def _half(in_order: bool, side: int, cell: str) -> str:
    """Side 0 is the longitude or x. Well-known text has that order whatever the header says."""
    point = _POINT.fullmatch(cell)
    text = (point[1] if point else cell[:100]).strip("()[] ")
    for separator in (r"[;/|]", r",\s", r"(?<=[\dNSEW°])\s+(?=[-−+\d]|[NSEW]\s?\d)", ","):
        if len(parts := [part.strip() for part in re.split(separator, text)]) == 2:
            lettered = [bool(re.search("[EW]", part)) for part in parts]
            return parts[side if (lettered[0] if any(lettered) else point or in_order) else 1 - side]
    raise CellError(f"{quoted(cell)} is not two coordinates such as 52.48, -1.90")


def _degrees(column: Column, axis: str) -> Floats:
    """Latitudes or longitudes, in which a lone mark can only be decimal."""
    limit, sides = _DEGREES[axis]
    if column.plain is not None and np.abs(column.plain).max() <= limit:
        return column.plain

    def parse(cell: str) -> float:
        value, side = _angle(cell), ""
        if value is None and (parts := _NOTATION.fullmatch(cell)):
            value, side = _angle(parts[2]), parts[1] + parts[3]
        if value is None or side not in ("", *sides):
            raise CellError(f"{quoted(cell)} is not a {axis} in degrees" if cell else "the cell is empty")
        if abs(value) > limit:
            hint = "; are latitude and longitude swapped?" if abs(value) <= 180 else ""
            raise CellError(f"a {axis} lies between -{limit} and {limit}, not at {quoted(cell)}{hint}")
        return -abs(value) if side == sides[1] else value

    return column.parsed(parse)


def _angle(text: str) -> float | None:
    if parts := _SEXAGESIMAL.fullmatch(text):
        degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts.groups()[1:])
        return (degrees + minutes / 60 + seconds / 3600) * (-1 if parts[1] else 1)
    return min(readings(text).values(), key=abs, default=None)
