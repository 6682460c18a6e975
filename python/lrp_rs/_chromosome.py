"""The paper's chromosome as a plan or as objectives, for use in other optimisers."""

from __future__ import annotations

from collections.abc import Set

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, Ints, node_numbers, numeric
from ._checks import flag, instance, thread_count, whole
from ._errors import InputError
from ._plan import Plan, scored
from ._problem import Problem


def decode(problem: Problem, depot: ArrayLike | Set[int], tour: ArrayLike) -> Plan:
    """The plan of a chromosome: customers in order, with a new vehicle when the next does not fit.

    Detours are removed unless the problem allows them. A rule that cannot be kept goes in `violations`.

    Args:
        depot: one depot, or several. A route then leaves from the nearest to its first customer.
        tour: every customer's node number, once.
    """
    last = instance("problem", problem, Problem).num_depots - 1
    given = numeric("depot", list(depot) if isinstance(depot, Set) else depot)
    depots = node_numbers("depot", given if given.ndim else [whole("depot", given, 0, last)], 1, 0, last)
    if not len(depots):
        raise InputError("depot must name at least one depot")
    flat = _core.decode(problem._native, depots, _permutations(problem, "tour", tour, 1))
    return scored(problem, flat, look_for_detours=False)


def evaluate_population(
    problem: Problem,
    depots: ArrayLike,
    tours: ArrayLike,
    *,
    with_breach: bool = False,
    threads: int | None = None,
) -> Floats:
    """The cost and imbalance of each chromosome's plan, feasible or not, as a (p, 2) array.

    Args:
        depots: (p,), or (p, k) for sets of depots. A set of fewer than k repeats one.
        tours: (p, n): each row holds every customer's node number, once.
        with_breach: add a third column, which is 0 for a feasible plan and grows as rules are broken.
        threads: default: one for each core.
    """
    last = instance("problem", problem, Problem).num_depots - 1
    orders = _permutations(problem, "tours", tours, 2)
    given = numeric("depots", depots)
    if given.ndim not in (1, 2) or len(given) != len(orders) or 0 in given.shape[1:]:
        count = len(orders)
        raise InputError(f"depots must have shape ({count},) or ({count}, k), as tours, not {given.shape}")
    genes = node_numbers("depots", given, given.ndim, 0, last)
    columns = 3 if flag("with_breach", with_breach) else 2
    sets = genes if genes.ndim == 2 else genes[:, None]
    scores = _core.evaluate_population(problem._native, sets, orders, thread_count(threads))
    return np.ascontiguousarray(scores[:, :columns])


def _permutations(problem: Problem, name: str, value: ArrayLike, ndim: int) -> Ints:
    first, count = problem.num_depots, problem.num_customers
    tours = node_numbers(name, value, ndim, first, first + count - 1)
    if tours.shape[-1] != count:
        raise InputError(f"{name} must list all {count} customers, and lists {tours.shape[-1]}")
    rows = tours.reshape(-1, count)
    seen = np.zeros((len(rows), first + count), dtype=bool)
    np.put_along_axis(seen, rows, True, axis=1)
    if not seen[:, first:].all():
        row, missing = np.argwhere(~seen[:, first:])[0]
        place = name if ndim == 1 else f"{name}[{row}]"
        raise InputError(
            f"{place} must list every customer once: it repeats customer {np.bincount(rows[row]).argmax()} "
            f"and leaves out customer {first + missing}"
        )
    return tours
