"""Reads numbers as people write them: either decimal mark, thousands separators, currency signs."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..._base.errors import InputError
from ._account import quoted


class StoredNumber(str):
    """The text of a number that a workbook or data frame held as a number, so it is never ambiguous."""

    __slots__ = ()


class CellError(ValueError):
    """Why a cell cannot be read. Whoever knows the cell's place turns it into an `InputError`."""


def _spelling(mark: str, separator: str) -> re.Pattern[str]:
    plain = rf"(\d+([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?"
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{separator}' ])(\d\d(?P=gap))*\d{{3}}((?P=gap)\d{{3}})*([{mark}]\d*)?"
    return re.compile(rf"[+-]?({plain}|{grouped})", re.ASCII)


_SPELLINGS = {
    ".": (_spelling(".", ","), str.maketrans("", "", ",' ")),
    ",": (_spelling(",", "."), str.maketrans(",", ".", ".' ")),
}
_TYPOGRAPHY = str.maketrans("\u00a0\u202f\u2009’−–０１２３４５６７８９．，", "   '--0123456789.,")  # noqa: RUF001
_CURRENCY = r"R\$|[$€£¥₹]|EUR|USD|GBP|CHF"
_DECORATION = re.compile(rf"^(?:'|{_CURRENCY}) ?| ?(?:{_CURRENCY})$")
_ACCOUNTING = re.compile(r"\((.+)\)|(.+)-")
# Only three digits after a point can be a group of thousands.
_PLAIN_DECIMAL = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_LONGEST = 100


def check_decimal(decimal: str | None) -> None:
    if decimal not in (None, *_SPELLINGS):
        raise InputError(f'decimal must be "." or ",", not {decimal!r}')


def readings(text: str) -> dict[str, float]:
    """What `text` means under each decimal mark that makes it a number."""
    if isinstance(text, StoredNumber) or (len(text) < _LONGEST and text.isascii() and text.isdigit()):
        return dict.fromkeys(_SPELLINGS, float(text))
    if len(text) >= _LONGEST or text[:4].isalpha():
        return {}
    if _PLAIN_DECIMAL.fullmatch(text):
        return {".": float(text)}
    text = _DECORATION.sub("", text.translate(_TYPOGRAPHY))
    if negative := _ACCOUNTING.fullmatch(text):
        text = "-" + (negative[1] or negative[2])
    return {
        mark: float(text.translate(to_plain))
        for mark, (spelling, to_plain) in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }


def is_number(text: str) -> bool:
    is_plain = len(text) < _LONGEST and text.isascii() and text.replace(".", "", 1).isdigit()
    return is_plain or bool(readings(text))


def proven_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell can only be read with, as 0,5 or 1.234,5 proves the comma."""
    marks: set[str] = set()
    for cell in cells:
        if ("." in cell or "," in cell) and len(found := readings(cell)) == 1:
            marks.update(found)
    return marks


def parse_number(text: str, marks: Iterable[str], *, point_is_usual: bool = False) -> float:
    """The value of `text`. `marks` are the decimal marks in use around it, which settle 1.234 and 1,234.

    With `point_is_usual`, a lone point is decimal unless the surroundings show otherwise.
    """
    found = readings(text)
    values = set(found.values())
    if len(values) == 1:
        return values.pop()
    if not found:
        raise CellError(f"{quoted(text)} is not a number" if text else "the cell is empty")
    in_use = set(marks) or ({"."} if point_is_usual and "." in text else set())
    if len(in_use) == 1:
        return found[in_use.pop()]
    raise CellError(
        f"{quoted(text)} is ambiguous: it may be {min(values):g} or {max(values):g}; "
        'state the decimal mark with decimal="." or decimal="," (--decimal)'
    )
