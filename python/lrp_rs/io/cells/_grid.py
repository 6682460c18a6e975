"""The form that CSV files, sheets and data frames all take: numbered rows of cells."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..._base.limits import MAX_UNPACKED_BYTES
from ._numbers import StoredNumber

MAX_CELLS = 10_000_000
Row = tuple[int, list[str]]
UNCALCULATED = "#UNCALCULATED!"
_INVISIBLE = " \t\n\r\u00a0\u202f\u2009\u3000\u200b\u200e\u200f\ufeff"
_ERROR = re.compile(r"#(N/[ABD]|NV|GETTING_DATA|[¡¿]?[A-Z/0]{3,12}[!?])|Err:5[0-9][0-9]")
# The day that a stored 0 stands for, by the year in which a workbook's calendar begins.
_DAY_ZERO = {1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}


@dataclass(frozen=True, eq=False)
class Grid:
    """`raw()` gives every row from row `first` on, as it is stored, so a large file is never all cells.

    `merges` are the top, left, bottom and right of merged cells. Rows go by their numbers, and columns count
    from 0. `block` reads the numbers in some rows and columns at one stroke, or raises ValueError.
    `outline` is a quicker `raw`, which may leave the middle of a long row of numbers empty.
    """

    source: str
    raw: Callable[[], Iterable[Sequence[Any]]]
    first: int = 1
    delimiter: str | None = None
    merges: Sequence[tuple[int, int, int, int]] = ()
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    block: Callable[[Collection[int], Sequence[int]], Floats] | None = None
    outline: Callable[[], Iterable[Sequence[Any]]] | None = None

    def rows(self) -> Iterator[Row]:
        """The rows that are not blank, as text."""
        return (row for row in enumerate(map(texts, self.raw()), self.first) if any(row[1]))


def check_span(height: int, width: int, source: str) -> None:
    if height * width > MAX_CELLS:
        raise InputError(
            f"{source}: it spans {height:,} rows by {width:,} columns, over the limit of {MAX_CELLS:,} cells"
        )


def check_unpacked(size: int, source: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{source}: the workbook unpacks to over {MAX_UNPACKED_BYTES:,} bytes")


def is_error(cell: str) -> bool:
    """Whether a cell shows that its formula failed, in the language of whoever saved it."""
    return cell[:1] in ("#", "E") and bool(_ERROR.fullmatch(cell))


def are_stored_numbers(values: Iterable[object]) -> bool:
    return set(map(type, values)) <= {float, int, np.float64}


def texts(values: Sequence[Any]) -> list[str]:
    """Cells without their padding, or the `="007"` by which exports keep leading zeros."""
    try:
        if '="' not in "".join(values):
            return list(map(str.strip, values, repeat(_INVISIBLE)))
    except TypeError:
        pass
    return list(map(_text, values))


def _text(value: Any) -> str:
    if isinstance(value, str):
        text = value if isinstance(value, StoredNumber) else value.strip(_INVISIBLE)
        return text[2:-1] if text[:2] == '="' and text[-1] == '"' and text.count('"') == 2 else text
    if isinstance(value, float | np.floating | Decimal):
        return "" if math.isnan(value) else StoredNumber(repr(float(value) + 0.0).removesuffix(".0"))
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, dt.date) and value.year in _DAY_ZERO and value.month == 1:
        # A time of 26 hours is stored as 1.08, which passes for a moment in the calendar's first days.
        value = dt.datetime(*value.timetuple()[:6]) - _DAY_ZERO[value.year]
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, list | np.ndarray):
        return ", ".join(map(_text, value))
    # Python refuses to print an int of thousands of digits, but not a Decimal.
    return str(Decimal(value) if type(value) is int else value)
