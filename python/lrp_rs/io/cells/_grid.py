"""The form that CSV files, sheets and data frames all take: numbered rows of text cells."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ._numbers import StoredNumber

Row = tuple[int, list[str]]

_INVISIBLE = " \t\n\r\u00a0\u202f\u2009\u3000\u200b\u200e\u200f\ufeff"
_REALS = (float, np.floating, Decimal)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_ERROR = re.compile(
    r"#(N/A|NV|N/B|N/D|[¡¿]?(REF|VALUE|DIV/0|NAME|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL|VALEUR|VALOR|VALORE|RIF"
    r"|NOM|NOME|NOMBRE|VERW|WAARDE|NAAM)[!?])|Err:5[0-9][0-9]"
)


class ErrorCell(str):
    """What a formula that failed shows, such as #REF!."""

    __slots__ = ()


UNCALCULATED = ErrorCell("#UNCALCULATED")


class Merge(NamedTuple):
    """Merged cells, ends included. Rows have their own numbers, and columns count from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    """`rows()` starts at the top each time and leaves out blank rows, so a large file is never all cells."""

    source: str
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    merges: Sequence[Merge] = ()
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()


def is_error(cell: str) -> bool:
    """A CSV file keeps a formula's error as text, in the language of whoever saved it."""
    return isinstance(cell, ErrorCell) or (cell[:1] in ("#", "E") and bool(_ERROR.fullmatch(cell)))


def trimmed(text: str) -> str:
    """A cell without its padding, or the `="007"` by which exports keep leading zeros."""
    text = text.strip(_INVISIBLE)
    formula = _TEXT_FORMULA.fullmatch(text) if text[:1] == "=" else None
    return formula[1] if formula else text


def trimmed_row(cells: list[str]) -> list[str]:
    """`trimmed` for each cell, without a call for each where no cell can be a formula."""
    return list(map(trimmed, cells)) if "=" in "".join(cells) else [cell.strip(_INVISIBLE) for cell in cells]


def text_rows(rows: Iterable[Iterable[object]], first: int, indent: int = 0) -> Iterator[Row]:
    """Rows of typed values as rows of text, numbered from `first` and moved `indent` columns right."""
    for number, row in enumerate(rows, first):
        cells = list(map(_text, row))
        if any(cells):
            yield number, [""] * indent + cells if indent else cells


@lru_cache(maxsize=4096)
def _number(value: float) -> str:
    return "" if math.isnan(value) else StoredNumber(repr(value + 0.0).removesuffix(".0"))


def _text(value: object) -> str:
    if type(value) is str and "=" not in value:
        return value.strip(_INVISIBLE)
    if type(value) is float:
        return _number(value)
    if isinstance(value, str):
        return value if isinstance(value, ErrorCell) else trimmed(value)
    if isinstance(value, _REALS):
        return _number(float(value))
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    # Python refuses to print an int of thousands of digits, but not a Decimal.
    return str(Decimal(value) if type(value) is int else value)
