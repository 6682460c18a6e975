"""The model in plain Python, sharing nothing with the package. A case is a dict of Problem keywords."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

SLACK = 1 + 1e-9


def service(case, node):
    depots, times = len(case["opening_cost"]), case.get("service_time", 0.0)
    return 0.0 if node < depots else times[node - depots] if hasattr(times, "__len__") else times


def drive(case, route, departure):
    """Service starts at the stops and then the return, step by step; None where a window is missed."""
    windows = case.get("time_windows")
    clock, starts = departure, []
    for origin, node in itertools.pairwise([*route, route[0]]):
        clock += service(case, origin) + case["travel_time"][origin][node]
        if windows is not None:
            clock = max(clock, windows[node][0])
            if clock > windows[node][1] * SLACK:
                return None
        starts.append(clock)
    return starts


def best_departure(case, route):
    """Tries every whole departure, so windows and times must be small whole numbers."""
    windows = case.get("time_windows")
    if windows is None:
        return 0.0
    opens = int(windows[route[0]][0])
    if drive(case, route, opens) is None:
        return None
    last_useful = max(int(windows[node][0]) for node in route)
    tried = [(drive(case, route, time), time) for time in range(opens, last_useful + 1)]
    return min((starts[-1] - time, time) for starts, time in tried if starts)[1]


def measure(case, route):
    """The route's load, distance and time; None where it takes a forbidden arc or misses a window."""
    arcs = list(itertools.pairwise([*route, route[0]]))
    if any(math.isinf(case[key][a][b]) for a, b in arcs for key in ("distance", "travel_time")):
        return None
    departure = best_departure(case, route)
    if departure is None:
        return None
    return {
        "load": sum(case["demand"][stop - len(case["opening_cost"])] for stop in route[1:]),
        "distance": sum(case["distance"][a][b] for a, b in arcs),
        "time": drive(case, route, departure)[-1] - departure,
    }


def has_detour(case, route):
    depot, *stops = route
    orders = []
    for i, stop in enumerate(stops):
        rest = stops[:i] + stops[i + 1 :]
        orders += [[*rest[:j], stop, *rest[j:]] for j in range(len(stops))]
        orders += [stops[:i] + stops[i:j][::-1] + stops[j:] for j in range(i + 2, len(stops) + 1)]
    now = measure(case, route)
    for order in orders:
        if then := measure(case, [depot, *order]):
            changes = [then[key] - now[key] for key in ("distance", "time")]
            if max(changes) <= 1e-9 and min(changes) < -1e-9:
                return True
    return False


def legal_route(case, route):
    """The route's measures where it keeps every rule that concerns one route, and else None."""
    sums = measure(case, route)
    shift = math.inf if case.get("max_route_time") is None else case["max_route_time"]
    if sums is None or sums["load"] > case["vehicle_capacity"] * SLACK or sums["time"] > shift * SLACK:
        return None
    return sums if case.get("allow_detours") or not has_detour(case, route) else None


def score(case, plan, route_sums=None):
    """Cost and imbalance; None where a rule is broken."""
    m, n = len(case["opening_cost"]), len(case["demand"])
    sums = route_sums or [legal_route(case, route) for route in plan]
    opened = {route[0] for route in plan}
    if (
        None in sums
        or sorted(stop for route in plan for stop in route[1:]) != list(range(m, m + n))
        or not case.get("min_routes", 1) <= len(plan) <= (case.get("max_routes") or n)
        or len(opened) > (case.get("max_depots") or m)
        or not opened >= set(case.get("required_depots", ()))
    ):
        return None
    if case.get("depot_capacity") is not None:
        for depot in opened:
            shipped = sum(each["load"] for route, each in zip(plan, sums, strict=True) if route[0] == depot)
            if shipped > case["depot_capacity"][depot] * SLACK:
                return None
    cost = sum(case["opening_cost"][depot] for depot in opened) + case.get("vehicle_cost", 0) * len(plan)
    cost += case.get("distance_cost", 1) * sum(each["distance"] for each in sums)
    work = [each[case.get("workload", "time")] for each in sums]
    return cost, max(work) - (0 if case.get("balance") == "longest" else min(work))


def partitions(items):
    if not items:
        yield []
        return
    first, *rest = items
    for blocks in partitions(rest):
        yield [(first,), *blocks]
        for i, block in enumerate(blocks):
            yield [*blocks[:i], (first, *block), *blocks[i + 1 :]]


