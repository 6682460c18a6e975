"""This checkout's build beside that of any commit, in the same run.

    LRP_SHARED=... python benches/compare.py COMMIT_OR_FOLDER [--parts PART ...] [--only WORD ...]

hybrid: steps a second at 100 and 1,000 customers, with and without windows, for cost alone and with balance.
nsga2:  evaluations a second at both sizes, with detours forbidden and allowed.
quality: the cheapest cost and the front of this build in two thirds of the other's time, on the plain cases.
fronts: the gap to the reference fronts, as in hybrid_fronts.py. These two parts need LRP_SHARED.

A speed is the median over the seeds of this build's rate over the other's, with the middle half in brackets.
On one thread, the default, both builds run at once on the same core and rates are taken over CPU time: they
then alternate every few milliseconds, and whatever else slows the machine slows both alike. On more threads,
and for the fronts, which always get two, they take turns run by run and need a quiet machine.
Since a step may come to mean less work, the cheapest plan's cost is compared too.
"""

import argparse
import itertools
import os
import time

import numpy as np

import builds
import material

SIZES = (100, 1000)
DEPOTS = 10
DAY = 1000.0


def random_case(customers, windows):
    """Keywords of a Problem, drawn here so that both builds get the same one."""
    random = np.random.default_rng(customers)
    case = {
        "coordinates": 100 * random.random((DEPOTS + customers, 2)),
        "demand": random.integers(5, 26, customers).astype(float),
        "service_time": random.integers(2, 11, customers).astype(float),
        "opening_cost": random.integers(100, 201, DEPOTS).astype(float),
        "vehicle_capacity": 180.0,
        "vehicle_cost": 20.0,
    }
    if windows:
        opens = random.uniform(0.15 * DAY, 0.65 * DAY, customers)
        case["time_windows"] = np.vstack([[(0, DAY)] * DEPOTS, np.column_stack([opens, opens + 0.15 * DAY])])
    return case


def hybrid_cases():
    for customers, windows, balance in itertools.product(SIZES, (False, True), (None, "range")):
        name = f"n{customers} {'windows' if windows else 'plain'} {'balance' if balance else 'cost'}"
        yield name, random_case(customers, windows) | {"balance": balance}


def nsga2_cases():
    for customers, detours in itertools.product(SIZES, (False, True)):
        name = f"n{customers} {'detours' if detours else 'no-detours'}"
        yield name, random_case(customers, False) | {"allow_detours": detours, "max_depots": 1}


def rate_and_cost(case, algorithm, seconds, threads, seed):
    import lrp_rs

    problem = lrp_rs.Problem(**case)
    # The clock alone is to end the run, not a count of generations.
    endless = {"iterations": 10**9} if algorithm == "nsga2" else {}
    clock = time.process_time if threads == 1 else time.perf_counter
    cores = os.sched_getaffinity(0)
    if threads == 1:
        os.sched_setaffinity(0, {max(cores)})
    began = clock()
    front = lrp_rs.solve(problem, algorithm, time_limit=seconds, threads=threads, seed=seed, **endless)
    spent = clock() - began
    os.sched_setaffinity(0, cores)
    return front.evaluations / spent, front.objectives[0, 0]


def objectives(case, seconds, threads, seed):
    import lrp_rs

    return lrp_rs.solve(lrp_rs.Problem(**case), time_limit=seconds, threads=threads, seed=seed).objectives


def front_gap(name, detours, scale, seed):
    import hybrid_fronts
    import lrp_rs

    referee = material.referee()
    case = referee.load(name)
    problem = lrp_rs.Problem(**case, allow_detours=detours)
    seconds = scale * hybrid_fronts.seconds_for(problem)
    front = lrp_rs.solve(problem, time_limit=seconds, threads=hybrid_fronts.THREADS, seed=seed)
    best = np.array([referee.score(case, plan) for plan in referee.reference(name, detours)])
    return referee.gap(referee.checked(case, front, detours), best)


def in_turns(processes, seeds, job, *arguments):
    """The job's results in each of the two processes, by seed."""
    results = [], []
    for seed in seeds:
        for side in (0, 1) if seed % 2 else (1, 0):
            results[side].append(processes[side].submit(job, *arguments, seed).result())
    return np.array(results)


def at_once(processes, seeds, job, *arguments):
    """Likewise, with both processes at work together."""
    pairs = ([process.submit(job, *arguments, seed) for process in processes] for seed in seeds)
    return np.array([[run.result() for run in pair] for pair in pairs]).swapaxes(0, 1)


