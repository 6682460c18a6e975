"""Time to prove a front against the number of customers, on generated problems with two depots.

python benches/exact_growth.py [--seconds 60] [--stops 4] [--seeds 3] [exact flow paper routes]

Each series ends at the first size with a run that is refused or has no proof in time.
"""

import argparse
import itertools
import statistics
import time

import numpy as np

import lrp_rs

RULES = {"no detours": {}, "detours": {"allow_detours": True}, "cost alone": {"balance": None}}


def seconds_to_prove(problem, method, limit, threads):
    """Wall-clock and CPU seconds, or None."""
    began = time.process_time()
    try:
        front = lrp_rs.solve(problem, method, time_limit=limit, threads=threads)
    except lrp_rs.InputError:
        return None
    return (front.seconds, time.process_time() - began) if front.proven else None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("methods", nargs="*", default=["exact", "flow", "paper", "routes"])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--stops", type=int, default=4, help="the most stops of a route")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--threads", type=int)
    args = parser.parse_args()
    print("method  rules       customers  median s   worst s  median CPU s")
    for name, (label, rules) in itertools.product(args.methods, RULES.items()):
        method = lrp_rs.Exact() if name == "exact" else lrp_rs.Milp(name)
        for customers in itertools.count(6, 2):
            loads = {"demand": np.ones(customers), "vehicle_capacity": args.stops, "depot_capacity": None}
            problems = (
                lrp_rs.generate(customers, 2, seed=seed).replace(**loads, **rules)
                for seed in range(args.seeds)
            )
            runs = (seconds_to_prove(problem, method, args.seconds, args.threads) for problem in problems)
            times = list(itertools.takewhile(bool, runs))
            print(f"{name:7} {label:11} {customers:9}", end=" ")
            if len(times) < args.seeds:
                print("refused, or no proof in time", flush=True)
                break
            wall, cpu = zip(*times, strict=True)
            print(
                f"{statistics.median(wall):9.3f} {max(wall):9.3f} {statistics.median(cpu):13.3f}", flush=True
            )


if __name__ == "__main__":
    main()
