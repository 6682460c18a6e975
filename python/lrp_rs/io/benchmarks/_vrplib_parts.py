"""Splits a TSPLIB or VRPLIB file into its `KEY : value` entries and the numbers of each section."""

from __future__ import annotations

import re
from array import array
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ..._base.errors import InputError
from ..._base.limits import MAX_ALLOWED_CELLS, MAX_MATRIX_NODES
from ..cells._account import quoted
from ._lines import Line, NumberFile

_KEYWORD = re.compile(r'"?([A-Za-z][A-Za-z_]*)[ \t\u00a0;"]*(:?)(.*)')
_PADDING = ' \t\u00a0;"'
# Each may be one entry for all vehicles, or a section with a line for each.
VEHICLE_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DURATION": "max_time",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_DEPOT": "depot",
}
ALLOWED_CLIENTS = "VEHICLES_ALLOWED_CLIENTS_SECTION"
# How many numbers follow the node's or vehicle's own on a line.
_BY_VEHICLE = {f"{key}_SECTION": 1 for key in VEHICLE_FIELDS}
_BY_NODE = {"NODE_COORD_SECTION": 2, "DISPLAY_DATA_SECTION": 2, "TIME_WINDOW_SECTION": 2}
_BY_NODE |= {"DEMAND_SECTION": 1, "SERVICE_TIME_SECTION": 1, "PRIZE_SECTION": 1}
_SECTIONS = {*_BY_NODE, *_BY_VEHICLE, ALLOWED_CLIENTS, "EDGE_WEIGHT_SECTION", "DEPOT_SECTION"}
_ENTRIES = {*VEHICLE_FIELDS, "NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "SALESMEN", "DISTANCE"}
_ENTRIES |= {"SERVICE_TIME", "NODE_COORD_TYPE", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "DISPLAY_DATA_TYPE"}


def is_vrplib(file: NumberFile) -> bool:
    keywords = (_KEYWORD.match(text) for _, text in islice(file.lines(), 100))
    return any(found and found[1].upper() == "DIMENSION" for found in keywords)


@dataclass
class _Section:
    line: int
    room: int
    # The numbers on each line; None where that varies.
    width: int | None = None
    values: array[float] = field(default_factory=lambda: array("d"))
    line_ends: array[int] = field(default_factory=lambda: array("q"))


class Parts:
    def __init__(self, file: NumberFile) -> None:
        self.file = file
        self.entries: dict[str, Line] = {}
        self.sections: dict[str, _Section] = {}
        self.has_end = False
        self._split()
        self.size = self.count("DIMENSION")

    def _split(self) -> None:
        current = ""
        for number, text in self.file.lines():
            keyword = _KEYWORD.match(text)
            key = keyword[1].upper() if keyword else ""
            if key == "EOF":
                self.has_end = True
                break
            if key.endswith("_SECTION"):
                current, self.sections[key] = key, self._open(key, number)
            elif keyword and key in _ENTRIES:
                value = keyword[3].strip(_PADDING)
                if self.entries.setdefault(key, (number, value))[1] != value and key != "COMMENT":
                    raise self.file.error(number, f"{key} is given twice")
            elif keyword and keyword[2]:
                if self.entries and not re.search("COMMENT|NAME|AUTHOR|SOURCE|DATE|BEST|OPTIM|BKS", key):
                    raise self.file.error(
                        number, f"{quoted(key)} may state a rule, and lrp_rs does not know it"
                    )
            elif current:
                self._add(current, (number, text))

    def _open(self, name: str, line: int) -> _Section:
        if name not in _SECTIONS:
            raise self.file.error(
                line, f"{quoted(name)} states a rule that lrp_rs does not read from this format"
            )
        if name in self.sections:
            raise self.file.error(line, f"{name} is given twice")
        size = self.count("DIMENSION")
        if name in _BY_NODE:
            in_space = name == "NODE_COORD_SECTION" and self.word("EDGE_WEIGHT_TYPE").endswith("_3D")
            width = 1 + _BY_NODE[name] + in_space
            return _Section(line, size * width, width)
        if name == "DEPOT_SECTION":
            return _Section(line, 2 * size)
        if name == "EDGE_WEIGHT_SECTION":
            self.check_matrix_size(line, size)
            return _Section(line, size * size)
        if "VEHICLES" not in self.entries:
            raise self.file.error(line, f"{name} needs VEHICLES, the number of its lines, above it")
        vehicles = self.count("VEHICLES")
        if name in _BY_VEHICLE:
            return _Section(line, 2 * vehicles, 2)
        if vehicles * size > MAX_ALLOWED_CELLS:
            raise self.file.error(
                line, f"with {name}, VEHICLES × DIMENSION may be {MAX_ALLOWED_CELLS:,} at most"
            )
        return _Section(line, vehicles * (size + 1))

    def _add(self, name: str, line: Line) -> None:
        section = self.sections[name]
        values = self.file.numbers(line, section.room - len(section.values))
        if section.width not in (None, len(values)):
            raise self.file.error(line[0], f"expected {section.width} numbers in {name}, not {len(values)}")
        section.values.extend(values)
        if name == ALLOWED_CLIENTS and values:
            section.line_ends.append(len(section.values))

    def check_matrix_size(self, line: int, size: int) -> None:
        if size > MAX_MATRIX_NODES:
            raise self.file.error(line, f"a matrix may have {MAX_MATRIX_NODES:,} rows at most, not {size:,}")

    def __contains__(self, key: str) -> bool:
        return key in self.entries or key in self.sections

    def error(self, key: str, cause: str) -> InputError:
        return self.file.error(
            self.sections[key].line if key in self.sections else self.entries[key][0], cause
        )

    def missing(self, key: str) -> InputError:
        return InputError(f"{self.file.source}: {key} is missing; is the file cut off?")

    def unsupported(self, key: str, known: list[str]) -> InputError:
        if key not in self.entries:
            return self.missing(key)
        return self.error(key, f"{key} must be one of {', '.join(known)}, not {quoted(self.entries[key][1])}")

    def word(self, key: str) -> str:
        return self.entries.get(key, (0, ""))[1].upper()

    @property
    def kind(self) -> str:
        """The TYPE, without the remark that some files put after it."""
        return "".join(self.word("TYPE").split()[:1])

    def number(self, key: str) -> float:
        values = self.file.numbers(self.entries[key], 1) if self.word(key) else None
        if not values:
            raise self.missing(key)
        return values[0]

    def count(self, key: str) -> int:
        value = self.number(key)
        return self.file.count(self.entries[key][0], value, key)

    def numbers(
        self, name: str, expected: int | None = None, counted: str = "DIMENSION"
    ) -> NDArray[np.float64]:
        if name not in self.sections:
            raise self.missing(name)
        values = self.sections[name].values
        if expected not in (None, len(values)):
            needs = f"{counted} {self.count(counted)} needs {expected:,}"
            raise self.error(name, f"{name} holds {len(values):,} numbers, but {needs}")
        return np.asarray(values)

    def rows(self, name: str) -> NDArray[np.float64]:
        """A section with a line for each node or each vehicle, in their order and without their numbers."""
        counted = "VEHICLES" if name in _BY_VEHICLE else "DIMENSION"
        count, width = self.count(counted), self.sections[name].width if name in self else None
        rows = self.numbers(name, count * (width or 0), counted).reshape(count, -1)
        return rows[self._order(name, rows[:, 0], count), 1:]

    def lists(self, name: str) -> list[NDArray[np.float64]]:
        """Likewise, for a section with a list of any length for each vehicle."""
        lines = np.split(self.numbers(name), self.sections[name].line_ends)[:-1]
        order = self._order(name, np.array([line[0] for line in lines]), self.count("VEHICLES"))
        return [lines[index][1:] for index in order]

    def _order(self, name: str, ids: NDArray[np.float64], count: int) -> NDArray[np.intp]:
        what = "node" if name in _BY_NODE else "vehicle"
        if len(absent := np.setdiff1d(np.arange(1, count + 1), ids)):
            raise self.error(name, f"{name} has no line for {what} {absent[0]}")
        if len(ids) > count:
            raise self.error(name, f"{name} has {len(ids):,} lines for {count:,} {what}s")
        return ids.argsort()
