"""HiGHS on a thread of its own, which leaves the caller's thread free for signals and callbacks."""

from __future__ import annotations

import contextlib
import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, Literal

import numpy as np

from ..._base.extras import require
from .program import Program, Terms

Verdict = Literal["optimal", "infeasible", "unfinished"]
_TICK_SECONDS = 0.02
_OPTIONS = {
    # One thread makes runs repeatable, and leaves no workers behind for a forked child to miss.
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    # The bounds are weak and the nodes many, so cheap nodes beat clever ones.
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    # These solve programs of their own, deaf to interruption, and a warm start does their job.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Model:
    """A program as HiGHS holds it."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.highs = require("highspy", "milp").Highs()
        self.highs.silent()
        columns, binaries = len(program.costs), np.array(program.binaries, dtype=np.int32)
        self.highs.addVars(columns, np.array(program.column_lows), np.array(program.column_highs))
        self.highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), np.array(program.costs))
        self.highs.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), dtype=np.uint8))

    def add_new_rows(self) -> bool:
        """Says whether HiGHS took them."""
        program, held = self._program, self.highs.getNumRow()
        if held < len(program.row_starts):
            first = program.row_starts[held]
            self.highs.addRows(
                len(program.row_starts) - held,
                np.array(program.row_lows[held:], dtype=float),
                np.array(program.row_highs[held:], dtype=float),
                len(program.entry_values) - first,
                np.array(program.row_starts[held:], dtype=np.int32) - first,
                np.array(program.entry_columns[first:], dtype=np.int32),
                np.array(program.entry_values[first:], dtype=float),
            )
        return bool(self.highs.getNumRow() == len(program.row_starts))


class Solver(Model):
    def __init__(self, program: Program, worker: ThreadPoolExecutor) -> None:
        super().__init__(program)
        self._worker = worker
        self._stopping = False
        # The greatest bound on the cost that a solve has proved, in the program's units.
        self.bound = 0.0
        self.solutions: deque[Sequence[float]] = deque()
        for option, value in _OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.highs.cbMipImprovingSolution.subscribe(self._keep_solution)
        for moment in (self.highs.cbMipInterrupt, self.highs.cbSimplexInterrupt, self.highs.cbIpmInterrupt):
            moment.subscribe(self._obey)

    def _keep_solution(self, event: Any) -> None:
        self.solutions.append(np.array(event.data_out.mip_solution).tolist())

    def _obey(self, event: Any) -> None:
        event.interrupt(self._stopping)

    def stop(self) -> None:
        self._stopping = True
        # Presolve calls no callback, but it does look at this.
        self.highs.setOptionValue("time_limit", 0.0)

    def solve(self, start: Terms | None, seconds: float, tick: Callable[[], bool]) -> Verdict:
        """Queues the solutions that it meets, ending with the optimum. `tick` returns True to stop."""
        if not self.add_new_rows():
            return "unfinished"
        self.highs.clearSolver()
        self.highs.setOptionValue("time_limit", max(seconds, 0.0))
        if start is not None:
            self.highs.setSolution(
                len(start), np.array(list(start), dtype=np.int32), np.array(list(start.values()))
            )
        running = self._worker.submit(self.highs.run)
        while not wait([running], _TICK_SECONDS).done:
            if not self._stopping and tick():
                self.stop()
        running.result()
        if (info := self.highs.getInfo()).valid and math.isfinite(info.mip_dual_bound):
            self.bound = max(self.bound, info.mip_dual_bound)
        if self._stopping:
            return "unfinished"
        status = self.highs.getModelStatus().name
        if status == "kOptimal":
            self.solutions.append(self.highs.getSolution().col_value)
            return "optimal"
        # No cost is negative, so the program is never unbounded.
        return "infeasible" if status in ("kInfeasible", "kUnboundedOrInfeasible") else "unfinished"


@contextlib.contextmanager
def solving(program: Program) -> Iterator[Solver]:
    """HiGHS keeps a scheduler for each calling thread, so a new thread keeps this solve apart from others."""
    worker = ThreadPoolExecutor(1, thread_name_prefix="lrp_rs")
    solver = Solver(program, worker)
    try:
        yield solver
    finally:
        solver.stop()
        # On Windows a scheduler that ends with its thread can deadlock.
        worker.submit(solver.highs.resetGlobalScheduler, False)
        worker.shutdown()
        # The callbacks make a cycle, which would hold the solver's memory until a collection.
        solver.highs.clearCallbacks()
        solver.highs.clear()
