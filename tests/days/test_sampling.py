"""Sampled days, and the matrices that days share."""

import numpy as np
import pytest

import lrp_rs
from lrp_rs import InputError, VehicleType, sample_days


def nodes_of(day):
    return np.array(day.ids, dtype=int)


def test_days_vary_as_much_as_asked():
    problem = lrp_rs.generate(100, 2, vehicle_capacity=1000)
    days = sample_days(problem, 60, presence=0.7, demand_noise=0.4, travel_noise=0.1, seed=1)
    demand = np.concatenate([day.demand / problem.demand[nodes_of(day)[2:] - 2] for day in days])
    assert (len(demand) / 6000, demand.mean(), demand.std()) == pytest.approx((0.7, 1, 0.4), abs=0.02)
    arcs = np.ix_(nodes_of(days[0]), nodes_of(days[0]))
    moves = problem.travel_time[arcs] > 0
    times = days[0].travel_time[moves] / problem.travel_time[arcs][moves]
    assert (times.mean(), times.std()) == pytest.approx((1, 0.1), abs=0.005)
    assert np.array_equal(days[0].distance, problem.distance[arcs])


def test_a_seed_fixes_each_day_whatever_their_count():
    problem = lrp_rs.generate(12, 2)
    assert sample_days(problem, 2) == sample_days(problem, 3)[:2] != sample_days(problem, 2, seed=1)
    assert sample_days(problem, 2, presence=1, demand_noise=0, travel_noise=0) == [problem] * 2


def test_a_customer_takes_its_own_data_along_and_stays_servable():
    n, random = 8, np.random.default_rng(0)
    problem = lrp_rs.Problem(
        demand=random.integers(3, 6, (n, 2)),
        pickup=random.integers(0, 6, (n, 2)),
        opening_cost=[1, 2],
        distance=random.uniform(1, 9, (n + 2, n + 2)),
        service_time=np.arange(n),
        skip_cost=np.arange(n) + 50,
        time_windows=[[node, 500] for node in range(n + 2)],
        fleet=[VehicleType(name="small", capacity=[10, 10]), VehicleType(name="large", capacity=[30, 30])],
        allowed_vehicles=[[True, customer % 2 == 0] for customer in range(n)],
        locked_routes=[(0, [1, 9, 5])],
        min_routes=3,
        names=list("ABabcdefgh"),
        details={"Street": list("0123456789")},
    )
    for day in sample_days(problem, 30, presence=[0, *[0.2] * 7], demand_noise=3):
        nodes = nodes_of(day)
        customers = nodes[2:] - 2
        assert len(customers) >= 4 and 0 not in customers
        assert day.names == tuple(problem.names[node] for node in nodes) and day.details["Street"] == day.ids
        assert day.service_time.tolist() == customers.tolist() == (day.skip_cost - 50).tolist()
        assert day.time_windows[:, 0].tolist() == nodes.tolist()
        assert np.array_equal(day.allowed_vehicles[:, 1], customers % 2 == 0)
        assert (np.where(customers % 2, 10, 30) + 1e-9 >= np.maximum(day.demand, day.pickup).T).all()
        ((_, route),) = day.locked_routes
        assert nodes[list(route)].tolist() == [1, 9, 5]
        assert (
            lrp_rs.evaluate(day, [(0, route)]).routes[0].time
            == lrp_rs.evaluate(problem, [(0, [1, 9, 5])]).routes[0].time
        )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"count": 0}, "count must be a whole number from 1"),
        ({"presence": 80}, "presence must be a number above 0 and at most 1"),
        ({"presence": [1, 2, 1]}, r"presence\[1\]"),
        ({"presence": [1, 1]}, r"presence must have shape \(3,\)"),
        ({"presence": [0, 0, 0]}, "presence is 0 for every customer"),
        ({"demand_noise": -1}, "demand_noise"),
        ({"presence": 1}, r"sampled day \d of 9 cannot be served: the total demand"),
        ({"problem": lrp_rs.generate(5000, 1), "count": 100}, "over the limit of 250,000,000"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        sample_days(
            **{"problem": lrp_rs.generate(3, 1, demand=[1, 1, 1], depot_capacity=3), "count": 9} | arguments
        )


def test_equal_matrices_are_held_once_and_nearly_equal_ones_apart():
    matrix = np.random.default_rng(0).uniform(1, 9, (40, 40))
    keywords = {"demand": [1] * 39, "opening_cost": [1], "vehicle_capacity": 5}
    first, second = (lrp_rs.Problem(distance=matrix, **keywords) for _ in range(2))
    matrix[0, 2] = 77
    third = lrp_rs.Problem(distance=matrix, **keywords)
    assert second.distance is first.distance and first.distance[0, 2] < 9
    assert lrp_rs.evaluate(third, [[0, 2]]).distance_cost == 77 + matrix[2, 0]


def test_the_core_too_holds_a_shared_matrix_once(run_in_one_gigabyte):
    source = """
import lrp_rs
def resident():
    return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize()
problem = lrp_rs.generate(497, 3)
before = resident()
days = lrp_rs.sample_days(problem, 30, presence=1, travel_noise=0)
print(len(set(days)), (resident() - before) // problem.travel_time.nbytes)
"""
    days, matrices = map(int, run_in_one_gigabyte(source)[0].split())
    assert days == 30 and matrices < 15
