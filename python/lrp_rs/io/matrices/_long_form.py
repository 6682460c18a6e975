"""Reads a table with a row for each pair of sites: origin, destination, and a distance, a time or both."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count, dropwhile, islice

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..._base.limits import MAX_MATRIX_NODES
from ..cells._account import Account, listed, quoted
from ..cells._grid import Grid, Row
from ..cells._headers import label_key
from ._entries import Entries, first_marks
from ._found import Found, Nodes
from ._labels import BY_POSITION, by_label, in_the_tables_order, match_labels
from ._long_headers import KINDS, Layout

MAX_PAIRS = 25_000_000
# Rows are held as text a block at a time. Small blocks spare the garbage collector.
_BLOCK = 500


@dataclass(frozen=True)
class _Column:
    values: Floats
    unit: str | None


class Pairs:
    """All of the table's rows, read once for both kinds of value."""

    def __init__(self, grid: Grid, layout: Layout, account: Account) -> None:
        self.source, self.layout, self._grid = grid.source, layout, grid
        self._faults: dict[str, InputError] = {}
        readers = {kind: self._reader(kind, account.decimal) for kind in KINDS if kind in layout.values}
        labels: defaultdict[str, int] = defaultdict(count().__next__)
        ends: list[NDArray[np.int32]] = []
        parts: dict[str, list[Floats]] = {kind: [] for kind in readers}
        for numbers, columns in self._blocks():
            both = [list(map(labels.__getitem__, columns[index])) for index in layout.ends]
            if "" in labels:
                row = next(n for n, *pair in zip(numbers, *both, strict=True) if labels[""] in pair)
                raise InputError(f"{self.source}, row {row}: the origin or the destination is empty")
            if len(labels) > 2 * MAX_MATRIX_NODES:
                raise InputError(f"{self.source}: a matrix may have {MAX_MATRIX_NODES:,} sites at most")
            ends.append(np.array([numbers, *both], dtype=np.int32))
            for kind in readers.keys() - self._faults.keys():
                try:
                    cells = columns[layout.values[kind]]
                    values = readers[kind].read(cells, partial(self._fault, kind, numbers))
                    parts[kind].append(np.array(values))
                except InputError as fault:
                    self._faults[kind] = fault
        if not ends:
            raise InputError(f"{self.source}: no pairs of sites follow the header")
        self.labels, self.numbers, self.ends = self._in_counting_order(list(labels), np.hstack(ends))
        sound = {kind: reader for kind, reader in readers.items() if kind not in self._faults}
        self._columns = {kind: _Column(np.concatenate(parts[kind]), r.unit) for kind, r in sound.items()}

    def _blocks(self) -> Iterator[tuple[tuple[int, ...], list[tuple[str, ...]]]]:
        """Row numbers and columns. Only a block that is not plainly all pairs is looked at row by row."""
        layout, total = self.layout, 0
        rows = dropwhile(lambda row: row[0] <= layout.top, self._grid.rows())
        while block := list(islice(rows, _BLOCK)):
            if (total := total + len(block)) > MAX_PAIRS:
                raise InputError(f"{self.source}: a table of pairs may have {MAX_PAIRS:,} rows at most")
            numbers, cells = zip(*block, strict=True)
            columns = list(zip(*cells, strict=False))
            whole = set(map(len, cells)) == {layout.width} and all(all(columns[end]) for end in layout.ends)
            if whole and not (layout.header and layout.header[layout.ends[0]] in columns[layout.ends[0]]):
                yield numbers, columns
            elif pairs := list(filter(self._is_pair, block)):
                numbers, cells = zip(*pairs, strict=True)
                yield numbers, list(zip(*cells, strict=False))

    def _is_pair(self, row: Row) -> bool:
        """Not a repeated header, or a note or total that names no two ends."""
        layout, (number, cells) = self.layout, row
        if len(cells) < (needed := 1 + max(*layout.ends, *layout.values.values())):
            if sum(map(bool, cells)) > 1:
                raise InputError(f"{self.source}, row {number}: it has {len(cells)} cells, not {needed}")
            return False
        if any(cells[layout.width :]):
            raise InputError(f"{self.source}, row {number}: it has more cells than the header")
        ends = [cells[end] for end in layout.ends]
        if layout.header and ends == [layout.header[end] for end in layout.ends]:
            return False
        return all(ends) or not layout.is_remark(cells)

    def _reader(self, kind: str, decimal: str | None) -> Entries:
        indices = list(self.layout.values.values())
        opening = islice(self._blocks(), 20)
        marks = {decimal} if decimal else first_marks(columns[i] for _, columns in opening for i in indices)
        return Entries(self._grid, kind, marks, self.layout.captions(kind))

    def _fault(self, kind: str, numbers: tuple[int, ...], place: int, cause: Exception) -> InputError:
        column = self.layout.name(self.layout.values[kind])
        return InputError(f"{self.source}, row {numbers[place]}, column {column}: {cause}")

    @staticmethod
    def _in_counting_order(
        labels: list[str], ends: NDArray[np.int32]
    ) -> tuple[list[str], NDArray[np.int32], NDArray[np.int32]]:
        """Numbers are sorted, so that they can be seen to count."""
        if all(label.isascii() and label.isdigit() for label in labels):
            order = sorted(range(len(labels)), key=lambda i: (len(labels[i]), labels[i]))
            return [labels[i] for i in order], ends[0], np.argsort(order).astype(np.int32)[ends[1:]]
        return labels, ends[0], ends[1:]

    def matrix(self, kind: str, nodes: Nodes) -> Found:
        if kind not in self.layout.values:
            raise InputError(f"{self.source}: {self.layout.why_not(kind)}")
        if kind in self._faults:
            raise self._faults[kind]
        labels, ends = self._spelt_alike(nodes)
        positions = match_labels(labels, nodes, f"{self.source}: the origins and destinations")
        how = BY_POSITION if positions is None else by_label(len(labels), positions).replace("rows", "sites")
        positions = positions or in_the_tables_order((len(labels),) * 2, nodes, self.source)
        used, sites = np.unique(positions, return_inverse=True)
        places = np.full(len(labels), -1, dtype=np.int32)
        places[used] = np.arange(len(used))
        origins, destinations = places[ends]
        kept = np.flatnonzero((origins >= 0) & (destinations >= 0) & (origins != destinations))
        arcs, given = (origins[kept], destinations[kept]), self._columns[kind].values[kept]
        values, listed_arcs = np.full((len(used),) * 2, np.nan), np.zeros((len(used),) * 2, dtype=bool)
        values[arcs], listed_arcs[arcs] = given, True
        if (differs := (values[arcs] != given) & ~(np.isnan(given) & np.isnan(values[arcs]))).any():
            first = int(differs.argmax())
            same = kept[(arcs[0] == arcs[0][first]) & (arcs[1] == arcs[1][first])]
            pair = " to ".join(quoted(labels[end]) for end in ends[:, same[0]])
            rows = listed(self.numbers[same].tolist(), 5).replace("'", "")
            raise InputError(f"{self.source}, rows {rows}: the way from {pair} is given different values")
        depots = sites[nodes.is_depot]
        if _covers(listed_arcs | listed_arcs.T, depots) and not (listed_arcs & listed_arcs.T).any():
            values = np.fmax(values, values.T)
            nodes.account.note("Each pair of sites is given once, so its value holds both ways.")
        elif len(used) < len(labels) and not _covers(listed_arcs, depots):
            strangers = listed([labels[i] for i in np.flatnonzero(places < 0)], 5)
            finding = f"pairs are missing, and no site is named {strangers}, which may be a misspelling"
            nodes.account.doubt(self.source, finding, check="missing-arcs")
        unit, captions = self._columns[kind].unit, self.layout.captions(kind)
        how, sites = f"a row for each pair, {how}", sites.tolist()
        return Found(self.source, values, sites, sites, how, unit, captions)

    def _spelt_alike(self, nodes: Nodes) -> tuple[list[str], NDArray[np.int32]]:
        """Joins the spellings of one label, unless the tables too tell them apart."""
        exact = {name for names in nodes.namings for name in names}
        groups: defaultdict[str, list[str]] = defaultdict(list)
        for label in self.labels:
            groups[label_key(label)].append(label)
        spelling = {
            label: label if len(exact.intersection(group)) > 1 else group[0]
            for group in groups.values()
            for label in group
        }
        index = {label: place for place, label in enumerate(dict.fromkeys(spelling.values()))}
        return list(index), np.array([index[spelling[label]] for label in self.labels], dtype=np.int32)[
            self.ends
        ]


def _covers(given: NDArray[np.bool_], depots: NDArray[np.intp]) -> bool:
    """Whether every arc is given, but for those between depots, which no route takes."""
    covered = given | np.eye(len(given), dtype=bool)
    covered[np.ix_(depots, depots)] = True
    return bool(covered.all())
