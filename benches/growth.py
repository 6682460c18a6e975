"""How reading, solving and reporting grow from 1,000 to 10,000 customers.

    python benches/growth.py [--sizes 1000 10000] [--iterations 400000] [--threads 2] [--plans 5]

Each time is the least of three. The work of a report is plans times customers, so fronts are
thinned to the same few plans, and its growth is also given for each plan.
"""

import argparse
import math
import tempfile
import time
from pathlib import Path

import numpy as np

import lrp_rs
from lrp_rs.report import write_report

DEPOTS = 10


def timed(job):
    times = []
    for _ in range(3):
        began = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - began)
    return min(times), result


def write_table(path, count, column, rng):
    places, amounts = (51, 4) + 2 * rng.random((count, 2)), rng.integers(1, 20, count)
    rows = (f"{path.stem} {i},{y:.5f},{x:.5f},{amounts[i]}\n" for i, (y, x) in enumerate(places))
    path.write_text(f"Name,Latitude,Longitude,{column}\n{''.join(rows)}")
    return path


def measure(customers, folder, args):
    rng = np.random.default_rng(0)
    tables = (
        write_table(folder / "customers.csv", customers, "Demand", rng),
        write_table(folder / "depots.csv", DEPOTS, "Opening cost", rng),
    )
    figures = {}
    figures["read (s)"], problem = timed(lambda: lrp_rs.read_tables(*tables, vehicle_capacity=200, speed=1.0))
    figures["solve (s)"], front = timed(
        lambda: lrp_rs.solve(
            problem, lrp_rs.Hybrid(front_size=args.plans), iterations=args.iterations, threads=args.threads
        )
    )
    figures["plans"] = len(front)
    figures["report (s)"], paths = timed(lambda: write_report(front, folder))
    figures["report, a plan (ms)"] = 1000 * figures["report (s)"] / len(front)
    figures["load_front, a plan (ms)"] = 1000 * timed(lambda: lrp_rs.load_front(paths[1]))[0] / len(front)
    figures["report.html (MB)"] = paths[0].stat().st_size / 1e6
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs=2, default=(1000, 10_000))
    parser.add_argument("--iterations", type=int, default=400_000)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--plans", type=int, default=5)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        small, large = (measure(size, Path(folder), args) for size in args.sizes)
    print(f"{'customers':24}{args.sizes[0]:10,}{args.sizes[1]:10,}     ratio  exponent")
    for name in small:
        ratio = large[name] / small[name]
        exponent = math.log(ratio, args.sizes[1] / args.sizes[0])
        print(f"{name:24}{small[name]:10.3g}{large[name]:10.3g}{ratio:10.1f}{exponent:10.2f}")


if __name__ == "__main__":
    main()
