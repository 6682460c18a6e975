"""Budgets, callbacks, Ctrl-C, and requests that cannot be met."""

import math
import threading

import numpy as np
import pytest

import lrp_rs
from interrupts import interrupted_after
from lrp_rs import InfeasibleError, InputError, solve_days


def test_steps_fix_the_choices_at_any_thread_count_and_under_a_generous_clock(week, choices, outcome):
    weights = {"Thu": 2, "Wed": 3, "Tue": 2, "Mon": 1}
    again = solve_days(week, weights, time_limit=600, iterations=20_000, seed=4, threads=3)
    assert outcome(again) == outcome(choices) and 19_000 < choices.evaluations <= 20_000
    assert outcome(solve_days(week, weights, iterations=20_000, seed=5)) != outcome(choices)


@pytest.mark.parametrize(
    "limits", [{"time_limit": 0.2, "iterations": 10**15}, {"time_limit": 1e-9}, {"iterations": 1}]
)
def test_any_budget_gives_a_choice(week, limits):
    assert all(plan.feasible for plan in solve_days(week, **limits)[0].plans)


def test_the_callback_sees_choices_on_the_calling_thread_and_stops_the_run(week, capsys):
    seen = []

    def watch(so_far):
        seen.append((so_far[0].cost, threading.current_thread()))
        return len(seen) == 3

    choices = solve_days(week, time_limit=600, callback=watch, progress=True)
    assert [thread for _, thread in seen] == [threading.current_thread()] * 3
    assert choices[0].cost <= seen[-1][0] <= seen[0][0] and "days: " in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        solve_days(week, time_limit=600, callback=lambda _: 1 / 0)


def test_ctrl_c_keeps_the_choices_so_far(week):
    def press(_):
        raise KeyboardInterrupt

    with pytest.raises(lrp_rs.Interrupted) as caught:
        solve_days(week, time_limit=600, callback=press)
    assert len(caught.value.front.cheapest().plans) == 4
    with interrupted_after(0.2):
        solve_days(week, iterations=10**12)
    with interrupted_after(0.1):
        lrp_rs.score_depots(week, [[0]], iterations=10**12)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"opening_cost": [30, 45, 36, 40]},
            r"opening_cost\[2\] is 36.0 in days\['Fri'\] and 35.0 in days\['Mon'\]",
        ),
        (
            {"names": ["Place 1", "Place 0", *map(str, range(22))]},
            r"names\[0\] is 'Place 1' in days\['Fri'\]",
        ),
        ({"seed": 4, "opening_cost": [30, 45, 35, 40]}, r"coordinates\[0\] is \[.*\] in days\['Fri'\]"),
        ({"depots": 5, "opening_cost": 1}, r"days\['Fri'\] has 5 depots and days\['Mon'\] has 4"),
    ],
)
def test_days_with_other_depots_are_refused(week, change, message):
    friday = lrp_rs.generate(
        **{"customers": 20, "depots": 4, "seed": 3, "opening_cost": [30, 45, 35, 40]} | change
    )
    with pytest.raises(InputError, match=message):
        solve_days(week | {"Fri": friday})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"days": []}, "days is empty"),
        ({"days": lrp_rs.generate(3, 1)}, "days must be a list or a dict"),
        ({"days": {"Mon": "monday.json"}}, r"days\['Mon'\] must be a Problem"),
        ({"days": [lrp_rs.generate(3, 1)] * 10_001}, "limit of 10,000 days"),
        ({"weights": [1, 2]}, "each of the 4 days, and has 2"),
        ({"weights": [1, -1, 1, 1]}, r"weights\[1\] must be a number of at least 0, not -1"),
        ({"weights": [1, 1, math.nan, 1]}, r"weights\[2\]"),
        ({"weights": np.array([1, 1, 1, math.inf])}, r"weights\[3\]"),
        ({"weights": [0] * 4}, "weights are all 0"),
        ({"weights": 1}, "weights must be a list"),
        ({"weights": {"Mon": 1}}, "weights lacks the day 'Tue'"),
        ({"weights": {"Sun": 1}}, "weights has 'Sun'"),
        ({"time_limit": 0}, "time_limit"),
        ({"callback": 3}, "callback must be a function"),
    ],
)
def test_bad_arguments_are_refused_by_name(week, arguments, message):
    with pytest.raises(InputError, match=message):
        solve_days(**{"days": week} | arguments)


@pytest.mark.parametrize(
    ("sets", "message"), [([[]], "has no depot"), ([[4]], "from 0 to 3"), ([0], "a list of node")]
)
def test_bad_sets_are_refused(week, sets, message):
    with pytest.raises(InputError, match=rf"sets\[0\].*{message}"):
        lrp_rs.score_depots(week, sets)


def test_the_days_rules_on_the_set_must_agree(week):
    days = [week["Mon"].replace(required_depots=[0]), week["Tue"].replace(required_depots=[1], max_depots=1)]
    with pytest.raises(InputError, match=r"need depots \[0, 1\], and max_depots is 1"):
        solve_days(days)


