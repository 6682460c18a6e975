"""Writes typed cells into a workbook: numbers as numbers, times as times, and text as nothing but text."""

from __future__ import annotations

import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import xlsxwriter

from ._units import Quantity, Units

_SECONDS_A_DAY = 86_400
_EXCEL_EPOCH = date(1899, 12, 30)
_MOST_NAME_LENGTH = 31
_MOST_CELL_LENGTH, _CUT = 32_767, "… (cut: a cell holds no more)"
_WIDEST_COLUMN = 60
_HEADER_POINTS = 32
_LINE_LENGTH = 130
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 15, "font_color": "#0B6E6E"},
    "strong": {"bold": True},
    "muted": {"font_color": "#5A6770"},
    "header": {
        "bold": True,
        "font_color": "#FFFFFF",
        "bg_color": "#0B6E6E",
        "text_wrap": True,
        "valign": "vcenter",
    },
    "row": {"bottom": 1, "bottom_color": "#E1E4E0"},
    "marked": {"bottom": 1, "bottom_color": "#E1E4E0", "bg_color": "#E4F2F0"},
}
_ALIGNMENTS = {"text": "left", "count": "center", "moment": "center"}


class Heading(NamedTuple):
    title: str
    quantity: Quantity


class Book:
    """A workbook in memory. `latest` is the last moment of the plan, which decides how times are shown."""

    def __init__(self, units: Units, title: str, latest: float) -> None:
        self.units, self._bytes = units, io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        # A fixed date makes the same results the same bytes.
        self.workbook.set_properties({"subject": _printable(title), "created": datetime(2000, 1, 1)})
        self._formats: dict[tuple[str, str, str], Any] = {}
        self._days_a_unit = units.seconds_per_unit / _SECONDS_A_DAY if units.seconds_per_unit else None
        start = units.problem.start_date if units.has_clock else None
        self._first_day = (date.fromisoformat(start) - _EXCEL_EPOCH).days if start else 0
        days = latest * (self._days_a_unit or 0)
        duration = "[h]:mm:ss" if self._days_a_unit else "#,##0.00"
        clock = ("yyyy-mm-dd hh:mm" if days >= 1 else "hh:mm") if start else "[hh]:mm"
        self.number_formats = {
            "text": "@",
            "count": "0",
            "amount": "General",
            "money": "#,##0.00",
            "share": "0.0%",
            "distance": "#,##0.0",
            "duration": duration,
            "moment": clock if units.has_clock else duration,
        }

    def format(self, quantity: Quantity, look: str, align: str = "") -> Any:
        key = (quantity, look, align)
        if key not in self._formats:
            options = {"num_format": self.number_formats[quantity], **_LOOKS[look]}
            # With this prefix, text stays text even when its cell is edited.
            options |= {"quote_prefix": quantity == "text"} | ({"align": align} if align else {})
            if align == "left" and look != "strong":
                options["indent"] = 1
            self._formats[key] = self.workbook.add_format(options)
        return self._formats[key]

    def stored(self, quantity: Quantity, value: float) -> float:
        """A spreadsheet counts time in days."""
        if quantity == "moment" and self._days_a_unit and self.units.has_clock:
            # It would cut the seconds off where the pages round them, and then show another minute.
            return self._first_day + math.floor(value * self._days_a_unit * 1440 + 0.5) / 1440
        if quantity in ("duration", "moment") and self._days_a_unit:
            return value * self._days_a_unit
        return float(f"{value:.12g}")

    def titled(self, heading: Heading) -> str:
        problem = self.units.problem
        unit = {"distance": problem.distance_unit, "money": problem.currency}.get(heading.quantity)
        return f"{heading.title} ({unit})" if unit else heading.title

    def width(self, quantity: Quantity, value: float) -> int:
        """About how many characters a number takes."""
        if quantity in ("duration", "moment") and self._days_a_unit:
            return len(self.number_formats[quantity].replace("[", ""))
        return (
            min(11, len(f"{value:.12g}"))
            if quantity in ("amount", "count", "text")
            else len(f"{value:,.2f}") + 2 * (quantity == "share")
        )

    def close(self) -> bytes:
        self.workbook.close()
        return self._bytes.getvalue()


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _first(text: str, length: int) -> str:
    """Excel counts length in UTF-16."""
    return (
        text
        if 2 * len(text) <= length
        else text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")
    )


