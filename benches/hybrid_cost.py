"""Gaps to the best-known costs of the classic location-routing sets, with balance=None.

    LRP_SHARED=... python benches/hybrid_cost.py [--seed 1] [prins tuzun barreto schneider]

An instance gets 10 s on two threads for each 100 customers.
"""

import argparse
import csv

import numpy as np

import lrp_rs
import material


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sets", nargs="*", default=["prins", "tuzun", "barreto", "schneider"])
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    folder = material.folder() / "benchmarks"
    rows = list(csv.DictReader((folder / "best_known.csv").read_text().splitlines()))
    for name in args.sets:
        gaps = []
        for row in (row for row in rows if row["file"].startswith(f"{name}/")):
            problem = lrp_rs.read(folder / row["file"], balance=None)
            front = lrp_rs.solve(problem, time_limit=problem.num_customers / 10, seed=args.seed, threads=2)
            gaps.append(100 * (front[0].cost / float(row["best_known"]) - 1))
            print(f"{row['file']:32} {front[0].cost:12.2f} {gaps[-1]:7.3f}%", flush=True)
        matched = sum(gap < 0.005 for gap in gaps)
        print(f"{name}: mean {np.mean(gaps):.3f}%, worst {max(gaps):.3f}%, {matched} of {len(gaps)} matched")


if __name__ == "__main__":
    main()
