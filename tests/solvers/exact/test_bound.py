"""HiGHS's bound on the cost."""

import threading

import pytest

import oracle
from lrp_rs import Milp, Problem, solve
from lrp_rs._solvers.milp import highs
from problems import SMALL


@pytest.mark.parametrize("iterations", [1, 3, None])
def test_after_the_first_step_the_bound_is_the_least_cost(iterations):
    least = solve(SMALL, "exact")[0].cost
    assert solve(SMALL, "milp", iterations=iterations).cost_bound == pytest.approx(least)


def test_a_run_that_is_stopped_in_its_first_step_has_a_bound_below_the_least_cost(monkeypatch):
    problem = Problem(**oracle.plain_case(0, 14, balance=None, allow_detours=True))
    stop, obey = threading.Event(), highs.Solver._obey

    def stop_once_branching(solver, event):
        if event.data_out.mip_node_count > 0:
            stop.set()
        obey(solver, event)

    monkeypatch.setattr(highs.Solver, "_obey", stop_once_branching)
    front, least = solve(problem, Milp("flow"), stop=stop), solve(problem, "exact")[0].cost
    assert not front.proven
    assert least / 2 < front.cost_bound < least
