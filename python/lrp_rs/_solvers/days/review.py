"""Sets a choice's depots against others at equal effort: the next best, and those of single days."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InfeasibleError, InputError
from ..._model.choices import Choices
from ..._model.days import Days, checked_days
from ..._model.problem import Problem
from .run import days_run
from .score import cheapest_plans, score_depots
from .solve import is_allowed, settled_choices

Depots = tuple[int, ...]
Limits = tuple[float | None, int | None]
_NEXT_BEST, _SINGLE_DAYS = 4, 8
_SHARE_FOR_SINGLE_DAYS = 0.25
# Student's t at 97.5% as a series in one over the degrees of freedom (Abramowitz and Stegun 26.7.5).
# The last term makes it right at one degree too.
_T_SERIES = (1.960, 2.372, 2.823, 2.556, 1.590, 1.405)


@dataclass(frozen=True)
class Difference:
    """How much more a set costs on a day than the chosen one, over the days on which both have a plan.

    `margin` is the half-width of the mean's 95% interval, if the days are a random sample.
    `unserved` counts the days on which only the chosen set has a plan.
    """

    mean: float
    margin: float
    unserved: int

    @property
    def is_within_noise(self) -> bool:
        return not self.unserved and not abs(self.mean) > self.margin


def difference(costs: Floats, base: Floats, weights: Floats) -> Difference:
    both = np.isfinite(costs) & np.isfinite(base)
    unserved = int((np.isinf(costs) & np.isfinite(base)).sum())
    if not weights[both].any():
        return Difference(math.nan, math.inf, unserved)
    shares, extra = weights[both] / weights[both].sum(), costs[both] - base[both]
    mean, freedom = float(shares @ extra), 1 / float(shares @ shares) - 1
    if freedom < 1 - 1e-9:
        return Difference(mean, math.inf, unserved)
    error = math.sqrt(shares @ (extra - mean) ** 2 / freedom)
    return Difference(
        mean, error * sum(term / freedom**power for power, term in enumerate(_T_SERIES)), unserved
    )


@dataclass(frozen=True)
class Review:
    """`costs` has each set's on the choices' days, and `fresh_costs` on days that the search never saw."""

    depots: Depots
    of_single_days: dict[int, Depots]
    weights: Floats
    costs: dict[Depots, Floats]
    fresh_costs: dict[Depots, Floats]
    today: Depots | None = None

    @property
    def fresh_days(self) -> int:
        return len(self.fresh_costs[self.depots])

    def extra(self, depots: Depots) -> Difference:
        return difference(self.costs[depots], self.costs[self.depots], self.weights)

    def fresh_extra(self, depots: Depots) -> Difference:
        return difference(self.fresh_costs[depots], self.fresh_costs[self.depots], np.ones(self.fresh_days))

    def judged(self, depots: Depots) -> Difference:
        """On fresh days where there are any, since the others favour the set that was chosen from them.

        Unserved days count among both.
        """
        own = self.extra(depots)
        if not self.fresh_days:
            return own
        fresh = self.fresh_extra(depots)
        return replace(fresh, unserved=own.unserved + fresh.unserved)

    @property
    def rivals(self) -> list[Depots]:
        """The other sets that do best, best first, and today's."""
        others = {depots: self.judged(depots) for depots in self.costs if depots != self.depots}
        ranked = sorted(others, key=lambda depots: (others[depots].unserved, others[depots].mean))
        return [depots for rank, depots in enumerate(ranked) if rank < _NEXT_BEST or depots == self.today]

    @property
    def rival(self) -> Depots | None:
        return next(iter(self.rivals), None)


def upheld(choices: Choices, found: Review, limits: Limits, **where: Any) -> tuple[Choices, Review]:
    """Where another set is cheaper at equal effort, the choices are made anew with that one."""
    extras = {depots: found.extra(depots) for depots in found.costs if is_allowed(choices._days, depots)}
    gains = {depots: extra.mean for depots, extra in extras.items() if not extra.unserved and extra.mean < 0}
    for winner in sorted(gains, key=gains.__getitem__):
        with contextlib.suppress(InfeasibleError):
            settled = settled_choices(choices, winner, limits, **where)
            used = settled.cheapest().depots
            idle = choices.days[0].opening_cost[sorted(set(winner) - set(used))].sum()
            costs, fresh = (each | {used: each[winner] - idle} for each in (found.costs, found.fresh_costs))
            return settled, replace(found, depots=used, costs=costs, fresh_costs=fresh)
    return choices, found


def _taken_alone(day: Problem, days: Days) -> Problem:
    """The day under the rules on the whole set, which only some of the days may state."""
    certain, most = days.certain_depots, days.max_depots
    if set(day.required_depots) == certain and (day.max_depots or day.num_depots) == most:
        return day
    try:
        return day.replace(required_depots=certain, max_depots=most)
    except InputError:
        # As where it has fewer customers than there are depots to use.
        return day


def review(
    choices: Choices,
    depots: Depots,
    fresh: Sequence[Problem],
    time_limit: float | None,
    iterations: int | None,
    today: Depots | None = None,
    **where: Any,
) -> Review:
    """`where` has the `threads`, `client` and `progress` of `solve_days`."""

    def limits(share: float) -> Limits:
        return time_limit and share * time_limit, iterations and max(round(share * iterations), 1)

    days = choices.days
    picked = np.unique(
        np.linspace(0, len(days) - 1, min(len(days), _SINGLE_DAYS)).round().astype(int)
    ).tolist()
    singles = checked_days([_taken_alone(days[day], choices._days) for day in picked])
    with days_run(singles, time.perf_counter(), limits(_SHARE_FOR_SINGLE_DAYS), choices.seed, **where) as run:
        (found,) = cheapest_plans(run, [[]])
    certain = choices._days.certain_depots
    alone = {
        day: tuple(sorted(certain.union(plan[1]))) for day, plan in zip(picked, found, strict=True) if plan
    }
    alone = {day: own for day, own in alone.items() if len(own) <= choices._days.max_depots}
    others = [choices[0].depots, *(alternative.depots for alternative in choices.alternatives)]
    next_best = [other for other in others if other != depots][:_NEXT_BEST]
    sets = list(dict.fromkeys([depots, *next_best, *alone.values(), *filter(None, [today])]))
    seconds, steps = limits(1 - _SHARE_FOR_SINGLE_DAYS)
    costs = score_depots(
        [*days, *fresh], sets, time_limit=seconds, iterations=steps, seed=choices.seed, **where
    )
    own, others_days = (dict(zip(sets, part, strict=True)) for part in np.hsplit(costs, [len(days)]))
    return Review(depots, alone, choices.weights, own, others_days, today)
