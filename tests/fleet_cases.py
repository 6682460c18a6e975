"""Tiny cases with fleets and working days, drawn on top of those of `oracle.tiny_cases`."""

import itertools

import numpy as np
from hypothesis import strategies as st

import lrp_rs
import oracle


class SearchAlone(lrp_rs.Hybrid):
    """The hybrid search, which does not hand a small problem to the enumerator."""

    def _solve(self, run):
        return run.in_core(lrp_rs._core.hybrid(self.front_size, enumerates=False))


def problem_of(case):
    fleet = case.get("fleet") and [lrp_rs.VehicleType(**van) for van in case["fleet"]]
    return lrp_rs.Problem(**case | {"fleet": fleet})


@st.composite
def fleet_cases(draw, max_customers=4, days=True):
    """Any mix of the rules. About a third have no plan, and `Problem` refuses some of those.

    `days` adds trips, breaks, pickups, skipped customers and locked routes.
    """
    case = draw(oracle.tiny_cases(max_customers))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    m, n = len(case["opening_cost"]), len(case["demand"])
    measures, types = int(random.choice([1, 1, 2, 3])), int(random.choice([1, 2, 2, 3]))
    chance = random.choice([0.15, 0.3, 0.5])
    if measures > 1:
        case["demand"] = np.c_[case["demand"], random.integers(0, 5, (n, measures - 1))]
        if "depot_capacity" in case and random.random() < 0.5:
            case["depot_capacity"] = np.c_[case["depot_capacity"], random.integers(6, 14, (m, measures - 1))]
    case["fleet"] = [_vehicle_type(case, random, measures, chance, days) for _ in range(types)]
    if types > 1 and random.random() < 0.2:
        case["fleet"][0] = case["fleet"][-1] | {"count": 1}
    if random.random() < chance:
        case["allowed_vehicles"] = random.random((n, types)) < 0.6
        case["allowed_vehicles"][range(n), random.integers(types, size=n)] = True
    if days and random.random() < chance:
        case["pickup"] = random.integers(0, 5, case["demand"].shape).astype(float)
    if days and random.random() < chance:
        case["skip_cost"] = np.where(random.random(n) < 0.6, random.integers(0, 30, n), np.inf)
    if days and random.random() < chance:
        routes, vehicles = random_plan(case, random)
        pairs = zip(vehicles, routes, strict=True)
        legal = [(vehicle, route) for vehicle, route in pairs if oracle.within_limits(case, route, vehicle)]
        case["locked_routes"] = legal[: random.choice([1, 1, 2])]
    return case


def _vehicle_type(case, random, measures, chance, days):
    times = case["travel_time"]
    arc = max(2, int(times[np.isfinite(times)].max(initial=0)))

    def between(low, high):
        return float(random.integers(low, high + 1))

    room = random.integers(3, 10, measures).astype(float)
    if measures > 1 and random.random() < 0.1:
        room[random.integers(measures)] = random.choice([0, np.inf])
    start = between(0, min(arc, 6))
    groups = [
        {"capacity": room.tolist()},
        {"capacity": between(4, 6)},
        {"count": int(random.choice([0, 1, 1, 1, 2, 2, 2, 3]))},
        {"depot": int(random.integers(len(case["opening_cost"])))},
        {"fixed_cost": between(0, 15)},
        {"distance_cost": between(0, 4) / 2},
        {"max_time": between(2 * arc, 5 * arc) if random.random() < 0.8 else np.inf},
        {"time_cost": between(1, 4) / 2},
        {"regular_time": between(0, 2 * arc), "overtime_cost": between(1, 6) / 2},
        {"max_distance": between(arc, 4 * arc)},
        {"max_stops": int(between(1, 3))},
        {"shift": (start, start + between(2 * arc, 6 * arc))},
        {"time_factor": float(random.choice([0.5, 1.25, 2]))},
        {"returns": False},
        {"driving_cost": between(1, 4) / 2},
        {"max_driving_time": between(arc, 4 * arc)},
        {"workload_share": float(random.choice([0.5, 0.8, 2]))},
    ]
    of_days = [
        {"max_trips": int(between(2, 3)), "reload_time": between(0, 3)},
        {"break_time": between(1, 4), "break_after": between(max(3, arc // 2), 2 * arc)},
    ]
    # The day's rules are fewer, and harder to get right, so they are drawn more often.
    drawn = [group for group in groups if random.random() < chance]
    drawn += [group for group in of_days if days and random.random() < 0.5]
    return dict(itertools.chain.from_iterable(group.items() for group in drawn))


def random_plan(case, random):
    """Routes and their vehicles, which may break any rule."""
    m, n = len(case["opening_cost"]), len(case["demand"])
    routes, vehicles = [], []
    for node in (m + random.permutation(n)).tolist():
        if routes and random.random() < (0.2 if "skip_cost" in case else 0.02):
            continue
        if not routes or random.random() < 0.35:
            vehicles.append(int(random.integers(len(case["fleet"]))))
            routes.append([int(random.integers(m))])
        elif random.random() < (0.4 if "max_trips" in case["fleet"][vehicles[-1]] else 0.03):
            routes[-1].append(routes[-1][0])
        routes[-1].append(node)
    return routes, vehicles


def accepted(case):
    """The case's problem. Where `Problem` refuses it, checks that it has no plan, and gives None."""
    try:
        return problem_of(case)
    except lrp_rs.InputError:
        assert next(oracle.every_plan(case), None) is None
        return None
