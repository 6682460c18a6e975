"""Ten small cases of four unlike days and five sites, against solving every set of depots for every day.

    python benches/days_every_set.py [--first 1] [--seconds 3]

The reference gives `solve` a fixed number of steps for each of the 31 sets on each day, with every depot
of the set in use. A day may then take the plan of any subset.
"""

import argparse
import itertools

import numpy as np

import lrp_rs
from days_material import Region

SITES, CUSTOMERS, DAYS, STEPS = 5, 25, 4, 30_000
VAN = lrp_rs.VehicleType(name="van", capacity=80, fixed_cost=10, max_trips=2, reload_time=10, max_time=300)
TRUCK = lrp_rs.VehicleType(name="truck", capacity=200, fixed_cost=40, distance_cost=1.3, count=1)
RULES = [
    {},
    {"depot_capacity": 170},
    {"max_depots": 2, "vehicle_capacity": 70},
    {"max_route_time": 150},
    {"fleet": [VAN, TRUCK], "skip_cost": 45},
]


def cost_with(day, depots):
    nodes = [*depots, *range(SITES, SITES + day.num_customers)]
    keywords = {"opening_cost": [0] * len(depots), "coordinates": day.coordinates[nodes], "max_depots": None}
    keywords["depot_capacity"] = None if day.depot_capacity is None else day.depot_capacity[list(depots)]
    try:
        problem = day.replace(**keywords, required_depots=range(len(depots)), balance=None)
        return lrp_rs.solve(problem, iterations=STEPS, explain=False)[0].cost
    except (lrp_rs.InputError, lrp_rs.InfeasibleError):
        return np.inf


def least_cost(days, weights):
    sizes = range(1, (days[0].max_depots or SITES) + 1)
    sets = [depots for size in sizes for depots in itertools.combinations(range(SITES), size)]
    costs = {depots: [cost_with(day, depots) for day in days] for depots in sets}

    def total(depots):
        within = np.min([costs[other] for other in sets if set(other) <= set(depots)], axis=0)
        return days[0].opening_cost[list(depots)].sum() + np.average(within, weights=weights)

    return min((total(depots), depots) for depots in sets)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    gaps = []
    for seed in range(args.first, args.first + 10):
        days = Region(seed, CUSTOMERS, SITES, **RULES[seed % len(RULES)]).days(DAYS)
        weights = np.random.default_rng(seed).uniform(1, 3, DAYS)
        choice = lrp_rs.solve_days(days, weights, args.seconds, seed=seed, threads=args.threads).cheapest()
        least, depots = least_cost(days, weights)
        gaps.append(100 * (choice.cost / least - 1))
        print(f"case {seed}: {choice.cost:8.2f} {choice.depots}, best {least:8.2f} {depots}: {gaps[-1]:.3f}%")
    print(f"mean {np.mean(gaps):.3f}%, worst {max(gaps):.3f}%")


if __name__ == "__main__":
    main()
