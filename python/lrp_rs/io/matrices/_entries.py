"""Reads the cells of a matrix: numbers, quantities such as 12 km or 0:25, and the many ways to write none."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..._base.errors import InputError
from ..._model.units import SECONDS
from ..cells._account import quoted
from ..cells._grid import Grid
from ..cells._headers import split_words
from ..cells._numbers import CellError, StoredNumber, is_number, parse_number, proven_marks
from ..cells._times import clock_seconds, is_clock
from ..cells._units import DISTANCE_UNITS, METRES, TIME_UNITS, split_unit

UNITS = {"distance": DISTANCE_UNITS, "travel_time": TIME_UNITS}
_SIZES: dict[str, Mapping[Any, float]] = {"distance": METRES, "travel_time": SECONDS}
_NULLS = {"", "-", "--", "–", "—", "x", "null", "none", "nan", "na", "n/a", "#n/a"}
_INFINITE = {"inf", "+inf", "infinity", "∞"}


def is_null(cell: str) -> bool:
    return cell.casefold() in _NULLS


def is_quantity(cell: str) -> bool:
    if is_number(cell) or (":" in cell and is_clock(cell)):
        return True
    number, unit = split_unit(cell)
    return any(unit in units for units in UNITS.values()) and is_number(number)


def is_value(cell: str) -> bool:
    return is_null(cell) or cell.casefold() in _INFINITE or is_quantity(cell)


def caption_unit(caption: str, kind: str) -> str | None:
    """A single letter is a unit only in brackets, after "in" or an underscore, or alone."""
    marked = set(re.findall(r"(?:[(\[_]|\bin |^(?=.$))(\w)\b", caption.casefold()))
    words = [word for word in split_words(caption) if len(word) > 1 or word in marked]
    return next((UNITS[kind][word] for word in reversed(words) if word in UNITS[kind]), None)


def first_marks(rows: Iterable[Sequence[str]]) -> set[str]:
    """The decimal marks that the first row to prove any proves."""
    for cells in rows:
        joined = "".join(cells)
        has_marks = "." in joined or "," in joined
        if has_marks and (marks := proven_marks(split_unit(cell)[0] for cell in cells)):
            return marks
    return set()


def cell_fault(grid: Grid, row: int, left: int, place: int, cause: Exception) -> InputError:
    """For the cell at `place` among those that follow the row's first `left`."""
    return InputError(f"{grid.source}, row {row}, column {left + place + 1}: {cause}")


class Entries:
    """Reads cells in one `unit`: the captions', or else the first that a cell states."""

    def __init__(self, grid: Grid, kind: str, marks: set[str], captions: Sequence[str]) -> None:
        self.kind, self.marks, self.delimiter = kind, marks, grid.delimiter
        self.unit = next(filter(None, (caption_unit(caption, kind) for caption in captions)), None)
        self.minutes_first = any(re.search(r"(?<!:)\bm+:ss", caption.casefold()) for caption in captions)

    def read(self, cells: Sequence[str], fault: Callable[[int, CellError], Exception]) -> list[float]:
        """`fault` makes the error for a cell's index and the cause."""
        joined = "\n".join(cells)
        with_commas = self.marks == {","} and "." not in joined
        with_points = self.marks == {"."} or "." not in joined or (self.delimiter == "," and not self.marks)
        stored = not self.delimiter and all(isinstance(cell, StoredNumber) or not cell for cell in cells)
        if (with_commas or with_points or stored) and "_" not in joined:
            try:
                if with_commas:
                    return [float(cell.replace(",", ".") or "nan") for cell in cells]
                return [float(cell or "nan") for cell in cells]
            except ValueError:
                pass  # other nulls, units, thousands separators and faults are for the careful reading
        values: list[float] = []
        known: dict[tuple[type, str], float] = {}
        try:
            for cell in cells:
                if (key := (type(cell), cell)) not in known:
                    known[key] = self._one(cell)
                values.append(known[key])
        except CellError as cause:
            raise fault(len(values), cause) from None
        return values

    def _one(self, cell: str) -> float:
        if is_null(cell) or cell.casefold() in _INFINITE:
            return math.nan if is_null(cell) else math.inf
        if self.kind == "travel_time" and ":" in cell:
            as_clock = f"0:{cell:0>5}" if self.minutes_first and cell.count(":") == 1 else cell
            return self._converted(clock_seconds(as_clock) / SECONDS["min"], "min")
        number, written = split_unit(cell)
        unit = UNITS[self.kind].get(written)
        if written and unit is None and is_quantity(cell) and not is_number(cell):
            raise CellError(f"{quoted(cell)} is not a {self.kind.replace('_', ' ')}")
        value = parse_number(number if unit else cell, self.marks, point_is_usual=self.delimiter == ",")
        return self._converted(value, unit) if unit else value

    def _converted(self, value: float, unit: str) -> float:
        self.unit = self.unit or unit
        return value * _SIZES[self.kind][unit] / _SIZES[self.kind][self.unit]
