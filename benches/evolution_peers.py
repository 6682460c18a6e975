"""NSGA-II at the paper's settings on tuzun-100x10 with detours allowed, beside pymoo and pymoors.

    LRP_SHARED=... python benches/evolution_peers.py [--seeds 9]

The peers get the same chromosome and operators, written as whole-array NumPy, and like lrp_rs
they keep duplicates. The three take turns, on one core. Each figure is the median over the seeds.
"""

import argparse
import os
import time

import numpy as np
import pymoors
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import lrp_rs
import material

PAPER = lrp_rs.Nsga2()
DEPOT_MUTATIONS = 0.2


class Genetics:
    """The paper's chromosome in NumPy: a row is the depot and then the tour."""

    def __init__(self, problem, seed):
        self.problem, self.random = problem, np.random.default_rng(seed)
        self.m, self.n = problem.num_depots, problem.num_customers

    def sample(self, count):
        tours = self.random.permuted(np.tile(np.arange(self.m, self.m + self.n), (count, 1)), axis=1)
        return np.column_stack([self.random.integers(self.m, size=count), tours])

    def cross(self, mothers, fathers):
        heads, rests = np.vstack([mothers, fathers]).astype(int), np.vstack([fathers, mothers]).astype(int)
        cuts = np.tile(self.random.integers(1, self.n + 1, len(mothers)), 2)
        in_tail = np.arange(self.n + 1) >= cuts[:, None]
        wanted = np.zeros((len(heads), self.m + self.n), dtype=bool)
        np.put_along_axis(wanted, heads, in_tail, axis=1)
        heads[in_tail] = rests[np.take_along_axis(wanted, rests, axis=1)]
        return heads

    def mutate(self, genes):
        genes, of_depot = genes.astype(int), self.random.random(len(genes)) < DEPOT_MUTATIONS
        genes[of_depot, 0] = (genes[of_depot, 0] + self.random.integers(1, self.m, of_depot.sum())) % self.m
        rows = np.flatnonzero(~of_depot)
        first, second = self.random.integers(1, self.n + 1, (2, len(rows)))
        genes[rows, first], genes[rows, second] = genes[rows, second], genes[rows, first]
        return genes

    def evaluate(self, genes):
        problem, depots, tours = self.problem, genes[:, :1].astype(int), genes[:, 1:].astype(int)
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


def with_lrp_rs(problem, seed):
    return lrp_rs.solve(problem, PAPER, seed=seed, threads=1).objectives


def with_pymoo(problem, seed):
    genetics = Genetics(problem, seed)

    class Routing(Problem):
        def _evaluate(self, genes, out, *args, **kwargs):
            out["F"] = genetics.evaluate(genes)

    class SinglePoint(Crossover):
        def _do(self, problem, parents, **kwargs):
            return genetics.cross(*parents).reshape(parents.shape)

    class DepotOrSwap(Mutation):
        def _do(self, problem, genes, **kwargs):
            return genetics.mutate(genes)

    algorithm = NSGA2(
        pop_size=PAPER.population,
        sampling=genetics.sample(PAPER.population),
        crossover=SinglePoint(2, 2, prob=PAPER.crossover),
        mutation=DepotOrSwap(prob=PAPER.mutation),
        eliminate_duplicates=False,
    )
    # pymoo counts the first population as a generation.
    return minimize(Routing(genetics.n + 1, 2), algorithm, ("n_gen", PAPER.generations + 1), seed=seed).F


def with_pymoors(problem, seed):
    genetics = Genetics(problem, seed)

    class Sampling:
        def operate(self):
            return genetics.sample(PAPER.population).astype(float)

    class SinglePoint:
        def operate(self, parents_a, parents_b):
            return genetics.cross(parents_a, parents_b).astype(float)

    class DepotOrSwap:
        def operate(self, population):
            mutants = genetics.random.random(len(population)) < PAPER.mutation
            population = population.copy()
            population[mutants] = genetics.mutate(population[mutants])
            return population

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
    return algorithm.population.fitness


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=9)
    seeds = parser.parse_args().seeds
    # lrp_rs searches on a thread of its own, and the cores of a shared machine differ in speed.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    with np.load(material.folder() / "fronts/tuzun-100x10.npz") as arrays:
        problem = lrp_rs.Problem(**arrays, allow_detours=True)
    genetics = Genetics(problem, 0)
    genes = genetics.mutate(genetics.cross(genetics.sample(50), genetics.sample(50)))
    ours = lrp_rs.evaluate_population(problem, genes[:, 0], genes[:, 1:])
    np.testing.assert_allclose(genetics.evaluate(genes), ours, err_msg="the peers solve another problem")

    solvers = {"lrp_rs": with_lrp_rs, "pymoo": with_pymoo, "pymoors": with_pymoors}
    runs = {name: [] for name in solvers}
    for seed in range(seeds):
        for name, solver in solvers.items():
            began = time.perf_counter()
            objectives = solver(problem, seed)
            runs[name].append([time.perf_counter() - began, *objectives.min(axis=0)])
    medians = {name: np.median(rows, axis=0) for name, rows in runs.items()}
    print(f"{'':8} {'ms':>8} {'x lrp_rs':>9} {'least cost':>11} {'least imbalance':>16}")
    for name, (seconds, cost, imbalance) in medians.items():
        ratio = seconds / medians["lrp_rs"][0]
        print(f"{name:8} {1e3 * seconds:8.2f} {ratio:9.1f} {cost:11.0f} {imbalance:16.0f}")


if __name__ == "__main__":
    main()
