"""Choices against independent answers."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lrp_rs
import oracle
from fleet_cases import fleet_cases, problem_of

FREE = {"required_depots": (), "max_depots": None}


def non_dominated(points):
    points = np.reshape(points, (-1, 2))
    points = points[np.lexsort(points.round(8).T[::-1])]
    least_before = np.minimum.accumulate(np.append(np.inf, points[:, 1]))[:-1]
    return points[points[:, 1] < least_before - 1e-7]


def true_front(options, weights, opening, required=(), most=math.inf):
    """`options` has, for each day, the points without opening costs of each set of depots in use."""
    sums = {frozenset(): np.zeros((1, 2))}
    for weight, own in zip(weights, options, strict=True):
        longer = {}
        for (before, totals), (used, points) in itertools.product(sums.items(), own.items()):
            longer.setdefault(before | used, []).append((totals[:, None] + weight * points).reshape(-1, 2))
        sums = {depots: non_dominated(np.vstack(parts)) for depots, parts in longer.items()}
    allowed = [depots for depots in sums if len(depots) <= most and depots >= set(required)]
    return non_dominated(
        [point for key in allowed for point in np.add(sums[key], (opening[[*key]].sum(), 0))]
    )


def by_enumeration(case):
    options = {}
    for (cost, gap), routes, _ in oracle.every_plan(case | FREE):
        depots = frozenset(route[0] for route in routes)
        options.setdefault(depots, []).append((cost - sum(case["opening_cost"][d] for d in depots), gap))
    return {depots: non_dominated(points) for depots, points in options.items()}


def by_exact(day):
    options, sites = {}, range(day.num_depots)
    for depots in (each for size in sites for each in itertools.combinations(sites, size + 1)):
        front = lrp_rs.solve(day.replace(required_depots=depots, max_depots=len(depots)), "exact", threads=1)
        options[frozenset(depots)] = front.objectives - (day.opening_cost[list(depots)].sum(), 0)
    return options


def assert_follow_from_their_plans(choices, cases, weights):
    opening, first = np.asarray(cases[0]["opening_cost"]), cases[0]
    for choice, stated in list(zip(choices, choices.objectives, strict=True))[:: 1 + len(choices) // 10]:
        plans = zip(cases, choice.plans, strict=True)
        points = np.array([oracle.score(case | FREE, plan.to_lists(), plan.vehicles) for case, plan in plans])
        points[:, 0] -= [opening[list(plan.depots)].sum() for plan in choice.plans]
        depots = sorted({route[0] for plan in choice.plans for route in plan.to_lists()})
        expected = np.average(points, axis=0, weights=weights) + np.array([opening[depots].sum(), 0])
        assert (choice.cost, choice.imbalance) == pytest.approx(expected) == stated.tolist()
        assert list(choice.depots) == depots and all(plan.feasible for plan in choice.plans)
        assert set(first.get("required_depots", ())) <= set(depots)
        assert len(depots) <= oracle.stated(first, "max_depots")


def other_day(case, seed, spread=0.3):
    random = np.random.default_rng(seed)
    matrices = {
        key: case[key] * random.uniform(1 - spread, 1, case[key].shape) for key in ("distance", "travel_time")
    }
    return case | matrices | {"demand": np.floor(case["demand"] * random.uniform(0.5, 1))}


@settings(max_examples=40)
@given(fleet_cases(), st.integers(0, 99))
def test_tiny_days_under_any_rules_get_the_front_of_every_combination_of_plans(case, seed):
    assume(case.get("balance", "range") is not None)
    cases, weights = [case, other_day(case, seed), case], np.array([0.5, 0.3, 0.2])
    try:
        days = [problem_of(each) for each in cases]
    except lrp_rs.InputError:
        assume(False)
    options = [by_enumeration(each) for each in cases[:2]]
    rules = case.get("required_depots", ()), oracle.stated(case, "max_depots")
    expected = true_front([*options, options[0]], weights, np.asarray(case["opening_cost"]), *rules)
    assume(len(expected))
    choices = lrp_rs.solve_days(days, weights, iterations=6000, threads=1)
    assert_follow_from_their_plans(choices, cases, weights)
    assert choices[0].cost == pytest.approx(expected[0, 0])
    # Days with reloads are searched, not enumerated.
    if all(van.max_trips == 1 for van in days[0].fleet):
        assert choices.objectives == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    "rules", [{}, {"max_depots": 1}, {"required_depots": (0, 3)}, {"balance": "longest"}], ids=str
)
def test_the_front_is_that_of_the_exact_method_on_each_day_and_set(rules):
    opening = {"opening_cost": np.array([30.0, 22, 26, 35])}
    cases = [oracle.plain_case(seed, 4 + seed, 4, **opening, **rules) for seed in range(3)]
    days, weights = [problem_of(case) for case in cases], np.array([0.2, 0.5, 0.3])
    limits = rules.get("required_depots", ()), rules.get("max_depots", math.inf)
    options = [by_exact(day.replace(**FREE)) for day in days]
    expected = true_front(options, weights, opening["opening_cost"], *limits)
    choices = lrp_rs.solve_days(days, weights, iterations=1)
    assert len(expected) > 3 and choices.objectives == pytest.approx(expected, abs=1e-6)
    for other in choices.alternatives:
        within = [
            {used: points for used, points in own.items() if used <= set(other.depots)} for own in options
        ]
        assert other.cost >= true_front(within, weights, opening["opening_cost"], other.depots)[0, 0] - 1e-6
    costs = [choices[0].cost, *(other.cost for other in choices.alternatives)]
    assert len(costs) > 2 and costs == sorted(costs)
    assert choices[0].depots not in [other.depots for other in choices.alternatives]


def towns(places, **rules):
    """Each day has ten customers around one place. Sites lie at -100, 0 and 100, and twelve far off."""
    sites = [[-100, 0], [0, 0], [100, 0], *([50 * n - 300, 400] for n in range(12))]
    around = [[3 * math.cos(n), 3 * math.sin(n)] for n in range(10)]
    keywords = {
        "demand": [1] * 10,
        "vehicle_capacity": 10,
        "opening_cost": [500] * 15,
        "balance": None,
    } | rules
    return [
        lrp_rs.Problem(coordinates=np.vstack([sites, np.add(around, place)]), **keywords) for place in places
    ]


def test_the_best_depot_for_all_days_may_be_the_best_for_none():
    days = towns([(-100, 30), (100, 30), (-100, -30), (100, -30)], opening_cost=[500, 470, 500, *[500] * 12])
    assert [lrp_rs.solve(day, iterations=2000)[0].depots for day in days[:2]] == [(0,), (2,)]
    choices = lrp_rs.solve_days(days, iterations=20_000)
    assert (len(choices), choices[0].depots) == (1, (1,))
    assert lrp_rs.solve_days(days, [9, 1, 9, 1], iterations=20_000)[0].depots == (0,)


def test_a_day_of_no_weight_is_served_though_it_needs_a_depot_of_its_own():
    days = towns([(-100, 0)] * 3 + [(100, 0)], max_route_time=50)
    assert lrp_rs.solve_days(days, [1, 1, 1, 0], iterations=20_000)[0].depots == (0, 2)


def test_a_required_depot_needs_a_route_on_one_day_only():
    days = towns([(-100, 0), (-99, 0), (-98, 0)], required_depots=[2], opening_cost=[1] * 15)
    choice = lrp_rs.solve_days(days, iterations=20_000).cheapest()
    assert choice.depots == (0, 2) and sum(2 in plan.depots for plan in choice.plans) == 1
    assert all(plan.feasible for plan in choice.plans)


@pytest.mark.parametrize(
    "rules",
    [
        {"depot_capacity": np.full(12, 30.0), "max_depots": 4},
        {"required_depots": (7,), "locked_routes": [(0, [2, 13, 14])], "min_routes": 8},
        {
            "skip_cost": np.full(20, 40.0),
            "fleet": [{"name": "own", "depot": 5, "count": 2}, {"name": "hired", "max_trips": 2}],
        },
    ],
    ids=["capacities", "locks", "fleet"],
)
def test_searched_days_keep_their_rules(rules):
    case = oracle.plain_case(1, 20, 12, **rules)
    cases = [case, other_day(case, 1), other_day(case, 2)]
    choices = lrp_rs.solve_days(map(problem_of, cases), [1, 2, 3], iterations=15_000)
    assert len(choices) > 3
    assert_follow_from_their_plans(choices, cases, [1, 2, 3])


def test_sets_are_scored_with_the_opening_of_all_their_depots():
    days = towns([(-100, 0), (100, 0), (-100, 0)], max_route_time=50)
    alone = lrp_rs.solve(days[0], "exact")[0].cost
    costs = lrp_rs.score_depots(days, [[0], (2, 0, 1), {1}], iterations=20_000)
    assert costs == pytest.approx(np.array([[alone, np.inf, alone], [alone + 1000] * 3, [np.inf] * 3]))


def test_choices_are_picked_like_plans(choices):
    costs = choices.objectives[:, 0]
    assert choices.cheapest() == choices[0] != choices[-1] == choices.fairest()
    assert choices.fairest(0.03).cost == costs[costs <= 1.03 * costs[0]].max()
    assert choices.knee() in choices[1:-1]
    assert (choices.labels, choices.weights.tolist()) == (
        ("Mon", "Tue", "Wed", "Thu"),
        [1 / 8, 2 / 8, 3 / 8, 2 / 8],
    )
    assert [plan.problem for plan in choices[0].plans] == list(choices.days)
    with pytest.raises(IndexError, match="no choice 999"):
        choices[999]
