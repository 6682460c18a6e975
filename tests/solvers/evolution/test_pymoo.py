"""A problem handed to pymoo."""

import pickle
import sys

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import lrp_rs
import oracle

CASE = oracle.plain_case(1, 5, depots=3, max_depots=2, depot_capacity=[14.0] * 3)
PROBLEM = lrp_rs.Problem(**CASE)
PERMUTING = {
    "sampling": PermutationRandomSampling(),
    "crossover": OrderCrossover(),
    "mutation": InversionMutation(),
}


@pytest.mark.parametrize("operators", [{}, PERMUTING], ids=["keys", "permutations"])
def test_pymoo_finds_the_cheapest_plan_and_its_objectives_are_the_plans(operators):
    theirs = lrp_rs.to_pymoo(PROBLEM)
    result = minimize(theirs, NSGA2(pop_size=40, **operators), ("n_gen", 15), seed=1)
    plans = [theirs.plan(solution) for solution in result.X]
    np.testing.assert_allclose(result.F, [oracle.score(CASE, plan.to_lists()) for plan in plans])
    assert theirs.front(result.X)[0].cost == pytest.approx(oracle.brute_force(CASE)[0, 0])


def test_an_order_names_the_depots_and_the_tour():
    theirs = pickle.loads(pickle.dumps(lrp_rs.to_pymoo(PROBLEM.replace(depot_capacity=None))))
    orders = np.array([[7, 6, 5, 4, 3, 2, 0, 1], [1, 3, 0, 2, 4, 5, 6, 7]])
    for form in (orders, np.argsort(orders) / 10):
        depots, tours = theirs.chromosomes(form)
        assert (depots.tolist(), tours.tolist()) == ([[2, 2], [1, 0]], [[7, 6, 5, 4, 3], [3, 4, 5, 6, 7]])
    assert lrp_rs.to_pymoo(PROBLEM).chromosomes(orders[0])[0].tolist() == [[2, 0]]
    required = PROBLEM.replace(depot_capacity=None, required_depots=[1])
    assert lrp_rs.to_pymoo(required).chromosomes(orders[0])[0].tolist() == [[1, 1]]


def test_a_plan_goes_there_and_back():
    theirs, plan = lrp_rs.to_pymoo(PROBLEM), lrp_rs.solve(PROBLEM, "exact")[0]
    assert theirs.plan(theirs.solution(plan)).cost == pytest.approx(plan.cost)


def test_a_broken_rule_is_a_constraint_and_cost_alone_one_objective():
    theirs = lrp_rs.to_pymoo(PROBLEM.replace(max_route_time=1, balance=None))
    objectives, constraints = theirs.evaluate(np.arange(8)[None])
    assert objectives.shape == (1, 1) and constraints[0, 0] > 0


def test_what_cannot_be_handed_over_is_refused(monkeypatch):
    with pytest.raises(lrp_rs.InputError, match="to_pymoo does not support skip_cost"):
        lrp_rs.to_pymoo(PROBLEM.replace(skip_cost=5))
    monkeypatch.setitem(sys.modules, "pymoo", None)
    with pytest.raises(lrp_rs.MissingExtraError, match=r"lrp_rs\[pymoo\]"):
        lrp_rs.to_pymoo(PROBLEM)
