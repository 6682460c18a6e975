"""One set of depots for many days."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from .. import generated, material
from ..jobs import Keywords
from ..scoring import front_gap
from ..suite import CHEAPEST, GAPS, MEMORY, Case, Column, suite

VAN = {"capacity": 80, "fixed_cost": 10, "max_trips": 2, "reload_time": 10, "max_time": 300}
TRUCK = {"capacity": 200, "fixed_cost": 40, "distance_cost": 1.3, "count": 1}
RULES = (
    {},
    {"depot_capacity": np.full(5, 200.0)},
    {"fleet": [{"max_stops": 4}]},
    {"max_route_time": 170},
    {"fleet": [VAN, TRUCK], "skip_cost": 45.0},
)


def _shuffled(file: str) -> tuple[list[Keywords], float]:
    """Days that differ only in the order of their customers, so that each is routed apart."""
    case, best = material.location(file)
    orders = (np.random.default_rng(day).permutation(len(case["demand"])) for day in range(5))
    sites = range(len(case["opening_cost"]))
    return [generated.part_of(case, sites, order) | {"balance": "range"} for order in orders], best


def _days(count: int, customers: int, sites: int, region: int, seed: int = 0, **rules: Any) -> list[Keywords]:
    return [day | rules for day in generated.days(count, customers, sites, region, seed)]


@suite(*GAPS, CHEAPEST, Column("Beaten by an alternative", "beaten", "{:.0f}", sum), MEMORY)
def days() -> Iterator[Case]:
    """Equal days against one day's best cost, small ones against every set, and large against long runs."""
    case = partial(Case, job="jobs.solve_days")
    for name in ("50-5-1", "50-5-2", "100-5-1", "100-5-2", "100-10-2", "200-10-1"):
        yield case("Five equal days, 20 s", name, partial(_shuffled, f"prins/coord{name}.dat"), 20)
    for region in range(10):
        load, slow = partial(_days, 4, 25, 5, region, **RULES[region % 5]), ("slow.every_set_of_depots", {})
        yield case("Four days of 25 customers, 3 s", str(region), load, 3, slow=slow)
    for region in range(6):
        load = partial(_days, 20, 250, 20, region, **RULES[2] if region > 3 else {})
        yield case("20 days of 250 customers, 30 s", str(region), load, 30, front_gap)


@suite(
    Column("Saving over the mean day", "over_mean_day", "{:.1f}%"),
    Column("Over one day", "over_one_day", "{:.1f}%"),
)
def days_saving() -> Iterator[Case]:
    """What depots chosen from 12 days save on 30 others, over those of the mean day and of a single day."""
    for region in range(6):
        fresh, mean_day = _days(30, 60, 12, region, 1), generated.mean_day(60, 12, region) | {"balance": None}
        load, options = (
            partial(_days, 12, 60, 12, region, balance=None),
            {"fresh": fresh, "mean_day": mean_day},
        )
        yield Case("60 orders a day", str(region), load, 5, job="jobs.saving_of_days", options=options)
