"""The paper's chromosome as a plan or as objectives, for use in other optimisers."""

from __future__ import annotations

from collections.abc import Set
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base.arrays import Floats, Ints, node_numbers, numeric
from .._base.checks import choice, flag, instance, thread_count, whole
from .._base.errors import InputError
from .._model.plan import Plan, scored
from .._model.problem import Problem
from .support import check_support

Split = Literal["greedy", "optimal"]


def is_optimal(split: Split) -> bool:
    return choice("split", split, ("greedy", "optimal")) == "optimal"


def decode(
    problem: Problem, depot: ArrayLike | Set[int], tour: ArrayLike, *, split: Split = "greedy"
) -> Plan:
    """The plan of a chromosome, whose tour is cut into routes.

    Detours are removed unless the problem allows them. A rule that cannot be kept goes in `violations`.

    Args:
        depot: one depot, or several.
        tour: every customer's node number, once.
        split: `"greedy"` is the paper's: a route leaves from the depot nearest to its first customer, and
            ends when the next does not fit. `"optimal"` chooses the cuts and depots that cost least.
    """
    check_support(instance("problem", problem, Problem), "nsga2", "decode")
    last = problem.num_depots - 1
    given = numeric("depot", list(depot) if isinstance(depot, Set) else depot)
    depots = node_numbers("depot", given if given.ndim else [whole("depot", given, 0, last)], 1, 0, last)
    if not len(depots):
        raise InputError("depot must name at least one depot")
    order = _tours(problem, "tour", tour, 1)
    _check_each_once(problem, "tour", order)
    return scored(
        problem, _core.decode(problem._native, depots, order, is_optimal(split)), look_for_detours=False
    )


def encode(plan: Plan) -> tuple[Ints, Ints]:
    """A plan's chromosome, as its depots and its tour.

    Where the plan is feasible, `decode(problem, *encode(plan), split="optimal")` is too, and costs no more.
    """
    problem = instance("plan", plan, Plan).problem
    check_support(problem, "nsga2", "encode")
    tour = np.array(
        [stop for route in sorted(plan.to_lists()) for stop in route if stop != route[0]], np.int64
    )
    _check_each_once(problem, "plan", _tours(problem, "plan", tour, 1))
    return np.array(plan.depots, np.int64), tour


def evaluate_population(
    problem: Problem,
    depots: ArrayLike,
    tours: ArrayLike,
    *,
    split: Split = "greedy",
    with_breach: bool = False,
    threads: int | None = None,
) -> Floats:
    """The cost and imbalance of each chromosome's plan, as a (p, 2) array; `inf` where it breaks a rule.

    Args:
        depots: (p,), or (p, k) for sets of depots. A set of fewer than k repeats one.
        tours: (p, n): each row holds every customer's node number, once.
        split: as in `decode`.
        with_breach: score an infeasible plan like any other, and add a third column, which is 0 for a
            feasible plan and grows as rules are broken.
        threads: default: one for each core.
    """
    check_support(instance("problem", problem, Problem), "nsga2", "evaluate_population")
    last = problem.num_depots - 1
    orders = _tours(problem, "tours", tours, 2)
    given = numeric("depots", depots)
    if given.ndim not in (1, 2) or len(given) != len(orders) or 0 in given.shape[1:]:
        count = len(orders)
        raise InputError(f"depots must have shape ({count},) or ({count}, k), as tours, not {given.shape}")
    genes = node_numbers("depots", given, given.ndim, 0, last)
    with_breach = flag("with_breach", with_breach)
    sets = genes if genes.ndim == 2 else genes[:, None]
    scores = _core.evaluate_population(
        problem._native, sets, orders, is_optimal(split), thread_count(threads)
    )
    for row in np.flatnonzero(np.isnan(scores[:, 0]))[:1]:
        _check_each_once(problem, f"tours[{row}]", orders[row])
    return scores if with_breach else np.where(scores[:, 2:] > 0, np.inf, scores[:, :2])


def _tours(problem: Problem, name: str, value: ArrayLike, ndim: int) -> NDArray[np.uint32]:
    """A copy of customers' node numbers, as many in a row as there are customers."""
    first, count, given = problem.num_depots, problem.num_customers, numeric(name, value)
    last = first + count - 1
    # Whole numbers in range, the usual case, are spared the check that can name a cell.
    is_plain = given.ndim == ndim and given.dtype.kind in "iu" and given.size
    if not (is_plain and first <= given.min() and given.max() <= last):
        node_numbers(name, value, ndim, first, last)
    if given.shape[-1] != count:
        raise InputError(f"{name} must list all {count} customers, and lists {given.shape[-1]}")
    return np.array(given, dtype=np.uint32, order="C")


def _check_each_once(problem: Problem, name: str, tour: NDArray[np.uint32]) -> None:
    first = problem.num_depots
    visits = np.bincount(tour - first, minlength=problem.num_customers)
    if not visits.all():
        raise InputError(
            f"{name} must list every customer once: it repeats customer {first + visits.argmax()} "
            f"and leaves out customer {first + visits.argmin()}"
        )
