"""Many depots at scale, on copies of a small instance side by side.

    LRP_SHARED=... python benches/hybrid_tiles.py {cost,huge,fronts} [--files FILE ...] [--seed 1]

cost:   about 10,000 customers in 45 s, set apart and touching, against the copies times the best-known cost.
huge:   100,000 customers and 7,500 sites in 5 minutes, with the peak memory.
fronts: copies set apart, against one copy's 6 s front with its costs multiplied.
"""

import argparse
import time

import numpy as np

import lrp_rs
import material
from hybrid_scale import peak_megabytes

FILES = {
    "cost": [
        "schneider/200-15-1a.json",
        "schneider/300-15-2b.json",
        "prins/coord200-10-1.dat",
        "tuzun/coordP121112.dat",
    ],
    "huge": ["schneider/200-15-1a.json"],
    "fronts": ["tuzun/coordP112212.dat"],
}
SIZES = {"cost": [(10_000, 45)], "huge": [(100_000, 300)], "fronts": [(1400, 20), (1600, 20), (10_000, 120)]}


def timed(case, seconds, args):
    problem, began = lrp_rs.Problem(**case), time.perf_counter()
    front = lrp_rs.solve(problem, time_limit=seconds, seed=args.seed, threads=args.threads)
    spent = time.perf_counter() - began
    assert all(lrp_rs.evaluate(problem, plan).feasible for plan in (front[0], front[-1]))
    return front, f"{spent:.1f} s, {front.evaluations / problem.num_customers:.0f} steps a customer"


def costs(file, sizes, args):
    case, best = material.cases().location(file)
    for customers, seconds in sizes:
        copies = round(customers / len(case["demand"]))
        for spacing in args.spacings:
            front, effort = timed(
                material.cases().tile(case, copies, spacing) | {"balance": None}, seconds, args
            )
            gap = 100 * (front[0].cost / (copies * best) - 1)
            print(
                f"{file:28} {copies:3} copies, spacing {spacing:2}: "
                f"{gap:6.2f}%; {effort}, peak {peak_megabytes():.0f} MB",
                flush=True,
            )


def fronts(file, sizes, args):
    case, _ = material.cases().location(file)
    one = lrp_rs.solve(lrp_rs.Problem(**case), time_limit=6, seed=args.seed, threads=args.threads).objectives
    for customers, seconds in sizes:
        copies = round(customers / len(case["demand"]))
        front, effort = timed(material.cases().tile(case, copies, 10), seconds, args)
        gap = material.referee().gap(front.objectives, one * np.array([copies, 1]))
        print(f"{file:28} {copies:3} copies: {gap:6.2f}%, {len(front)} plans; {effort}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=FILES)
    parser.add_argument("--files", nargs="+", metavar="FILE")
    parser.add_argument("--size", nargs=2, type=int, metavar=("CUSTOMERS", "SECONDS"))
    parser.add_argument("--spacings", nargs="+", type=int, default=[10, 1])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    for file in args.files or FILES[args.part]:
        (fronts if args.part == "fronts" else costs)(
            file, [args.size] if args.size else SIZES[args.part], args
        )


if __name__ == "__main__":
    main()
