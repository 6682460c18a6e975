"""Seeded random problems, and congested travel times for any problem."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np

from .._base.arrays import Floats
from .._base.checks import choice, instance, number, seed_value, whole
from .._base.errors import InputError
from .._base.limits import MAX_DEPOTS, MAX_MATRIX_NODES, MAX_NODES, MAX_VEHICLE_TYPES
from .fleet import VehicleType
from .problem import Problem, check_keywords

LAYOUTS = ("uniform", "clustered")
_SIDE = 100.0
_USUAL_CONGESTION = 1.5
_MAX_CONGESTED_NODES = 3000
_MAX_STOPS = 25
_SPARE_CAPACITY = 1.15
# Costs grow as these powers of a vehicle's size.
_FIXED_COST_GROWTH, _DISTANCE_COST_GROWTH = 0.75, 0.5


def generate(
    customers: int,
    depots: int,
    *,
    seed: int = 0,
    layout: Literal["uniform", "clustered"] = "uniform",
    congestion: float | None = None,
    vehicle_types: int | None = None,
    **keywords: Any,
) -> Problem:
    """A random problem on a square of side 100, whose demand needs several vehicles.

    Args:
        customers: how many customers.
        depots: how many possible depots.
        seed: the same seed gives the same problem.
        layout: customers lie evenly, or in clusters.
        congestion: as in `add_congestion`; 1 leaves times equal to distances and stores no matrix.
            Default: 1.5 up to 3,000 nodes, and 1 above.
        vehicle_types: give it a fleet of this many types, from half the usual capacity to twice that.
            A larger one costs more, but less for each unit that it carries.
        keywords: those of `Problem`, which override what is generated.
    """
    m = whole("depots", depots, 1, MAX_DEPOTS)
    n = whole("customers", customers, 1, MAX_NODES - m)
    clustered = choice("layout", layout, LAYOUTS) == "clustered"
    if congestion is None:
        congestion = _USUAL_CONGESTION if m + n <= _MAX_CONGESTED_NODES else 1.0
    congestion = number("congestion", congestion, 1.0)
    check_keywords(keywords)
    types = None if vehicle_types is None else whole("vehicle_types", vehicle_types, 1, MAX_VEHICLE_TYPES)
    if types and keywords.get("fleet") is not None:
        raise InputError("give vehicle_types or fleet, not both")
    # Only uniform draws are used, because NumPy is free to change how it makes the others.
    random = np.random.default_rng([seed_value(seed), 0])

    def whole_numbers(low: int, high: int, count: int) -> Floats:
        return np.floor(low + (high - low + 1) * random.random(count))

    drawn: dict[str, Any] = {
        "demand": whole_numbers(5, 25, n),
        "service_time": whole_numbers(2, 10, n),
        "opening_cost": whole_numbers(100, 200, m),
        "vehicle_cost": 20.0,
        "vehicle_capacity": math.inf,
    }
    places = [random.random((m, 2)), _clusters(random, n) if clustered else random.random((n, 2))]
    drawn["coordinates"] = np.round(_SIDE * np.vstack(places), 2)
    if np.isscalar(keywords.get("opening_cost")):
        keywords["opening_cost"] = [keywords["opening_cost"]] * m
    # These may refer to the fleet, which follows from the demand.
    later: dict[str, Any] = {
        key: keywords.pop(key) for key in ("allowed_vehicles", "locked_routes") if key in keywords
    }
    problem = Problem(**(drawn | keywords))
    if "vehicle_capacity" not in keywords:
        later["vehicle_capacity"] = _capacity(problem)
    if types:
        later["fleet"] = _fleet(problem, types, later.get("vehicle_capacity", problem.vehicle_capacity))
    problem = problem.replace(**later) if later else problem
    if "travel_time" in keywords:
        return problem
    return add_congestion(problem, congestion=congestion, seed=seed)


def add_congestion(problem: Problem, *, congestion: float = _USUAL_CONGESTION, seed: int = 0) -> Problem:
    """The problem with each travel time multiplied by its own random factor from 1 to `congestion`.

    The two directions between two places are drawn apart, so times become asymmetric and no longer
    follow distances. Distances, and so costs, stay as they were.
    """
    instance("problem", problem, Problem)
    congestion = number("congestion", congestion, 1.0)
    random = np.random.default_rng([seed_value(seed), 1])
    if congestion == 1:
        return problem
    nodes = problem.num_depots + problem.num_customers
    if nodes > MAX_MATRIX_NODES:
        raise InputError(
            f"congestion needs a matrix, which may have {MAX_MATRIX_NODES:,} rows, not {nodes:,}"
        )
    times = problem.travel_time
    if times is None:
        times = problem._native.distance_matrix() / problem.speed
    factors = 1 + (congestion - 1) * random.random((nodes, nodes))
    return problem.replace(travel_time=times * factors, notes=problem.notes)


def _clusters(random: np.random.Generator, count: int) -> Floats:
    """Points in the unit square, thickest at the centres of a few discs."""
    clusters = max(2, round(math.sqrt(count) / 2))
    reach = min(0.15, 0.3 / math.sqrt(clusters))
    centres = reach + (1 - 2 * reach) * random.random((clusters, 2))
    radius, angle = reach * random.random(count), 2 * math.pi * random.random(count)
    offsets = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    return np.asarray(centres[np.arange(count) % clusters] + offsets)


def _capacity(problem: Problem) -> float | list[float]:
    """Room for about the square root of the number of customers, and too little for half of them all."""
    count, pickups = problem.num_customers, problem._pickups
    routes = max(3.0, count / min(math.sqrt(count), _MAX_STOPS))
    loads = problem._demands if pickups is None else np.maximum(problem._demands, pickups)
    room = [max(1.0, float(each.max()), math.ceil(_SPARE_CAPACITY * each.sum() / routes)) for each in loads.T]
    return room if len(room) > 1 else room[0]


def _fleet(problem: Problem, types: int, usual_capacity: Any) -> list[VehicleType]:
    sizes = 2.0 ** np.linspace(-1, 1, types) if types > 1 else np.ones(1)
    return [
        VehicleType(
            name=f"size {rank}",
            capacity=np.ceil(size * np.asarray(usual_capacity)),
            fixed_cost=round(problem.vehicle_cost * size**_FIXED_COST_GROWTH, 4),
            distance_cost=round(problem.distance_cost * size**_DISTANCE_COST_GROWTH, 4),
        )
        for rank, size in enumerate(sizes.tolist(), 1)
    ]
