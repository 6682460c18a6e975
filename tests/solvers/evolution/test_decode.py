"""Decoding, against the paper's rule and the model in plain Python."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lrp_rs
import oracle
from lrp_rs import InputError, decode, encode, evaluate_population

FLEET_RULES = ("min_routes", "max_routes", "required_depots", "depot_capacity", "max_depots")


def customers(case):
    first = len(case["opening_cost"])
    return list(range(first, first + len(case["demand"])))


def papers_split(case, depot, tour):
    routes, load = [], math.inf
    for stop in tour:
        demand = case["demand"][stop - len(case["opening_cost"])]
        if load + demand > case["vehicle_capacity"]:
            routes.append([depot])
            load = 0
        routes[-1].append(stop)
        load += demand
    return routes


def on_a_line(places, depots=1, **keywords):
    """Depots and then customers of demand 1 at the given places."""
    defaults = {"demand": np.ones(len(places) - depots), "vehicle_capacity": 2, "allow_detours": True}
    coordinates = [[x, 0] for x in places]
    return lrp_rs.Problem(coordinates=coordinates, opening_cost=np.zeros(depots), **defaults | keywords)


@given(oracle.tiny_cases(max_customers=9, schedules=False), st.data())
def test_the_papers_model_is_split_by_the_papers_rule(case, data):
    case = {key: value for key, value in case.items() if key not in FLEET_RULES}
    case |= {key: np.nan_to_num(case[key], posinf=7) for key in ("distance", "travel_time")}
    depot = data.draw(st.integers(0, len(case["opening_cost"]) - 1))
    tour = data.draw(st.permutations(customers(case)))
    expected = papers_split(case, depot, tour)
    assert decode(lrp_rs.Problem(**case | {"allow_detours": True}), depot, tour).to_lists() == expected
    straight = decode(lrp_rs.Problem(**case | {"allow_detours": False}), depot, tour).to_lists()
    assert list(map(sorted, straight)) == list(map(sorted, expected))
    assert not any(oracle.has_detour(case, route) for route in straight)


@pytest.mark.parametrize("split", ["greedy", "optimal"])
@given(oracle.tiny_cases(max_customers=7), st.integers(0, 2**32))
def test_objectives_and_feasibility_equal_the_oracles_under_every_rule(split, case, seed):
    problem, random = lrp_rs.Problem(**case), np.random.default_rng(seed)
    depots = random.integers(problem.num_depots, size=(4, 2))
    tours = [random.permutation(customers(case)) for _ in depots]
    scores = evaluate_population(problem, depots, tours, split=split, with_breach=True, threads=1)
    safe = [[cost, imbalance] if breach == 0 else [math.inf] * 2 for cost, imbalance, breach in scores]
    assert evaluate_population(problem, depots, tours, split=split).tolist() == safe
    for gene, tour, (cost, imbalance, breach) in zip(depots, tours, scores, strict=True):
        plan = decode(problem, gene, tour, split=split)
        expected = oracle.score(case, plan.to_lists())
        assert sorted(stop for route in plan.routes for stop in route.stops) == customers(case)
        assert set(plan.depots) <= set(gene)
        assert (plan.cost, plan.imbalance) == (cost, imbalance)
        assert plan.feasible == (breach == 0) == (expected is not None)
        assert expected is None or (cost, imbalance) == pytest.approx(expected)


def every_cut(tour, depots):
    for cuts in oracle.subsets(range(1, len(tour))):
        parts = [tour[start:end] for start, end in itertools.pairwise([0, *cuts, len(tour)])]
        for homes in itertools.product(depots, repeat=len(parts)):
            yield [[home, *part] for home, part in zip(homes, parts, strict=True)]


@given(oracle.tiny_cases(max_customers=5), st.data())
def test_no_cut_of_the_tour_beats_the_optimal_split(case, data):
    depots = range(len(case["opening_cost"]))
    case |= {"allow_detours": True, "opening_cost": np.zeros(len(depots)), "max_depots": None}
    tour = data.draw(st.permutations(customers(case)))
    # With rules on depots, it answers only for the plans in which they take turns.
    in_turns = "depot_capacity" in case or "required_depots" in case
    plans = (
        plan for plan in every_cut(tour, depots) if not in_turns or plan == sorted(plan, key=lambda r: r[0])
    )
    least = min((point[0] for plan in plans if (point := oracle.score(case, plan))), default=math.inf)
    found = evaluate_population(lrp_rs.Problem(**case), [depots], [tour], split="optimal")[0, 0]
    assert found <= least + 1e-9


@given(oracle.tiny_cases(max_customers=4))
def test_every_feasible_plan_survives_its_chromosome(case):
    problem = lrp_rs.Problem(**case)
    for (cost, _), routes, _ in itertools.islice(oracle.every_plan(case), 0, None, 7):
        again = decode(problem, *encode(lrp_rs.evaluate(problem, routes)), split="optimal")
        assert again.feasible and again.cost <= cost + 1e-9


def test_the_default_searchs_plans_survive_with_tight_depots():
    problem = lrp_rs.generate(80, 6, depot_capacity=330)
    for plan in lrp_rs.solve(problem, lrp_rs.Hybrid(front_size=5), iterations=30_000, threads=1):
        again = decode(problem, *encode(plan), split="optimal")
        assert again.feasible and again.cost <= plan.cost + 1e-9


def test_a_plan_that_leaves_a_customer_out_has_no_chromosome():
    with pytest.raises(InputError, match="plan must list all 3 customers, and lists 2"):
        encode(lrp_rs.evaluate(on_a_line(range(4)), [[0, 1, 2]]))


@pytest.mark.parametrize("algorithm", ["nsga2", "paes", "pesa"])
@pytest.mark.parametrize("detours", [True, False])
def test_routes_taken_over_from_parents_change_no_result(algorithm, detours):
    problem = lrp_rs.generate(40, 3, max_depots=1, allow_detours=detours)
    # A shift that never binds makes the decoder take its general way, which ignores parents.
    quick, general = (
        lrp_rs.solve(each, algorithm, iterations=15, threads=1).to_lists()
        for each in (problem, problem.replace(max_route_time=1e9))
    )
    assert quick == general


def test_a_route_leaves_from_the_nearest_depot_with_room():
    places, tour = [0, 10, 1, 2, 9, 8, 3, 4], range(2, 8)
    assert decode(on_a_line(places, 2), {1, 0}, tour).to_lists() == [[0, 2, 3], [1, 4, 5], [0, 6, 7]]
    tight = on_a_line(places, 2, depot_capacity=[3, 3])
    assert decode(tight, [0, 1], tour).to_lists() == [[0, 2, 3], [1, 4, 5], [0, 6], [1, 7]]


def test_a_required_depot_gets_a_route_however_far_it_is():
    assert decode(on_a_line([0, 99, 1, 2, 3], 2, required_depots=[1]), [0, 1], [2, 3, 4]).depots == (0, 1)


def test_min_routes_shares_out_the_customers():
    problem = on_a_line(range(8), vehicle_capacity=99, min_routes=3)
    assert decode(problem, 0, range(1, 8)).to_lists() == [[0, 1, 2, 3], [0, 4, 5], [0, 6, 7]]


def test_customers_beyond_max_routes_go_where_there_is_room():
    problem = on_a_line([0, 1, 5, 2], demand=[2, 3, 1], vehicle_capacity=3, max_routes=2)
    assert decode(problem, 0, [1, 2, 3]).to_lists() == [[0, 3, 1], [0, 2]]


def test_windows_and_shifts_start_a_new_vehicle():
    places = [0, 1, 2, -3]
    windows = on_a_line(places, vehicle_capacity=9, time_windows=[[0, 99], [5, 9], [0, 4], [0, 99]])
    assert decode(windows, 0, [1, 2, 3]).to_lists() == [[0, 1], [0, 2, 3]]
    shifts = on_a_line(places, vehicle_capacity=9, max_route_time=6)
    assert decode(shifts, 0, [1, 2, 3]).to_lists() == [[0, 1, 2], [0, 3]]


def test_a_route_goes_on_past_a_stop_with_no_way_home():
    distance = np.ones((4, 4))
    distance[1, 0] = distance[2, 3] = np.inf
    problem = lrp_rs.Problem(demand=[1, 1, 1], opening_cost=[0], vehicle_capacity=9, distance=distance)
    assert decode(problem, 0, [1, 2, 3]).to_lists() == [[0, 1, 2], [0, 3]]


def test_a_depot_that_is_too_small_is_a_violation():
    plan = decode(on_a_line([0, 9, 1, 2, 3], 2, depot_capacity=[2, 9]), 0, [2, 3, 4])
    assert plan.to_lists() == [[0, 2, 3], [0, 4]]
    assert plan.violations == ("depot 0 ships 3, over its capacity of 2",)


@pytest.mark.parametrize("detours", [True, False])
def test_a_population_is_scored_alike_on_any_number_of_threads(detours):
    problem, random = lrp_rs.generate(60, 4, allow_detours=detours), np.random.default_rng(0)
    depots = random.integers(4, size=900)
    tours = random.permuted(np.tile(np.arange(4, 64, dtype=np.int32), (900, 1)), axis=1)
    scores = evaluate_population(problem, depots, tours, threads=1)
    last = decode(problem, depots[-1], tours[-1])
    assert scores[-1].tolist() == [last.cost, last.imbalance]
    assert np.array_equal(scores, evaluate_population(problem, depots, np.asfortranarray(tours), threads=3))
    assert evaluate_population(problem, depots[:0], tours[:0]).shape == (0, 2)


@pytest.mark.parametrize(
    ("function", "depot", "tour", "message"),
    [
        (decode, 1, [1, 2, 3], "depot must be a whole number from 0 to 0"),
        (decode, [], [1, 2, 3], "at least one depot"),
        (decode, 0, [1, 2], "all 3 customers"),
        (decode, 0, [0, 1, 2], r"tour\[0\] must be a whole number from 1 to 3"),
        (decode, 0, [1, 3, 3], "repeats customer 3 and leaves out customer 2"),
        (evaluate_population, [0, 0], [[1, 2, 3]], r"depots must have shape \(1,\)"),
        (evaluate_population, [0, 0], [[1, 2, 3], [1, 1, 2]], r"tours\[1\] must list every customer"),
        (evaluate_population, [0], [1, 2, 3], "2 dimensions"),
    ],
)
def test_a_bad_chromosome_is_refused(function, depot, tour, message):
    with pytest.raises(InputError, match=message):
        function(on_a_line(range(4)), depot, tour)
