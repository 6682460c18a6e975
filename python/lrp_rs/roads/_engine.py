"""What the embedded OSRM and a server share: the questions, the refusals, and how answers are read."""

from __future__ import annotations

import contextlib
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np

from .._base.arrays import Floats
from .._base.errors import InputError
from ._lines import decode

T = TypeVar("T")

# A point that is already on a road is looked for only this far, in metres. OSRM would otherwise choose its
# road anew in each request, by the company that it is in.
_PINNED = 2.0
# OSRM's rounding gives entries a little below zero, in seconds and metres.
_LEAST_ENTRY = -50.0


class Refusal(InputError):
    """OSRM's own "no", with its code, such as NoRoute or TooBig."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class Engine(ABC):
    """`side` is the most origins, and the most destinations, that one table may have."""

    name: str
    side: int

    @abstractmethod
    def _table(self, points: Floats, origins: range, destinations: range, radius: float | None) -> Any: ...

    @abstractmethod
    def _route(self, points: Floats, radius: float) -> Any: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def check_profile(self, spot: Floats) -> None:
        """Raises InputError unless these roads, on which `spot` lies, are for the profile asked for."""

    def fitted(self, work: Callable[[], T]) -> T:
        """Does `work`, with smaller requests each time that a server, which never tells its limits, balks."""
        while True:
            try:
                return work()
            except Refusal as refusal:
                if refusal.code != "TooBig" or self.side <= 2:
                    raise
                self.side //= 2

    def snap(self, points: Floats) -> tuple[Floats, Floats]:
        """Where a table of these points would join the roads, and how many metres away that is."""
        asked = _at_least_two(points)
        answer = self._table(asked, range(1), range(len(asked)), None)
        with self._reading("the places of the sites"):
            rows = [(*found["location"], found["distance"]) for found in answer["destinations"]]
            places = _numbers(rows, len(asked), 3)[: len(points)]
            if not ((np.abs(places[:, :2]) <= (180, 90)).all() and (places[:, 2] >= 0).all()):
                raise ValueError
        return places[:, :2], places[:, 2]

    def table(self, origins: Floats, destinations: Floats) -> tuple[Floats, Floats]:
        """Metres and seconds between points on the roads, with inf where there is no way."""
        points = origins if np.array_equal(origins, destinations) else np.vstack([origins, destinations])
        columns = range(len(points) - len(destinations), len(points))
        answer = self._table(_at_least_two(points), range(len(origins)), columns, _PINNED)
        with self._reading("a table of distances and durations"):
            metres, seconds = (
                _numbers(answer[key], len(origins), len(destinations)) for key in ("distances", "durations")
            )
            no_way = np.isnan(seconds)
            if not np.isfinite(metres + seconds)[~no_way].all():
                raise ValueError
            for values in (metres, seconds):
                values[no_way] = np.inf
                if values.min() < _LEAST_ENTRY:
                    raise ValueError
                np.maximum(values, 0, out=values)
        return metres, seconds

    def route(self, points: Floats) -> object:
        """The answer for the way through points on the roads, which `read_route` reads."""
        return self._route(points, _PINNED)

    def read_route(self, answer: Any, legs: int) -> tuple[Floats, Floats]:
        """The line, and the metres of each leg."""
        with self._reading("a route"):
            route = answer["routes"][0]
            line = decode(route["geometry"], digits=6)
            metres = _numbers([[leg["distance"] for leg in route["legs"]]], 1, legs)[0]
            if not ((np.abs(line) <= (180, 90)).all() and (metres >= _LEAST_ENTRY).all()):
                raise ValueError
        return line, metres

    @contextlib.contextmanager
    def _reading(self, expected: str) -> Iterator[None]:
        try:
            yield
        except (LookupError, TypeError, ValueError, OverflowError, struct.error):
            raise InputError(
                f"{self.name}: the answer does not hold {expected} as OSRM 5.21 and later give them"
            ) from None


def _at_least_two(points: Floats) -> Floats:
    return points if len(points) > 1 else points[[0, 0]]


def _numbers(rows: Any, height: int, width: int) -> Floats:
    """Rows of numbers, with NaN for null. Packing is faster than NumPy's conversion, and refuses text."""
    values, layout = np.empty((height, width)), struct.Struct(f"{width}d")
    for target, row in zip(values, map(list, rows), strict=True):
        try:
            layout.pack_into(target.data, 0, *row)
        except struct.error:
            layout.pack_into(target.data, 0, *[np.nan if value is None else value for value in row])
    return values
