"""Reads a sheet that does not name the sites on both sides: bare, or with one side, or running numbers."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..._base.limits import MAX_MATRIX_NODES
from ..cells._grid import Grid, Row
from ..cells._numbers import is_number
from ._entries import Entries, cell_fault, first_marks, is_value
from ._found import Found, Nodes
from ._labels import (
    BY_POSITION,
    by_label,
    in_the_tables_order,
    is_counting,
    known_keys,
    label_key,
    match_labels,
    misfit,
)
from ._steps import read_steps
from ._triangles import extent, is_one_triangle

_TITLE_ROWS = 20
_COUNTER = re.compile(r"(V|column_)[0-9]+")


class _Outline:
    """What a first pass shows of a grid: its titles, its top rows, its first columns and its size."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        opening = list(islice(grid.rows(), _TITLE_ROWS))
        if not opening:
            raise InputError(f"{grid.source}: it is empty")
        # A title is text that reaches less than half way across.
        widest = max(extent(cells) for _, cells in opening)
        self.titles: list[str] = []
        for number, cells in opening:
            self.top = number
            reach = extent(cells)
            alone = sum(map(bool, cells)) == 1
            if reach == widest or all(map(is_value, cells)) or (reach > widest / 2 and not alone):
                break
            self.titles.append(" ".join(cells))
        self.indent, self.width, self.height = widest, 0, 0
        self.first_row = cells
        self.leading: list[tuple[int, list[str]]] = []
        shortest = (math.inf, 0)
        for number, cells in self.rows():
            if number > self.top:
                shortest = min(shortest, (len(cells), number))
            start = next(i for i, cell in enumerate(cells) if cell)
            self.indent, self.width = min(self.indent, start), max(self.width, extent(cells))
            self.leading.append((start, cells[start : start + 2]))
            self.height += 1
            if max(self.height, self.width - self.indent) > MAX_MATRIX_NODES + 2:
                raise InputError(f"{grid.source}: a matrix may have {MAX_MATRIX_NODES:,} rows at most")
        self.cut_short = None
        if shortest[0] < self.width:
            cause = f"it has {shortest[0]} cells where others have {self.width}"
            self.cut_short = InputError(f"{grid.source}, row {shortest[1]}: {cause}")

    def rows(self) -> Iterator[Row]:
        return (row for row in self.grid.rows() if row[0] >= self.top)

    def column(self, index: int) -> list[str]:
        """One of the first two columns."""
        return [cells[index - at] if 0 <= index - at < len(cells) else "" for at, cells in self.leading]


def read_plain_sheet(grid: Grid, kind: str, nodes: Nodes, decimal: str | None) -> Found:
    names = known_keys(nodes)
    grid = _without_notes(grid, names)
    if triangle := read_steps(grid, kind, nodes, decimal):
        return triangle
    outline = _Outline(grid)
    left = outline.indent + _has_index_before_labels(outline)
    top_row = (outline.first_row + [""] * outline.width)[left : outline.width]
    first_column = outline.column(left)
    blank_diagonal = not any(map(is_number, outline.column(left + 1)[1:2]))
    has_header, has_labels = _find_labels(top_row, first_column, names, blank_diagonal=blank_diagonal)
    header = top_row[has_labels:]
    if has_header and has_labels and not top_row[-1] and all(top_row[:-1]):
        header = top_row[:-1]  # R writes no cell above the row labels
    shape, left = (outline.height - has_header, len(header)), left + has_labels
    if outline.cut_short and not (has_header or has_labels):
        raise outline.cut_short
    labels = first_column[has_header:] if has_labels else None, header if has_header else None
    rows, columns = (
        match_labels(side, nodes, f"{grid.source}: the {name} labels") if side else None
        for name, side in zip(("row", "column"), labels, strict=True)
    )
    if (rows is None or columns is None) and shape[0] != shape[1]:
        raise misfit(shape, nodes, grid.source)
    how = BY_POSITION if rows is None and columns is None else by_label(shape[0], rows or columns or ())
    rows = rows or columns or in_the_tables_order(shape, nodes, grid.source)
    captions = (*top_row[: has_header and has_labels], *outline.titles)

    def body() -> Iterator[Row]:
        return (
            (number, cells[left : left + shape[1]])
            for number, cells in islice(outline.rows(), has_header, None)
        )

    reader = Entries(
        grid, kind, {decimal} if decimal else first_marks(cells for _, cells in body()), captions
    )
    values = np.full(shape, np.nan)
    for row, (number, cells) in zip(values, body(), strict=True):
        row[: len(cells)] = reader.read(cells, partial(cell_fault, grid, number, left))
    rows, columns = _by_the_diagonal(values, rows, columns or rows, labels)
    if outline.cut_short and not is_one_triangle(values, rows, columns):
        raise outline.cut_short
    return Found(grid.source, values, rows, columns, how, reader.unit, captions)


