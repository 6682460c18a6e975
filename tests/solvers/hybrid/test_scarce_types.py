"""Problems of several regions, in which some vehicle types run out while others are free."""

import numpy as np
import pytest

import lrp_rs
import oracle
from fleet_cases import problem_of

DEPOTS, CUSTOMERS = 8, 1600


def own_vans(seed, count, **van):
    """The sites lie unevenly among the customers, but each has as many vans."""
    random = np.random.default_rng(seed)
    return {
        "coordinates": 100 * random.random((DEPOTS + CUSTOMERS, 2)),
        "demand": random.integers(1, 10, CUSTOMERS),
        "opening_cost": np.full(DEPOTS, 100),
        "service_time": 15,
        "fleet": [{"depot": depot, "count": count, "fixed_cost": 40, **van} for depot in range(DEPOTS)],
        "balance": None,
        "allow_detours": True,
    }


def one_chilled_corner(seed):
    case = own_vans(seed, 12, capacity=100)
    is_chilled = (case["coordinates"][DEPOTS:, 0] < 30) & (np.arange(CUSTOMERS) % 2 == 0)
    case["fleet"].append({"count": 15, "capacity": 100, "fixed_cost": 40})
    return case | {"allowed_vehicles": np.c_[np.tile(~is_chilled, (DEPOTS, 1)).T, np.ones(CUSTOMERS, bool)]}


CASES = {
    "loads": lambda seed: own_vans(seed, 11, capacity=100),
    "hours": lambda seed: own_vans(seed, 10, capacity=1000, max_time=480),
    "trips": lambda seed: own_vans(seed, 11, capacity=50, max_trips=3, reload_time=10, max_time=480),
    "skills": one_chilled_corner,
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("bound_by", CASES)
def test_free_vehicles_reach_the_routes_that_need_them(bound_by, seed):
    case = CASES[bound_by](seed)
    problem = problem_of(case)
    plan = lrp_rs.solve(problem, iterations=60_000, explain=False)[0]
    case |= {"distance": problem.distance, "travel_time": problem.travel_time}
    assert oracle.score(case, plan.to_lists(), plan.vehicles)[0] == pytest.approx(plan.cost)


def test_the_thread_count_changes_nothing():
    problem = problem_of(CASES["hours"](0))
    one, two = (lrp_rs.solve(problem, iterations=60_000, threads=threads)[0] for threads in (1, 2))
    assert one.to_lists() == two.to_lists()
