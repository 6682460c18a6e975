"""The levers that a problem has, with the likeliest to help first."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..._base.limits import MAX_VALUE
from ..._model.plan import Plan
from ..._model.problem import Problem
from ..._model.route import Route
from . import levers
from .levers import Lever

# More vehicles are tried of so many types.
_TYPES_TRIED = 3
# In the cost of the closest plan's dearest route, so that serving a customer pays wherever it can be done.
_SKIP_PRICE = 2.0


def suspects(problem: Problem, closest: Plan | None) -> list[Lever]:
    """More vehicles come first, as what planners ask about, and then the rules that `closest` breaks."""
    found = [lever for lever in _levers(problem, closest) if lever.targets]

    def rank(lever: Lever) -> int:
        return 0 if lever.rule in ("count", "max_routes") else 1 if closest and lever.needs(closest) else 2

    return sorted(found, key=rank)


def leaving_out(problem: Problem, closest: Plan | None) -> Lever:
    costs = [route.cost for route in closest.routes if route.cost < math.inf] if closest else []
    price = _SKIP_PRICE * max(costs, default=MAX_VALUE) + float(problem.opening_cost.max()) + 1
    stated = np.full(problem.num_customers, math.inf if problem.skip_cost is None else problem.skip_cost)
    locked = {stop for _, route in problem.locked_routes for stop in route}
    due = tuple(node for node in _where(np.isinf(stated), problem.num_depots) if node not in locked)
    return levers.LeaveOut(problem, "skip_cost", due, None, min(price, MAX_VALUE))


def _where(flags: ArrayLike, first: int = 0) -> tuple[int, ...]:
    return tuple((first + np.flatnonzero(flags)).tolist())


def _levers(problem: Problem, closest: Plan | None) -> Iterator[Lever]:
    types, depots = problem._types, problem.num_depots
    for vehicle in _scarce_types(problem, closest):
        yield levers.Count(problem, "count", (vehicle,), 1)
    for rule, size in (("max_routes", problem.num_customers), ("max_depots", depots)):
        yield levers.PlanLimit(problem, rule, _where((getattr(problem, rule) or size) < size), 1)
    yield levers.ShiftEnd(problem, "shift", _where([kind.shift[1] < math.inf for kind in types]), 0)
    yield from _route_limits(problem)
    if problem.time_windows is not None:
        closes = np.isfinite(problem.time_windows[:, 1])
        yield levers.WindowEnd(problem, "time_windows", _where(closes[depots:], depots), 0)
        yield levers.WindowEnd(problem, "time_windows", _where(closes[:depots]), 0)
    if problem.allowed_vehicles is not None and problem.fleet is not None:
        yield levers.Skills(problem, "allowed_vehicles", _where(~problem.allowed_vehicles), None)
    if problem.depot_capacity is not None:
        for measure, room in enumerate(problem.depot_capacity.reshape(depots, -1).T):
            yield levers.DepotRoom(problem, "depot_capacity", _where(np.isfinite(room)), 0, measure)
    for measure in range(problem.num_measures):
        limited = _where([kind.capacity[measure] < math.inf for kind in types])
        yield levers.Capacity(problem, "capacity", limited, 0, measure)
    homes = _where([kind.depot is not None and depots > 1 for kind in types])
    yield levers.HomeDepot(problem, "depot", homes, None)
    yield levers.Locks(problem, "locked_routes", tuple(range(len(problem.locked_routes))), None)
    yield levers.RequiredDepots(problem, "required_depots", problem.required_depots, None)
    yield levers.FewestRoutes(problem, "min_routes", _where(problem.min_routes > 1), 1)


def _route_limits(problem: Problem) -> Iterator[Lever]:
    def unbroken(route: Route) -> float:
        if route.break_start is None:
            return route.time
        back_at_work = route.break_start + problem._types[route.vehicle].break_time
        return max(route.break_start - route.departure, route.end - back_at_work)

    def driving(route: Route) -> float:
        kind, service = problem._types[route.vehicle], np.full(problem.num_customers, problem.service_time)
        work = service[route.stops - problem.num_depots].sum() + kind.reload_time * len(route.reload_starts)
        rest = (
            route.waits.sum() + route.reload_waits.sum() + kind.break_time * (route.break_start is not None)
        )
        return float(route.time - work - rest)

    def limited(rule: str) -> tuple[int, ...]:
        return _where([getattr(kind, rule) not in (None, math.inf) for kind in problem._types])

    time, distance = problem.time_unit, problem.distance_unit
    yield levers.RouteLimit(problem, "max_time", limited("max_time"), 0, lambda route: route.time, time)
    yield levers.RouteLimit(problem, "max_driving_time", limited("max_driving_time"), 0, driving, time)
    yield levers.RouteLimit(
        problem, "max_distance", limited("max_distance"), 0, lambda route: route.distance, distance
    )
    yield levers.RouteLimit(
        problem, "max_stops", limited("max_stops"), 1, lambda route: len(route.stops), None
    )
    yield levers.RouteLimit(problem, "break_after", limited("break_after"), 0, unbroken, time)
    # Nothing says how long a reload would take for a type that makes none.
    reloading = _where([kind.max_trips > 1 for kind in problem._types])
    yield levers.RouteLimit(problem, "max_trips", reloading, 1, lambda route: len(route.trips), None)


def _scarce_types(problem: Problem, closest: Plan | None) -> list[int]:
    """Types with a count, no two alike: those that the closest plan is short of, and then the largest."""
    allowed, blamed = problem.allowed_vehicles, set[int]()
    for broken in closest._broken if closest else ():
        if broken.rule == "allowed_vehicles" and allowed is not None and broken.node is not None:
            blamed.update(_where(allowed[broken.node - problem.num_depots]))
        elif broken.vehicle is not None:
            blamed.add(broken.vehicle)
    types = problem._types
    counted = [index for index, kind in enumerate(types) if kind.count is not None]
    distinct: dict[object, int] = {}
    for index in sorted(counted, key=lambda index: (index in blamed, types[index].capacity), reverse=True):
        skills = None if allowed is None else allowed[:, index].tobytes()
        distinct.setdefault((replace(types[index], name=None, count=None), skills), index)
    return list(distinct.values())[:_TYPES_TRIED]
