"""A caller's own function as an algorithm of a study."""

from __future__ import annotations

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from .._base.checks import shown
from .._base.errors import InfeasibleError, InputError
from .._model.front import Front, Snapshot
from .._model.plan import Plan, Routes, evaluate
from .._solvers.run import Algorithm, Run

Function = Callable[..., Front | Plan | Iterable[Routes]]
LIMITS = ("time_limit", "iterations", "evaluations")
# As in the core: each snapshot comes after this many times the evaluations of the last.
_HISTORY_GROWTH = 1.15


@dataclass(frozen=True)
class Own(Algorithm):
    """A study's folder keeps only the function's name, so one that was loaded cannot run."""

    name: ClassVar[str] = "own"
    function: str
    _call: Function | None = field(default=None, compare=False)

    @classmethod
    def of(cls, function: Function) -> Own:
        inner = getattr(function, "func", function)
        own = cls(getattr(inner, "__name__", type(inner).__name__), function)
        try:
            inspect.signature(function).bind(None, 0, **{limit: None for limit in LIMITS if own.takes(limit)})
        except TypeError as error:
            raise InputError(f"{own.function} must take (problem, seed): {error}") from None
        return own

    def __repr__(self) -> str:
        return f"the function {self.function}"

    def takes(self, limit: str) -> bool:
        return self._call is not None and limit in inspect.signature(self._call).parameters

    def keeps(self, limit: str) -> bool:
        """A generator is cut off at the time limit or the last evaluation."""
        return self.takes(limit) or (limit != "iterations" and inspect.isgeneratorfunction(self._call))

    def _solve(self, run: Run) -> Front:
        if self._call is None:
            raise InputError(
                f"a saved study holds only the name of {self.function}: give the function itself"
            )
        limits = {key: value for key in LIMITS if self.takes(key) and (value := getattr(run, key))}
        result = self._call(run.problem, run.seed, **limits)
        if isinstance(result, Front):
            front = result
        elif isinstance(result, Plan) or (np.iterable(result) and not isinstance(result, str)):
            front = _front_of([result] if isinstance(result, Plan) else result, run)
        else:
            raise InputError(f"{self.function} must give a Front or plans, not {shown(result)}")
        if front.problem != run.problem:
            raise InputError(f"{self.function} gave a front of another problem")
        return replace(front, algorithm=self.function, seed=run.seed, seconds=run.elapsed)


def _front_of(candidates: Iterable[Any], run: Run) -> Front:
    """Each candidate is an evaluation. Those of a generator are timed as they come, and make a history."""
    is_live, best, history, count = isinstance(candidates, Iterator), list[Plan](), list[Snapshot](), 0
    for count, routes in enumerate(itertools.islice(candidates, run.evaluations if is_live else None), 1):
        is_scored = isinstance(routes, Plan) and routes.problem is run.problem
        plan = routes if is_scored else evaluate(run.problem, routes)
        if plan.feasible and not any(_covers(held, plan) for held in best):
            best = [*(held for held in best if not _covers(plan, held)), plan]
        if is_live and best and count > _HISTORY_GROWTH * (history[-1].evaluations if history else 0):
            history.append(Snapshot(run.elapsed, count, Front.from_plans(best).objectives))
        if is_live and run.elapsed >= (run.time_limit or math.inf):
            break
    if not best:
        raise InfeasibleError("no plan keeps every rule")
    front = Front.from_plans(best)
    earlier = (snapshot for snapshot in history if snapshot.evaluations < count)
    return replace(
        front, evaluations=count, history=(*earlier, Snapshot(run.elapsed, count, front.objectives))
    )


def _covers(one: Plan, other: Plan) -> bool:
    return one.cost <= other.cost and one.imbalance <= other.imbalance
