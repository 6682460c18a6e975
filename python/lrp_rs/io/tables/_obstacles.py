"""Finds the rows that no plan could serve, to name them by their place among the other faults."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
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
        room = np.array(
            [np.broadcast_to(np.asarray(k.capacity or default, dtype=float), measures) for k in kinds]
        )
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
        refuse(
            windows[:, 1] < windows[:, 0],
            lambda _: f"has windows, its own or its orders', with no time in common{hint}",
        )
    for verb, key in (("needs", "demand"), ("returns", "pickup")):
        for what, room in rooms.items() if key in needs else ():
            if room is None:
                continue
            loads, may = needs[key], allowed if what.startswith("vehicle") else None
            fits = np.zeros(len(loads), dtype=bool) | may_skip | (False if may is None else ~may.any(axis=1))
            distinct, which = np.unique(room, axis=0, return_inverse=True)
            for index, limit in enumerate(distinct):
                fits |= ~(loads > limit * SLACK).any(axis=1) & (
                    may is None or may[:, which.ravel() == index].any(axis=1)
                )

            def cause(at: int) -> str:
                own = room if may is None else room[may[at]]  # noqa: B023
                most = measures.words(own[own[:, 0].argmax()]) + " among those that may serve it" * (
                    len(own) < len(room)
                )  # noqa: B023
                return f"{verb} {measures.words(loads[at])}, more than the {what} of {most}"  # noqa: B023

            refuse(~fits, cause)


def check_shifts(fleet: Records, types: Sequence[VehicleType], hours: Floats) -> None:
    """`hours` are the depots' windows."""

    def is_outside(kind: VehicleType) -> bool:
        start, end = (0.0, math.inf) if kind.shift is None else kind.shift
        own = hours if kind.depot is None else hours[kind.depot : kind.depot + 1]
        return not np.any((start <= own[:, 1]) & (own[:, 0] <= end))

    fleet.parts[0].account.fault_each(
        [row for row, kind in enumerate(types) if is_outside(kind)],
        lambda row: (
            f"{fleet.place(row)}: the shift of {quoted(types[row].name)} lies outside the depot's hours"
        ),
        fleet.source,
    )
