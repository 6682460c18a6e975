"""NSGA-II in pymoo and pymoors.

At the paper's settings they get the paper's chromosome and operators as whole-array NumPy, and like lrp_rs
they keep duplicates.
"""

from __future__ import annotations

import time
from typing import Any

import numpy as np

import lrp_rs

from .jobs import Figures, Keywords, listed, problem_of
from .worker import peak_megabytes

PAPER = lrp_rs.Nsga2()
DEPOT_MUTATIONS = 0.2


class Genetics:
    """A row is the depot and then the tour."""

    def __init__(self, case: Keywords, seed: int) -> None:
        self.problem, self.random = problem_of(case), np.random.default_rng(seed)
        self.m, self.n = self.problem.num_depots, self.problem.num_customers
        self.evaluations = 0

    def sample(self, count: int) -> np.ndarray:
        tours = self.random.permuted(np.tile(np.arange(self.m, self.m + self.n), (count, 1)), axis=1)
        return np.column_stack([self.random.integers(self.m, size=count), tours])

    def cross(self, mothers: np.ndarray, fathers: np.ndarray) -> np.ndarray:
        heads, rests = np.vstack([mothers, fathers]).astype(int), np.vstack([fathers, mothers]).astype(int)
        cuts = np.tile(self.random.integers(1, self.n + 1, len(mothers)), 2)
        in_tail = np.arange(self.n + 1) >= cuts[:, None]
        wanted = np.zeros((len(heads), self.m + self.n), dtype=bool)
        np.put_along_axis(wanted, heads, in_tail, axis=1)
        heads[in_tail] = rests[np.take_along_axis(wanted, rests, axis=1)]
        return heads

    def mutate(self, genes: np.ndarray) -> np.ndarray:
        genes, of_depot = genes.astype(int), self.random.random(len(genes)) < DEPOT_MUTATIONS
        genes[of_depot, 0] = (genes[of_depot, 0] + self.random.integers(1, self.m, of_depot.sum())) % self.m
        rows = np.flatnonzero(~of_depot)
        first, second = self.random.integers(1, self.n + 1, (2, len(rows)))
        genes[rows, first], genes[rows, second] = genes[rows, second], genes[rows, first]
        return genes

    def evaluate(self, genes: np.ndarray) -> np.ndarray:
        problem, depots, tours = self.problem, genes[:, :1].astype(int), genes[:, 1:].astype(int)
        self.evaluations += len(genes)
        starts, load = np.empty(tours.shape, dtype=bool), np.full(len(tours), np.inf)
        for place, demand in enumerate(problem.demand[tours.T - self.m]):
            starts[:, place] = full = load + demand > problem.vehicle_capacity
            load = np.where(full, 0, load) + demand
        origins, ends = np.where(starts, depots, np.roll(tours, 1, axis=1)), np.roll(starts, -1, axis=1)
        distance, times = (
            matrix[origins, tours] + ends * matrix[tours, depots]
            for matrix in (problem.distance, problem.travel_time)
        )
        times += np.broadcast_to(problem.service_time, self.n)[tours - self.m]
        route_times, routes = np.add.reduceat(times.ravel(), np.flatnonzero(starts)), starts.sum(axis=1)
        firsts = np.cumsum(routes) - routes
        cost = problem.opening_cost[depots[:, 0]] + problem.vehicle_cost * routes
        spread = np.maximum.reduceat(route_times, firsts) - np.minimum.reduceat(route_times, firsts)
        return np.column_stack([cost + problem.distance_cost * distance.sum(axis=1), spread])

    def figures(self, genes: np.ndarray, objectives: np.ndarray, began: float) -> Figures:
        spent, megabytes = time.perf_counter() - began, peak_megabytes()
        plans = [listed(lrp_rs.decode(self.problem, row[0], row[1:])) for row in genes.astype(int)]
        measured = {"seconds": spent, "megabytes": megabytes, "steps": self.evaluations}
        return measured | {"plans": plans, "claimed": objectives}


def pymoo(case: Keywords, seed: int, **_: Any) -> Figures:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.crossover import Crossover
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    genetics = Genetics(case, seed)

    class Routing(Problem):
        def _evaluate(self, genes: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = genetics.evaluate(genes)

    class SinglePoint(Crossover):
        def _do(self, _: Any, parents: np.ndarray, **__: Any) -> np.ndarray:
            return genetics.cross(*parents).reshape(parents.shape)

    class DepotOrSwap(Mutation):
        def _do(self, _: Any, genes: np.ndarray, **__: Any) -> np.ndarray:
            return genetics.mutate(genes)

    began = time.perf_counter()
    algorithm = NSGA2(
        pop_size=PAPER.population,
        sampling=genetics.sample(PAPER.population),
        crossover=SinglePoint(2, 2, prob=PAPER.crossover),
        mutation=DepotOrSwap(prob=PAPER.mutation),
        eliminate_duplicates=False,
    )
    # pymoo counts the first population as a generation.
    result = minimize(Routing(genetics.n + 1, 2), algorithm, ("n_gen", PAPER.generations + 1), seed=seed)
    return genetics.figures(result.X, result.F, began)


def through_to_pymoo(case: Keywords, seconds: float, seed: int, threads: int) -> Figures:
    """With pymoo's own operators for permutations. It looks at the clock only between generations."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.operators.crossover.ox import OrderCrossover
    from pymoo.operators.mutation.inversion import InversionMutation
    from pymoo.operators.sampling.rnd import PermutationRandomSampling
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    problem, began = lrp_rs.to_pymoo(problem_of(case), threads=threads), time.perf_counter()
    algorithm = NSGA2(
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=False,
    )
    result = minimize(problem, algorithm, TimeBasedTermination(seconds), seed=seed)
    measured = {"seconds": time.perf_counter() - began, "megabytes": peak_megabytes()}
    return measured | {
        "plans": [listed(problem.plan(solution)) for solution in result.X],
        "claimed": result.F,
    }


def pymoors(case: Keywords, seed: int, **_: Any) -> Figures:
    import pymoors

    genetics = Genetics(case, seed)

    class Sampling:
        def operate(self) -> np.ndarray:
            return genetics.sample(PAPER.population).astype(float)

    class SinglePoint:
        def operate(self, parents_a: np.ndarray, parents_b: np.ndarray) -> np.ndarray:
            return genetics.cross(parents_a, parents_b).astype(float)

    class DepotOrSwap:
        def operate(self, population: np.ndarray) -> np.ndarray:
            mutants, population = genetics.random.random(len(population)) < PAPER.mutation, population.copy()
            population[mutants] = genetics.mutate(population[mutants])
            return population

    began = time.perf_counter()
    algorithm = pymoors.Nsga2(
        sampler=Sampling(),
        crossover=SinglePoint(),
        mutation=DepotOrSwap(),
        fitness_fn=genetics.evaluate,
        num_vars=genetics.n + 1,
        population_size=PAPER.population,
        num_offsprings=PAPER.population,
        num_iterations=PAPER.generations,
        crossover_rate=PAPER.crossover,
        mutation_rate=PAPER.mutation,
        verbose=False,
        seed=seed,
    )
    algorithm.run()
    return genetics.figures(algorithm.population.genes, algorithm.population.fitness, began)
