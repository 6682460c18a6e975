"""One run of an algorithm: the caller's checked request, and the base of every algorithm."""

from __future__ import annotations

import contextlib
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, runtime_checkable

from .. import _core
from .._base.arrays import Ints
from .._base.checks import number, shown, whole
from .._base.errors import InfeasibleError, InputError
from .._model.front import Front, Snapshot
from .._model.plan import Plan, scored
from .._model.problem import Problem

if TYPE_CHECKING:
    from .._core import _Outcome


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a solve.

    Attributes:
        front: the `Front` so far, or the `Choices` of `solve_days`. None where nothing had been found.
    """

    def __init__(self, front: Any = None) -> None:
        super().__init__("the solve was interrupted")
        self.front = front


@runtime_checkable
class Event(Protocol):
    """What `stop` needs of a `threading.Event`. The events of `multiprocessing` have it too."""

    def is_set(self) -> bool: ...


class Stopped(Exception):
    """The caller set `stop`. It is no `InfeasibleError` yet, which would start a search for remedies."""


@contextlib.contextmanager
def interruptible() -> Iterator[None]:
    """Gives a stop without a plan, and a Ctrl-C that comes outside the search, their public exceptions."""
    try:
        yield
    except Stopped:
        raise InfeasibleError("the search was stopped before it had one", False) from None
    except Interrupted:
        raise
    except KeyboardInterrupt:
        raise Interrupted from None


def tick(on_progress: Callable[[float], object] | None, stop: Event | None, share: float) -> None:
    """The core calls this many times a second, and ends the search when it raises."""
    if on_progress is not None:
        on_progress(share)
    if stop is not None and stop.is_set():
        raise Stopped


def checked_limits(time_limit: object, iterations: object) -> tuple[float | None, int | None]:
    seconds = math.inf if time_limit is None else number("time_limit", time_limit, high=math.inf, above=True)
    steps = None if iterations is None else whole("iterations", iterations, 1)
    return None if seconds == math.inf else seconds, steps


def check_callback(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {shown(callback)}")


def check_stop(stop: object) -> None:
    if stop is not None and not isinstance(stop, Event):
        raise InputError(f"stop must be a threading.Event, not {shown(stop)}")


@contextlib.contextmanager
def progress_bar(title: str, visible: bool) -> Iterator[Callable[[float], object] | None]:
    if not visible:
        yield None
        return
    from tqdm import tqdm

    class Bar(tqdm):  # type: ignore[type-arg]
        # tqdm's monitor thread would outlive the solve.
        monitor_interval = 0

    with Bar(total=1.0, desc=title, miniters=0, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
        yield lambda share: bar.update(max(0.0, share - bar.n))
        bar.n = 1.0


@dataclass(frozen=True, kw_only=True)
class Run:
    problem: Problem
    algorithm: str
    began: float
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int
    start: list[Ints]
    callback: Callable[[Front], object] | None
    on_progress: Callable[[float], object] | None
    evaluations: int | None = None
    stop: Event | None = None
    # From an earlier search that found no plan, for a method that meets no plan that breaks a rule.
    closest: Plan | None = None
    # The seconds after which a search that has no plan stops, to leave time for finding out why.
    patience: float | None = None
    # Search even where a quick proof shows that there is no plan, for the sake of the closest.
    despite_obstacles: bool = False

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def front(self, outcome: _Outcome) -> Front | None:
        """The outcome as a front, unless it has no plan."""
        (objectives, plans), proven, history, _ = outcome
        if not plans:
            return None
        return Front(
            problem=self.problem,
            objectives=objectives,
            algorithm=self.algorithm,
            seed=self.seed,
            proven=proven,
            evaluations=history[-1][1],
            seconds=self.elapsed,
            history=tuple(Snapshot(*moment) for moment in history),
            _plans=tuple(plans),
        )

    def show(self, outcome: _Outcome) -> bool:
        """Shows the front so far to the callback, and says whether that asks to stop."""
        if self.callback is None or (front := self.front(outcome)) is None:
            return False
        return bool(self.callback(front))

    def finish(
        self, outcome: _Outcome, raised: BaseException | None = None, cost_bound: float | None = None
    ) -> Front:
        """The run's front, or the exception that stands in its place."""
        front = self.front(outcome)
        if front is not None and cost_bound is not None:
            front = replace(front, cost_bound=min(cost_bound, float(front.objectives[0, 0])))
        if isinstance(raised, KeyboardInterrupt):
            raise Interrupted(front) from None
        if raised is not None and not isinstance(raised, Stopped):
            raise raised
        if front is not None:
            return front
        if self.is_stopped:
            raise Stopped
        met = outcome[3]
        closest = self.closest if met is None else scored(self.problem, met)
        if outcome[1]:
            raise InfeasibleError("a complete search found no plan that keeps every rule", True, closest)
        least = "" if cost_bound is None else f". Any plan costs at least {cost_bound:.8g}"
        raise InfeasibleError(
            f"that is not proved, so allow a larger budget or loosen a rule{least}", False, closest
        )

    def in_core(self, solver: _core.Solver) -> Front:
        show = None if self.callback is None else self.show
        return self.finish(*_core.solve(self.problem._native, solver, self, self.start, self._tick, show))

    def _tick(self, share: float) -> None:
        tick(self.on_progress, self.stop, share)


class Algorithm(ABC):
    """A method of search with its parameters."""

    name: ClassVar[str]

    @property
    def _model(self) -> str:
        """The name of the algorithm whose rules and starts it takes."""
        return self.name

    @abstractmethod
    def _solve(self, run: Run) -> Front: ...

    def _keep(self, **checked: object) -> None:
        """Lets a frozen dataclass hold its parameters as the checks returned them."""
        vars(self).update(checked)
