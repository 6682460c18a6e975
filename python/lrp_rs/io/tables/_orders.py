"""Joins orders to their customers, and gathers what each customer needs."""

from __future__ import annotations

import math
from collections import Counter
from itertools import islice
from typing import Any

import numpy as np

from ..cells._column import Column, Rows
from ..cells._finder import Finder
from ..cells._headers import label_key
from ..mapping._records import Records

# What each row of a table asks for, by the keywords of `Problem`.
Needs = dict[str, Any]


def best_naming(column: Column, namings: list[list[str]]) -> tuple[tuple[float, float], list[str]]:
    """The names that a column's first cells fit best, and the shares that name one customer and any."""
    cells, merits = [cell for cell in islice(column.distinct, 500) if cell] or [""], []
    for key in (str, label_key):
        wanted = list(map(key, cells))
        for naming in namings:
            counts = Counter(filter(set(wanted).__contains__, map(key, naming)))
            uses = [counts[cell] for cell in wanted]
            merits.append(((uses.count(1) / len(uses), sum(map(bool, uses)) / len(uses)), naming))
            if uses.count(1) == len(uses):
                return merits[-1]
    return max(merits, key=lambda merit: merit[0], default=((0, 0), []))


def owners_of(orders: Records, customers: Records) -> Rows:
    """Each order's row among the customers, or -1 where there is a fault."""
    namings = list(customers.namings().values()) or [customers.first("name").typed()]

    def find(column: Column) -> Any:
        _, best = best_naming(column, namings)
        # Numbers are looked up in one column only: a mistyped id must not pass for another column's.
        others = [naming for naming in namings if naming is not best and not any(map(str.isdigit, naming))]
        return Finder([best, *others], "customer").each(column)

    return np.concatenate([find(part["customer"]) for part in orders.parts])


def with_orders(own: Needs, orders: Needs, owner: Rows, count: int) -> Needs:
    """One visit serves all of a customer's orders: their amounts add up, and each one's limits hold."""
    joined = dict(own)
    for key, values in orders.items():
        if key == "time_windows":
            total = joined[key] = np.array(own.get(key, np.tile([0.0, math.inf], (count, 1))))
            np.maximum.at(total[:, 0], owner, values[:, 0])
            np.minimum.at(total[:, 1], owner, values[:, 1])
        elif key == "allowed_vehicles":
            joined[key] = np.array(own.get(key, np.ones((count, values.shape[1]), dtype=bool)))
            np.logical_and.at(joined[key], owner, values)
        else:
            measures = values.reshape(len(owner), -1).T
            sums = np.column_stack([np.bincount(owner, each, count) for each in measures])
            joined[key] = sums.reshape(count, *values.shape[1:]) + own.get(key, 0)
    return joined


def per_customer(cells: list[str], rows: Rows, owner: Rows, count: int) -> list[str]:
    """What a column of the orders in `rows` says for each customer, without repeats."""
    said: list[dict[str, None]] = [{} for _ in range(count)]
    for row, customer in zip(rows.tolist(), owner.tolist(), strict=True):
        said[customer][cells[row]] = None
    return ["; ".join(filter(None, texts)) for texts in said]
