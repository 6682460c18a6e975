"""How the time and memory of reading grow with the customers in each format, and with the orders.

python benches/reading.py [formats | orders | parsers]

It fails if ten times the rows take over 15 times as much, or if 100,000 orders take over 5 s. `parsers`
only reports.
"""

import csv
import json
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import xlsxwriter
from python_calamine import CalamineWorkbook

import lrp_rs

SIZES = (1_000, 10_000)
ORDERS = (10_000, 100_000)
MOST_SECONDS = 5
DEPOTS = 10
MOST_GROWTH = 15
SITE_HEADER = ["Name", "Latitude", "Longitude"]


def lines(rows):
    return "".join(" ".join(map(str, np.atleast_1d(row))) + "\n" for row in rows)


def benchmark_texts(problem):
    n, places, demand = problem.num_customers, problem.coordinates.tolist(), problem.demand.tolist()
    capacity, costs = problem.vehicle_capacity, problem.opening_cost.tolist()
    # EUC_2D rounds distances, so it suits whole coordinates.
    coordinates = lines([i, round(1000 * x), round(1000 * y)] for i, (x, y) in enumerate(places, 1))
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


def write_files(named_rows, folder):
    folder.mkdir()
    for name, rows in named_rows.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)


def write_tables(named_rows, folder):
    """As the files of `csv`, and as the sheets of `book.xlsx`."""
    write_files(named_rows, folder / "csv")
    with xlsxwriter.Workbook(folder / "book.xlsx") as book:
        for name, rows in named_rows.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def order_readers(count, folder):
    """Orders of 20 days, in two measures, for a fifth as many customers; and each as a stop."""
    random = np.random.default_rng(0)
    places = random.uniform([52, 4], [53, 5], (count, 2)).round(6).tolist()
    owners, days = random.integers(count // 5, size=count).tolist(), random.integers(1, 21, count).tolist()
    loads = np.column_stack([random.uniform(1, 200, count).round(1), random.integers(1, 4, count)]).tolist()
    sites = [
        [f"C{i}", f"Shop {i}", *place, "8:00-17:00", f"{i} High Street"] for i, place in enumerate(places)
    ]
    site_header, load_header = ["Customer ID", *SITE_HEADER, "Window", "Address"], ["Weight (kg)", "Pallets"]
    others = {
        "depots": [[*SITE_HEADER, "Opening cost"], *([f"Depot {i}", *places[i], 100] for i in range(DEPOTS))],
        "vehicles": [
            ["Type", "Count", "Capacity (t)", "Max pallets"],
            ["Van", 90, 1, 6],
            ["Truck", 40, 9, 60],
        ],
    }
    orders = [[f"O{i}", f"C{owners[i]}", f"2026-03-{days[i]:02}", *loads[i]] for i in range(count)]
    joined = {
        "customers": [site_header, *sites[: count // 5]],
        "orders": [["Order ID", "Customer ID", "Date", *load_header], *orders],
    }
    write_tables(joined | others, folder)
    rows = [site_header + load_header, *(site + load for site, load in zip(sites, loads, strict=True))]
    write_files({"customers": rows} | others, folder / "stops")
    options = {"speed": "50 km/h", "accept": ["several-days"]}
    files = {name: folder / "csv" / f"{name}.csv" for name in ("customers", "depots", "orders")}
    return {
        "CSV": lambda: lrp_rs.read_folder(folder / "csv", **options),
        "workbook": lambda: lrp_rs.read_folder(folder / "book.xlsx", **options),
        "CSV, by day": lambda: lrp_rs.read_days(**files, fleet=folder / "csv/vehicles.csv", **options),
        "CSV, as stops": lambda: lrp_rs.read_folder(folder / "stops", **options),
    }


def readers(customers, folder):
    """Writes one problem in every format, and gives a function that reads each."""
    problem = lrp_rs.generate(customers, DEPOTS, congestion=1)
    texts = benchmark_texts(problem)
    for name, text in texts.items():
        (folder / name).write_text(text)
    problem.save(folder / "saved problem")
    write_tables(tables(problem), folder)
    options = {"vehicle_capacity": problem.vehicle_capacity, "speed": "50 km/h"}
    return {
        **{name: lambda name=name: lrp_rs.read(folder / name) for name in [*texts, "saved problem"]},
        "CSV tables": lambda: lrp_rs.read_tables(
            folder / "csv/customers.csv", folder / "csv/depots.csv", **options
        ),
        "workbook": lambda: lrp_rs.read_tables(folder / "book.xlsx", **options),
    }


def seconds(read):
    """The least processor time of three readings."""
    times = []
    for _ in range(3):
        began = time.process_time()
        read()
        times.append(time.process_time() - began)
    return min(times)


def megabytes(read):
    """The most that Python held."""
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return peak


def compare(make_readers, sizes, measures):
    """Prints each measure at both sizes, and says whether all kept within the limits."""
    figures = {}
    for size in sizes:
        with tempfile.TemporaryDirectory() as folder:
            for name, read in make_readers(size, Path(folder)).items():
                for measure in measures:
                    figures.setdefault((name, measure.__name__), []).append(measure(read))
    print(f"{'':26} {sizes[0]:9,} {sizes[1]:9,} {'growth':>7}")
    for (name, unit), (small, large) in figures.items():
        print(f"{name:15} {unit:10} {small:9.3f} {large:9.3f} {large / small:7.1f}")
    is_linear = all(large <= MOST_GROWTH * small for small, large in figures.values())
    return is_linear and all(
        large < MOST_SECONDS for (_, unit), (_, large) in figures.items() if unit == "seconds"
    )


def beside_parsers():
    """Prints the time of reading a history of orders, as a multiple of that of only parsing its files."""

    def parse_csv():
        return [list(csv.reader(path.read_text().splitlines())) for path in (folder / "csv").iterdir()]

    def parse_workbook():
        book = CalamineWorkbook.from_path(folder / "book.xlsx")
        return [
            book.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in book.sheet_names
        ]

    with tempfile.TemporaryDirectory() as name:
        ours = order_readers(ORDERS[-1], folder := Path(name))
        parsers = {"CSV": parse_csv, "workbook": parse_workbook}
        ratios = {form: seconds(ours[form]) / seconds(parse) for form, parse in parsers.items()}
    for form, ratio in ratios.items():
        print(f"{form:15} {ratio:.1f} times its parser")
    return True


def main():
    parts = {
        "formats": lambda: compare(readers, SIZES, [seconds, megabytes]),
        "orders": lambda: compare(order_readers, ORDERS, [seconds]),
        "parsers": beside_parsers,
    }
    kept = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(int(not all(kept)))


if __name__ == "__main__":
    main()
