"""A problem as pymoo's, over orders of its nodes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.problem import Problem as Base  # type: ignore[import-untyped]

from .._base.arrays import Ints, numeric
from .._base.errors import InputError
from .._model.front import Front
from .._model.plan import Plan
from .._model.problem import Problem
from .chromosome import Split, decode, encode, evaluate_population


class PymooProblem(Base):  # type: ignore[misc]
    def __init__(self, problem: Problem, split: Split, threads: int) -> None:
        nodes, objectives = problem.num_depots + problem.num_customers, 2 if problem.balance else 1
        super().__init__(n_var=nodes, n_obj=objectives, n_ieq_constr=1, xl=0, xu=nodes - 1)
        self.problem, self.split, self.threads = problem, split, threads

    def _evaluate(self, x: ArrayLike, out: dict[str, Any], *_: Any, **__: Any) -> None:
        scores = evaluate_population(
            self.problem, *self.chromosomes(x), split=self.split, with_breach=True, threads=self.threads
        )
        out["F"], out["G"] = scores[:, : self.n_obj], scores[:, 2:]

    def chromosomes(self, solutions: ArrayLike) -> tuple[Ints, Ints]:
        """The depots and the tours, as `evaluate_population` takes them."""
        given, sites = np.atleast_2d(numeric("solutions", solutions)), self.problem.num_depots
        if given.shape[1:] != (self.n_var,):
            raise InputError(
                f"a solution has a number for each of {self.n_var} nodes, not shape {given.shape}"
            )
        is_permutation = (np.sort(given) == np.arange(self.n_var)).all(axis=1)
        orders = np.argsort(given, kind="stable")
        orders[is_permutation] = given[is_permutation]
        places = np.argsort(orders)[:, :sites]
        places[:, list(self.problem.required_depots)] = -1
        ranked = np.argsort(places)[:, : self.problem.max_depots]
        room = self.problem._depot_capacities[ranked, 0].cumsum(axis=1)
        needed = 1 + (room < self.problem.demand.sum()).sum(axis=1)
        counts = np.maximum(needed, (places < self.n_var / 2).sum(axis=1))
        depots = np.where(np.arange(ranked.shape[1]) < counts[:, None], ranked, ranked[:, :1])
        return depots, orders[orders >= sites].reshape(len(orders), -1)

    def plan(self, solution: ArrayLike) -> Plan:
        """The plan of one solution, feasible or not."""
        depots, tours = self.chromosomes(solution)
        if len(tours) != 1:
            raise InputError(f"plan takes one solution, not {len(tours)}: front takes several")
        return decode(self.problem, depots[0], tours[0], split=self.split)

    def front(self, solutions: ArrayLike | None) -> Front:
        """The front of some solutions, such as a result's `X`."""
        if solutions is None:
            raise InputError("there are no solutions: pymoo gives None where it found no feasible one")
        return Front.from_plans(map(self.plan, np.atleast_2d(solutions)), algorithm="pymoo")

    def solution(self, plan: Plan) -> Ints:
        """The permutation that stands for a plan, as `encode` makes it."""
        depots, tour = encode(plan)
        return np.concatenate([depots, tour, np.setdiff1d(np.arange(self.problem.num_depots), depots)])
