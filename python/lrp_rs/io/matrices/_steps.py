"""Reads a triangle without a header, whose rows grow or shrink by one, as a road atlas prints it."""

from __future__ import annotations

from functools import partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ..cells._grid import Grid
from ..cells._headers import label_key
from ._entries import Entries, cell_fault, first_marks, is_value
from ._found import Found, Nodes
from ._labels import BY_POSITION, by_label, known_keys, match_labels
from ._triangles import extent, squared


class _Step(NamedTuple):
    row: int
    left: int
    label: str
    cells: list[str]


def read_steps(grid: Grid, last_row: int, kind: str, nodes: Nodes) -> Found | None:
    """Each row may begin or end with its site's name. None where the sheet is of another form."""
    known, decimal = known_keys(nodes), nodes.account.decimal
    titles: list[str] = []
    steps: list[_Step] = []
    for number, cells in takewhile(lambda row: row[0] <= last_row, grid.rows()):
        step = _step(number, cells)
        if not steps and step.label and not step.cells and label_key(step.label) not in known:
            titles.append(step.label)
            continue
        if steps and (
            abs(len(step.cells) - len(steps[-1].cells)) != 1 or bool(step.label) != bool(steps[0].label)
        ):
            return None
        steps.append(step)
    labels = [step.label for step in steps if step.label]
    size = len(labels) or len(nodes.names)
    if len(steps) < 2 or squared([np.zeros(len(step.cells)) for step in steps], size) is None:
        return None
    reader = Entries(grid, kind, {decimal} if decimal else first_marks(step.cells for step in steps), titles)
    rows = [
        np.array(reader.read(step.cells, partial(cell_fault, grid, step.row, step.left))) for step in steps
    ]
    if (values := squared(rows, size)) is None:
        return None
    named = match_labels(labels, nodes, f"{grid.source}: the labels") if labels else None
    order, how = (named, by_label(size, named)) if named else (list(range(size)), BY_POSITION)
    if len(order) != len(nodes.names):
        return None
    return Found(grid.source, values, order, order, how, reader.unit, tuple(titles))


def _step(number: int, cells: list[str]) -> _Step:
    left, end, label = next(i for i, cell in enumerate(cells) if cell), extent(cells), ""
    if not is_value(cells[left]):
        label = cells[left]
        left = next((i for i in range(left + 1, end) if cells[i]), end)
    elif not is_value(cells[end - 1]):
        label, end = cells[end - 1], end - 1
    return _Step(number, left, label, cells[left:end])
