"""Pay for time at the wheel, and a limit on it. Neither counts service, waiting or a break."""

import numpy as np
import pytest

import lrp_rs


def on_a_line(**van):
    """Customers 10 and 30 from the depot, at a speed of 2. The second can be served only from 100 to 200."""
    return lrp_rs.Problem(
        coordinates=[[0, 0], [10, 0], [30, 0]],
        demand=[1, 1],
        opening_cost=[0],
        speed=2,
        service_time=7,
        time_windows=[[0, 500], [0, 5], [100, 200]],
        fleet=[lrp_rs.VehicleType(capacity=2, distance_cost=0, **van)],
        balance=None,
    )


@pytest.mark.parametrize(
    ("van", "cost"),
    [
        ({}, 3 * 30),
        ({"time_cost": 1}, 3 * 30 + 122),
        ({"returns": False}, 3 * 15),
        ({"time_factor": 0.5}, 3 * 15),
        ({"break_time": 20, "break_after": 60}, 3 * 30),
    ],
)
def test_only_driving_is_paid_at_its_rate(van, cost):
    plan = lrp_rs.evaluate(on_a_line(driving_cost=3, **van), [[0, 1, 2]])
    assert plan.feasible
    assert plan.cost == pytest.approx(cost)


@pytest.mark.parametrize(("limit", "is_kept"), [(30, True), (29.9, False)])
def test_the_limit_counts_only_driving(limit, is_kept):
    plan = lrp_rs.evaluate(on_a_line(max_driving_time=limit), [[0, 1, 2]])
    assert plan.feasible == is_kept
    assert any("max_driving_time" in text for text in plan.violations) != is_kept


def test_a_limit_on_driving_gives_the_plan_of_the_same_limit_on_distance():
    random = np.random.default_rng(0)
    case = {
        "coordinates": 100 * random.random((56, 2)),
        "demand": np.ones(50),
        "opening_cost": np.full(6, 60),
        "speed": 2,
        "service_time": 30,
        "balance": None,
    }
    by_distance, by_driving = (
        lrp_rs.solve(
            lrp_rs.Problem(**case, fleet=[lrp_rs.VehicleType(capacity=50, **van)]), iterations=150_000
        )[0]
        for van in ({"max_distance": 130}, {"max_driving_time": 65, "distance_cost": 0, "driving_cost": 2})
    )
    assert max(route.distance for route in by_driving.routes) <= 130 + 1e-6
    assert by_driving.cost == pytest.approx(by_distance.cost, rel=0.01)
