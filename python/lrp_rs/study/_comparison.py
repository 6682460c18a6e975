"""The result of a study: its runs, their indicators, and their fronts merged."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import choice
from .._base.errors import InfeasibleError, InputError
from .._base.files import PathLike, write_atomic
from .._model.front import Front, merge_fronts
from .._model.problem import Problem
from .._solvers.run import Algorithm
from ._design import Design, Key
from ._rows import MEASURES, Row, csv_of, rows_of_one_problem
from ._runs import Run


class Comparison:
    """What `compare` and `load` return. Runs and rows are ordered by problem, algorithm and seed."""

    def __init__(self, design: Design, runs: Mapping[Key, Run], ideal: ArrayLike, scale: ArrayLike) -> None:
        self._design = design
        self._runs = tuple(runs[key] for key in design if key in runs)
        self._rows = [
            row
            for name in design.problems
            for row in rows_of_one_problem(self._runs_of(name), design.algorithms, ideal, scale)
        ]

    @property
    def problems(self) -> Mapping[str, Problem]:
        """By name."""
        return MappingProxyType(self._design.problems)

    @property
    def algorithms(self) -> Mapping[str, Algorithm]:
        """By label."""
        return MappingProxyType(self._design.algorithms)

    @property
    def seeds(self) -> tuple[int, ...]:
        """Those that each algorithm is given on each problem."""
        return self._design.seeds

    @property
    def runs(self) -> tuple[Run, ...]:
        """Each `Run` that has finished."""
        return self._runs

    @property
    def rows(self) -> list[Row]:
        """A dict for each run, ready for `pandas.DataFrame`."""
        return [dict(row) for row in self._rows]

    def groups(self, indicator: str, *, problem: str | None = None) -> dict[str, NDArray[np.float64]]:
        """One column as `{algorithm: values}`, for `anova`, `tukey` and `plot.boxplots`.

        A run that found no plan, and so has no value, is left out.
        """
        choice("indicator", indicator, tuple(MEASURES))
        name = self._problem_name(problem)
        rows = [row for row in self._rows if row["problem"] == name and not np.isnan(row[indicator])]
        return {
            label: np.array([row[indicator] for row in rows if row["algorithm"] == label], dtype=np.float64)
            for label in self.algorithms
        }

    def front(self, *, problem: str | None = None, algorithm: str | None = None) -> Front:
        """The best plans of all runs on one problem, or of one algorithm's runs, as one front."""
        name = self._problem_name(problem)
        if algorithm is not None:
            choice("algorithm", algorithm, tuple(self.algorithms))
        runs = [run for run in self._runs_of(name) if algorithm in (None, run.algorithm)]
        fronts = [run.front for run in runs if run.front is not None]
        if not fronts:
            raise InfeasibleError(f"none of the {len(runs)} runs on {name} has a front", proven=False)
        return merge_fronts(fronts)

    def to_csv(self, path: PathLike) -> None:
        """Write `rows` as CSV."""
        write_atomic(path, csv_of(self._rows))

    def __repr__(self) -> str:
        algorithms, problems = ", ".join(self.algorithms), ", ".join(self.problems)
        return f"<Comparison: {len(self.runs)} runs of {algorithms} on {problems}>"

    def _runs_of(self, problem: str) -> list[Run]:
        return [run for run in self._runs if run.problem == problem]

    def _problem_name(self, problem: str | None) -> str:
        names = tuple(self.problems)
        if problem is None and len(names) > 1:
            raise InputError(f"say which problem: one of {', '.join(map(repr, names))}")
        return names[0] if problem is None else choice("problem", problem, names)
