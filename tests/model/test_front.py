"""Picking from, merging, saving and pickling fronts."""

import json
import pickle

import numpy as np
import pandas
import polars
import pytest

import oracle
from lrp_rs import (
    Front,
    InfeasibleError,
    InputError,
    InputWarning,
    Interrupted,
    Problem,
    evaluate,
    load_front,
    merge_fronts,
    solve,
)

CASE = oracle.plain_case(3, 6, allow_detours=True)


@pytest.fixture(scope="module")
def front():
    front = solve(Problem(**CASE), "exact")
    assert len(front) >= 5
    return front


def test_a_front_is_a_sequence_of_plans(front):
    plans = list(front)
    assert [[plan.cost, plan.imbalance] for plan in plans] == front.objectives.tolist()
    assert [plan.to_lists() for plan in plans] == front.to_lists()
    assert (front[-1], front[np.int64(1)], front[1:4:2]) == (plans[-1], plans[1], plans[1:4:2])
    assert np.all(np.diff(front.objectives, axis=0) * (1, -1) > 0)
    with pytest.raises(IndexError, match=f"{len(front)} plans"):
        front[len(front)]


def test_a_plan_adds_up(front):
    for plan in front:
        assert plan.cost == pytest.approx(plan.opening_cost + plan.vehicle_cost + plan.distance_cost)
        assert plan.opening_cost == pytest.approx(CASE["opening_cost"][list(plan.depots)].sum())
        assert plan.longest == max(route.time for route in plan.routes)


def test_fairest_spends_no_more_than_it_may(front):
    assert front.cheapest() == front.fairest(0) == front[0]
    assert front.fairest() == front.fairest(np.inf) == front[-1]
    for index in range(1, len(front)):
        extra = front[index].cost / front[0].cost - 1
        assert front.fairest(max_extra_cost=extra) == front[index]
        assert front.fairest(max_extra_cost=extra - 1e-9) == front[index - 1]
    with pytest.raises(InputError, match="max_extra_cost"):
        front.fairest(-0.01)


def test_the_knee_is_farthest_below_the_line_between_the_ends(front):
    cost, imbalance = front.objectives.T
    below = np.interp(cost, cost[[0, -1]], imbalance[[0, -1]]) - imbalance
    assert below.max() > 0
    assert front.knee() == front[below.argmax()]


def test_a_front_of_one_plan_gives_it_for_every_choice(front):
    single = solve(front.problem.replace(balance=None), "exact")
    assert [single.cheapest()] == [single.fairest(0.5)] == [single.knee()] == list(single)


def test_index_finds_a_plan_by_its_routes(front):
    for index, routes in enumerate(front.to_lists()):
        assert front.index(evaluate(front.problem, routes[::-1])) == index
    with pytest.raises(InputError, match="not on this front"):
        front.index(evaluate(front.problem, [[0, stop] for stop in range(2, 8)]))
    with pytest.raises(InputError, match="another problem"):
        front.index(evaluate(front.problem.replace(vehicle_cost=1), front[0]))


def test_merging_keeps_the_points_that_nothing_beats(front):
    parts = [solve(front.problem, "paes", iterations=1, seed=seed) for seed in range(4)]
    points = {tuple(point) for part in parts for point in part.objectives.round(9)}
    best = sorted(p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points))
    merged = merge_fronts(iter(parts))
    oracle.assert_has_the_points(CASE, merged, np.array(best))
    assert (merged.proven, merged.evaluations) == (False, sum(part.evaluations for part in parts))
    whole = merge_fronts([merged, front])
    oracle.assert_has_the_points(CASE, whole, front.objectives)
    assert (whole.algorithm, whole.proven) == ("paes+exact", True)


def test_only_fronts_of_one_problem_merge(front):
    other = solve(front.problem.replace(vehicle_cost=1), "exact")
    refused = [
        ([], "at least one"),
        (front, "a list"),
        ([front, 3], "be a Front"),
        ([front, other], "another"),
    ]
    for fronts, message in refused:
        with pytest.raises(InputError, match=message):
            merge_fronts(fronts)


def test_saved_and_pickled_fronts_hold_everything(front, tmp_path):
    front.save(tmp_path / "front.json")
    for twin in (load_front(tmp_path / "front.json"), pickle.loads(pickle.dumps(front, protocol=4))):
        for name in ("problem", "algorithm", "seed", "proven", "evaluations", "seconds", "history"):
            assert getattr(twin, name) == getattr(front, name)
        assert list(twin) == list(front)
        assert np.array_equal(twin.objectives, front.objectives)
        assert not twin.objectives.flags.writeable
        assert not twin.history[0].objectives.flags.writeable


def test_a_plan_is_read_only_even_when_unpickled(front):
    for plan in (front[0], pickle.loads(pickle.dumps(front[0], protocol=4))):
        assert plan == front[0]
        route = plan.routes[0]
        assert not any(array.flags.writeable for array in (route.stops, route.arrivals, route.waits))


def test_errors_pickle_with_what_they_hold(front):
    error = InfeasibleError("no way", proven=True)
    twin, interrupt = pickle.loads(pickle.dumps((error, Interrupted(front))))
    assert (str(twin), twin.proven) == (str(error), True)
    assert interrupt.front.to_lists() == front.to_lists()


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda saved: saved["plans"].pop(), "plans and"),
        (lambda saved: saved["plans"][1][0].pop(), r"plans\[1\] breaks a rule"),
        (lambda saved: saved["problem"].update(vehicle_cost=11), r"plans\[0\] has cost"),
        (lambda saved: saved["objectives"].reverse(), "must rise strictly"),
        (lambda saved: saved.pop("seed"), '"seed" is missing'),
    ],
)
def test_an_edited_file_is_refused(front, tmp_path, edit, message):
    path = tmp_path / "front.json"
    front.save(path)
    saved = json.loads(path.read_text())
    edit(saved)
    path.write_text(json.dumps(saved))
    with pytest.raises(InputError, match=f"front.json: .*{message}"):
        load_front(path)


def test_a_front_is_made_of_the_best_of_any_plans(front):
    problem = front.problem
    singles = evaluate(problem, [[0, node] for node in range(problem.num_depots, problem.num_depots + 6)])
    broken = evaluate(problem, front[0].to_lists()[1:])
    with pytest.warns(InputWarning, match="left out .* for breaking a rule"):
        made = Front.from_plans([broken, singles, *reversed(front[:]), front[0]])
    np.testing.assert_allclose(made.objectives, front.objectives)
    other = evaluate(problem.replace(distance_cost=7), front[0])
    for plans, message in (([], "at least one"), ([broken], "every plan"), ([front[0], other], "another")):
        with pytest.raises(InputError, match=message):
            Front.from_plans(plans)


@pytest.mark.parametrize("library", [pandas, polars])
def test_fronts_and_plans_make_data_frames(front, library):
    table = library.DataFrame(front.table())
    np.testing.assert_allclose(table[["cost", "imbalance"]].to_numpy(), front.objectives)
    assert list(table["routes"]) == [len(plan.routes) for plan in front]
    stops = library.DataFrame(front[-1].table())
    expected = [
        (index, route.depot, order, node, arrival, front.problem.demand[node - front.problem.num_depots])
        for index, route in enumerate(front[-1].routes)
        for order, (node, arrival) in enumerate(zip(route.stops, route.arrivals, strict=True))
    ]
    np.testing.assert_array_equal(stops[["route", "depot", "order", "node", "arrival", "demand"]], expected)
    assert len(library.DataFrame(evaluate(front.problem, []).table())) == 0
