"""`lrp-rs evaluate`: scores given routes, and lists the rules that they break."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

import numpy as np

from .._base.words import counted
from .._model.plan import Plan
from .._solvers.explain.words import miss_in_words
from ..report._features import features
from ..report._summary import cost_parts, short_listing, summarise
from ..report._units import Units
from ..report._vehicles import vehicle_facts
from ._console import add_print_flags, print_json, print_table, say
from ._inputs import add_input_flags, read_problem
from ._printing import measure_fields
from ._routes import read_plan

if TYPE_CHECKING:
    from ._console import Subparsers

_PLAN_FIELDS = (
    *("cost", "imbalance", "longest", "opening_cost", "vehicle_cost", "distance_cost", "depots"),
    *("time_cost", "overtime_cost", "skip_cost", "skipped", "feasible", "violations"),
)
_ROUTE_FIELDS = (
    *("depot", "load", "distance", "time", "departure", "end", "vehicle", "locked"),
    *("cost", "time_cost", "overtime_cost", "break_start"),
)
_ROUTE_LISTS = ("stops", "arrivals", "waits", "loads", "peak_loads", "reload_starts")
_SHORT_NAMES = {"Opening depots": "depots", "Distance driven": "distance"}
_COLUMN_ORDER = {
    "count": 0,
    "amount": 1,
    "share": 1,
    "distance": 2,
    "duration": 3,
    "moment": 4,
    "money": 5,
    "text": 6,
}


def register(subparsers: Subparsers) -> None:
    summary = "score given routes, such as those driven today"
    parser = subparsers.add_parser(
        "evaluate", help=summary, description=summary, usage="%(prog)s [PROBLEM] --routes FILE [flags]"
    )
    parser.add_argument(
        "--routes",
        required=True,
        metavar="FILE",
        help="a stop sheet or workbook, a .sol, or .json lists of [depot, stop, ...]",
    )
    add_input_flags(parser)
    add_print_flags(parser)
    parser.set_defaults(run=run)


def _print_json(plan: Plan) -> None:
    routes = [
        {
            **{name: getattr(route, name) for name in _ROUTE_FIELDS},
            **{name: np.asarray(getattr(route, name)).tolist() for name in _ROUTE_LISTS},
            "trips": [trip.tolist() for trip in route.trips],
        }
        for route in plan.routes
    ]
    figures = {name: getattr(plan, name) for name in _PLAN_FIELDS}
    print_json({**measure_fields(plan.problem), **figures, "routes": routes})


def _print_routes(plan: Plan) -> None:
    units, has = Units(plan.problem), features(plan.problem)
    facts = [
        fact
        for fact in vehicle_facts(plan.problem)
        if has.fullness or fact.quantity not in ("share", "money")
    ]
    facts.sort(key=lambda fact: _COLUMN_ORDER[fact.quantity])
    rows = [
        [str(vehicle), *(units.text(fact.quantity, fact.of(route)) for fact in facts)]
        for vehicle, route in enumerate(plan.routes, 1)
    ]
    words = [fact.title for fact in facts if fact.quantity == "text"]
    print_table([["Vehicle", *(fact.title for fact in facts)], *rows], words=words)


def _print_text(plan: Plan) -> None:
    problem, units = plan.problem, Units(plan.problem)
    _print_routes(plan)
    say()
    parts = cost_parts(problem, summarise(plan, None, plan.cost))
    costs = ", ".join(
        f"{_SHORT_NAMES.get(name, name.lower())} {units.text('money', cost)}" for name, cost in parts.items()
    )
    say(f"Cost {units.text('money', plan.cost)}: {costs}")
    if plan.skipped:
        say(f"Skips {short_listing([problem.name_of(node) for node in plan.skipped])}")
    say(f"Imbalance {units.workload(plan.imbalance)} ({problem.measure})")
    say(f"Breaks {counted(len(plan.violations), 'rule')}:" if plan.violations else "Keeps every rule.")
    for broken in plan._broken:
        say(f"  {miss_in_words(plan, broken)}")


def run(args: argparse.Namespace) -> None:
    plan = read_plan(args, read_problem(args), args.routes)
    (_print_json if args.json else _print_text)(plan)
