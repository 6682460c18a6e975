"""Made-up cases, as keywords of `Problem`. The arguments fix each one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from . import jobs
from .jobs import Keywords

DAY = 1000.0
RULES = (
    *("one_type", "fleet", "row_a_vehicle", "skills", "measures", "wages", "limits", "open_routes"),
    *("windows", "trips", "pickups", "breaks", "skips", "locked", "all"),
)
# Rules under which a route's load says little about what a depot is worth.
DEPOT_RULES = ("hours", "overtime", "stops", "range", "skills", "windows", "trips", "room", "skips", "fleet")


def plain(customers: int, sites: int = 10, seed: int = 0, towns: bool = False) -> Keywords:
    """A square of side 100, on which a route has about 12 stops."""
    random = np.random.default_rng([customers, sites, seed])
    places = random.uniform(0, 100, (sites + customers, 2))
    if towns:
        centres = random.uniform(10, 90, (max(3, sites // 4), 2))
        town = random.choice(len(centres), len(places), p=random.dirichlet(np.full(len(centres), 3)))
        spread = np.where(np.arange(len(places)) < sites, 8, 3)[:, None]
        places = (centres[town] + spread * random.normal(size=places.shape)).clip(0, 100)
    return {
        "coordinates": places,
        "demand": random.integers(5, 26, customers).astype(float),
        "service_time": random.integers(2, 11, customers).astype(float),
        "opening_cost": random.integers(100, 201, sites).astype(float),
        "vehicle_capacity": 180.0,
        "vehicle_cost": 20.0,
    }


def _windows(case: Keywords, random: np.random.Generator) -> np.ndarray:
    opens = random.uniform(0.15 * DAY, 0.65 * DAY, len(case["demand"]))
    return np.vstack([[(0, DAY)] * len(case["opening_cost"]), np.c_[opens, opens + 0.15 * DAY]])


def _sizes() -> list[Keywords]:
    return [
        {"capacity": 90.0, "fixed_cost": 10, "distance_cost": 0.7},
        {"capacity": 180.0, "fixed_cost": 20},
        {"capacity": 360.0, "fixed_cost": 40, "distance_cost": 1.4},
    ]


def under_rule(rule: str, customers: int) -> Keywords:
    """The plain case with one of `RULES`, set so that it binds."""
    case, random = plain(customers), np.random.default_rng(1)
    demand, count = case["demand"], 2 + customers // 20
    wages = {"time_cost": 0.5, "regular_time": 120, "overtime_cost": 0.5}
    trips = {"max_trips": 3, "reload_time": 10}
    allowed = np.c_[random.random(customers) > 0.2, np.ones(customers, bool), demand > 9]
    changes = {
        "plain": {},
        "one_type": {"fleet": [{}]},
        "fleet": {"fleet": [kind | {"count": count} for kind in _sizes()]},
        "row_a_vehicle": {"fleet": [kind | {"count": 1} for kind in _sizes() for _ in range(count)]},
        "skills": {"fleet": _sizes(), "allowed_vehicles": allowed},
        "measures": {
            "demand": np.c_[demand, random.integers(1, 10, customers)],
            "vehicle_capacity": [180, 60],
        },
        "wages": {"fleet": [wages]},
        "limits": {"fleet": [{"max_stops": 10, "max_distance": 160, "max_time": 200}]},
        "open_routes": {"fleet": [{"returns": False}]},
        "windows": {"time_windows": _windows(case, random)},
        "trips": {"fleet": [trips | {"capacity": 60, "fixed_cost": 60}]},
        "pickups": {"pickup": random.permutation(demand)},
        "breaks": {"fleet": [{"break_time": 15, "break_after": 130}]},
        "skips": {"skip_cost": np.where(random.random(customers) < 0.4, demand / 2, np.inf)},
        "locked": {"locked_routes": [(0, [0, 10, 11])]},
    }
    everything = [kind | wages | trips | {"break_time": 15, "break_after": 400} for kind in _sizes()]
    changes["all"] = changes["windows"] | changes["pickups"] | changes["skips"] | changes["skills"]
    changes["all"]["fleet"] = everything
    return case | changes[rule]


def depot_choice(customers: int, sites: int, rules: Sequence[str], towns: bool, seed: int) -> Keywords:
    """A case under some of `DEPOT_RULES`, whose opening costs make a few to a few dozen depots pay."""
    case, random = plain(customers, sites, seed, towns), np.random.default_rng([seed, 1])
    places, demand = case["coordinates"], case["demand"]
    farthest = np.linalg.norm(places[sites:, None] - places[:sites], axis=2).min(axis=1).max()
    case["opening_cost"] *= random.uniform(0.3, 1.5) * (customers / 100) ** 0.5
    case["service_time"] *= 6 if {"hours", "overtime"} & set(rules) else 1
    of_vans = {
        "hours": {"max_time": max(2 * farthest + 70, random.uniform(180, 260))},
        "overtime": {"time_cost": 0.1, "regular_time": 150, "overtime_cost": 2.0},
        "stops": {"max_stops": int(random.integers(3, 7))},
        "range": {"max_distance": max(2.2 * farthest, random.uniform(50, 90))},
        "trips": {"max_trips": 4, "reload_time": 10},
    }
    van = {key: value for rule in rules for key, value in of_vans.get(rule, {}).items()}
    case["fleet"] = [van | kind for kind in (_sizes() if "fleet" in rules else [{}])]
    if "skills" in rules:
        case["fleet"] *= 3
        trades = np.repeat(np.arange(3), len(case["fleet"]) // 3)
        case["allowed_vehicles"] = random.integers(3, size=(customers, 1)) == trades
    of_case = {
        "hours": {"vehicle_capacity": 1000.0},
        "windows": {"time_windows": _windows(case, random)},
        "trips": {"vehicle_capacity": 50.0, "vehicle_cost": 60.0},
        "room": {"depot_capacity": np.ceil(demand.sum() * random.uniform(3, 6, sites) / sites)},
        "skips": {"skip_cost": np.where(random.random(customers) < 0.4, demand, np.inf)},
    }
    return case | {key: value for rule in rules for key, value in of_case.get(rule, {}).items()}


def tiled(case: Keywords, copies: int, spacing: float) -> Keywords:
    """Copies on a square grid. They touch at a `spacing` of 1, and have nothing to share at 10."""
    sites, columns = len(case["opening_cost"]), math.ceil(math.sqrt(copies))
    pitch = math.ceil(spacing * np.ptp(case["coordinates"], axis=0).max()) + 1
    moved = case["coordinates"] + pitch * np.transpose(np.divmod(np.arange(copies), columns))[:, None]
    places = np.vstack([moved[:, :sites].reshape(-1, 2), moved[:, sites:].reshape(-1, 2)])
    repeated = {key: np.tile(case[key], copies) for key in ("demand", "opening_cost", "depot_capacity")}
    return case | repeated | {"coordinates": places}


def _one_depot(demand: np.ndarray, capacity: float) -> Keywords:
    return {"demand": demand.astype(float), "opening_cost": np.zeros(1), "vehicle_capacity": capacity}


def few_addresses(addresses: int, orders: int, seed: int) -> tuple[Keywords, float]:
    """Each address fills a van, and the cost of sending one to each."""
    places = np.random.default_rng(seed).uniform(-50, 50, (addresses, 2))
    nodes = np.vstack([[0, 0], np.repeat(places, orders, axis=0)])
    case = _one_depot(np.ones(addresses * orders), orders) | {"coordinates": nodes, "vehicle_cost": 20.0}
    return case, 2 * np.linalg.norm(places, axis=1).sum() + 20 * addresses


def no_van_to_spare(vans: int, seed: int) -> Keywords:
    """The loads are cut from full vans, three from each."""
    random = np.random.default_rng(seed)
    cuts = np.c_[np.zeros(vans), random.integers((260, 630), (370, 740), (vans, 2)), np.full(vans, 1000)]
    places = random.uniform(0, 100, (3 * vans + 1, 2))
    return _one_depot(random.permutation(np.diff(cuts).ravel()), 1000) | {
        "coordinates": places,
        "max_routes": vans,
    }


def few_open_arcs(routes: int, stops: int, seed: int) -> Keywords:
    """3% of the arcs are open, beside those of one plan."""
    random, size = np.random.default_rng(seed), 1 + routes * stops
    places, barred = random.uniform(0, 100, (size, 2)), random.random((size, size)) > 0.03
    tours = np.pad(random.permutation(np.arange(1, size)).reshape(routes, stops), ((0, 0), (1, 1)))
    barred[tours[:, :-1], tours[:, 1:]] = barred[range(size), range(size)] = False
    distance = np.where(barred, np.inf, np.linalg.norm(places[:, None] - places, axis=2))
    return _one_depot(np.ones(size - 1), stops) | {"distance": distance}


def no_geometry(customers: int, seed: int) -> Keywords:
    random = np.random.default_rng(seed)
    distance = np.triu(random.integers(1, 1000, (2, customers + 1, customers + 1)), 1).astype(float)
    return _one_depot(random.integers(1, 10, customers), 40) | {"distance": distance[0] + distance[1].T}


def own_vans(customers: int, rules: Keywords, towns: bool, seed: int) -> tuple[Keywords, float]:
    """Each of ten depots has 8% more vans than a planted plan uses, and that plan's cost.

    It sends customers to depots that are often not their nearest, and routes each depot briefly.
    """
    case, random = plain(customers, 10, seed, towns) | rules | {"balance": None}, np.random.default_rng(seed)
    apart = np.linalg.norm(case["coordinates"][10:, None] - case["coordinates"][:10], axis=2)
    depot_of = np.argmin(apart + random.uniform(0, 30, 10) + random.uniform(0, 10, apart.shape), axis=1)
    fleet, cost = [], 0.0
    for depot in np.unique(depot_of).tolist():
        served = np.flatnonzero(depot_of == depot)
        run = jobs.solve(part_of(case, [depot], served), None, iterations=100 * len(served))
        fleet.append({"depot": depot, "count": math.ceil(1.08 * len(run["plans"][0][0]))})
        cost += run["claimed"][0, 0]
    return case | {"fleet": fleet}, cost


def part_of(case: Keywords, depots: Sequence[int], customers: Sequence[int]) -> Keywords:
    """The case with only these depots and customers, which are both numbered from 0."""
    nodes = [*depots, *(len(case["opening_cost"]) + np.asarray(customers))]
    rows = dict.fromkeys(("coordinates", "time_windows"), nodes)
    rows |= {"opening_cost": list(depots), "depot_capacity": list(depots)}
    rows |= dict.fromkeys(("demand", "service_time", "pickup", "skip_cost", "allowed_vehicles"), customers)
    return case | {key: case[key][kept] for key, kept in rows.items() if np.ndim(case.get(key))}


def days(count: int, customers: int, sites: int, region: int, seed: int = 0) -> list[Keywords]:
    """Days on which a third of a region's customers order, and most in the district that is busy that day."""
    whole, random = _region(customers, sites, region), np.random.default_rng([region, seed])
    district = np.argsort(np.argsort(whole["coordinates"][sites:, 0])) * 5 // (3 * customers)
    made = []
    for busy in random.integers(5, size=count):
        chances = np.where(district == busy, 5, 1)
        present = np.sort(random.choice(len(chances), customers, replace=False, p=chances / chances.sum()))
        day = part_of(whole, range(sites), present)
        made.append(day | {"demand": day["demand"] * random.uniform(0.6, 1.4, customers)})
    return made


def mean_day(customers: int, sites: int, region: int) -> Keywords:
    """Every customer of the region, with the third of its order that an average day brings."""
    whole = _region(customers, sites, region)
    return whole | {"demand": whole["demand"] / 3}


def _region(customers: int, sites: int, region: int) -> Keywords:
    whole = plain(3 * customers, sites, region, towns=True)
    return whole | {"opening_cost": whole["opening_cost"] * 0.08 * customers**0.5}