def test_a_day_that_cannot_be_served_is_named_with_its_cause(week):
    with pytest.raises(InfeasibleError, match=r"days\['Wed'\] has no plan: .*max_routes is 1") as caught:
        solve_days(week | {"Wed": week["Wed"].replace(max_routes=1)}, iterations=4000)
    assert caught.value.proven and caught.value.remedies


def test_a_day_that_only_a_search_finds_wanting_is_named():
    # Any two customers are too much for one vehicle.
    fine = lrp_rs.generate(9, 2, demand=[6] * 9, vehicle_capacity=10, max_routes=9)
    with pytest.raises(InfeasibleError, match=r"days\[1\] has no plan") as caught:
        solve_days([fine, fine.replace(max_routes=8)], iterations=4000)
    assert caught.value.closest.problem.max_routes == 8


@pytest.mark.parametrize("customers", [2, 9])
def test_days_that_need_different_depots_than_may_open_are_named(customers):
    rules = {
        "demand": [1] * customers,
        "opening_cost": [1, 1],
        "vehicle_capacity": 9,
        "max_route_time": 30,
        "max_depots": 1,
    }
    days = [lrp_rs.Problem(coordinates=[[0, 0], [99, 0], *[[x, 1]] * customers], **rules) for x in (0, 99)]
    with pytest.raises(
        InfeasibleError, match=r"within max_depots=1 serves every day.*no plan for days\["
    ) as caught:
        solve_days(days, iterations=4000)
    assert caught.value.proven == (customers == 2)


def test_the_search_ends_once_every_set_is_refuted():
    def day(x, customers, **rules):
        places = [[0, 0], [100, 0], *([x, y + 1] for y in range(customers))]
        sizes = {"demand": [1] * customers, "opening_cost": [1, 1], "vehicle_capacity": 5, "max_depots": 1}
        return lrp_rs.Problem(coordinates=places, **sizes, **rules)

    days = [day(0, 3, max_route_time=50), day(100, 3, max_route_time=50), day(50, 10)]
    with pytest.raises(InfeasibleError, match="serves every day"):
        solve_days(days, iterations=10**9)


def test_a_conflict_of_capacities_is_proved():
    sizes = {"demand": [2, 2], "opening_cost": [1, 1], "vehicle_capacity": 5, "max_depots": 1}
    places = [[0, 0], [9, 0], [4, 1], [5, 1]]
    days = [lrp_rs.Problem(coordinates=places, depot_capacity=room, **sizes) for room in ([10, 1], [1, 10])]
    with pytest.raises(InfeasibleError, match="within max_depots=1 serves every day") as caught:
        solve_days(days, iterations=4000)
    assert caught.value.proven


def test_a_required_depot_is_used_by_the_only_day_that_can():
    def day(demand, homes, **rules):
        places = [[0, 0], [500, 0], *([x, 5] for x in range(9))]
        fleet = [lrp_rs.VehicleType(name=f"at {home}", capacity=20, depot=home) for home in homes]
        return lrp_rs.Problem(
            coordinates=places, demand=[demand] * 9, opening_cost=[1, 1], fleet=fleet, **rules
        )

    days = [*(day(demand, [0]) for demand in range(1, 6)), day(6, [0, 1], required_depots=[1])]
    assert solve_days(days, [1, 1, 1, 1, 1, 2], iterations=10_000)[0].depots == (0, 1)


def test_weights_in_a_series_go_by_their_labels(week):
    weights = pytest.importorskip("pandas").Series({"Thu": 4, "Mon": 1, "Wed": 3, "Tue": 2})
    assert solve_days(week, weights, iterations=1).weights == pytest.approx([0.1, 0.2, 0.3, 0.4])


def test_a_stop_from_outside_gives_the_choices_so_far(week):
    stop = threading.Event()
    choices = lrp_rs.solve_days(week, time_limit=600, callback=lambda _: stop.set(), stop=stop)
    assert all(plan.feasible for plan in choices[0].plans)
    assert choices.seconds < 600
    with pytest.raises(lrp_rs.InfeasibleError, match="stopped"):
        lrp_rs.solve_days(week, time_limit=600, stop=stop)


def test_todays_depots_are_compared_however_poor():
    typical = lrp_rs.generate(30, 12, seed=1, balance=None)
    typical = typical.replace(opening_cost=np.r_[1e6, typical.opening_cost[1:]], depot_capacity=None)
    days = lrp_rs.sample_days(typical, 3)
    assert (0,) not in [other.depots for other in lrp_rs.solve_days(days, iterations=20_000).alternatives]
    assert lrp_rs.solve_days(days, iterations=20_000, today=[0]).alternatives[-1].depots == (0,)
    with pytest.raises(lrp_rs.InputError, match="max_depots"):
        lrp_rs.solve_days([day.replace(max_depots=1) for day in days], today=[0, 1])
