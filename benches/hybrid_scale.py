"""The hybrid search at scale. Run one part at a time, since peak memory is the process's.

    LRP_SHARED=... python benches/hybrid_scale.py {ghent,huge,fronts,threads,limits} [--seeds 3]

ghent: 10,000 customers with balance=None in 45 s.  huge: a front for 100,000 customers and 50 depots.
fronts: 10 s on each side of the size from which the search goes by regions, and well above it.
threads: steps on two threads against one, and in two separate solves, which never wait for each other.
limits: how closely time limits are kept, and a step's cost.
"""

import argparse
import resource
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import lrp_rs
import material


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def generated(customers, depots=10, **keywords):
    return lrp_rs.generate(customers, depots, congestion=1, **keywords)


def ghent(seeds):
    path = material.folder() / "benchmarks/vrplib/Ghent1.vrp"
    problem = lrp_rs.read(path, balance=None)
    costs = [lrp_rs.solve(problem, time_limit=45, seed=seed, threads=2)[0].cost for seed in seeds]
    gaps = 100 * (np.array(costs) / material.published_cost(path) - 1)
    print(f"Ghent1: mean gap {gaps.mean():.2f}% {gaps.round(2)}, peak {peak_megabytes():.0f} MB")


def huge(seeds):
    problem = generated(100_000, 50)
    for seed in seeds:
        began = time.perf_counter()
        front = lrp_rs.solve(problem, time_limit=60, seed=seed, threads=2)
        seconds = time.perf_counter() - began
        valid = all(lrp_rs.evaluate(problem, plan).feasible for plan in front)
        print(f"{front} in {seconds:.1f} s, first plan at {front.history[0].seconds:.1f} s, valid: {valid}")
    print(f"peak {peak_megabytes():.0f} MB")


def fronts(seeds):
    for customers in (1500, 1501, 10_000):
        problem = generated(customers)
        for seed in seeds:
            front = lrp_rs.solve(problem, time_limit=10, seed=seed, threads=2)
            cheap, fair = front.cheapest(), front.fairest(max_extra_cost=0.05)
            left = fair.imbalance / cheap.imbalance
            print(f"{customers}: {front}; 5% more cost leaves {left:.0%} of the imbalance")


def threads(seeds):
    def steps(problem, seed, count):
        return lrp_rs.solve(problem, time_limit=2, seed=seed, threads=count).evaluations

    def side_by_side(problem, seed):
        with ThreadPoolExecutor(2) as pool:
            return sum(pool.map(steps, [problem] * 2, [seed] * 2, [1] * 2))

    for customers in (200, 5000):
        problem = generated(customers)
        # In turns, so that a drift in the machine's speed falls on all alike.
        turns = [(steps(problem, s, 1), steps(problem, s, 2), side_by_side(problem, s)) for s in seeds]
        one, two, apart = np.mean(turns, axis=0)
        print(
            f"{customers} customers: {one:.0f} steps on one thread, {two / one:.2f} times that on two, "
            f"and {apart / one:.2f} times in two separate solves"
        )


def limits(_seeds):
    print("customers  routes  limit  seconds  first plan  microseconds a step")
    usual = [generated(customers) for customers in (10, 100, 1000, 10_000, 100_000)]
    long_routes = [generated(customers, 2, vehicle_capacity=8 * customers) for customers in (1000, 5000)]
    for problem in usual + long_routes:
        for limit in (0.1, 1, 4):
            began = time.perf_counter()
            front = lrp_rs.solve(problem, time_limit=limit, threads=2)
            seconds = time.perf_counter() - began
            step = 2e6 * seconds / max(front.evaluations, 1)
            size = f"{problem.num_customers:9} {len(front[0].routes):7}"
            print(f"{size} {limit:6} {seconds:8.3f} {front.history[0].seconds:11.3f} {step:12.1f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (ghent, huge, fronts, threads, limits)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    parts[args.part](range(1, args.seeds + 1))
