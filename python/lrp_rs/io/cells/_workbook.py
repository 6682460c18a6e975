"""A workbook in any of the formats XLSX, XLS and ODS, whose sheets it gives as grids."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from ..._base.errors import InputError
from ._csv import csv_grid
from ._grid import Grid, Row, text_rows
from ._messages import quoted
from ._ods import OdsBook
from ._sheet import Book
from ._xls import XlsBook
from ._xlsx import XlsxBook

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _COMPOUND_FILE))


class Workbook:
    def __init__(self, data: bytes, source: str) -> None:
        self.source, self._format = source, "XLSX"
        self._grids: dict[str, Grid] = {}
        with self._refusing_damage():
            self._book = self._open(data)
        self.names, self.visible = list(self._book.names), list(self._book.visible)

    def _open(self, data: bytes) -> Book:
        if data.startswith(_COMPOUND_FILE):
            self._format = "XLS"
            return XlsBook(data, self.source)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" not in archive.namelist():
                return XlsxBook(archive, self.source)
            self._format = "ODS"
            return OdsBook(archive, self.source)

    def grid(self, name: str) -> Grid:
        if name not in self._grids:
            with self._refusing_damage():
                sheet = self._book.sheet(name)
            width = max(map(len, sheet.values), default=0)

            def rows() -> Iterator[Row]:
                padded = (row + [""] * (width - len(row)) if row else row for row in sheet.values)
                return text_rows(padded, sheet.top + 1, sheet.left)

            grid = Grid(
                f"{self.source}, sheet {quoted(name)}",
                rows,
                merges=sheet.merges,
                hidden_rows=sheet.hidden_rows,
                hidden_columns=sheet.hidden_columns,
            )
            self._grids[name] = _split_if_pasted(grid)
        return self._grids[name]

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (InputError, DeprecationWarning, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in calamine is no Exception
            raise InputError(
                f"{self.source}: not a readable {self._format} workbook: {quoted(error)}"
            ) from None


def _split_if_pasted(grid: Grid) -> Grid:
    """A CSV file that was opened with the wrong separator has each of its rows in the first cell."""
    opening = [cells for _, cells in islice(grid.rows(), 20)]
    if len(opening) < 2 or not any(all(mark in cells[0] for cells in opening[-2:]) for mark in ",;\t|"):
        return grid
    lines: list[str] = []
    for number, cells in grid.rows():
        if any(cells[1:]) or "\n" in cells[0]:
            return grid
        lines += [""] * (number - 1 - len(lines)) + cells[:1]
    return replace(csv_grid("\n".join(lines), grid.source), hidden_rows=grid.hidden_rows)
