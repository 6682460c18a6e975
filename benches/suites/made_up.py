"""The default search on generated cases."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import generated, jobs
from ..generated import DEPOT_RULES, RULES
from ..jobs import Keywords
from ..scoring import cost_gap, front_gap
from ..suite import CHEAPEST, FIRST, GAPS, MEMORY, PLANS, RATE, SECONDS, Case, Column, suite

DEPOT_CASES = 44


def _ruled(rule: str, customers: int, balance: str | None) -> Keywords:
    return generated.under_rule(rule, customers) | {"balance": balance}


@suite(*GAPS, SECONDS)
def depots() -> Iterator[Case]:
    """The cheapest plan under mixed rules at the default budget, against routing every change of depots."""
    random = np.random.default_rng(0)
    for seed, size in enumerate(np.geomspace(20, 2000, DEPOT_CASES)):
        customers = round(size)
        sites = 100 if seed >= DEPOT_CASES - 2 else round(8 * min(12.5, size / 12) ** random.random())
        rules = sorted(
            {DEPOT_RULES[seed // 2 % 10], *map(str, random.choice(DEPOT_RULES, random.integers(3)))}
        )
        towns = (seed + 1) // 2 % 2 != seed // 20 % 2
        name = f"{customers}x{sites} {'towns' if towns else 'scattered'} {'+'.join(rules)}"
        group = "20 to 200 customers" if customers <= 200 else "201 to 2,000 customers"
        load = partial(generated.depot_choice, customers, sites, rules, towns, seed)
        yield Case(group, name, load, None, slow=("slow.every_change_of_depots", {}))


@suite(*GAPS, CHEAPEST)
def rules() -> Iterator[Case]:
    """Each rule at 200 to 2,000 customers, for cost and for fronts. Meant for `--beside COMMIT@3`."""
    for rule in ("plain", "fleet", "windows", "wages", "trips", "pickups", "breaks", "skips", "all"):
        # In this order, each half has both objectives, and small and large cases.
        for customers, balance in (
            (200, None),
            (200, "range"),
            (2000, None),
            (2000, "range"),
            (1000, "range"),
            (700, None),
        ):
            name, gap = f"{customers} {'front' if balance else 'cost'}", front_gap if balance else cost_gap
            yield Case(rule, name, partial(_ruled, rule, customers, balance), 1 + customers / 400, gap)


@suite(Column("Share of the plain problem's steps", "share", "{:.0f}%"), RATE)
def steps() -> Iterator[Case]:
    """Steps a second under each rule, as a share of the plain problem's, on one thread."""
    for rule, (customers, balance) in itertools.product(
        RULES, ((200, None), (300, None), (1000, "range"), (800, "range"))
    ):
        options = {"plain": _ruled("plain", customers, balance)}
        name, load = (
            f"{customers} {'front' if balance else 'cost'}",
            partial(_ruled, rule, customers, balance),
        )
        yield Case(rule, name, load, 2, job="jobs.share_of_steps", options=options)


@suite(*GAPS, FIRST)
def shapes() -> Iterator[Case]:
    """Awkward shapes in 2 s: shared addresses, no van to spare, few open arcs, and no geometry."""
    kinds = {
        "300 orders at one address": partial(generated.few_addresses, 1, 300),
        "100 orders at each of five": partial(generated.few_addresses, 5, 100),
        "No van to spare": partial(generated.no_van_to_spare, 10),
        "Few open arcs": partial(generated.few_open_arcs, 6, 10),
        "No geometry": partial(generated.no_geometry, 40),
    }
    for (group, make), seed in itertools.product(kinds.items(), range(6)):
        yield Case(group, str(seed), partial(make, seed), 2)


@suite(*GAPS, FIRST)
def own_vans() -> Iterator[Case]:
    """Ten depots with their own vans and 8% to spare, against a planted plan, at 1 s for 1,000 customers."""
    hours = {"vehicle_capacity": 1000.0, "max_route_time": 480.0, "service_time": 15.0}
    for customers in (2500, 8000):
        kinds = {"loads": {}, "bulky loads": {"vehicle_capacity": 50.0}, "hours": hours}
        kinds["windows"] = {"time_windows": generated.under_rule("windows", customers)["time_windows"]}
        for (kind, rules), towns, seed in itertools.product(kinds.items(), (False, True), range(2)):
            name, load = (
                f"{kind}{' in towns' * towns} {seed}",
                partial(generated.own_vans, customers, rules, towns, seed),
            )
            yield Case(f"{customers:,} customers", name, load, customers / 1000)


def _with_late_orders(rule: str) -> Keywords:
    """Half the routes of a plan that lacks the last five customers are locked."""
    case = _ruled(rule, 205, None)
    routes, vehicles = jobs.solve(generated.part_of(case, range(10), np.arange(200)), None, iterations=10**5)[
        "plans"
    ][0]
    return case | {"locked_routes": list(zip(vehicles, routes, strict=True))[::2]}


@suite(*GAPS)
def late_orders() -> Iterator[Case]:
    """Five more orders for 200 customers with half their routes locked, in 1 s."""
    for rule in ("plain", "windows", "fleet", "all"):
        yield Case("Late orders", rule, partial(_with_late_orders, rule), 1)


@suite(FIRST, Column("Overrun, s", "overrun", "{:.2f}", max), PLANS, RATE, MEMORY)
def sizes() -> Iterator[Case]:
    """Fronts for 100 to 100,000 customers in 4 s: the first plan, how the limit is kept, speed and memory."""
    for customers in (100, 1000, 10_000, 100_000):
        yield Case(f"{customers:,} customers", "plain", partial(generated.plain, customers), 4)
    long_routes = generated.plain(3000, 2) | {"vehicle_capacity": 16_000.0}
    yield Case("Routes of 1,000 stops", "plain", long_routes.copy, 4)


@suite(Column("Times one thread's steps", "gain", "{:.2f}"))
def threads() -> Iterator[Case]:
    """What further threads gain, in 2 s."""
    for customers in (200, 5000):
        load = partial(generated.plain, customers)
        yield Case(f"{customers:,} customers", "plain", load, 2, job="jobs.gain_of_threads")
