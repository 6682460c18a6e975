"""What a suite is made of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .scoring import cost_gap


@dataclass(frozen=True)
class Case:
    """One line of a suite's output. Those of one `group` make a row of its table.

    Attributes:
        load: gives the keywords of a `Problem`, or a list of them for days, or either with the best-known
            cost or points. Without those, the stored reference counts, and else the best of all runs.
        seconds: the budget; None is the search's own.
        gap: the per cent by which the plans' points fall short of the best.
        job: the function that a build runs, with these further `options`.
        variants: options by label, each of which makes a run that is compared with the others.
        peers: for each peer that can take the case, its job and options.
        slow: the job that makes the stored reference, with its options. Default: ten times the budget.
    """

    group: str
    name: str
    load: Callable[[], Any]
    seconds: float | None
    gap: Callable[[np.ndarray, np.ndarray], float] = cost_gap
    job: str = "jobs.solve"
    options: Mapping[str, Any] = field(default_factory=dict)
    variants: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    peers: Mapping[str, tuple[str, Mapping[str, Any]]] = field(default_factory=dict)
    slow: tuple[str, Mapping[str, Any]] | None = None


class Column(NamedTuple):
    header: str
    figure: str
    form: str
    summary: Callable[[Sequence[float]], Any] = np.mean


GAPS = (
    Column("Mean gap", "gap", "{:.2f}%"),
    Column("Median", "gap", "{:.2f}%", np.median),
    Column("Worst", "gap", "{:.2f}%", max),
)
CHEAPEST = Column("Cheapest plan", "cheapest", "{:.2f}%")
PLANS = Column("Plans", "count", "{:.0f}")
SECONDS = Column("Seconds", "seconds", "{:.3g}")
FIRST = Column("First plan, s", "first", "{:.2f}", max)
MEMORY = Column("Peak MB", "megabytes", "{:.0f}", max)
RATE = Column("Steps a second", "rate", "{:,.0f}")


class Suite(NamedTuple):
    cases: Callable[[], Iterable[Case]]
    columns: Sequence[Column]


SUITES: dict[str, Suite] = {}


def suite(*columns: Column) -> Callable[[Callable[[], Iterable[Case]]], Callable[[], Iterable[Case]]]:
    """Registers a function that yields cases. Its name is the suite's, and its docstring the help."""

    def register(cases: Callable[[], Iterable[Case]]) -> Callable[[], Iterable[Case]]:
        SUITES[cases.__name__] = Suite(cases, columns)
        return cases

    return register
