"""A workbook in any of the formats XLSX, XLS and ODS, whose sheets it gives as grids."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from ..._base.errors import InputError
from ._account import listed, nearest, quoted
from ._csv import csv_grid
from ._grid import Grid, check_unpacked
from ._headers import simplified
from ._ods import ods_sheets
from ._xls import xls_sheets
from ._xlsx import xlsx_sheets

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _COMPOUND_FILE))


class Workbook:
    """Each format gives, for each sheet's name, whether it is visible and a function that reads it."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source, self._format = source, "XLS" if data.startswith(_COMPOUND_FILE) else "XLSX"
        self._grids: dict[str, Grid] = {}
        with self._refusing_damage():
            self._sheets = xls_sheets(data, source) if self._format == "XLS" else self._unpacked(data)
        self.visible = [name for name, (is_visible, _) in self._sheets.items() if is_visible]

    def _unpacked(self, data: bytes) -> dict[str, tuple[bool, Callable[[], Grid]]]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            wanted = [
                part for part in archive.infolist() if part.filename.lower().endswith((".xml", ".rels"))
            ]
            check_unpacked(sum(part.file_size for part in wanted), self.source)
            if {part.compress_type for part in wanted} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise ValueError("it is packed in an unusual way")
            parts = {part.filename: archive.open(part).read(part.file_size) for part in wanted}
        if "content.xml" in parts:
            self._format = "ODS"
            return ods_sheets(parts["content.xml"], self.source)
        return xlsx_sheets(parts, self.source)

    def find(self, wanted: str) -> str:
        names = [name for name in self._sheets if name == wanted]
        names = names or [name for name in self._sheets if simplified(name) == simplified(wanted)]
        if len(names) != 1:
            known = f"it has {listed(self._sheets)}{nearest(wanted, self._sheets)}"
            raise InputError(f"{self.source}: no sheet is named {quoted(wanted)}; {known}")
        return names[0]

    def grid(self, name: str) -> Grid:
        if (name := self.find(name)) not in self._grids:
            with self._refusing_damage():
                grid = replace(self._sheets[name][1](), source=f"{self.source}, sheet {quoted(name)}")
            self._grids[name] = _split_if_pasted(grid)
        return self._grids[name]

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (InputError, DeprecationWarning, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in calamine is no Exception
            cause = f"not a readable {self._format} workbook: {quoted(error)}"
            raise InputError(f"{self.source}: {cause}") from None


def _split_if_pasted(grid: Grid) -> Grid:
    """A CSV file that was opened with the wrong separator has each of its rows in the first cell."""
    opening = [cells for _, cells in islice(grid.rows(), 20)]
    if len(opening) < 2 or not any(all(mark in cells[0] for cells in opening[-2:]) for mark in ",;\t|"):
        return grid
    if any(any(cells[1:]) or "\n" in cells[0] for _, cells in grid.rows()):
        return grid
    text = "\n" * (grid.first - 1) + "\n".join(str(row[0]) if row else "" for row in grid.raw())
    return replace(csv_grid(text, grid.source), hidden_rows=grid.hidden_rows)
