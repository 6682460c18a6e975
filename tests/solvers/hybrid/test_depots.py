"""The choice of depots, where rules other than load limit a route."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lrp_rs
from lrp_rs import VehicleType

SITES, CUSTOMERS = 10, 60


def scattered(seed):
    return {
        "coordinates": 100 * np.random.default_rng(seed).random((SITES + CUSTOMERS, 2)),
        "demand": np.ones(CUSTOMERS),
        "opening_cost": np.full(SITES, 120.0),
        "vehicle_capacity": 4,
        "balance": None,
    }


def least_cost(case):
    return lrp_rs.solve(lrp_rs.Problem(**case), iterations=500_000, threads=1)[0].cost


@functools.cache
def plain_cost(seed):
    return least_cost(scattered(seed))


def with_a_useless_site(case):
    places = np.insert(case["coordinates"], 0, [5000, 5000], axis=0)
    return case | {"coordinates": places, "opening_cost": np.r_[1, case["opening_cost"]]}


def with_a_customer_who_needs_nothing(case):
    places = case["coordinates"]
    return case | {"coordinates": np.r_[places, places[-1:]], "demand": np.r_[case["demand"], 0]}


EQUAL_STATEMENTS = {
    "stops": lambda case: case | {"vehicle_capacity": 1000, "fleet": [VehicleType(max_stops=4)]},
    "hours": lambda case: case | {"vehicle_capacity": 1000, "service_time": 1000, "max_route_time": 4999},
    "a truck too dear to drive": lambda case: (
        case | {"fleet": [VehicleType(capacity=1000, fixed_cost=1e6), VehicleType()]}
    ),
    "a useless site": with_a_useless_site,
    "a customer who needs nothing": with_a_customer_who_needs_nothing,
}


@pytest.mark.parametrize("statement", EQUAL_STATEMENTS)
@settings(max_examples=2)
@given(seed=st.integers(0, 999))
def test_equal_statements_of_a_problem_cost_the_same(statement, seed):
    restated = EQUAL_STATEMENTS[statement](scattered(seed))
    assert least_cost(restated) == pytest.approx(plain_cost(seed), rel=0.005)


@pytest.mark.parametrize("seed", range(3))
def test_a_short_day_calls_for_more_depots(seed):
    problem = lrp_rs.Problem(
        coordinates=np.random.RandomState(1).uniform(0, 100, (120, 2)),
        demand=np.ones(100),
        opening_cost=np.full(20, 120.0),
        service_time=90,
        speed=1.5,
        vehicle_capacity=1000,
        max_route_time=449,
        balance=None,
    )
    assert lrp_rs.solve(problem, iterations=500_000, seed=seed)[0].cost < 1.005 * 1969.4


def test_no_depot_opens_where_every_customer_is_cheaper_to_skip():
    plan = lrp_rs.solve(lrp_rs.Problem(**scattered(0), skip_cost=np.ones(CUSTOMERS)), iterations=2000)[0]
    assert (plan.cost, len(plan.routes)) == (CUSTOMERS, 0)


@pytest.mark.parametrize("customers", [5, 3000])
def test_a_customer_out_of_reach_is_named_or_skipped_at_any_size(customers):
    places = np.r_[10 * np.random.default_rng(0).random((2 + customers, 2)), [[900, 900]]]
    names = [*(f"place {node}" for node in range(2 + customers)), "Far Farm"]
    problem = lrp_rs.Problem(
        coordinates=places,
        demand=np.ones(customers + 1),
        opening_cost=[10, 10],
        names=names,
        fleet=[VehicleType(capacity=10, max_distance=100)],
        balance=None,
    )
    with pytest.raises(lrp_rs.InfeasibleError, match="Far Farm") as raised:
        lrp_rs.solve(problem, iterations=2000, explain=False)
    assert raised.value.proven
    optional = problem.replace(skip_cost=np.r_[np.full(customers, np.inf), 1e6])
    assert list(lrp_rs.solve(optional, iterations=2000)[0].skipped) == [2 + customers]
