"""Finds the header and the data rows among a sheet's titles, blank rows and totals."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from ..._base.errors import InputError
from ..._base.limits import MAX_NODES
from ..cells._grid import Grid, Row
from ..cells._messages import quoted
from ..cells._numbers import is_number
from ..cells._units import is_unit
from ._faults import Faults

MAX_TABLE_ROWS = 2 * MAX_NODES  # a route sheet also has rows for the depots
MAX_TABLE_CELLS = 10_000_000
_TITLE_ROWS = 50


@dataclass(frozen=True)
class Table:
    """Text cells under a header. Every row is as long as the header; `numbers` are the rows' own.

    `merged` has the columns and row numbers of cells that were filled from a merged cell above them.
    """

    source: str
    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    delimiter: str | None
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    merged: dict[int, set[int]] = field(default_factory=dict)

    def place(self, row: int, column: int) -> str:
        name = quoted(self.header[column]) if self.header[column] else column + 1
        return f"{self.source}, row {self.numbers[row]}, column {name}"

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def only(self, rows: Iterable[int]) -> Table:
        kept = list(rows)
        return replace(self, rows=[self.rows[i] for i in kept], numbers=[self.numbers[i] for i in kept])


def find_header(grid: Grid, is_header: Callable[[str], bool]) -> Row:
    """The first row with the most known headers. A title can look like one, but stands alone in its row."""

    def merit(row: Row) -> tuple[bool, int]:
        filled = [cell for cell in row[1] if cell]
        return len(filled) > 1, sum(map(is_header, set(filled)))

    header = max(islice(grid.rows(), _TITLE_ROWS), key=merit, default=None)
    if header is None:
        raise InputError(f"{grid.source}: it is empty")
    return header


def to_table(grid: Grid, is_header: Callable[[str], bool], faults: Faults | None = None) -> Table:
    """With `faults`, a row that does not fit the header is noted there and left out."""
    top, first_header = find_header(grid, is_header)
    top, header = _with_second_row(grid, top, first_header)
    named = max(index for index, cell in enumerate(header) if cell) + 1
    table = Table(grid.source, header[:named], [], [], grid.delimiter, grid.hidden_rows, grid.hidden_columns)
    again, most, too_long = first_header[:named], min(MAX_TABLE_ROWS, MAX_TABLE_CELLS // named), {}
    for number, cells in grid.rows():
        if number <= top or (cells[0] == again[0] and cells[:named] == again) or _is_comment(cells):
            continue
        # Cells past the header's own end mean that an unquoted delimiter has shifted the row.
        if grid.delimiter and any(cells[len(header) :]):
            too_long[number] = len(cells)
            continue
        if len(cells) != named:
            cells = cells[:named] + [""] * (named - len(cells))
        if not table.rows and _holds_units(cells):
            pairs = zip(table.header, (cell.strip("()[]-") for cell in cells), strict=True)
            table.header[:] = [f"{name} ({unit})" if unit else name for name, unit in pairs]
        elif any(cells):
            table.rows.append(cells)
            table.numbers.append(number)
        if len(table.rows) > most:
            raise InputError(
                f"{grid.source}: over the limit of {MAX_TABLE_ROWS:,} rows or {MAX_TABLE_CELLS:,} cells"
            )
    gathered = Faults() if faults is None else faults
    gathered.add_each(
        list(too_long),
        lambda number: (
            f"{grid.source}, row {number}: it has {too_long[number]} cells under a header of "
            f"{len(header)}; put quotation marks round any cell that holds {grid.delimiter!r}"
        ),
        grid.source,
    )
    if faults is None:
        gathered.raise_any()
    _fill_merged(table, grid)
    return table


def _with_second_row(grid: Grid, top: int, header: list[str]) -> Row:
    """Joins a header of two rows, which merged cells show: "Window" over "from" and "to"."""
    if not grid.merges:
        return top, header
    rows = dict(islice(grid.rows(), _TITLE_ROWS + 1))
    for first in (top, top - 1):
        upper, lower = list(rows.get(first, ())), rows.get(first + 1, [])
        merges = [m for m in grid.merges if m.top == first and m.left < len(upper)]
        if merges and sum(map(bool, upper)) > 1 and any(lower) and not any(map(is_number, lower)):
            upper += [""] * (len(lower) - len(upper))
            for merge in merges:
                for column in range(merge.left, min(merge.right + 1, len(upper))):
                    upper[column] = upper[merge.left]
            # In brackets, a group's title completes "from" and does not disturb "Latitude".
            pairs = zip_longest(upper, lower, fillvalue="")
            return first + 1, [
                f"{b} ({a})" if a and b and not is_unit(b) else f"{a} {b}".strip() for a, b in pairs
            ]
    return top, header


def _fill_merged(table: Table, grid: Grid) -> None:
    """Gives every row that a merged cell spans the value that it shows."""
    room = len(table.rows) * len(table.header)
    for merge in grid.merges:
        first, end = bisect_left(table.numbers, merge.top), bisect_right(table.numbers, merge.bottom)
        if end - first > 1 and table.numbers[first] == merge.top and merge.left < len(table.header):
            if (room := room - (end - first)) < 0:
                raise InputError(f"{grid.source}: its merged cells overlap")
            for row in table.rows[first + 1 : end]:
                row[merge.left] = table.rows[first][merge.left]
            table.merged.setdefault(merge.left, set()).update(table.numbers[first + 1 : end])


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(cells[1:])


def _holds_units(cells: list[str]) -> bool:
    units = [cell.strip("()[]-") for cell in cells]
    return any(cells[1:]) and all(map(is_unit, filter(None, units)))
