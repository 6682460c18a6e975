"""Excel's old binary workbooks, read by xlrd: calamine ends the process on some damaged ones."""

from __future__ import annotations

import datetime as dt
import io
from collections.abc import Callable
from functools import partial
from typing import Any

from ..._base.errors import InputError
from ._grid import Grid, check_span, check_unpacked

MAX_XLS_BYTES = 128 * 1024**2
# A stored date below this is a length of time, or a time past midnight.
_LONGEST_DAYS = 32


def xls_sheets(data: bytes, source: str) -> dict[str, tuple[bool, Callable[[], Grid]]]:
    import xlrd

    if len(data) > MAX_XLS_BYTES:
        raise InputError(f"{source}: an XLS file may have {MAX_XLS_BYTES:,} bytes at most")
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(f"{source}: the workbook is protected by a password; save it without one")
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype != xlrd.XL_CELL_DATE:
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        if cell.value < _LONGEST_DAYS:
            return dt.timedelta(days=cell.value)
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment if cell.value % 1 else moment.date()

    def read(sheet: Any) -> Grid:
        rows = [[*map(value, row), *[""] * (sheet.ncols - len(row))] for row in sheet.get_rows()]
        check_unpacked(sum(len(cell) for row in rows for cell in row if isinstance(cell, str)), source)
        return Grid(
            source,
            rows.copy,
            merges=[(top + 1, left, end, right - 1) for top, end, left, right in sheet.merged_cells],
            hidden_rows={row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden},
            hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
        )

    sheets: dict[str, tuple[bool, Callable[[], Grid]]] = {}
    height = 0
    for sheet in book:
        # Every sheet stays loaded, so they share the limit.
        check_span(height := height + sheet.nrows, sheet.ncols, source)
        sheets[sheet.name] = not sheet.visibility, partial(read, sheet)
    return sheets
