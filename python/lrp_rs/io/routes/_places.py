"""Tells which place a row of a sheet of routes means, by its name, id or node."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from ..._base.csv import as_text
from ..._model.problem import Problem
from ..cells._finder import Finder
from ..cells._headers import label_key, simplified
from ._columns import Columns
from ._headers import AT_DEPOT, PLACE


def _squeezed(text: str) -> str:
    return " ".join(text.split())


def _loosely(text: str) -> str:
    """A label without what retyping or a spreadsheet changes: case, typography and leading zeros."""
    plain = _squeezed(label_key(text).replace("'", ""))
    return plain.lstrip("0") or plain[:1]


def _labels(labels: Sequence[str], *, as_written: bool) -> Finder:
    """Finds a label as our CSV sheets write it, else as given, else loosely."""
    written = [(lambda label: _squeezed(as_text(label)), _squeezed)] * as_written
    return Finder([labels], "", [*written, (_squeezed, _squeezed), (_loosely, _loosely)])


class Directory:
    """What a problem calls its places and vehicle types. One serves all the sheets of a file."""

    def __init__(self, problem: Problem, *, as_written: bool) -> None:
        self.problem, self._as_written = problem, as_written
        names = problem.names or [str(node) for node in range(problem.num_depots + problem.num_customers)]
        self.names = _labels(names, as_written=as_written)
        self.ids = _labels(problem.ids or (), as_written=as_written)

    @cached_property
    def types(self) -> Finder:
        return _labels([kind.name or "" for kind in self.problem._types], as_written=self._as_written)


class Places:
    def __init__(self, directory: Directory, columns: Columns) -> None:
        self._columns, self._depots, self._names = columns, directory.problem.num_depots, directory.names
        by_name, by_id = (directory.names, directory.ids), (directory.ids, directory.names)
        self._lookups = {"name": by_name, "id": by_id, "depot": by_name}
        if simplified(columns.header("name")) in PLACE:
            cells = columns.cells("name")
            names, ids = (sum(bool(labels.rows(cell)) for cell in cells) for labels in by_name)
            self._lookups["name"] = by_id if ids > names else by_name

    def find(self, row: int, role: str) -> list[int]:
        text = self._columns.cell(row, role)
        return next(filter(None, (labels.rows(text) for labels in self._lookups[role])), [])

    def is_named(self, row: int) -> bool:
        return bool(self.find(row, "name") or self.find(row, "id"))

    def depot(self, row: int) -> int:
        """The depot in the row's column of depots."""
        text = self._columns.cell(row, "depot")
        found = ([node for node in by.rows(text) if node < self._depots] for by in self._lookups["depot"])
        depots: list[int] = next(filter(None, found), [])
        if len(depots) != 1:
            raise self._columns.error(row, "depot", f"{len(depots) or 'no'} depots are named {text!r}")
        return depots[0]

    def node(self, row: int) -> int:
        """The name leads, as it is what people edit. The id, the node and the kind tell namesakes apart."""
        columns = self._columns
        role = "name" if columns.cell(row, "name") else "id"
        text, number = columns.cell(row, role), columns.cell(row, "node")
        stated = int(number) if re.fullmatch(r"[0-9]{1,9}", number) else None
        if not text:
            if not number:
                raise columns.error(row, "name", "the cell is empty")
            if stated is None or stated >= len(self._names.namings[0]):
                raise columns.error(row, "node", f"the problem has no node {number!r}")
            return stated
        nodes = self._by_name_and_id(row) if role == "name" else self.find(row, "id")
        if not nodes:
            noun = "is named" if role == "name" else "has the id or name"
            raise columns.error(row, role, f"no customer or depot {noun} {text!r}{self._names.hint(text)}")
        if stated is not None and stated in nodes:
            return stated
        kind = simplified(columns.cell(row, "kind"))
        if kind or columns.has("depot"):
            nodes = [node for node in nodes if (node < self._depots) == (kind in AT_DEPOT)] or nodes
        if len(nodes) > 1:
            cause = f"{text!r} names nodes {nodes[0]} and {nodes[1]}; say which in a column 'id' or 'node'"
            raise columns.error(row, role, cause)
        return nodes[0]

    def _by_name_and_id(self, row: int) -> list[int]:
        name, label = self._columns.cell(row, "name"), self._columns.cell(row, "id")
        named, identified = self.find(row, "name"), self._lookups["id"][0].rows(label)
        both = [node for node in named if node in identified]
        if identified and named and not both:
            cause = f"the id {label!r} is that of {self._names.namings[0][identified[0]]!r}, not of {name!r}"
            raise self._columns.error(row, "id", f"{cause}; mend or empty the one that is wrong")
        return both or named or identified
