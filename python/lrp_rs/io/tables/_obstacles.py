"""Finds the rows that no plan could serve, to name them by their place among the other faults."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.limits import SLACK
from ..._model.fleet import VehicleType
from ..cells._messages import quoted
from ._orders import Needs
from ._records import Records


@dataclass(frozen=True)
class Visits:
    """The customers of one problem: their `rows` in the table, and what they need. `day` words its day."""

    records: Records
    rows: NDArray[np.intp]
    names: Sequence[str]
    needs: Needs
    day: str

    def refuse(self, marked: NDArray[np.bool_], cause: Callable[[int], str]) -> None:
        """Spares the customers that may be left out."""
        if self.needs.skip_cost is not None:
            marked = marked & np.isinf(self.needs.skip_cost)

        def describe(at: int) -> str:
            place = self.records.row_place(int(self.rows[at]))
            return f"{place}: {self.day}{quoted(self.names[at])} {cause(at)}"

        self.records.faults.add_each(np.flatnonzero(marked).tolist(), describe, self.records.source)


def capacities(types: Sequence[object] | None, default: object, measures: int) -> Floats | None:
    """A row for each type; None where the caller's values are unfit, which `Problem` will then say."""
    kinds = [VehicleType()] if types is None else types
    if not kinds or not all(isinstance(kind, VehicleType) for kind in kinds):
        return None
    rows = [getattr(kind, "capacity", None) or default for kind in kinds]
    try:
        room = np.array([np.broadcast_to(np.asarray(row, dtype=float), measures) for row in rows])
    except (TypeError, ValueError, OverflowError):
        return None
    room[[getattr(kind, "count", None) == 0 for kind in kinds]] = 0
    return room if room.max() > 0 else None


def check_loads(visits: Visits, room: Floats | None, depot_room: Floats | None, units: Sequence[str]) -> None:
    """`units` has the words that follow an amount in each measure."""

    def shown(amounts: Floats) -> str:
        return " and ".join(f"{amount:,.12g}{unit}" for amount, unit in zip(amounts, units, strict=True))

    def check(verb: str, loads: Floats, limits: Floats, allowed: NDArray[np.bool_] | None, what: str) -> None:
        fits = np.zeros(len(loads), dtype=bool)
        distinct, which = np.unique(limits, axis=0, return_inverse=True)
        for index, limit in enumerate(distinct):
            may = True if allowed is None else allowed[:, which.ravel() == index].any(axis=1)
            fits |= may & ~(loads > limit * SLACK).any(axis=1)

        def cause(at: int) -> str:
            own = limits if allowed is None else limits[allowed[at]]
            whose = "" if len(own) == len(limits) else " among those that may serve it"
            return (
                f"{verb} {shown(loads[at])}, more than the {what} of {shown(own[own[:, 0].argmax()])}{whose}"
            )

        visits.refuse(~fits & (True if allowed is None else allowed.any(axis=1)), cause)

    for verb, loads in (("needs", visits.needs.demand), ("returns", visits.needs.pickup)):
        if loads is not None and room is not None:
            check(verb, loads, room, visits.needs.allowed_vehicles, "vehicle capacity")
        if loads is not None and depot_room is not None:
            check(verb, loads, depot_room, None, "largest depot capacity")


def check_orders_agree(visits: Visits) -> None:
    """One visit serves all of a customer's orders."""
    windows, allowed = visits.needs.time_windows, visits.needs.allowed_vehicles
    hint = "; to visit it twice, give it two rows"
    if windows is not None:
        # Even a customer that may be left out needs a window that does not end before it starts.
        every = replace(visits, needs=Needs())
        every.refuse(
            windows[:, 1] < windows[:, 0],
            lambda _: f"has windows, its own or its orders', with no time in common{hint}",
        )
    if allowed is not None:
        visits.refuse(allowed.sum(axis=1) == 0, lambda _: f"has orders that no one vehicle may carry{hint}")


def check_shifts(fleet: Records, types: Sequence[VehicleType], hours: Floats) -> None:
    """`hours` are the depots' windows."""

    def is_outside(kind: VehicleType) -> bool:
        start, end = (0.0, math.inf) if kind.shift is None else kind.shift
        own = hours if kind.depot is None else hours[[kind.depot]]
        return not np.any((start <= own[:, 1]) & (own[:, 0] <= end))

    fleet.faults.add_each(
        [row for row, kind in enumerate(types) if is_outside(kind)],
        lambda row: (
            f"{fleet.row_place(row)}: the shift of {quoted(types[row].name)} lies outside the depot's hours"
        ),
        fleet.source,
    )
