"""How long a solve takes to answer Ctrl-C, for every algorithm on small and large problems.

    python benches/interrupt.py [--moments 0.05 0.3 1 2.5] [--threads 2] [hybrid nsga2 ...]

The signal comes from another process, as a terminal's does, so a held GIL cannot hide a delay.
Each figure is the worst over the moments. The exit status is 1 if any is over 0.3 s.
"""

import argparse
import multiprocessing
import os
import signal
import sys
import time

import lrp_rs

LIMIT = 0.3
ENDLESS = 10**12
SEARCHES, PROOFS = ("hybrid", "nsga2", "paes", "pesa"), ("exact", "milp")
# Customers, depots, and what else `generate` is given.
PROBLEMS = {
    "12 x 2, long routes": (PROOFS, 12, 2, {"vehicle_capacity": 150, "allow_detours": True}),
    "18 x 2": (SEARCHES + PROOFS, 18, 2, {"vehicle_capacity": 130}),
    "18 x 2, detours": (PROOFS, 18, 2, {"vehicle_capacity": 130, "allow_detours": True}),
    "200 x 10": (SEARCHES, 200, 10, {}),
    "1,000 x 20": (SEARCHES, 1000, 20, {}),
    "1,000 x 2, long routes": (SEARCHES, 1000, 2, {"vehicle_capacity": 6000}),
    "5,000 x 2, long routes": (SEARCHES, 5000, 2, {"vehicle_capacity": 40_000}),
    "10,000 x 50": (SEARCHES, 10_000, 50, {}),
}


def press(parent, moment, pressed):
    time.sleep(moment)
    pressed.value = time.monotonic()
    os.kill(parent, signal.SIGINT)


def delay(problem, algorithm, moment, threads):
    """Seconds from the signal to the exception; None where the run ended first."""
    context = multiprocessing.get_context("fork")
    pressed = context.RawValue("d")
    finger = context.Process(target=press, args=(os.getpid(), moment, pressed))
    finger.start()
    try:
        lrp_rs.solve(problem, algorithm, iterations=ENDLESS, threads=threads)
        finger.kill()
    except lrp_rs.Interrupted:
        return time.monotonic() - pressed.value
    finally:
        finger.join()
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("algorithms", nargs="*", default=SEARCHES + PROOFS)
    parser.add_argument("--moments", type=float, nargs="+", default=(0.05, 0.3, 1, 2.5))
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    worst = 0.0
    for title, (algorithms, customers, depots, rules) in PROBLEMS.items():
        problem = lrp_rs.generate(customers, depots, **rules)
        for name in (name for name in algorithms if name in args.algorithms):
            delays = [delay(problem, name, moment, args.threads) for moment in args.moments]
            answered = [seconds for seconds in delays if seconds is not None]
            worst = max([worst, *answered])
            figure = f"{max(answered):.3f} s" if answered else "-"
            print(f"{title:24}{name:8}{figure:>9}   {len(answered)} of {len(delays)} runs lasted", flush=True)
    print(f"worst: {worst:.3f} s")
    sys.exit(worst > LIMIT)


if __name__ == "__main__":
    main()