def wanted(name, words):
    return not words or any(word == name or word in name.replace("-", " ").split() for word in words)


def compare_speed(processes, algorithm, cases, args):
    print(f"{algorithm:24} {'this /s':>10} {'other /s':>10}   speed  (middle half)     cost", flush=True)
    run_both, speeds = at_once if args.threads == 1 else in_turns, []
    for name, case in cases:
        if not wanted(name, args.only):
            continue
        seeds = range(args.first_seed, args.first_seed + args.seeds)
        runs = run_both(processes, seeds, rate_and_cost, case, algorithm, args.seconds, args.threads)
        rates, costs = runs[..., 0], runs[..., 1]
        low, speed, high = np.percentile(rates[0] / rates[1], [25, 50, 75])
        this, other = np.median(rates, axis=1)
        dearer = np.mean(costs[0] / costs[1]) - 1
        speeds.append(speed)
        spread = f"({low:6.1%} {high:6.1%})"
        print(f"{name:24} {this:10.0f} {other:10.0f} {speed:7.1%} {spread} {dearer:+7.2%}", flush=True)
    if speeds:
        print(f"{algorithm}: geometric mean {np.exp(np.log(speeds).mean()):.1%}, least {min(speeds):.1%}\n")


def compare_quality(processes, args):
    print(f"{'in two thirds of the time':26} extra cost", flush=True)
    for name, case in hybrid_cases():
        if "plain" not in name or not wanted(name, args.only):
            continue
        seconds, gaps = args.seconds * len(case["demand"]) ** 0.5 / 10, []
        for seed in range(args.first_seed, args.first_seed + args.seeds):
            this, other = (
                process.submit(objectives, case, share * seconds, args.threads, seed).result()
                for process, share in zip(processes, (2 / 3, 1), strict=True)
            )
            gap = (
                material.referee().gap(this, other)
                if case["balance"]
                else 100 * (this[0, 0] / other[0, 0] - 1)
            )
            gaps.append(gap)
        print(
            f"{name:26} {np.mean(gaps):+6.2f}% against {seconds:.1f} s {np.round(gaps, 2).tolist()}",
            flush=True,
        )


def compare_fronts(processes, args):
    names = sorted(path.stem for path in material.referee().FRONTS.glob("*.npz"))
    print(f"{'fronts':24} detours  this %  other %", flush=True)
    seeds, gaps = range(args.first_seed, args.first_seed + args.front_seeds), []
    for name, setting in itertools.product(names, args.detours):
        if wanted(name, args.only):
            gaps.append(in_turns(processes, seeds, front_gap, name, setting == "yes", args.scale))
            this, other = gaps[-1].mean(axis=1)
            print(f"{name:24} {setting:7} {this:7.3f} {other:8.3f}", flush=True)
    if gaps:
        this, other = np.hstack(gaps)
        error = f" ± {np.std(this - other, ddof=1) / np.sqrt(len(this)):.3f}" if len(this) > 1 else ""
        means = f"{this.mean():.3f}% against {other.mean():.3f}%"
        print(f"fronts: mean gap {means}, a difference of {np.mean(this - other):+.3f}{error} points")


def main():
    parts = ("hybrid", "nsga2", "quality", "fronts")
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("other", help="a commit, or a folder that holds a built lrp_rs")
    parser.add_argument("--this", default=builds.ROOT / "python", help="likewise; default: this checkout")
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--only", nargs="+", metavar="WORD", help="cases with any such word: n100, tuzun")
    parser.add_argument("--threads", type=int, default=1, help="for the speeds")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=5, help="pairs of runs for each speed")
    parser.add_argument(
        "--seconds", type=float, default=1, help="of each such run; for quality, at 100 customers"
    )
    parser.add_argument("--front-seeds", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the fronts' 1, 10 and 60 s")
    parser.add_argument("--detours", nargs="+", choices=("no", "yes"), default=("no",), help="for the fronts")
    args = parser.parse_args()
    folders = [builds.package_folder(str(side)) for side in (args.this, args.other)]
    with builds.process_for(folders[0]) as this, builds.process_for(folders[1]) as other:
        for algorithm, cases in (("hybrid", hybrid_cases), ("nsga2", nsga2_cases)):
            if algorithm in args.parts:
                compare_speed((this, other), algorithm, cases(), args)
        if "quality" in args.parts:
            compare_quality((this, other), args)
        if "fronts" in args.parts:
            compare_fronts((this, other), args)


if __name__ == "__main__":
    main()