def _by_the_diagonal(
    values: Floats, rows: list[int], columns: list[int], labels: tuple[list[str] | None, list[str] | None]
) -> tuple[list[int], list[int]]:
    """Running numbers opposite names may be the tables' ids, or only repeat the names' order.

    The diagonal tells, as its entries are all alike.
    """
    if rows != columns and len(values) == len(values.T):
        alike = [len(np.unique(cells)) == 1 for cells in (values.diagonal(), values[rows, columns])]
        for side, other in zip(labels, (columns, rows), strict=True):
            if alike == [True, False] and is_counting(side or ()):
                return other, other
    return rows, columns


def _without_notes(grid: Grid, names: Collection[str]) -> Grid:
    """The grid without the rows of text under its numbers, and the columns of text to their right."""
    last_row = reach = 0
    for count, (number, cells) in enumerate(grid.rows()):
        if count > MAX_MATRIX_NODES + 2 * _TITLE_ROWS:
            raise InputError(f"{grid.source}: a matrix may have {MAX_MATRIX_NODES:,} rows at most")
        ends = (i for i in range(len(cells), 0, -1) if _belongs(cells[i - 1], names))
        if end := next(ends, 0):
            last_row, reach = number, max(reach, end)
    if not last_row:
        return grid
    rows = grid.rows
    return replace(grid, rows=lambda: _cut(rows(), last_row, reach))


def _belongs(cell: str, names: Collection[str]) -> bool:
    return bool(cell) and (is_value(cell) or label_key(cell) in names or bool(_COUNTER.fullmatch(cell)))


def _cut(rows: Iterator[Row], last_row: int, reach: int) -> Iterator[Row]:
    return ((number, cells[:reach]) for number, cells in rows if number <= last_row and any(cells[:reach]))


def _has_index_before_labels(outline: _Outline) -> bool:
    labels = outline.column(outline.indent + 1)[1:]
    return is_counting(outline.column(outline.indent)[1:]) and not any(map(is_value, labels))


def _find_labels(
    top_row: list[str], first_column: list[str], names: Collection[str], *, blank_diagonal: bool
) -> tuple[bool, bool]:
    """Whether the top row is a header, and whether the first column holds labels."""

    def are_labels(cells: list[str]) -> bool:
        known = len(set(cells)) == len(cells) and all(label_key(cell) in names for cell in cells)
        return known or is_counting(cells)

    def are_words(cells: list[str]) -> bool:
        return 2 * sum(not is_value(cell) for cell in cells) > len(cells)

    corner, across, down = top_row[0], top_row[1:], first_column[1:]
    if len(first_column) == len(top_row) + 1 and (are_words(top_row) or are_labels(top_row)):
        return True, are_words(down)
    if len(top_row) == len(first_column) + 1 and (are_words(first_column) or are_labels(first_column)):
        return are_words(across), True
    if not top_row[-1] and top_row[:-1] == down:
        return True, True
    if are_words(across) or are_words(down):
        return are_words(across) or not is_number(corner), are_words(down) or not is_number(corner)
    if is_number(corner):
        return (len(across) == len(names) and are_labels(across) and are_labels(down),) * 2
    # A blank corner belongs to a bare matrix only if the rest of the diagonal is blank too.
    labelled = not is_value(corner) or not blank_diagonal or (are_labels(across) and are_labels(down))
    return labelled, labelled
