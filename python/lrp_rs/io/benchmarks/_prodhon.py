"""Prodhon's format, in which the Prins, Tuzun and Barreto location-routing sets are published."""

from __future__ import annotations

from array import array
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.limits import MAX_NODES
from ._lines import NumberFile, words

# The format's own text says to truncate, but every published solution rounds up.
WHOLE_HUNDREDTHS = {"distance_scale": 100.0, "distance_rounding": "up"}


class _Stream:
    """The file's numbers in order, whatever lines they stand on."""

    def __init__(self, file: NumberFile) -> None:
        self.file, self.lines = file, file.data_lines()
        self.line = 1
        self.waiting = array("d")

    def take(self, count: int, what: str, *, signed: bool = False) -> NDArray[np.float64]:
        values = array("d")
        while (taken := len(values)) < count:
            if not self.waiting and not self.advance():
                cause = f"the file ends after {taken} of the {count} numbers for {what}; is it cut off?"
                raise self.file.error(self.line, cause)
            part, self.waiting = self.waiting[: count - taken], self.waiting[count - taken :]
            if not signed and min(part) < 0:
                raise self.file.error(self.line, f"{what} cannot be negative, as {min(part):g} is")
            values.extend(part)
        return np.asarray(values)

    def one(self, what: str) -> float:
        return float(self.take(1, what)[0])

    def count(self, what: str) -> int:
        value = self.one(what)
        return self.file.count(self.line, value, what)

    def advance(self) -> bool:
        line = next(self.lines, None)
        if line is not None:
            self.line, self.waiting = line[0], self.file.numbers(line, 8 * MAX_NODES)
        return line is not None


def read_prodhon(file: NumberFile) -> dict[str, Any]:
    stream = _Stream(file)
    n, m = stream.count("the number of customers"), stream.count("the number of depots")
    width = _numbers_per_depot(file, stream.line, m)
    depots = stream.take(m * width, "the depots' coordinates", signed=True).reshape(m, width)[:, :2]
    customers = stream.take(2 * n, "the customers' coordinates", signed=True).reshape(n, 2)
    keywords = {
        "coordinates": np.vstack([depots, customers]),
        "vehicle_capacity": stream.one("the vehicle capacity"),
        "depot_capacity": stream.take(m, "the depot capacities"),
        "demand": stream.take(n, "the demands"),
        "opening_cost": stream.take(m, "the opening costs"),
        "vehicle_cost": stream.one("the cost of a route"),
    }
    flag = stream.one("the closing flag")
    if stream.waiting or stream.advance():
        raise file.error(stream.line, f"more numbers follow than {n} customers and {m} depots need")
    if flag not in (0, 1):
        raise file.error(stream.line, f"the last number must be 0 (whole costs) or 1 (real), not {flag:g}")
    return keywords if flag else keywords | WHOLE_HUNDREDTHS


def _numbers_per_depot(file: NumberFile, header_line: int, depots: int) -> int:
    """Two, or four where each depot's line carries two unused numbers after its coordinates."""
    after_header = (text for number, text in file.data_lines() if number > header_line)
    widths = [len(words(text, 5)) for text in islice(after_header, depots + 1)]
    return 4 if widths == [4] * depots + [2] else 2
