"""The way from a problem to pymoo, which is imported only here."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._base.checks import instance, thread_count
from .._base.extras import require
from .._model.problem import Problem
from .chromosome import Split, is_optimal
from .support import check_support

if TYPE_CHECKING:
    from .pymoo_problem import PymooProblem


def to_pymoo(problem: Problem, *, split: Split = "optimal", threads: int | None = None) -> PymooProblem:
    """The problem as pymoo's, which scores a whole population in one call. Needs the extra `pymoo`.

    A solution is an order of all nodes: a permutation of their numbers, or any other numbers, which then
    sort the nodes. So it suits both pymoo's default operators and those for permutations. Its customers make
    the tour. Its depots are the required ones, the first, and those in the first half of the order, with as
    many more as the demand needs, up to `max_depots`.

    The objectives are cost and imbalance, or cost alone with `balance=None`. The one constraint is the breach
    of `evaluate_population`. The result also has `plan(x)`, `front(X)` and their inverse `solution(plan)`.

    Args:
        split: as in `decode`.
        threads: default: one for each core.
    """
    check_support(instance("problem", problem, Problem), "nsga2", "to_pymoo")
    is_optimal(split)
    require("pymoo", "pymoo")
    from .pymoo_problem import PymooProblem

    return PymooProblem(problem, split, thread_count(threads))
