"""Reads the columns of a table of vehicles that hold whole numbers, rates, shares and lengths."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cells._messages import quoted, warn
from ..cells._numbers import CellError
from ..cells._units import METRES
from ._contents import is_blank
from ._values import Column

# An empty cell leaves a field at its default. No amount is negative, and NaN stands for a fault.
EMPTY = -1.0


def whole_numbers(column: Column, least: int) -> NDArray[np.float64]:
    values = column.numbers(empty=EMPTY, unlimited=True)
    wrong = (values >= 0) & ((values != np.floor(values)) | (values < least))
    column.refuse(
        np.flatnonzero(wrong),
        lambda row: f"{quoted(column.cells[row])} is not a whole number from {least} up",
    )
    return np.where(wrong, np.nan, values)


def read_rates(column: Column) -> NDArray[np.float64]:
    """Costs, which may have their unit after them, as in "€0.32/km"."""
    parse = column.number_parser()
    if column.header.has("cents") or any(word.startswith("10") for word in column.header.unknown):
        column.faults.add(
            f"{column.source}: write the cost of one unit, in the same money as the other costs"
        )

    def rate(cell: str) -> float:
        amount, slash, unit = cell.partition("/")
        if slash and not is_blank(cell) and column.units.get(unit.strip().casefold(), "") != column.unit:
            raise CellError(f"{quoted(cell)} has a unit that the header lacks; put it there")
        return EMPTY if is_blank(cell) else parse(amount.strip() if slash else cell)

    return np.array(column.parsed(rate, math.nan))


def read_shares(column: Column) -> NDArray[np.float64]:
    parse, in_percent = column.number_parser(), "%" in column.title

    def share(cell: str) -> float:
        if is_blank(cell):
            return EMPTY
        if cell.endswith("%"):
            return parse(cell[:-1].strip()) / 100
        # A sheet stores a cell that shows 50% as 0.5.
        return parse(cell) / (100 if in_percent and parse(cell) > 3 else 1)

    return np.array(column.parsed(share, math.nan))


def size_of_unit(column: Column, units: dict[str, Any]) -> float:
    """The column's unit of distance, in the problem's."""
    if column.unit is not None and units["distance_unit"] not in METRES:
        warn(
            f"{column.source}: the distances have no unit, and are taken to be in {column.unit} too; "
            "give distance_unit (--distance-unit)"
        )
    if column.unit is None or units["distance_unit"] not in METRES:
        return 1.0
    return METRES[column.unit] / METRES[units["distance_unit"]]
