"""Quality indicators of a front, given as a (k, 2) array in which both objectives are minimised.

Dominated and repeated points are dropped first. `scale` divides each objective, to make the two
comparable. The first four are the paper's, and each can rank a worse front higher; the last three cannot.
"""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from ._analysis.points import Points, as_pair, as_points, as_scale, non_dominated
from ._base.checks import whole

__all__ = [
    "epsilon",
    "error_ratio",
    "hypervolume",
    "igd_plus",
    "maximum_spread",
    "mean_ideal_distance",
    "spacing",
]


def error_ratio(points: ArrayLike, population: int | None = None) -> float:
    """ER: 1 − distinct non-dominated points / population size. Lower is better.

    Without `population`, `points` is taken to be the whole population.
    """
    given = as_points("points", points)
    count = len(non_dominated(given))
    size = len(given) if population is None else whole("population", population, count)
    return 1 - count / size


def maximum_spread(points: ArrayLike, *, scale: ArrayLike = (1.0, 1.0)) -> float:
    """MS′: the diagonal of the box around the front, so 0 for one point. Higher is better."""
    return float(np.hypot(*np.ptp(_front(points), axis=0) / as_scale(scale)))


def mean_ideal_distance(
    points: ArrayLike, *, ideal: ArrayLike = (0.0, 0.0), scale: ArrayLike = (1.0, 1.0)
) -> float:
    """MID: the mean Euclidean distance to `ideal`, which is in the points' own units. Lower is better."""
    offsets = (_front(points) - as_pair("ideal", ideal)) / as_scale(scale)
    return float(np.hypot(*offsets.T).mean())


def spacing(points: ArrayLike, *, scale: ArrayLike = (1.0, 1.0)) -> float:
    """SM: the sample standard deviation of each point's Manhattan distance to its nearest neighbour.

    It is 0 for one or two points. Lower is better.
    """
    steps = np.abs(np.diff(_front(points), axis=0) / as_scale(scale)).sum(axis=1)
    if not len(steps):
        return 0.0
    # Along a sorted front of two objectives, the nearest point is an adjacent one.
    nearest = np.minimum(np.append(steps, np.inf), np.append(np.inf, steps))
    return float(nearest.std(ddof=1))


def hypervolume(points: ArrayLike, reference: ArrayLike, *, scale: ArrayLike = (1.0, 1.0)) -> float:
    """The area that the front dominates, up to the point `reference`. Higher is better.

    Points beyond `reference` add nothing, and no points give 0.
    """
    corner = as_pair("reference", reference)
    given, divisor = as_points("points", points, may_be_empty=True), as_scale(scale)
    return float(_moocore().hypervolume(given, ref=corner) / divisor.prod()) if len(given) else 0.0


def igd_plus(points: ArrayLike, reference: ArrayLike, *, scale: ArrayLike = (1.0, 1.0)) -> float:
    """IGD+: the mean distance from each point of the front `reference` to the region that `points` dominate.

    Lower is better, and 0 means that every reference point is matched or beaten.
    """
    return float(_moocore().igd_plus(*_scaled(points, reference, scale)))


def epsilon(points: ArrayLike, reference: ArrayLike, *, scale: ArrayLike = (1.0, 1.0)) -> float:
    """Additive epsilon: the least amount to take off both objectives to match all of the front `reference`.

    Lower is better, and it is negative where `points` beat every reference point in both objectives.
    """
    # moocore's looks at every pair. With two objectives, the best match for a reference point is one of
    # the two that lie on either side of the diagonal through it.
    front, targets = _scaled(points, reference, scale)
    after = np.searchsorted(np.subtract(*front.T), np.subtract(*targets.T))
    beside = front[np.clip([after - 1, after], 0, len(front) - 1)]
    return float((beside - targets).max(axis=2).min(axis=0).max())


def _front(points: ArrayLike) -> Points:
    return non_dominated(as_points("points", points))


def _scaled(points: ArrayLike, reference: ArrayLike, scale: ArrayLike) -> tuple[Points, Points]:
    """Measured from the front's first point, so that dividing loses no digits of a large cost."""
    front, targets, divisor = _front(points), as_points("reference", reference), as_scale(scale)
    return (front - front[0]) / divisor, (targets - front[0]) / divisor


def _moocore() -> ModuleType:
    """Imported on first use, which spares every other use of the package the wait."""
    return import_module("moocore")
