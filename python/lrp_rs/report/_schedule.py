"""A route's times, rounded once so that the page and the sheets agree."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._model.paths import driven_nodes
from .._model.plan import Plan, Route
from .._model.problem import Problem


class Schedule(NamedTuple):
    """When work starts at each place of a route's path, and the waiting before that.

    `rest` is the break: the position in the path that it follows, and when it starts.
    """

    path: list[int]
    starts: list[float]
    waits: list[float]
    rest: tuple[int, float] | None
    end: float


def time_digits(plan: Plan) -> int:
    """Decimals that give the longest route's time five digits: hundredths of a minute in a working day."""
    longest = max((route.time for route in plan.routes), default=0)
    return max(0, 4 - math.floor(math.log10(longest))) if longest > 0 else 2


def schedule(problem: Problem, route: Route, digits: int) -> Schedule:
    path = np.array(driven_nodes(problem, route))
    starts, waits = np.full(len(path), route.end), np.zeros(len(path))
    starts[0] = route.departure
    stops = path >= problem.num_depots
    reloads = np.flatnonzero(~stops[1:-1]) + 1
    starts[stops], waits[stops] = route.arrivals, route.waits
    starts[reloads], waits[reloads] = route.reload_starts, route.reload_waits
    rest = None
    if route.break_leg is not None and route.break_start is not None:
        rest = route.break_leg, round(route.break_start, digits)
    return Schedule(
        path.tolist(),
        starts.round(digits).tolist(),
        waits.round(digits).tolist(),
        rest,
        round(route.end, digits),
    )
