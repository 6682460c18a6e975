"""What given sets of depots cost on given days."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arrays import Floats, node_numbers
from ..._base.checks import shown
from ..._base.errors import InputError
from ..._model.days import GivenDays, checked_days
from ..run import interruptible
from .run import DaysRun, days_run

# A cheapest plan's cost without the opening of depots, and its depots.
Cheapest = tuple[float, list[int]] | None


def score_depots(
    days: GivenDays,
    sets: Iterable[ArrayLike],
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    client: Any = None,
    progress: bool = False,
) -> Floats:
    """What each set of depots costs on each day, as (sets, days); `inf` where no plan was found.

    A cost is the opening cost of the whole set, used or not, plus the other costs of the day's cheapest plan.
    Every set gets the same effort and the same random numbers, so their differences can be trusted further
    than the costs themselves. `max_depots` and `required_depots` are not applied.

    Args:
        days: as in `solve_days`, like the keywords. The limits are for all sets and days together.
        sets: lists of depots, such as today's, and those of a choice and its alternatives.
    """
    began = time.perf_counter()
    checked = checked_days(days)
    opening = checked.problems[0].opening_cost
    if isinstance(sets, str | bytes) or not np.iterable(sets):
        raise InputError(f"sets must be a list of lists of depots, not {shown(sets)}")
    listed = [depot_set(f"sets[{place}]", depots, len(opening)) for place, depots in enumerate(sets)]
    with (
        interruptible(),
        days_run(checked, began, (time_limit, iterations), seed, threads, client, progress) as run,
    ):
        found = cheapest_plans(run, listed)
    costs = [[math.inf if plan is None else plan[0] for plan in row] for row in found]
    fixed = np.array([opening[depots].sum() for depots in listed])
    return np.asarray(np.reshape(costs, (len(listed), len(checked.problems))) + fixed[:, None])


def depot_set(name: str, depots: Any, count: int) -> list[int]:
    listed = node_numbers(
        name, list(depots) if isinstance(depots, set | frozenset) else depots, 1, 0, count - 1
    )
    if not len(listed):
        raise InputError(f"{name} has no depot")
    return sorted(set(listed.tolist()))


def cheapest_plans(run: DaysRun, sets: list[list[int]]) -> list[list[Cheapest]]:
    """By set and day. An empty set leaves each day to choose its own depots."""
    found, raised = _core.score_depots(run, sets)
    if raised is not None:
        raise raised
    assert found is not None
    problems, of_day = run.days.distinct
    return [[found[row * len(problems) + day] for day in of_day] for row in range(len(sets))]
