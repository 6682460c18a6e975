"""Makes the shipped instances again: `python instances/make.py [FOLDER]`.

Without a folder it writes them here, and copies them into the package: not every checkout can hold a link.
"""

import shutil
import sys
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np

import lrp_rs
from lrp_rs._base.csv import csv_text

PAPER_SHAPES = [(6, 2), (8, 2), (10, 2), (12, 2), (50, 5), (100, 10)]

NAMES = ["Alder", "Bramble", "Copper Kettle", "Foxglove", "Heron", "Juniper"]
NAMES += ["Lantern", "Millstone", "Otter", "Quince", "Saffron", "Thimble"]
TRADES = ["Bakery", "Café", "Deli", "Farm Shop", "Grocers"]
# Latitude, longitude, reach in degrees of latitude, and how many customers lie there.
TOWNS = [(52.63, -1.13, 0.07, 22), (52.77, -1.21, 0.04, 9), (52.54, -1.37, 0.04, 8)]
TOWNS += [(52.48, -0.92, 0.04, 6), (52.76, -0.89, 0.04, 5), (52.63, -1.05, 0.3, 10)]
SITES = [
    ("Canal Wharf", 52.655, -1.135, 520, 10000),
    ("North Yard", 52.765, -1.235, 340, 7000),
    ("West Sidings", 52.545, -1.345, 300, 7000),
    ("South Barn", 52.5, -0.955, 260, 6000),
    ("East Airfield", 52.7, -0.88, 280, 6000),
]


def example_customers(seed: int) -> Iterator[tuple[str, float, float, int, int]]:
    random = np.random.default_rng(seed)
    choices = [" ".join(words) for words in product(NAMES, TRADES)]
    names = iter([choices[index] for index in random.random(len(choices)).argsort()])
    for latitude, longitude, reach, count in TOWNS:
        for north, east, size in random.random((count, 3)).tolist():
            place = latitude + reach * (2 * north - 1), longitude + 1.6 * reach * (2 * east - 1)
            demand = 10 * round(4 + 26 * size**2)
            yield next(names), round(place[0], 5), round(place[1], 5), demand, 8 + demand // 20


def make(folder: Path) -> None:
    (folder / "example").mkdir(parents=True, exist_ok=True)
    for customers, depots in PAPER_SHAPES:
        problem = lrp_rs.generate(customers, depots, seed=customers, max_depots=1, allow_detours=True)
        problem.save(folder / f"paper-{customers}x{depots}.json")
    tables: dict[str, tuple[list[str], Sequence[Sequence[str | float]]]] = {
        "customers": (["Demand (kg)", "Service time (min)"], list(example_customers(seed=1))),
        "depots": (["Opening cost", "Capacity (kg)"], SITES),
    }
    for name, (columns, rows) in tables.items():
        text = csv_text(["Name", "Latitude", "Longitude", *columns], rows, for_excel=False)
        (folder / "example" / f"{name}.csv").write_bytes(text.replace("\r\n", "\n").encode())


if __name__ == "__main__":
    here = Path(__file__).resolve().parent
    make(Path(sys.argv[1]) if len(sys.argv) > 1 else here)
    if len(sys.argv) == 1:
        shutil.rmtree(shipped := here.parent / "python" / "lrp_rs" / "_shipped")
        shutil.copytree(here, shipped, ignore=shutil.ignore_patterns("*.py", "__pycache__"))
