"""The other algorithms, and what surrounds a search."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import lrp_rs

from .. import generated, material
from ..jobs import Keywords
from ..scoring import front_gap
from ..suite import CHEAPEST, GAPS, MEMORY, PLANS, SECONDS, Case, Column, suite
from .published import FRONTS

PAPERS = {"NSGA-II": "Nsga2", "PAES": "Paes", "PESA": "Pesa"}
MEMETIC = {f"Memetic {label}": (name, {"memetic": True}) for label, name in PAPERS.items()}
SEARCHES = (
    {"Default search": ("Hybrid", {})} | {label: (name, {}) for label, name in PAPERS.items()} | MEMETIC
)


def _generated(customers: int, depots: int = 10, **keywords: Any) -> Keywords:
    return material.keywords_of(lrp_rs.generate(customers, depots, **{"congestion": 1} | keywords))


@suite(
    SECONDS,
    MEMORY,
    Column("Cheapest plan", "cost", "{:,.0f}"),
    Column("Above the best", "cheapest", "{:.1f}%"),
    Column("Hypervolume", "hypervolume", "{:.3f}"),
)
def evolution() -> Iterator[Case]:
    """Each search on one problem at equal time. `--beside pymoo` adds pymoo's NSGA-II."""
    for customers, seconds in ((100, 3), (1000, 10), (10_000, 45)):
        methods = {label: {"method": method} for label, method in SEARCHES.items()}
        load, peers = partial(_generated, customers), {"pymoo": ("evolution_peers.through_to_pymoo", {})}
        yield Case(f"{customers:,} customers", "generated", load, seconds, variants=methods, peers=peers)


@suite(*GAPS, CHEAPEST, PLANS)
def memetic_fronts() -> Iterator[Case]:
    """The memetic algorithms against the reference fronts, in 10 s, or 60 s for 1,000 customers."""
    methods = {label: {"method": method} for label, method in MEMETIC.items()}
    for name in (*(f"perl-{size}x2" for size in (6, 8, 10, 12)), *FRONTS):
        group, seconds = (
            ("6 to 12 customers", 1) if "perl" in name else ("40 to 1,000", 60 if "1000" in name else 10)
        )
        yield Case(group, name, partial(material.front, name), seconds, front_gap, variants=methods)


@suite(Column("Milliseconds", "seconds", "{:.1f}", lambda times: 1e3 * np.median(times)))
def paper_speed() -> Iterator[Case]:
    """NSGA-II at the paper's settings, with detours. Meant for `--threads 1 --beside pymoo pymoors`."""
    peers = {name: (f"evolution_peers.{name}", {}) for name in ("pymoo", "pymoors")}
    load = partial(material.front, "tuzun-100x10", detours=True)
    yield Case("100 customers", "tuzun-100x10", load, None, options={"method": ("Nsga2", {})}, peers=peers)


@suite(Column("Milliseconds", "milliseconds", "{:.3g}"))
def decoding() -> Iterator[Case]:
    """One evaluation of a random chromosome, on one thread."""
    ways = {
        "detours allowed": (True, {}),
        "detours removed": (False, {}),
        "optimal split": (True, {"split": "optimal"}),
    }
    for customers, (way, (detours, options)) in itertools.product((100, 1000, 10_000), ways.items()):
        load = partial(_generated, customers, allow_detours=detours)
        yield Case(
            f"{customers:,} customers, {way}",
            "generated",
            load,
            None,
            job="timings.evaluation",
            options={"options": options},
        )


@suite(Column("Times one thread's evaluations", "gain", "{:.2f}"))
def evolution_threads() -> Iterator[Case]:
    """What further threads gain the evolutionary algorithms, in 4 s."""
    methods = {label: {"method": SEARCHES[label]} for label in ("NSGA-II", *MEMETIC)}
    for customers in (1000, 10_000):
        yield Case(
            f"{customers:,} customers",
            "generated",
            partial(_generated, customers),
            4,
            job="jobs.gain_of_threads",
            variants=methods,
        )


def _short_routes(customers: int, **rules: Any) -> Keywords:
    return _generated(customers, 2, congestion=1.5, **rules) | {
        "demand": np.ones(customers),
        "vehicle_capacity": 4,
    }


@suite(Column("Proved", "proved", "{:.0f}", sum), SECONDS)
def exact() -> Iterator[Case]:
    """Seconds to a proof with two depots and up to four stops a route, given at most 8 s."""
    series = {
        '`"exact"`': (("Exact", {}), {}, (12, 16, 18)),
        '`"exact"`, cost alone': (("Exact", {}), {"balance": None}, (16, 20)),
        '`Milp("routes")`': (("Milp", {"formulation": "routes"}), {}, (6, 8)),
        '`Milp("routes")`, cost alone': (("Milp", {"formulation": "routes"}), {"balance": None}, (12,)),
        '`Milp("flow")`, cost alone': (("Milp", {"formulation": "flow"}), {"balance": None}, (12, 16)),
        '`Milp("paper")`, cost alone': (("Milp", {"formulation": "paper"}), {"balance": None}, (8,)),
    }
    for label, (method, rules, sizes) in series.items():
        for size in sizes:
            load = partial(_short_routes, size, **rules)
            yield Case(f"{label}, {size} customers", "generated", load, 8, options={"method": method})


@suite(Column("Longest wait, s", "delay", "{:.2f}", max))
def interrupt() -> Iterator[Case]:
    """How long a solve takes to answer Ctrl-C, on up to 10,000 customers and routes of over 1,000 stops."""
    large = {
        "10,000": partial(_generated, 10_000, 50),
        "long routes": partial(_generated, 5000, 2, vehicle_capacity=40_000),
    }
    small = {"18": partial(_generated, 18, 2, vehicle_capacity=130, congestion=1.5)}
    for label, method in (SEARCHES | {'`"exact"`': ("Exact", {}), '`"milp"`': ("Milp", {})}).items():
        for (name, load), moment in itertools.product(
            (large if label in SEARCHES else small).items(), (0.05, 0.1, 1, 1.5)
        ):
            yield Case(
                label,
                f"{name} at {moment} s",
                load,
                moment,
                job="timings.interruption",
                options={"method": method},
            )


@suite(
    PLANS,
    Column("The report, s", "writing", "{:.2f}"),
    Column("`report.html`, MB", "size", "{:.2f}"),
    Column("`load_front`, s", "opening", "{:.2f}"),
)
def reports() -> Iterator[Case]:
    """Writing the results of a front of up to five plans, and opening them again."""
    for customers in (1000, 10_000):
        yield Case(
            f"{customers:,} customers", "plain", partial(generated.plain, customers), 2, job="timings.report"
        )