def brute_force(case):
    """The complete front as a (k, 2) array, from every plan there is. Empty where there is none."""
    # Lists are several times quicker to index than arrays.
    case = {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in case.items()}
    m, n = len(case["opening_cost"]), len(case["demand"])
    ways, points = {}, set()
    for blocks in partitions(list(range(m, m + n))):
        for block in blocks:
            if block not in ways:
                routes = [[depot, *order] for depot in range(m) for order in itertools.permutations(block)]
                ways[block] = [(route, sums) for route in routes if (sums := legal_route(case, route))]
        for chosen in itertools.product(*(ways[block] for block in blocks)):
            if point := score(case, *zip(*chosen, strict=True)):
                points.add((round(point[0], 9), round(point[1], 9)))
    front = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return np.array(front[:1] if case.get("balance", "range") is None else front).reshape(-1, 2)


@st.composite
def tiny_cases(draw, max_customers=5, schedules=True):
    """Asymmetric cases with ties, zeros and forbidden arcs, some infeasible, that Problem accepts.

    `schedules` adds windows, shift limits and the other measures.
    """
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    m, n = draw(st.integers(1, 3)), max_customers - draw(st.integers(0, max_customers - 1))

    def sometimes(chance=0.3):
        return random.random() < chance

    top = random.choice([3, 10, 20])
    distance, time = random.integers(0, top + 1, (2, m + n, m + n)).astype(float)
    if sometimes():
        distance = np.maximum(distance, distance.T)
    if sometimes():
        for matrix in (distance, time):
            matrix[random.random(matrix.shape) < 0.12] = np.inf
    demand = random.integers(0, 5, n).astype(float)
    case = {
        "demand": demand,
        "opening_cost": random.integers(0, 12, m).astype(float),
        "vehicle_capacity": float(random.integers(4, 11)),
        "distance": distance,
        "travel_time": time,
        "service_time": random.integers(0, 4, n).astype(float),
        "vehicle_cost": float(random.integers(0, 6)),
        "distance_cost": float(random.choice([1, 1, 1, 0.5, 0])),
        "allow_detours": sometimes(0.5),
    }
    if sometimes():
        case["max_depots"] = int(random.integers(1, m + 1))
    if sometimes():
        case["required_depots"] = (int(random.integers(m)),)
    if sometimes():
        least = max(demand.max(), math.ceil(demand.sum() / case.get("max_depots", m)))
        case["depot_capacity"] = least + random.integers(0, 4, m).astype(float)
    if sometimes(0.5):
        case["min_routes"] = int(random.integers(1, min(n, 3) + 1))
    if sometimes():
        case["max_routes"] = case.get("min_routes", 1) + int(random.integers(0, 2))
    if schedules:
        if sometimes(0.5):
            opens = np.r_[random.integers(0, 3, m), random.integers(0, 2 * top, n)]
            widths = np.r_[random.integers(3 * top, 8 * top, m), random.integers(top // 2, 3 * top, n)]
            case["time_windows"] = np.c_[opens, opens + widths].astype(float)
        if sometimes():
            case["max_route_time"] = float(random.integers(2 * top, 4 * top))
        case["balance"] = [None, "longest", "longest", "range", "range", "range"][random.integers(6)]
        case["workload"] = ["time", "time", "distance", "load"][random.integers(4)]
    return case


def assert_is_the_front(case, solve, expected):
    """Checks that `solve()` proves the `expected` points with plans that score so, or that there are none."""
    try:
        front = solve()
    except Exception as error:
        if len(expected) or not getattr(error, "proven", False):
            raise
        return
    assert front.proven
    assert_has_the_points(case, front, expected)


def assert_has_the_points(case, front, expected):
    counted = 1 if case.get("balance", "range") is None else 2
    np.testing.assert_allclose(front.objectives[:, :counted], expected[:, :counted], rtol=1e-12, atol=1e-8)
    scores = [score(case, plan) for plan in front.to_lists()]
    np.testing.assert_allclose(front.objectives, scores, rtol=1e-12, atol=1e-8)


def plain_case(seed, customers, depots=2, **rules):
    """Sites on a plane with congested times, so that no two routes tie, and about three stops a route."""
    random = np.random.default_rng(seed)
    sites = random.uniform(0, 100, (depots + customers, 2))
    distance = np.linalg.norm(sites[:, None] - sites, axis=2)
    return {
        "demand": random.integers(2, 6, customers).astype(float),
        "opening_cost": random.uniform(20, 60, depots),
        "vehicle_capacity": 12.0,
        "distance": distance,
        "travel_time": distance * random.uniform(1, 1.5, distance.shape),
        "service_time": 5.0,
        "vehicle_cost": 10.0,
    } | rules
