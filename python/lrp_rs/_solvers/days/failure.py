"""Says which day stands in the way of a choice, and why."""

from __future__ import annotations

from ..._base.errors import InfeasibleError, InputError
from ..._model.problem import Problem
from ..solve import solve
from .run import DaysRun

# The least and the most seconds for finding out why a day has no plan.
_SECONDS = 0.1, 5.0
_DAYS_NAMED = 3
_NOT_PROVED = "that is not proved, so allow a larger budget"


def no_choice(run: DaysRun, unserved: list[int], depots: list[int] | None, proven: bool) -> InfeasibleError:
    """`unserved` are distinct days with no plan under `depots`, or under any where that is None."""
    days = run.days
    dates = [days.distinct[1].index(day) for day in unserved]
    if depots is None:
        return _unserved_day(run, dates[0])
    if dates:
        more = f" and {len(dates) - _DAYS_NAMED:,} more" if len(dates) > _DAYS_NAMED else ""
        names = ", ".join(map(days.name, sorted(dates)[:_DAYS_NAMED]))
        limit = f" within max_depots={days.max_depots}" * (days.max_depots < days.problems[0].num_depots)
        cause = (
            f"no set of depots{limit} serves every day: the nearest, {depots}, has no plan for {names}{more}"
        )
    else:
        cause = f"required_depots are {sorted(days.required_depots)}, and some of them have a route on no day"
    return InfeasibleError(cause if proven else f"{cause}; {_NOT_PROVED}", proven)


def _unserved_day(run: DaysRun, day: int) -> InfeasibleError:
    """A search of that day alone gives the cause, the closest plan and remedies."""
    days, seconds, steps = run.days, None, None
    if run.time_limit is not None or run.iterations is None:
        left = _SECONDS[1] if run.time_limit is None else run.time_limit - run.elapsed
        seconds = min(max(left, _SECONDS[0]), _SECONDS[1])
    else:
        steps = max(run.iterations // len(days.problems), 1)
    problem: Problem = days.problems[day]
    try:
        if days.max_depots < (problem.max_depots or problem.num_depots):
            problem = problem.replace(max_depots=days.max_depots, required_depots=())
        elif problem.required_depots:
            problem = problem.replace(required_depots=())
        solve(
            problem, time_limit=seconds, iterations=steps, seed=run.seed, threads=run.threads, callback=bool
        )
    except InputError as error:
        return InfeasibleError(f"{days.name(day)} cannot be served: {error}", True)
    except InfeasibleError as error:
        cause = f"{days.name(day)} has no plan: {error.args[0]}"
        return InfeasibleError(cause, error.proven, error.closest, error.remedies)
    return InfeasibleError(
        f"{days.name(day)} has a plan by itself, but none was found for all days; {_NOT_PROVED}"
    )
