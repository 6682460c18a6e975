"""Five equal days of a Prins file, against the best-known cost of one day: 20 s on two threads.

    LRP_SHARED=... python benches/days_equal.py [--seed 1] [--shuffled] [--cost-only] [FILE ...]

Equal days are routed once. With --shuffled each day lists the customers in another order, which hides that.
"""

import argparse
import csv

import numpy as np

import lrp_rs
import material

FILES = ["50-5-1", "50-5-2", "100-5-1", "100-5-2", "100-10-2", "200-10-1"]


def shuffled(problem, seed):
    order = np.random.default_rng(seed).permutation(problem.num_customers)
    nodes = np.concatenate([np.arange(problem.num_depots), problem.num_depots + order])
    return problem.replace(demand=problem.demand[order], coordinates=problem.coordinates[nodes])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*", default=FILES)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--shuffled", action="store_true")
    parser.add_argument("--cost-only", action="store_true")
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    folder, gaps = material.folder() / "benchmarks", []
    rows = csv.DictReader((folder / "best_known.csv").read_text().splitlines())
    best = {row["file"]: float(row["best_known"]) for row in rows if row["file"].startswith("prins/")}
    for name in (f"prins/coord{name}.dat" for name in args.files):
        problem = lrp_rs.read(folder / name, balance=None if args.cost_only else "range")
        days = [shuffled(problem, day) if args.shuffled else problem for day in range(5)]
        choices = lrp_rs.solve_days(days, time_limit=args.seconds, seed=args.seed, threads=args.threads)
        gaps.append(100 * (choices[0].cost / best[name] - 1))
        print(f"{name:26} {choices[0].cost:10.1f} {gaps[-1]:7.3f}%  {len(choices):3} choices", flush=True)
    print(f"mean {np.mean(gaps):.3f}%, worst {max(gaps):.3f}%")


if __name__ == "__main__":
    main()
