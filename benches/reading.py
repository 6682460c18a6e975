"""How the time and memory of reading grow from 1,000 to 10,000 customers, in each format.

python benches/reading.py
"""

import csv
import json
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import openpyxl

import lrp_rs

SIZES = (1_000, 10_000)
DEPOTS = 10
MOST_GROWTH = 15
SITE_HEADER = ["Name", "Latitude", "Longitude"]


def lines(rows):
    return "".join(" ".join(map(str, np.atleast_1d(row))) + "\n" for row in rows)


def benchmark_texts(problem):
    n, places, demand = problem.num_customers, problem.coordinates.tolist(), problem.demand.tolist()
    capacity, costs = problem.vehicle_capacity, problem.opening_cost.tolist()
    coordinates = lines([i, *place] for i, place in enumerate(places, 1))
    demands = lines(enumerate([0] * DEPOTS + demand, 1))
    customers = [{"x": x, "y": y, "demand": d} for (x, y), d in zip(places[DEPOTS:], demand, strict=True)]
    depots = [{"x": x, "y": y, "capacity": 1e9, "costs": 1} for x, y in places[:DEPOTS]]
    return {
        "Prodhon": lines([n, DEPOTS, *places, capacity, *[1e9] * DEPOTS, *demand, *costs, 20, 1]),
        "VRPLIB": f"DIMENSION: {DEPOTS + n}\nCAPACITY: {capacity}\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        f"NODE_COORD_SECTION\n{coordinates}DEMAND_SECTION\n{demands}DEPOT_SECTION\n1\n-1\n",
        "Schneider": json.dumps(
            {"customers": customers, "depots": depots, "vehicle_capacity": capacity, "vehicle_costs": 1}
        ),
    }


def tables(problem):
    sites = [
        [f"Site {i}", 52 + y / 100, 4 + x / 100] for i, (x, y) in enumerate(problem.coordinates.tolist())
    ]
    customers = [[*site, d, "8:00", "17:00"] for site, d in zip(sites[DEPOTS:], problem.demand, strict=True)]
    return {
        "customers": [[*SITE_HEADER, "Demand", "Earliest", "Latest"], *customers],
        "depots": [[*SITE_HEADER, "Opening cost"], *([*site, 100] for site in sites[:DEPOTS])],
    }


def readers(customers, folder):
    """Writes one problem in every format, and gives a function that reads each."""
    problem = lrp_rs.generate(customers, DEPOTS, congestion=1)
    texts = benchmark_texts(problem)
    for name, text in texts.items():
        (folder / name).write_text(text)
    problem.save(folder / "saved problem")
    book = openpyxl.Workbook()
    for name, rows in tables(problem).items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    options = {"vehicle_capacity": problem.vehicle_capacity, "speed": "50 km/h"}
    return {
        **{name: lambda name=name: lrp_rs.read(folder / name) for name in [*texts, "saved problem"]},
        "CSV tables": lambda: lrp_rs.read_tables(folder / "customers", folder / "depots", **options),
        "workbook": lambda: lrp_rs.read_tables(folder / "book.xlsx", **options),
    }


def measure(read):
    """The least processor seconds of three readings, and the most megabytes that Python held."""
    seconds = []
    for _ in range(3):
        began = time.process_time()
        read()
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return min(seconds), peak


def main():
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            for name, read in readers(size, Path(folder)).items():
                figures.setdefault(name, []).append(measure(read))
    print(
        f"{'format':14} {'1,000 (s)':>10} {'10,000 (s)':>11} {'growth':>7} {'10,000 (MB)':>12} {'growth':>7}"
    )
    worst = 0
    for name, (small, large) in figures.items():
        slower, larger = np.divide(large, small)
        worst = max(worst, slower, larger)
        print(f"{name:14} {small[0]:10.3f} {large[0]:11.3f} {slower:7.1f} {large[1]:12.1f} {larger:7.1f}")
    sys.exit(int(worst > MOST_GROWTH))


if __name__ == "__main__":
    main()
