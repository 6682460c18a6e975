"""Large problems in which each of ten depots has its own vans, and few to spare.

    python benches/hybrid_own_vans.py [--customers 2500 8000] [--seeds 3] [--first-seed 10]

A plan is planted first: customers go to depots that are often not their nearest, each depot is routed
briefly, and gets 8% more vans than it used. The search then has 1 s for each 1,000 customers.
"""

import argparse
import dataclasses
import itertools
import math

import numpy as np

import lrp_rs

DEPOTS = 10
SPARE = 0.08
RULES = ("loads", "bulky loads", "hours", "windows", "skills")


def places(random, customers, layout):
    if layout == "even":
        return random.uniform(0, 100, (DEPOTS + customers, 2))
    towns = random.uniform(0, 150, (DEPOTS, 2))
    town_of = random.choice(DEPOTS, customers, p=random.dirichlet(np.full(DEPOTS, 2)))
    return np.vstack([towns, towns[town_of] + random.normal(0, 2.5, (customers, 2))])


def planted(customers, layout, rule, seed):
    """A feasible plan, whose problem has few more vans than it uses."""
    random = np.random.default_rng([seed, customers])
    points = places(random, customers, layout)
    demand = random.integers(*((30, 100) if rule == "bulky loads" else (1, 21)), customers)
    opens = random.uniform(100, 300, customers)
    windows = np.vstack([np.tile([0, 600], (DEPOTS, 1)), np.c_[opens, opens + 120]])
    limits = {"capacity": 1000, "max_time": 480} if rule in ("hours", "windows") else {"capacity": 200}
    van = lrp_rs.VehicleType(fixed_cost=40, **limits)

    def among(depots, served, **keywords):
        nodes = np.r_[depots, DEPOTS + served]
        return lrp_rs.Problem(
            coordinates=points[nodes],
            demand=demand[served],
            opening_cost=np.full(len(depots), 300),
            service_time=15,
            time_windows=windows[nodes] if rule == "windows" else None,
            balance=None,
            **keywords,
        )

    apart = np.linalg.norm(points[DEPOTS:, None] - points[:DEPOTS], axis=2)
    blur = random.uniform(0, 30, DEPOTS) + random.uniform(0, 25 * (layout == "towns"), apart.shape)
    # One more type, at the last depot, alone may serve half of those around the first.
    is_special = (apart[:, 0] < np.quantile(apart[:, 0], 0.25)) & (random.random(customers) < 0.5)
    is_special &= rule == "skills"
    type_of = np.where(is_special, DEPOTS, np.argmin(apart + blur, axis=1))
    types, fleet, routes = np.unique(type_of), [], []
    for vehicle, kind in enumerate(types):
        depot, served = min(int(kind), DEPOTS - 1), np.flatnonzero(type_of == kind)
        own = lrp_rs.solve(among([depot], served, fleet=[van]), iterations=100 * len(served))[0].routes
        routes += [(vehicle, [depot, *(DEPOTS + served[route.stops - 1])]) for route in own]
        fleet.append(dataclasses.replace(van, depot=depot, count=math.ceil(len(own) * (1 + SPARE))))
    allowed = ~is_special[:, None] | (types == DEPOTS) if is_special.any() else None
    problem = among(np.arange(DEPOTS), np.arange(customers), fleet=fleet, allowed_vehicles=allowed)
    plan = lrp_rs.evaluate(problem, routes)
    assert plan.feasible, plan.violations
    return problem, plan


def main(args):
    seeds = range(args.first_seed, args.first_seed + args.seeds)
    for customers, rule in itertools.product(args.customers, RULES):
        ratios, cases = [], list(itertools.product(("even", "towns"), seeds))
        for layout, seed in cases:
            problem, plan = planted(customers, layout, rule, seed)
            try:
                front = lrp_rs.solve(
                    problem, time_limit=customers / 1000, threads=args.threads, explain=False
                )
            except lrp_rs.InfeasibleError:
                continue
            ratios.append(front[0].cost / plan.cost)
        gaps = (100 * (np.array(ratios) - 1)).round(1).tolist()
        print(
            f"{customers} customers, {rule}: {len(gaps)} of {len(cases)}; % over the planted: {gaps}",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--customers", type=int, nargs="+", default=[2500, 8000])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--first-seed", type=int, default=10)
    parser.add_argument("--threads", type=int, default=2)
    main(parser.parse_args())
