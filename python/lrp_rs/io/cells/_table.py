"""Finds the header among a sheet's titles, and the rows of data under it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, zip_longest
from operator import itemgetter
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_NODES
from ._account import Account, Choice, listed, nearest, quoted
from ._column import Column, Rows
from ._grid import MAX_CELLS, Grid, texts
from ._headers import label_key, simplified, without_unit
from ._numbers import is_number
from ._units import is_unit

MAX_ROWS = 2 * MAX_NODES  # a route sheet also has rows for the depots
_TITLE_ROWS = 50


@dataclass(frozen=True, eq=False)
class Table:
    """`numbers` are the rows' own, and `too_long` those with cells past the header's end, and how many."""

    source: str
    columns: list[Column]
    numbers: Rows
    top: int = 0
    hidden_rows: Collection[int] = ()
    too_long: dict[int, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def header(self) -> list[str]:
        return [column.title for column in self.columns]

    @cached_property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    def take(self, rows: Rows) -> Table:
        return replace(
            self, columns=[column.take(rows) for column in self.columns], numbers=self.numbers[rows]
        )

    def keep(self, marked: Sequence[bool] | np.ndarray) -> Table:
        return self if np.all(marked) else self.take(np.flatnonzero(marked))

    def matching(self, wanted: str) -> list[Column]:
        """The columns headed `wanted`: exactly if there are any, otherwise ever more loosely."""
        key = simplified(wanted)
        tests: list[Callable[[str], bool]] = [
            lambda title: title == wanted,
            lambda title: label_key(title) == label_key(wanted),
            lambda title: bool(key) and simplified(title) == key,
            lambda title: title.startswith(f"{wanted} (") or (bool(key) and without_unit(title)[0] == key),
        ]
        return next(filter(None, ([c for c in self.columns if test(c.title)] for test in tests)), [])

    def find(self, wanted: str) -> Column:
        found = self.matching(wanted)
        if len(found) > 1:
            raise InputError(f"{self.source}: {quoted(wanted)} may mean {listed(c.title for c in found)}")
        if not found:
            known = f"the headers are {listed(self.header)}{nearest(wanted, self.header, 0.4)}"
            raise InputError(f"{self.source}: no column is headed {quoted(wanted)}; {known}")
        return found[0]

    def checked(self, account: Account, hidden_rows: str | None) -> Table:
        """Without the rows that do not fit the header, which are faults, and any hidden ones to skip."""
        sizes = self.too_long
        shifted = np.isin(self.numbers, list(sizes))
        advice = f"put quotation marks round any cell that holds {self.columns[0].delimiter!r}"
        account.fault_each(
            np.unique(self.numbers[shifted]),
            lambda n: f"{self.source}, row {n}: it has {sizes[n]} cells, more than the header; {advice}",
            self.source,
        )
        hidden = np.isin(self.numbers, list(self.hidden_rows))
        if hidden.any() and hidden_rows is None:
            account.doubt(
                self.source,
                f"{hidden.sum():,} hidden or filtered rows, the first row {self.numbers[hidden][0]}",
                Choice("they count", "hidden_rows", "keep"),
                Choice("they do not", "hidden_rows", "skip"),
            )
        elif hidden.any():
            account.note(
                f"Hidden rows are {'left out' if hidden_rows == 'skip' else 'read like the others'}."
            )
        return self.keep(~shifted & ~(hidden & (hidden_rows == "skip")))


def find_header(grid: Grid, merit: Callable[[str], int]) -> tuple[int, list[str]]:
    """The first row with the most known headers. A title can look like one, but stands alone in its row."""
    opening = list(islice(grid.rows(), _TITLE_ROWS if grid.first else 1))
    if not opening:
        raise InputError(f"{grid.source}: it is empty")
    return max(opening, key=lambda row: (sum(map(bool, row[1])) > 1, sum(map(merit, set(row[1]) - {""}))))


def to_table(grid: Grid, top: int | None, account: Account, most: int | None = None) -> Table:
    """The filled rows under row `top`, or about the first `most`. An unheaded column has its number."""
    raw, first = iter(grid.raw()), grid.first if top is None else top + 1
    if top is None:
        header = [""] * max((len(cells) for _, cells in islice(grid.rows(), _TITLE_ROWS)), default=1)
    elif top < grid.first or not any(header := texts(next(islice(raw, top - grid.first, None), []))):
        raise InputError(f"{grid.source}: row {top} is empty, so it is not the header")
    width, lead = len(header), next((index for index, title in enumerate(header) if title), 0)
    values: list[list[Any]] = [[] for _ in header]
    numbers, too_long = list[int](), dict[int, int]()
    # Rows become columns a block at a time, which spares the garbage collector.
    while len(numbers) < (most or MAX_ROWS + 1) and (block := list(islice(raw, most or 500))):
        own: Sequence[int] = range(first, first := first + len(block))
        if set(map(len, block)) != {width} or not all(texts(list(map(itemgetter(lead), block)))):
            filled = {number: row for number, row in zip(own, block, strict=True) if any(texts(row))}
            # Cells past the header's own end mean that an unquoted delimiter has shifted the row.
            too_long |= {
                n: len(row) for n, row in filled.items() if grid.delimiter and any(texts(row[width:]))
            }
            own, block = list(filled), [[*row, *[""] * (width - len(row))] for row in filled.values()]
        numbers += own
        for column, more in zip(values, zip(*block, strict=False), strict=False):
            column += more
        if len(numbers) > MAX_ROWS or len(numbers) * width > MAX_CELLS:
            raise InputError(f"{grid.source}: over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
    rows, uses, columns = np.array(numbers, dtype=np.intp), Counter(header), []
    for index, (title, cells) in enumerate(zip(header, values, strict=True)):
        name = f"{title} [{index + 1}]" if title and uses[title] > 1 else title or str(index + 1)
        columns.append(
            Column(name, grid.source, cells, rows, account, grid.delimiter, index in grid.hidden_columns)
        )
    return _with_merges(Table(grid.source, columns, rows, top or 0, grid.hidden_rows, too_long), grid)


def _with_merges(table: Table, grid: Grid) -> Table:
    """Gives every row that a merged cell spans the value that it shows."""
    room, merged = len(table) * len(table.columns), [set[int]() for _ in table.columns]
    for top, left, bottom, _ in grid.merges:
        first, end = table.numbers.searchsorted([top, bottom + 1])
        if end - first > 1 and table.numbers[first] == top and left < len(table.columns):
            if (room := room - (end - first)) < 0:
                raise InputError(f"{grid.source}: its merged cells overlap")
            values = table.columns[left].raw
            values[first:end] = [values[first]] * (end - first)  # type: ignore[index]
            merged[left].update(table.numbers[first + 1 : end].tolist())
    pairs = zip(table.columns, merged, strict=True)
    return replace(
        table, columns=[replace(column, merged=rows) if rows else column for column, rows in pairs]
    )


def tidied(table: Table, grid: Grid) -> Table:
    """Without comments and repeats of the header, and with a second header row or a row of units joined."""
    opening = dict(islice(grid.rows(), _TITLE_ROWS + 1))
    header, keep = (
        (opening.get(table.top) or table.header)[: len(table.columns)],
        np.ones(len(table), dtype=bool),
    )
    lead, titles = next(index for index, cell in enumerate(header) if cell), table.header

    def cells(row: int) -> list[str]:
        return texts([column.raw[row] for column in table.columns])

    # Most tables have no such row, which shows at a glance.
    joined = "".join([value for value in table.columns[lead].raw if type(value) is str])
    if "#" in joined or header[lead] in joined:
        for row, cell in enumerate(table.columns[lead].cells):
            if cell == header[lead] or cell[:1] == "#":
                own = cells(row)
                keep[row] = own[: len(header)] != header and not (cell[0] == "#" and not any(own[lead + 1 :]))
    follows = len(table) > 0 and table.numbers[0] == table.top + 1
    for first in (table.top, table.top - 1)[not follows :]:
        upper, lower = list(opening.get(first, ())), opening.get(first + 1, [])
        spans = [(left, right) for top, left, _, right in grid.merges if top == first and left < len(upper)]
        if spans and sum(map(bool, upper)) > 1 and any(lower) and not any(map(is_number, lower)):
            for left, right in spans:
                upper[left : right + 1] = [upper[left]] * len(upper[left : right + 1])
            # In brackets, a group's title completes "from" and does not disturb "Latitude".
            tiers = zip_longest(upper, lower, fillvalue="")
            both = [f"{b} ({a})" if a and b and not is_unit(b) else f"{a} {b}".strip() for a, b in tiers]
            titles = [new or old for new, old in zip_longest(both[: len(titles)], titles)]
            keep[:1] &= first != table.top
            break
    units = [cell.strip("()[]-") for cell in cells(int(keep.argmax()))] if keep.any() else []
    if any(units[1:]) and all(map(is_unit, filter(None, units))):
        titles = [f"{title} ({unit})" if unit else title for title, unit in zip(titles, units, strict=True)]
        keep[keep.argmax()] = False
    pairs = zip(table.columns, titles, strict=True)
    columns = [column if column.title == title else replace(column, title=title) for column, title in pairs]
    return replace(table, columns=columns).keep(keep)
