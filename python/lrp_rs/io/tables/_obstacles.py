"""Finds the rows that no plan could serve, to name them by their place among the other faults."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.limits import SLACK
from ..._model.fleet import VehicleType
from ..cells._account import quoted
from ..mapping._records import Records
from ._loads import Measures
from ._orders import Needs

# Makes a fault of each marked customer, from a function that gives the cause.
Refuse = Callable[[NDArray[np.bool_], Callable[[int], str]], None]


def capacities(types: Any, default: Any, measures: int) -> Floats | None:
    """A row for each type; None where the caller's values are unfit, which `Problem` will then say."""
    try:
        kinds = [VehicleType()] if types is None else types
        room = np.array([np.broadcast_to(k.capacity or default, measures) for k in kinds], dtype=float)
        room[[kind.count == 0 for kind in kinds]] = 0
        return room if room.max() > 0 else None
    except (AttributeError, TypeError, ValueError, OverflowError):
        return None


def check_needs(
    needs: Needs, rooms: dict[str, Floats | None], measures: Measures, may_skip: Any, refuse: Refuse
) -> None:
    """`rooms` has the vehicles' capacities and the depots', under what a message calls them."""
    allowed, hint = needs.get("allowed_vehicles"), "; to visit it twice, give it two rows"
    if (windows := needs.get("time_windows")) is not None:
        clash = f"has windows, its own or its orders', with no time in common{hint}"
        refuse(windows[:, 1] < windows[:, 0], lambda _: clash)

    def check(verb: str, loads: Floats, what: str, room: Floats) -> None:
        may = allowed if what.startswith("vehicle") else None
        fits = np.zeros(len(loads), dtype=bool) | may_skip | (False if may is None else ~may.any(axis=1))
        distinct, which = np.unique(room, axis=0, return_inverse=True)
        for index, limit in enumerate(distinct):
            is_allowed = may is None or may[:, which.ravel() == index].any(axis=1)
            fits |= ~(loads > limit * SLACK).any(axis=1) & is_allowed

        def cause(at: int) -> str:
            own = room if may is None else room[may[at]]
            most, whose = own[own[:, 0].argmax()], " among those that may serve it" * (len(own) < len(room))
            return (
                f"{verb} {measures.words(loads[at])}, more than the {what} of {measures.words(most)}{whose}"
            )

        refuse(~fits, cause)

    for (verb, key), (what, room) in product((("needs", "demand"), ("returns", "pickup")), rooms.items()):
        if key in needs and room is not None:
            check(verb, needs[key], what, room)


def check_shifts(fleet: Records, types: Sequence[VehicleType], hours: Floats) -> None:
    """`hours` are the depots' windows."""

    def is_outside(kind: VehicleType) -> bool:
        start, end = (0.0, math.inf) if kind.shift is None else kind.shift
        own = hours if kind.depot is None else hours[kind.depot : kind.depot + 1]
        return not np.any((start <= own[:, 1]) & (own[:, 0] <= end))

    def describe(row: int) -> str:
        return f"{fleet.place(row)}: the shift of {quoted(types[row].name)} lies outside the depot's hours"

    fleet.parts[0].account.fault_each(np.flatnonzero(list(map(is_outside, types))), describe, fleet.source)
