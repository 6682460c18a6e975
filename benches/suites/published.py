"""The default search on public instances."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from .. import generated, material
from ..jobs import Keywords
from ..scoring import front_gap, longest_gap, missed_points
from ..suite import CHEAPEST, FIRST, GAPS, MEMORY, PLANS, Case, Column, suite

FRONTS = (
    *("lazio-40x10", "christofides-50x5", "prins-100x5-multi", "tuzun-100x10", "ortec-200x1"),
    *("tuzun-200x10-multi", "farms-300x12-multi", "uchoa-1000x1"),
)


def size_in(name: str) -> int:
    return int(re.findall(r"\d+", name)[0])


@suite(*GAPS)
def cost() -> Iterator[Case]:
    """The classic location-routing sets for cost alone, at 10 s for each 100 customers."""
    for row in material.rows("best_known.csv"):
        group, name = row["file"].split("/")
        if group != "barreto_original":
            yield Case(
                group.title(), name, partial(material.location, row["file"]), int(row["customers"]) / 10
            )


def _routing(group: str, pattern: str, rounding: str, seconds: float) -> Iterator[Case]:
    for path in material.files(pattern):
        peers = {"pyvrp": ("pyvrp_peer.solve", {"path": path, "rounding": rounding})}
        yield Case(group, path.stem, partial(material.routing, path), seconds, peers=peers)


@suite(*GAPS)
def routing() -> Iterator[Case]:
    """Fleets, sites, depots and windows in 3 s. `--beside pyvrp@10` gives PyVRP a minute."""
    yield from _routing("Unlike vehicles", "fleets/*.vrp", "exact", 3)
    yield from _routing("Site-dependent", "site_dependent/*.vrp", "exact", 3)
    yield from _routing("Several depots", "multi_depot/*.vrp", "exact", 3)
    yield from _routing("ORTEC", "vrplib/ORTEC-*.txt", "none", 3)
    yield from _routing("Prizes", "prizes/*.vrp", "dimacs", 3)
    yield from _routing("Uchoa's X", "vrplib/X-*.vrp", "round", 3)


def _tabulated(folder: str, row: dict[str, str]) -> tuple[Keywords, float]:
    case = material.arrays(f"benchmarks/{folder}/{row['file']}") | {"balance": None}
    if row["max_routes"]:
        case["max_routes"] = int(row["max_routes"])
    if folder == "open_routes":
        # The matrix makes the way back free, which is to be the vehicle's doing here.
        del case["distance"]
        case["fleet"] = [{"returns": False}]
    return case, float(row["best_known"])


@suite(*GAPS)
def loads() -> Iterator[Case]:
    """Open routes, and pickups, in 5 s."""
    for folder in ("open_routes", "pickups"):
        for row in material.rows(f"{folder}/values.csv"):
            group = folder.replace("_", " ").capitalize()
            yield Case(group, Path(row["file"]).stem, partial(_tabulated, folder, row), 5)


@suite(*GAPS, CHEAPEST, PLANS)
def fronts() -> Iterator[Case]:
    """Fronts against the reference fronts, in 10 s, or 60 s for 1,000 customers."""
    for detours, name in itertools.product((False, True), FRONTS):
        group, seconds = (
            f"Detours {'allowed' if detours else 'forbidden'}",
            10 if size_in(name) < 1000 else 60,
        )
        yield Case(group, name, partial(material.front, name, detours), seconds, front_gap)


def _tiles(file: str, copies: int, spacing: int) -> tuple[Keywords, float]:
    case, best = material.location(file)
    return generated.tiled(case, copies, spacing), copies * best


def _tiles_with_balance(file: str, copies: int) -> Keywords:
    return _tiles(file, copies, 10)[0] | {"balance": "range"}


@suite(*GAPS, MEMORY)
def tiles() -> Iterator[Case]:
    """Copies of a small instance side by side: 10,000 customers in 45 s, and fronts in 20 s."""
    files = {"schneider/200-15-1a.json": 50, "schneider/300-15-2b.json": 33}
    files |= {"prins/coord200-10-1.dat": 50, "tuzun/coordP121112.dat": 50}
    for (group, spacing), (file, copies) in itertools.product(
        (("apart", 10), ("touching", 1)), files.items()
    ):
        yield Case(f"10,000 customers, {group}", file, partial(_tiles, file, copies, spacing), 45)
    for copies, file in itertools.product((14, 16), ("tuzun/coordP111112.dat", "tuzun/coordP112212.dat")):
        load, slow = partial(_tiles_with_balance, file, copies), ("slow.one_tile", {"copies": copies})
        yield Case(f"Fronts on {copies} tiles", file, load, 20, front_gap, slow=slow)


@suite(GAPS[0], FIRST, MEMORY)
def scale() -> Iterator[Case]:
    """10,000 customers of one depot in 45 s, and 100,000 with 7,500 sites in five minutes."""
    ghent = material.folder() / "benchmarks/vrplib/Ghent1.vrp"
    yield Case("10,000 customers, one depot", "Ghent1", partial(material.routing, ghent), 45)
    file = "schneider/200-15-1a.json"
    yield Case("100,000 customers, 7,500 sites", file, partial(_tiles, file, 500, 10), 300)


def _salesmen(file: str, rules: Keywords, best: list[list[float]]) -> tuple[Keywords, list[list[float]]]:
    return material.arrays(f"benchmarks/{file}") | rules, best


@suite(*GAPS)
def minmax() -> Iterator[Case]:
    """The least longest route: up to 1,173 stops in 10 s, and up to 5,915 in 60 s."""
    for row in material.rows("minmax_mtsp/values.csv"):
        rules, best = {"max_routes": int(row["routes"]), "balance": "longest"}, [row["cost"], row["longest"]]
        load = partial(_salesmen, f"minmax_mtsp/{row['file']}", rules, [list(map(float, best))])
        group, seconds = ("Up to 1,173 stops", 10) if size_in(row["file"]) <= 1173 else ("More stops", 60)
        yield Case(group, f"{Path(row['file']).stem}/{row['routes']}", load, seconds, longest_gap)


@suite(Column("Points missed", "gap", "{:.1f}%"))
def fair_points() -> Iterator[Case]:
    """Published points of cost against balance that a front of 2 s neither matches nor beats."""
    known: dict[tuple[str, int, str], list[list[float]]] = {}
    for row in material.rows("fair_mtsp/values.csv"):
        key = row["file"], int(row["routes"]), row["balance"]
        known.setdefault(key, []).append([float(row["cost"]), float(row["imbalance"])])
    for (file, routes, balance), best in known.items():
        rules = {"min_routes": routes, "max_routes": routes, "balance": balance, "allow_detours": True}
        load = partial(_salesmen, f"fair_mtsp/{file}", rules, best)
        yield Case(f'`balance="{balance}"`', f"{Path(file).stem}/{routes}", load, 2, missed_points)
