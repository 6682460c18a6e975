"""The run control that every algorithm shares."""

import threading

import numpy as np
import pytest

import oracle
from lrp_rs import Hybrid, InfeasibleError, InputError, Interrupted, Problem, _core, generate, solve
from problems import HARD, SMALL

ROOMY = generate(40, 3)
SEARCHES = {"hybrid": 3000, "nsga2": 5, "paes": 5, "pesa": 5}
FOR_EVER = 10**12


@pytest.fixture(scope="module")
def good():
    return solve(ROOMY, iterations=5000, threads=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"problem": "paper-6x2"}, "problem must be a Problem"),
        ({"algorithm": "NSGA"}, "algorithm must be one of 'hybrid', 'nsga2'"),
        ({"algorithm": Hybrid}, "algorithm must be one of"),
        ({"time_limit": 0}, "time_limit must be a number above 0, not 0"),
        ({"time_limit": np.nan}, "time_limit must be"),
        ({"iterations": 0}, "iterations must be a whole number of at least 1, not 0"),
        ({"iterations": 2.5}, "iterations must be"),
        ({"evaluations": 0}, "evaluations must be a whole number of at least 1, not 0"),
        ({"evaluations": 9, "algorithm": "exact"}, '"exact" bounds most plans .* takes no evaluations'),
        ({"seed": -1}, "seed must be"),
        ({"seed": 2**64}, "seed must be"),
        ({"threads": 0}, "threads must be a whole number from 1 to 1,024, not 0"),
        ({"callback": True}, "callback must be a function"),
        ({"stop": True}, "stop must be a threading.Event"),
        ({"progress": "yes"}, "progress must be"),
        ({"start": "front.json"}, "start must be a front, plans or lists of routes"),
        ({"start": [[0, 2, 3, 4]], "algorithm": "nsga2"}, 'customer 5 0 times: only "hybrid" puts'),
        ({"start": [[0, 2, 3], [1, 3, 4, 5]]}, "visits customer 3 2 times"),
        ({"start": [[[0, 2, 3, 4, 5]], [[0, 9]]]}, r"start\[1\]\[0\]\[1\] must be"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(**{"problem": SMALL} | arguments)


@pytest.mark.parametrize(
    "form",
    [
        lambda plan: plan,
        lambda plan: [plan],
        lambda plan: plan.routes,
        lambda plan: plan.to_lists(),
        lambda plan: [plan.to_lists(), plan],
        lambda plan: [np.array(route) for route in plan.to_lists()],
        lambda plan: (tuple(route) for route in plan.to_lists()),
    ],
    ids=["plan", "plans", "routes", "lists", "mixed", "arrays", "generator"],
)
def test_a_start_in_each_form_is_used(good, form):
    cold, warm = (solve(ROOMY, "nsga2", iterations=1, start=start) for start in (None, form(good[0])))
    assert warm[0].cost <= good[0].cost < cold[0].cost


@pytest.mark.parametrize("name", SEARCHES)
def test_no_plan_of_a_starting_front_is_lost(good, name):
    front = solve(ROOMY, name, iterations=1, start=good)
    for point in good.objectives:
        assert np.any(np.all(front.objectives <= point + 1e-9, axis=1))


def test_a_start_that_breaks_a_rule_is_not_returned(algorithm):
    too_few_routes = [[0, 2, 3, 4, 5]]
    assert all(len(plan.routes) > 1 for plan in solve(SMALL, algorithm, iterations=20, start=too_few_routes))


@pytest.mark.parametrize(("name", "iterations"), SEARCHES.items())
def test_the_seed_alone_fixes_the_front(name, iterations):
    one, three, other = (
        solve(ROOMY, name, iterations=iterations, seed=seed, threads=threads)
        for seed, threads in [(2**64 - 1, 1), (2**64 - 1, 3), (1, 1)]
    )
    assert one.to_lists() == three.to_lists() != other.to_lists()
    assert (one.algorithm, one.seed, one.evaluations) == (name, 2**64 - 1, three.evaluations)


@pytest.mark.parametrize("evaluations", [7, 1234, 40_001])
@pytest.mark.parametrize("name", ["nsga2", "paes", "pesa"])
def test_a_budget_of_evaluations_is_spent_exactly(name, evaluations):
    problem = ROOMY.replace(allow_detours=True)
    one, three = (solve(problem, name, evaluations=evaluations, threads=count) for count in (1, 3))
    assert (one.evaluations, one.to_lists()) == (evaluations, three.to_lists())


def test_the_default_search_counts_a_step_as_an_evaluation(good):
    assert solve(ROOMY, evaluations=5000, iterations=FOR_EVER).to_lists() == good.to_lists()


def test_a_time_limit_ends_a_run_with_iterations_to_spare(algorithm):
    front = solve(HARD, algorithm, time_limit=0.2, iterations=FOR_EVER, threads=1)
    assert not front.proven
    assert front.cheapest().feasible


def test_a_callback_sees_usable_fronts_until_it_stops_the_run(algorithm):
    seen = []
    front = solve(HARD, algorithm, iterations=FOR_EVER, callback=lambda so_far: seen.append(so_far) or True)
    (so_far,) = seen
    assert (so_far.algorithm, so_far.proven, front.proven) == (algorithm, False, False)
    assert all(plan.feasible for plan in so_far)
    assert front[0].cost <= so_far[0].cost + 1e-9


def test_another_thread_stops_a_run_and_the_front_so_far_is_returned(algorithm):
    stop, seen = threading.Event(), []

    def watch(so_far):
        seen.append(so_far)
        threading.Thread(target=stop.set).start()

    front = solve(HARD, algorithm, iterations=FOR_EVER, callback=watch, stop=stop)
    assert not front.proven
    assert front[0].cost <= seen[-1][0].cost + 1e-9


def test_a_run_that_is_stopped_without_a_plan_seeks_no_remedy():
    stop = threading.Event()
    stop.set()
    problem = Problem(**oracle.plain_case(3, 4, depots=6, demand=[7, 7, 7, 1], max_routes=2))
    with pytest.raises(InfeasibleError, match="stopped before it had one") as caught:
        solve(problem, "nsga2", iterations=FOR_EVER, stop=stop)
    assert (caught.value.proven, caught.value.remedies) == (False, ())


@pytest.mark.parametrize(("name", "iterations"), SEARCHES.items())
def test_watching_changes_nothing(name, iterations, capsys):
    quiet = solve(ROOMY, name, iterations=iterations)
    assert capsys.readouterr() == ("", "")
    watched = solve(ROOMY, name, iterations=iterations, callback=lambda _: None, progress=True)
    assert watched.to_lists() == quiet.to_lists()
    out, err = capsys.readouterr()
    assert (out, f"{name}: 100%" in err) == ("", True)


def test_the_history_moves_forward_and_ends_with_the_front(algorithm):
    front = solve(SMALL, algorithm, iterations=50)
    assert np.all(np.diff([moment.evaluations for moment in front.history]) > 0)
    assert np.all(np.diff([*(moment.seconds for moment in front.history), front.seconds]) >= 0)
    assert front.history[-1].evaluations == front.evaluations
    assert np.array_equal(front.history[-1].objectives, front.objectives)


def test_no_plan_says_whether_that_is_proved(algorithm):
    with pytest.raises(InfeasibleError, match=r"proved infeasible: .* max_routes is 2") as too_few:
        solve(SMALL.replace(demand=[8, 8, 8, 8], max_routes=2), algorithm)
    assert too_few.value.proven
    # Two vehicles have room for the total, but not for these parts of it.
    # With fewer depots, the hybrid would enumerate too.
    problem = Problem(**oracle.plain_case(3, 4, depots=6, demand=[7, 7, 7, 1], max_routes=2))
    with pytest.raises(InfeasibleError) as unpackable:
        solve(problem, algorithm, iterations=20)
    assert unpackable.value.proven == (algorithm in ("exact", "milp"))


def test_front_size_thins_the_front():
    assert len(solve(ROOMY, Hybrid(front_size=3), iterations=5000)) == 3


def test_ctrl_c_before_the_search_is_an_interruption_with_no_front(monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(_core, "exact", press)
    with pytest.raises(Interrupted) as caught:
        solve(SMALL, "exact")
    assert caught.value.front is None
