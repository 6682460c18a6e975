"""The integer program as an algorithm."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import ClassVar

from ... import _core
from ..._base.checks import choice
from ..._base.errors import InputError, InputWarning
from ..._base.extras import require
from ..._model.front import Front
from ..._model.problem import Problem
from ..exact import prepared
from ..run import Algorithm, Run
from .data import Data
from .epsilon_constraint import EpsilonConstraint, Findings
from .formulations import NETWORKS, Formulation, formulate

_MAX_CUSTOMERS, _MAX_PAPER_CUSTOMERS = 20, 12
# With more columns than this HiGHS is slow, to solve and to stop.
_FEW_ROUTES = 3000
_MAX_DEPOTS = 20
_DEFAULT_SECONDS = 3600.0
_WARM_START_CUSTOMERS = 6


@dataclass(frozen=True)
class Milp(Algorithm):
    """Proves the complete front with HiGHS and the epsilon-constraint method. Needs the extra `milp`.

    An iteration is one step: finding the cheapest plan that is fairer than the last.
    With neither limit, a run that has no proof after an hour returns what it has.
    The front's `cost_bound` is HiGHS's bound on the cheapest plan.

    Args:
        formulation: `"flow"` has a binary for each arc, `"paper"` for each arc and vehicle, and `"routes"`
            for each legal route. Default: `"routes"` where detours are forbidden or there are windows, if
            the routes are few enough to list, and else `"flow"`.
    """

    name: ClassVar[str] = "milp"
    formulation: Formulation | None = None

    def __post_init__(self) -> None:
        if self.formulation is not None:
            self._keep(formulation=choice("formulation", self.formulation, tuple(NETWORKS)))

    def _solve(self, run: Run) -> Front:
        self._check_size(run.problem)
        require("highspy", "milp")
        _core.check_for_obstacles(run.problem._native)
        data = Data(run.problem, scaled=True)
        if too_fine := data.too_fine():
            warnings.warn(
                f"some {too_fine} differ by less than a hundred-millionth of the largest, which HiGHS's "
                'tolerances may hide, so "milp" will not call its front proved: "exact" can',
                InputWarning,
                stacklevel=3,
            )
        run = prepared(run, _DEFAULT_SECONDS, _WARM_START_CUSTOMERS)
        findings, raised = Findings(run), None
        try:
            complete = run.elapsed < (run.time_limit or math.inf) and self._trace(run, data, findings)
        except KeyboardInterrupt as interrupt:
            complete, raised = False, interrupt
        bound = None if too_fine else findings.cost_bound
        return run.finish(findings.outcome(complete and not too_fine), raised, bound)

    def _trace(self, run: Run, data: Data, findings: Findings) -> bool:
        return EpsilonConstraint(
            run, formulate(data, self.formulation or _quickest(data)), findings
        ).complete()

    def _check_size(self, problem: Problem) -> None:
        most = _MAX_PAPER_CUSTOMERS if self.formulation == "paper" else _MAX_CUSTOMERS
        if problem.num_customers > most or problem.num_depots > _MAX_DEPOTS:
            raise InputError(
                f"{self!r} takes at most {most} customers and "
                f"{_MAX_DEPOTS} depots, and the problem has {problem.num_customers} and "
                f"{problem.num_depots}: "
                'use "hybrid", or write_milp for another solver'
            )


def _quickest(data: Data) -> Formulation:
    """Listing routes pays where the formulations by arc would need a row for each."""
    by_route = not data.problem.allow_detours or bool(data.windows)
    few = by_route and data.legal_routes is not None and len(data.legal_routes) <= _FEW_ROUTES
    return "routes" if few else "flow"
