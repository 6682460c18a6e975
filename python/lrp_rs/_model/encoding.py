"""Routes as callers write them, and a whole plan as the one array that the core takes."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Ints, node_numbers
from .._base.checks import shown, whole
from .._base.errors import InputError
from .route import Route

_RELOAD = -1


def is_pair(route: Any) -> bool:
    """Whether this is `(vehicle, [depot, stop, ...])`."""
    return (
        isinstance(route, tuple | list)
        and len(route) == 2
        and isinstance(route[0], int | float | np.number)
        and (isinstance(route[1], Route | list | tuple | range) or getattr(route[1], "ndim", 0) > 0)
    )


@dataclass(frozen=True)
class PlanCode:
    """In the array a route begins with `depot + vehicle * nodes`, and a reload is -1."""

    depots: int
    nodes: int
    types: int

    def vehicle(self, place: str, value: object) -> int:
        return whole(f"{place}, a place in the fleet,", value, 0, self.types - 1)

    def checked(self, place: str, route: Any, *, keep_vehicle: bool = True) -> tuple[int | None, Ints]:
        """The vehicle, where one is stated, and the nodes of a list, a pair or a Route.

        A list may state its vehicle as a Route does, by that attribute.
        """
        vehicle = getattr(route, "vehicle", None)
        if is_pair(route):
            vehicle, route = route
        listed = route._nodes() if isinstance(route, Route) else route
        nodes = node_numbers(place, listed, 1, 0, self.nodes - 1)
        if not len(nodes) or nodes[0] >= self.depots:
            raise InputError(
                f"{place} must begin with a depot, 0 to {self.depots - 1}, and is {shown(listed)}"
            )
        for other in sorted(set(nodes[nodes < self.depots].tolist()) - {int(nodes[0])}):
            raise InputError(
                f"{place} has depot {other} among its stops: a vehicle reloads only at its own, {nodes[0]}"
            )
        if vehicle is None or not keep_vehicle:
            return None, nodes
        return self.vehicle(f"the vehicle of {place}", vehicle), nodes

    def encode(self, routes: Iterable[tuple[int, ArrayLike]]) -> Ints:
        vehicles, parts = [], [np.empty(0, dtype=np.int64)]
        for vehicle, route in routes:
            vehicles.append(vehicle)
            parts.append(np.asarray(route, dtype=np.int64))
        nodes, begins = np.concatenate(parts), np.cumsum([len(part) for part in parts])[:-1]
        flat = np.where(nodes < self.depots, _RELOAD, nodes)
        flat[begins] = nodes[begins] + np.array(vehicles, dtype=np.int64) * self.nodes
        return flat

    def decode(self, flat: Ints) -> list[tuple[int, Ints]]:
        """Each route's vehicle, and its nodes with the depot again for each reload."""
        begins = (flat != _RELOAD) & (flat % self.nodes < self.depots)
        vehicles, depots = np.divmod(flat[begins], self.nodes)
        nodes = np.where(begins | (flat == _RELOAD), depots[begins.cumsum() - 1], flat)
        spans = itertools.pairwise([*np.flatnonzero(begins).tolist(), len(flat)])
        return [(vehicle, nodes[a:b]) for vehicle, (a, b) in zip(vehicles.tolist(), spans, strict=True)]

    def depots_of(self, flat: Ints) -> set[int]:
        """The depots that have a route."""
        nodes = flat[flat != _RELOAD] % self.nodes
        return set(nodes[nodes < self.depots].tolist())

    def visits(self, flat: Ints) -> Ints:
        """How often each customer is visited."""
        stops = flat[(flat >= self.depots) & (flat < self.nodes)]
        return np.bincount(stops - self.depots, minlength=self.nodes - self.depots)
