"""The epsilon-constraint method: the cheapest plan, then the cheapest that is fairer, until there is none."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ... import _core
from ..._base.arrays import Floats, Ints
from ..run import Run
from .cuts import Cuts
from .data import Nodes
from .highs import Solver, solving
from .network import Network

if TYPE_CHECKING:
    from ..._core import _Outcome

_SECONDS_BETWEEN_REPORTS = 0.1
# Each cut found late costs a new solve, so a small problem gets them all before the first.
_MAX_ROUTES_JUDGED_AT_ONCE = 5000
# As in the core: differences below these are rounding error.
_ROUNDING, _IMBALANCE_FLOOR = 1e-12, 1e-9


class _Candidate(NamedTuple):
    routes: list[Nodes]
    cost: float
    imbalance: float
    feasible: bool


class Findings:
    """The front so far, in the form that the core's algorithms return."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.objectives, self.plans = _core.checked_front(run.problem._native, run.start)
        self.evaluations = len(run.start)
        self.cost_bound: float | None = None
        self._history: list[tuple[float, int, Floats]] = []
        self._next_report, self._unreported = 0.0, bool(self.plans)

    def offer(self, plan: Ints) -> None:
        self.evaluations += 1
        before = self.objectives
        self.objectives, self.plans = _core.checked_front(self._run.problem._native, [*self.plans, plan])
        if not np.array_equal(before, self.objectives):
            self._history.append((self._run.elapsed, self.evaluations, self.objectives))
            self._unreported = True

    def outcome(self, proven: bool) -> _Outcome:
        earlier = [snapshot for snapshot in self._history if snapshot[1] < self.evaluations]
        now = (self._run.elapsed, self.evaluations, self.objectives)
        return (self.objectives, self.plans), proven, [*earlier, now], None

    def report(self) -> bool:
        """Shows the callback any news, and says whether it asks to stop."""
        if not self._unreported or self._run.elapsed < self._next_report:
            return False
        stop = self._run.show(self.outcome(False))
        self._next_report, self._unreported = self._run.elapsed + _SECONDS_BETWEEN_REPORTS, False
        return stop


class EpsilonConstraint:
    """The program only proposes. The model scores each proposal, and cuts remove those that fail."""

    def __init__(self, run: Run, network: Network, findings: Findings) -> None:
        self._run, self._network, self._findings = run, network, findings
        self._cuts = Cuts(network)
        self._to_beat = math.inf
        self._share_done = 0.0
        self._stopped = False

    def complete(self) -> bool:
        """Runs until the front is complete or the run must stop, and says which."""
        run, data = self._run, self._network.data
        work_step = data.work_step()
        last_cost = 0.0
        self._cuts.judge_all(_MAX_ROUTES_JUDGED_AT_ONCE)
        with solving(self._network.program) as solver:
            for step in itertools.count(1):
                finished, cheapest = self._cheapest(solver)
                if cheapest is None:
                    return finished and self._best_known() is None
                known = self._best_known()
                rival = math.inf if known is None else self._findings.objectives[known, 0]
                # Either would show that one of the solver's proofs was wrong.
                if cheapest.cost > rival * (1 + _ROUNDING) or cheapest.cost < last_cost * (1 - _ROUNDING):
                    return False
                if known is not None:
                    cheapest = self._scored(self._routes(known))
                if run.problem.balance is None or cheapest.imbalance <= _IMBALANCE_FLOOR:
                    return True
                if step == run.iterations:
                    return False
                last_cost, self._to_beat = cheapest.cost, cheapest.imbalance
                self._cuts.part_extremes(cheapest.routes)
                # Where the next imbalance must lie clearly lower, a bound keeps ties out. Else cuts do.
                gap = max(work_step, self._to_beat - data.imbalance_below(self._fairer_below))
                limit = max(0.0, self._to_beat - gap / 2) / data.work.unit
                solver.highs.changeColBounds(self._network.imbalance, 0.0, limit)
                settled = (self._findings.objectives[:, 1] >= self._to_beat).sum()
                self._share_done = max(
                    settled / (len(self._findings.plans) + 1), step / (run.iterations or math.inf)
                )
        raise AssertionError("the loop above has no end")

    def _cheapest(self, solver: Solver) -> tuple[bool, _Candidate | None]:
        """Whether the search finished, and the cheapest plan that is fairer than the last."""
        while not self._tick(solver):
            known = self._best_known()
            start = None if known is None else self._network.binary_values(self._routes(known))
            seconds = math.inf if self._run.time_limit is None else self._run.time_limit - self._run.elapsed
            verdict = solver.solve(start, seconds, lambda: self._tick(solver))
            # Later steps leave out the cheapest plans.
            if self._to_beat == math.inf and solver.bound:
                self._findings.cost_bound = solver.bound * self._network.data.cost_unit
            last = self._examine(solver)
            if verdict != "optimal":
                return verdict == "infeasible", None
            if last is not None and last.feasible and self._is_fairer(last.imbalance):
                return True, last
        return False, None

    @property
    def _fairer_below(self) -> float:
        return self._to_beat * (1 - _ROUNDING) - _IMBALANCE_FLOOR

    def _is_fairer(self, imbalance: float) -> bool:
        return imbalance < self._fairer_below

    def _best_known(self) -> int | None:
        return next(
            (i for i, (_, value) in enumerate(self._findings.objectives) if self._is_fairer(value)), None
        )

    def _routes(self, index: int) -> list[Nodes]:
        return [
            tuple(nodes.tolist()) for _, nodes in self._run.problem._code.decode(self._findings.plans[index])
        ]

    def _scored(self, routes: list[Nodes]) -> _Candidate:
        facts, _, violations = _core.evaluate(self._run.problem._native, _flat(routes), True)
        return _Candidate(routes, facts["cost"], facts["imbalance"], not violations)

    def _examine(self, solver: Solver) -> _Candidate | None:
        """Scores the queued solutions, adds their cuts, and returns the last."""
        candidate = None
        while solver.solutions:
            candidate = self._scored(self._network.routes(solver.solutions.popleft()))
            self._findings.offer(_flat(candidate.routes))
            self._cuts.learn_from(candidate.routes)
            if not candidate.feasible:
                self._cuts.exclude(candidate.routes)
            elif not self._is_fairer(candidate.imbalance):
                self._cuts.part_extremes(candidate.routes)
        return candidate

    def _tick(self, solver: Solver) -> bool:
        """Serves the caller, and says whether the run must stop."""
        run = self._run
        self._examine(solver)
        by_time = 0.0 if run.time_limit is None else run.elapsed / run.time_limit
        if run.on_progress is not None:
            run.on_progress(min(1.0, max(by_time, self._share_done)))
        self._stopped = self._stopped or run.is_stopped or self._findings.report() or by_time >= 1
        return self._stopped


def _flat(routes: list[Nodes]) -> Ints:
    return np.array([node for route in routes for node in route], dtype=np.int64)