def sheet_name(label: str) -> str:
    """A label without what Excel forbids in a sheet's name."""
    allowed = re.sub(r"[\[\]:*?/\\]", " ", _printable(label))
    return _first(allowed, _MOST_NAME_LENGTH).strip("' ")


class Sheet:
    """A sheet that is filled from the top down, and prints one page wide."""

    def __init__(self, book: Book, name: str) -> None:
        self._book, self.sheet, self.row = book, book.workbook.add_worksheet(name), 0
        self._widths: dict[int, float] = {}
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_margins(left=0.4, right=0.4)
        self.sheet.set_footer("&L&A&R&P / &N")
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def put(self, column: int, quantity: Quantity, value: Any, look: str = "plain", align: str = "") -> None:
        """Writes a cell of the current row."""
        self._write(self.row, column, quantity, value, self._book.format(quantity, look, align))

    def _write(self, row: int, column: int, quantity: Quantity, value: Any, style: Any) -> None:
        if isinstance(value, str) and _first(value, _MOST_CELL_LENGTH) != value:
            value = _first(value, _MOST_CELL_LENGTH - len(_CUT)) + _CUT
        if not isinstance(value, str) and value is not None and math.isfinite(value):
            self.sheet.write_number(row, column, self._book.stored(quantity, value), style)
        elif not isinstance(value, str) or not value:
            self.sheet.write_blank(row, column, None, style)
        elif value.startswith("<r>"):
            # Some versions of XlsxWriter take such a text for ready-made XML.
            self.sheet.write_rich_string(row, column, "<", "r", value[2:], style)
        else:
            self.sheet.write_string(row, column, value, style)

    def widen(self, column: int, characters: float) -> None:
        width = min(_WIDEST_COLUMN, 1.1 * characters + 2)
        if width > self._widths.get(column, 0):
            self._widths[column] = width
            self.sheet.set_column(column, column, width)

    def line(self, text: str, look: str = "plain") -> None:
        self.put(0, "text", text, look)
        self.row += 1

    def paragraph(self, text: str) -> None:
        """Lines short enough to show without a wrapped cell, whose height no program sets alike."""
        for line in textwrap.wrap(text, _LINE_LENGTH):
            self.line(line, "muted")

    def table(self, headings: Sequence[Heading], rows: Iterable[tuple[bool, Sequence[Any]]]) -> None:
        """A header, and rows that each say whether they are marked."""
        for column, heading in enumerate(headings):
            title = self._book.titled(heading)
            self.put(column, "text", title, "header", _ALIGNMENTS.get(heading.quantity, "right"))
            self.widen(column, max(len(title) / 2 + 2, *map(len, title.split() or [""])))
        self.sheet.set_row(self.row, _HEADER_POINTS)
        self.row += 1
        listed = list(rows)
        for column, (_, quantity) in enumerate(headings):
            values = [cells[column] for _, cells in listed]
            styles = [
                self._book.format(quantity, look, _ALIGNMENTS.get(quantity, "right"))
                for look in ("row", "marked")
            ]
            for row, ((marked, _), value) in enumerate(zip(listed, values, strict=True), self.row):
                self._write(row, column, quantity, value, styles[marked])
            # Of text the longest is measured, and of numbers a sample with the largest.
            texts = [value for value in values if isinstance(value, str)]
            numbers = [value for value in values if value is not None and not isinstance(value, str)]
            self.widen(column, max(map(len, texts), default=0) + 1)
            for value in [*numbers[:20], max(numbers, default=0)]:
                self.widen(column, self._book.width(quantity, value))
        self.row += len(listed)

    def keep_in_view(self) -> None:
        """Makes the current row a header that stays on the screen and on each printed page."""
        self.sheet.freeze_panes(self.row + 1, 0)
        self.sheet.repeat_rows(self.row)
