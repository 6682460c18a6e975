"""Limits, callbacks, interruption, threads and forks, for both exact methods."""

import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import oracle
from lrp_rs import Interrupted, MissingExtraError, Problem, solve

pytestmark = pytest.mark.parametrize("method", ["exact", "milp"])
SMALL = Problem(**oracle.plain_case(3, 4, min_routes=2))
HARD = Problem(**oracle.plain_case(0, 18, vehicle_capacity=35.0, allow_detours=True))


def plans_of(method):
    return solve(SMALL, method, threads=2).to_lists()


def test_a_time_limit_returns_plans_and_no_proof(method):
    front = solve(HARD, method, time_limit=0.3)
    assert not front.proven
    assert all(plan.feasible for plan in front)


def test_an_iteration_settles_the_cheapest_plan(method):
    whole, first = solve(SMALL, method), solve(SMALL, method, iterations=1)
    assert whole.proven
    assert not first.proven
    assert first.cheapest().cost == pytest.approx(whole.cheapest().cost)


def test_a_start_is_kept_and_changes_no_proved_point(method):
    whole = solve(SMALL, method)
    np.testing.assert_allclose(
        solve(SMALL, method, start=whole, time_limit=1e-9).objectives, whole.objectives
    )
    for start in (whole[-1], [[0, 2, 3, 4, 5]]):
        again = solve(SMALL, method, start=start)
        assert again.proven
        np.testing.assert_allclose(again.objectives, whole.objectives)


def test_threads_do_not_change_the_plans(method):
    case = oracle.plain_case(4, {"exact": 12, "milp": 4}[method], allow_detours=True)
    # Whole numbers make many plans tie.
    problem = Problem(**case | {key: (case[key] / 10).round() for key in ("distance", "travel_time")})
    for iterations in (2, None):
        one, three = (solve(problem, method, iterations=iterations, threads=count) for count in (1, 3))
        assert (one.to_lists(), one.evaluations) == (three.to_lists(), three.evaluations)


def test_a_callback_sees_the_front_and_stops_the_run(method):
    seen = []
    front = solve(HARD, method, callback=lambda so_far: seen.append(so_far) or True)
    assert [(so_far.algorithm, so_far.proven) for so_far in seen] == [(method, False)]
    assert not front.proven


def test_an_error_in_the_callback_reaches_the_caller(method):
    with pytest.raises(ZeroDivisionError):
        solve(SMALL, method, callback=lambda _: 1 / 0)


def test_progress_and_history(method, capsys):
    front = solve(SMALL, method, progress=True)
    assert f"{method}: 100%" in capsys.readouterr().err
    assert np.array_equal(front.history[-1].objectives, front.objectives)
    assert np.all(np.diff([snapshot.evaluations for snapshot in front.history]) > 0)


def test_ctrl_c_keeps_the_front_and_leaves_no_thread(method):
    before = threading.active_count()
    press = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])

    def press_once(_):
        if press.ident is None:
            press.start()

    with pytest.raises(Interrupted) as caught:
        solve(HARD, method, callback=press_once)
    press.join()
    assert caught.value.front.cheapest().feasible
    assert not caught.value.front.proven
    assert threading.active_count() == before


def test_solves_on_several_threads_at_once(method):
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(plans_of, [method] * 3)) == [plans_of(method)] * 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs a safe fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_solve(method):
    expected = plans_of(method)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sys.exit(plans_of(method) != expected), daemon=True
    )
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_only_the_integer_program_needs_highs(method, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    if method == "exact":
        assert solve(SMALL, method).proven
    else:
        with pytest.raises(MissingExtraError, match=r"lrp_rs\[milp\]"):
            solve(SMALL, method)
