"""Joins orders to their customers, and gathers what each customer needs."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..cells._headers import simplified
from ..matrices._labels import label_key
from ._naming import Finder, naming_columns
from ._records import Records, as_typed

_SAMPLE = 500


def customers_of(orders: Records, customers: Records) -> NDArray[np.intp]:
    """Each order's row among the customers, or -1 where there is a fault."""
    titles = {simplified(title): index for index, title in enumerate(customers.table.header)}
    stated = [index for fit, index in orders.candidates.get("customer", ()) if fit.rank < 0]
    own = [index for _, index in orders.candidates.get("customer", ())]
    named = naming_columns(customers)
    shared = [i for i, title in enumerate(orders.table.header) if titles.get(simplified(title)) in named]
    # An order's own number may look like a customer's, so a bare "ID" is the last resort.
    own = stated or own or shared
    if not own:
        raise orders.missing("customer")
    pairs = []
    for index in own:
        twin = titles.get(simplified(orders.table.header[index]))
        pairs += [(index, other) for other in dict.fromkeys([*([] if twin is None else [twin]), *named])]
    if not pairs:
        raise customers.missing("name")
    keys = {other: Counter(map(label_key, customers.table.column(other))) for _, other in pairs}

    def merit(pair: tuple[int, int]) -> tuple[int, int]:
        cells = (label_key(row[pair[0]]) for row in orders.table.rows[:_SAMPLE] if row[pair[0]])
        uses = [keys[pair[1]][cell] for cell in cells]
        return uses.count(1), sum(map(bool, uses))

    index, best = max(pairs, key=merit)
    # Numbers are looked up in one column only: a mistyped id must not pass for another column's.
    columns = [best, *(other for other in named if other != best and not _is_numbered(customers, other))]
    finder = Finder([list(map(as_typed, customers.table.column(other))) for other in columns], "customer")
    customers.use(customers.column_at(best), "id")
    return np.array(orders.use(orders.column_at(index), "customer").parsed(finder.one, -1), dtype=np.intp)


def _is_numbered(records: Records, index: int) -> bool:
    return any(row[index].isdigit() for row in records.table.rows)


@dataclass
class Needs:
    """What each row of a table asks for, in the problem's units. None is for what no column says."""

    demand: Floats | None = None
    pickup: Floats | None = None
    service_time: Floats | None = None
    skip_cost: Floats | None = None
    time_windows: Floats | None = None
    allowed_vehicles: NDArray[np.bool_] | None = None

    def of(self, rows: NDArray[np.intp]) -> Needs:
        return Needs(**{key: None if value is None else value[rows] for key, value in vars(self).items()})

    def with_orders(self, orders: Needs, customer_of: NDArray[np.intp], count: int) -> Needs:
        """One visit serves all of a customer's orders: their amounts add up, and each one's limits hold."""
        joined = Needs(**vars(self))
        for key in ("demand", "pickup", "service_time", "skip_cost"):
            if (values := getattr(orders, key)) is not None:
                sums = np.zeros((count, *values.shape[1:]))
                np.add.at(sums, customer_of, values)
                own = getattr(self, key)
                setattr(joined, key, sums if own is None else sums + own)
        if orders.time_windows is not None:
            free = np.tile([0.0, math.inf], (count, 1))
            joined.time_windows = windows = free if self.time_windows is None else self.time_windows.copy()
            np.maximum.at(windows[:, 0], customer_of, orders.time_windows[:, 0])
            np.minimum.at(windows[:, 1], customer_of, orders.time_windows[:, 1])
        if orders.allowed_vehicles is not None:
            allowed = np.ones((count, orders.allowed_vehicles.shape[1]), dtype=bool)
            np.logical_and.at(allowed, customer_of, orders.allowed_vehicles)
            joined.allowed_vehicles = (
                allowed if self.allowed_vehicles is None else allowed & self.allowed_vehicles
            )
        return joined
