"""Fleets and working days, with every rule drawn at once, against two independent statements of them."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import oracle
from fleet_cases import accepted, fleet_cases, random_plan
from lrp_rs import InfeasibleError, _core, evaluate

SEEDS = st.integers(0, 2**32)


def plans_to_try(case, seed, count=10):
    """Random plans, of which few are valid, and on a small case some valid ones."""
    random = np.random.default_rng(seed)
    yield from (random_plan(case, random) for _ in range(count))
    if len(case["demand"]) <= 3:
        yield from (plan for _, *plan in itertools.islice(oracle.every_plan(case), 0, 40, 8))


def shared_score(rules, case, routes, vehicles):
    try:
        point = rules.score(case, routes, vehicles)
    except ValueError:
        return None
    free = [pair for pair in zip(vehicles, routes, strict=True) if pair not in oracle.locks(case)]
    return point if case["allow_detours"] or not any(rules.has_detour(case, *pair) for pair in free) else None


def assert_scores(plan, expected):
    assert plan.feasible == (expected is not None), plan.violations
    if expected:
        assert (plan.cost, plan.imbalance) == pytest.approx(expected)


@settings(max_examples=80)
@given(fleet_cases(max_customers=6), SEEDS)
def test_plans_score_as_in_plain_python(case, seed):
    if problem := accepted(case):
        for routes, vehicles in plans_to_try(case, seed):
            plan = evaluate(problem, routes, vehicles)
            assert (plan.to_lists(), list(plan.vehicles)) == (routes, vehicles)
            assert_scores(plan, oracle.score(case, routes, vehicles))
            if plan.feasible:
                of_routes = plan.vehicle_cost + plan.distance_cost + plan.time_cost
                assert of_routes == pytest.approx(sum(route.cost for route in plan.routes))
                assert plan.cost == pytest.approx(plan.opening_cost + of_routes + plan.skip_cost)
                assert plan.skip_cost == sum(
                    oracle.of_customer(case, "skip_cost", node) for node in plan.skipped
                )


@settings(max_examples=60)
@given(case=fleet_cases(max_customers=6), seed=SEEDS)
def test_plans_score_as_in_the_shared_rules(shared_rules, case, seed):
    # That scorer knows nothing of time at the wheel. The oracle does, as does test_driving.py.
    fleet = [{key: value for key, value in van.items() if "driving" not in key} for van in case["fleet"]]
    case = case | {"fleet": fleet}
    if problem := accepted(case):
        for routes, vehicles in plans_to_try(case, seed):
            assert_scores(
                evaluate(problem, routes, vehicles), shared_score(shared_rules, case, routes, vehicles)
            )


@settings(max_examples=80)
@given(fleet_cases(max_customers=6), SEEDS)
def test_each_route_equals_a_step_by_step_drive(case, seed):
    if problem := accepted(case):
        for routes, vehicles in plans_to_try(case, seed):
            plan = evaluate(problem, routes, vehicles)
            blamed = {broken.route for broken in plan._broken}
            for index, (route, nodes, vehicle) in enumerate(zip(plan.routes, routes, vehicles, strict=True)):
                sums = oracle.legal_route(case, nodes, vehicle)
                assert (sums is None) == (index in blamed), plan.violations
                if sums:
                    assert {key: getattr(route, key) for key in sums} == pytest.approx(sums)
                    assert route.loads.tolist() == oracle.total(case, "demand", oracle.stops_of(nodes))
                    assert route.peak_loads.tolist() == oracle.peak_loads(case, nodes)
                    assert [trip.tolist() for trip in route.trips] == oracle.trips_of(nodes)
                    assert_keeps_its_timetable(case, route, nodes)


def assert_keeps_its_timetable(case, route, nodes):
    """Two legs may suit the break equally well, so the route is driven with the one that it chose."""
    van, best = case["fleet"][route.vehicle], oracle.timetable(case, nodes, route.vehicle)
    visits = oracle.visits_of(case, nodes, van)
    assert (route.break_start is not None) == (route.break_leg is not None) == ("break_leg" in best)
    if (leg := route.break_leg) is None:
        assert route.departure == pytest.approx(best["departure"])
    else:
        visits[leg] = (visits[leg][0] + van["break_time"], *visits[leg][1:])
    day = oracle.drive(visits, route.departure, oracle.stated(van, "shift", (0, np.inf))[1])
    assert (route.end, route.time) == pytest.approx((day["ends"][-1], day["time"]))
    starts, reloads = np.array(day["starts"][: len(nodes) - 1]), np.equal(nodes[1:], nodes[0])
    waits = starts - [end + visit[0] for end, visit in zip(day["ends"], visits[: len(starts)], strict=False)]
    assert np.r_[route.arrivals, route.reload_starts] == pytest.approx(
        np.r_[starts[~reloads], starts[reloads]]
    )
    assert np.r_[route.waits, route.reload_waits] == pytest.approx(np.r_[waits[~reloads], waits[reloads]])
    if leg is not None:
        back_at_work = route.break_start + van["break_time"]
        assert day["ends"][leg] <= route.break_start + 1e-9 and back_at_work <= day["starts"][leg] + 1e-9
        assert max(route.break_start - route.departure, route.end - back_at_work) <= van["break_after"] + 1e-9


@settings(max_examples=200)
@given(fleet_cases(max_customers=3))
def test_no_feasible_problem_is_refused_before_the_search(case):
    if problem := accepted(case):
        try:
            _core.check_for_obstacles(problem._native)
        except InfeasibleError:
            assert next(oracle.every_plan(case), None) is None
