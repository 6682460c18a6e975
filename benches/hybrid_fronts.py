"""Front gaps of the hybrid search against the reference fronts, and of its peers at equal core-seconds.

    LRP_SHARED=... python benches/hybrid_fronts.py [--seeds 3] [--peers SEEDS] [--detours no yes] [CASE ...]

A case gets 10 s on two threads; 1 s up to 12 customers and 60 s from 1,000. Every plan is checked by the
referee. The peers run where detours are forbidden. PyVRP is handed the depots of the cheapest reference
plan, and is forgiven any detour.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import lrp_rs
import material

THREADS = 2


def seconds_for(problem):
    return 1 if problem.num_customers <= 12 else 10 if problem.num_customers < 1000 else 60


def main():
    referee = material.referee()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", default=sorted(p.stem for p in referee.FRONTS.glob("*.npz")))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--detours", nargs="+", choices=("no", "yes"), default=("no", "yes"))
    parser.add_argument("--peers", type=int, default=0, metavar="SEEDS")
    args = parser.parse_args()
    seeds, peer_seeds = range(1, args.seeds + 1), range(1, args.peers + 1)

    def gaps(case, problem, best, algorithm, seeds):
        for seed in seeds:
            front = lrp_rs.solve(
                problem, algorithm, time_limit=seconds_for(problem), seed=seed, threads=THREADS
            )
            yield referee.gap(referee.checked(case, front, problem.allow_detours), best)

    print(f"{'case':20} detours  hybrid %  by seed", "; NSGA-II %" * bool(args.peers))
    medium, sweeps = [], []
    for name in args.cases:
        for detours in (setting == "yes" for setting in args.detours):
            case, plans = referee.load(name), referee.reference(name, detours)
            problem = lrp_rs.Problem(**case, allow_detours=detours)
            best = np.array([referee.score(case, plan) for plan in plans])
            ours = list(gaps(case, problem, best, "hybrid", seeds))
            line = f"{name:20} {detours!s:7} {np.mean(ours):9.3f}  {np.round(ours, 3)}"
            if args.peers and not detours and problem.num_customers > 12:
                line += f"; {np.mean(list(gaps(case, problem, best, 'nsga2', peer_seeds))):.2f}"
                sweeps += [
                    (name, best, problem, sorted({route[0] for route in plans[0]}), seed)
                    for seed in peer_seeds
                ]
            print(line, flush=True)
            if seconds_for(problem) == 10:
                medium.append(np.mean(ours))
    if medium:
        print(f"40 to 300 customers: mean {np.mean(medium):.3f}%, worst {max(medium):.3f}%", flush=True)
    if sweeps:
        print_sweeps(referee, sweeps)


def print_sweeps(referee, sweeps):
    import pyvrp_peer

    with ProcessPoolExecutor(THREADS) as pool:
        runs = [
            (name, best, pool.submit(pyvrp_peer.sweep, problem, depots, THREADS * seconds_for(problem), seed))
            for name, best, problem, depots, seed in sweeps
        ]
        for name in dict.fromkeys(name for name, _, _ in runs):
            gaps = [referee.gap(run.result(), best) for case, best, run in runs if case == name]
            print(f"{name:20} PyVRP's sweep {np.mean(gaps):.2f}%", flush=True)


if __name__ == "__main__":
    main()
