"""What choosing depots from many days saves on fresh days, over the mean day and over each single day.

    python benches/days_saving.py [--first 1] [--regions 3]

A region has 12 sites, and 60 orders a day that move between five districts. Depots are chosen from 12 days,
and scored on 30 others at equal effort. Budgets are in steps, so the figures repeat on any machine.
"""

import argparse

import numpy as np

import lrp_rs
from days_material import Region

CUSTOMERS, SITES, DAYS, FRESH_DAYS = 60, 12, 12, 30
STEPS_FOR_ALL, STEPS_FOR_ONE, STEPS_TO_SCORE = 1_500_000, 150_000, 10_000


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--regions", type=int, default=3)
    args = parser.parse_args()
    rows = []
    print("Saving, %   mean day (error)   single days: mean   least    most")
    for seed in range(args.first, args.first + args.regions):
        region = Region(seed, CUSTOMERS, SITES, balance=None)
        days, fresh = region.days(DAYS), region.days(FRESH_DAYS, seed=1)
        ours = lrp_rs.solve_days(days, iterations=STEPS_FOR_ALL).cheapest().depots
        of_mean = lrp_rs.solve(region.mean_day(DAYS), iterations=STEPS_FOR_ALL)[0].depots
        of_one = [lrp_rs.solve(day, iterations=STEPS_FOR_ONE)[0].depots for day in days]
        sets = sorted({ours, of_mean, *of_one})
        scores = lrp_rs.score_depots(fresh, sets, iterations=STEPS_TO_SCORE * len(sets) * FRESH_DAYS)
        costs = dict(zip(sets, scores, strict=True))
        savings = {depots: 100 * (own - costs[ours]) / own.mean() for depots, own in costs.items()}
        singles = [savings[depots].mean() for depots in of_one]
        error = savings[of_mean].std(ddof=1) / FRESH_DAYS**0.5
        rows.append((savings[of_mean].mean(), error, np.mean(singles), min(singles), max(singles)))
        print(f"region {seed:<3}" + "{:10.2f}  ({:.2f}){:20.2f}{:8.2f}{:8.2f}".format(*rows[-1]), flush=True)
    print("mean      {0:10.2f}{2:28.2f}{3:8.2f}{4:8.2f}".format(*np.mean(rows, axis=0)))


if __name__ == "__main__":
    main()
