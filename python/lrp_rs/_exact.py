"""The enumerator that proves a front, and the preparation that both exact methods share."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import ClassVar

from . import _core
from ._front import Front
from ._run import Algorithm, Run

_DEFAULT_SECONDS = 600.0


@dataclass(frozen=True)
class Exact(Algorithm):
    """Enumerates customer sets and their orders, and proves the complete front. For up to 20 customers.

    An iteration is one pass under a ceiling on cost, counted once there is a plan.
    With neither limit, a run that has no proof after ten minutes returns what it has.
    """

    name: ClassVar[str] = "exact"

    def _solve(self, run: Run) -> Front:
        solver = _core.exact(run.problem._native)
        return limited(run, _DEFAULT_SECONDS).in_core(solver)


def limited(run: Run, seconds: float) -> Run:
    """The run, with this time limit if it has no limit of its own."""
    return replace(run, time_limit=seconds) if run.time_limit is None and run.iterations is None else run
