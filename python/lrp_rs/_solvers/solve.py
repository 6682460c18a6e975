"""The one entry to every algorithm."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable

from .._base.checks import flag, instance, seed_value, thread_count, whole
from .._model.front import Front
from .._model.plan import Routes
from .._model.problem import Problem
from .algorithms import AlgorithmName, resolve
from .explain import solve_or_explain
from .run import (
    Algorithm,
    Event,
    Run,
    check_callback,
    check_stop,
    checked_limits,
    interruptible,
    progress_bar,
)
from .start import start_plans
from .support import check_counts_evaluations, check_support


def solve(
    problem: Problem,
    algorithm: AlgorithmName | Algorithm = "hybrid",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    start: Front | Routes | Iterable[Routes] | None = None,
    callback: Callable[[Front], object] | None = None,
    stop: Event | None = None,
    progress: bool = False,
    explain: bool = True,
) -> Front:
    """Searches for the trade-off between cost and balance.

    With no limit, the run stops by itself in a time that suits the problem's size.

    Args:
        algorithm: `"hybrid"`, `"nsga2"`, `"paes"`, `"pesa"`, `"exact"`, `"milp"`, or one with its parameters.
        time_limit: seconds, counted from this call.
        iterations: a limit on the algorithm's own steps. With a seed it fixes the front at any thread count.
        evaluations: a limit on the candidates scored, under which algorithms can be compared. A child is
            one, and so is a step of ruin and recreate. It too fixes the front. The exact methods refuse it.
        threads: default: one for each core.
        start: a plan, a list of plans or a front to begin from. A plan may be a list of routes.
            For "hybrid" it may leave customers out, and the search puts them in. It may break rules, but
            visits no customer twice. A route without its vehicle gets the cheapest that suits it. No plan
            returned is beaten by a feasible one of them.
        callback: gets the front so far, up to ten times a second, and stops the run by returning True.
            It runs on the calling thread, and what it raises reaches the caller.
        stop: a `threading.Event`. Setting it, from any thread, ends the search, which returns the front so
            far. A search that has no plan by then raises `InfeasibleError`.
        progress: show a bar on standard error.
        explain: where there is no plan, spend a few seconds, inside `time_limit`, on what would help.

    Raises:
        InputError: an argument is out of range, or the algorithm cannot take the problem.
        InfeasibleError: no plan exists, or none was found. It holds the closest plan, and remedies.
        Interrupted: Ctrl-C was pressed. It holds the front so far.
    """
    began = time.perf_counter()
    instance("problem", problem, Problem)
    method = resolve(algorithm)
    check_support(problem, method._model)
    time_limit, iterations = checked_limits(time_limit, iterations)
    if evaluations is not None:
        check_counts_evaluations(method.name)
        evaluations = whole("evaluations", evaluations, 1)
        if method.name == "hybrid":
            iterations = min(evaluations, iterations or evaluations)
    check_callback(callback)
    check_stop(stop)
    explain = flag("explain", explain)
    with progress_bar(method.name, flag("progress", progress)) as on_progress:
        run = Run(
            problem=problem,
            algorithm=method.name,
            began=began,
            time_limit=time_limit,
            iterations=iterations,
            evaluations=evaluations,
            seed=seed_value(seed),
            threads=thread_count(threads),
            start=start_plans(problem, start, method._model),
            callback=callback,
            on_progress=on_progress,
            stop=stop,
        )
        with interruptible():
            return solve_or_explain(method, run) if explain else method._solve(run)
