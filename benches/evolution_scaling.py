"""How NSGA-II gains from a second thread, and how an evaluation's time grows with the customers.

    python benches/evolution_scaling.py [--repeats 3]

Distances come from coordinates, and a vehicle holds 12 average demands at every size.
Each time is the least of the repeats.
"""

import argparse
import functools
import timeit

import numpy as np

import lrp_rs

DEPOTS = 10
STOPS = 12


def problem_of(customers, detours):
    problem = lrp_rs.generate(customers, DEPOTS, congestion=1, max_depots=1, allow_detours=detours)
    return problem.replace(vehicle_capacity=STOPS * problem.demand.mean())


def least_seconds(jobs, repeats):
    """The jobs take turns, so that a busy moment falls on all alike."""
    return np.min([[timeit.timeit(job, number=1) for job in jobs] for _ in range(repeats)], axis=0)


def show_threads(repeats):
    print("1,000 customers, population 1,000\ndetours  generations  1 thread (s)  2 threads (s)  gain")
    for detours, generations in ((True, 100), (False, 2)):
        algorithm = lrp_rs.Nsga2(population=1000, generations=generations)
        run = functools.partial(lrp_rs.solve, problem_of(1000, detours), algorithm)
        one, two = least_seconds([functools.partial(run, threads=count) for count in (1, 2)], repeats)
        print(f"{detours!s:8} {generations:11} {one:13.3f} {two:14.3f} {one / two:5.2f}")


def show_growth(repeats):
    print("evaluate_population on random chromosomes\ndetours  customers  us each  ns a customer")
    random = np.random.default_rng(0)
    for detours, genes in ((True, 1_000_000), (False, 100_000)):
        for customers in (100, 300, 1000, 3000, 10_000):
            count = genes // customers
            tours = random.permuted(np.tile(np.arange(DEPOTS, DEPOTS + customers), (count, 1)), axis=1)
            arguments = problem_of(customers, detours), random.integers(DEPOTS, size=count), tours
            job = functools.partial(lrp_rs.evaluate_population, *arguments, threads=1)
            each = least_seconds([job], repeats)[0] / count
            print(f"{detours!s:8} {customers:9} {1e6 * each:8.1f} {1e9 * each / customers:14.1f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    show_threads(repeats)
    print()
    show_growth(repeats)


if __name__ == "__main__":
    main()
