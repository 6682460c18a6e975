"""The memetic versions, against brute force, the oracle and the default search."""

import numpy as np
import pytest
from hypothesis import given, settings

import lrp_rs
import oracle
from fleet_cases import accepted, fleet_cases
from lrp_rs import InfeasibleError, Nsga2, Paes, Pesa, generate, solve

each_kind = pytest.mark.parametrize("kind", [Nsga2, Paes, Pesa])


@each_kind
@settings(max_examples=40)
@given(fleet_cases(max_customers=4))
def test_under_any_rules_the_plans_are_valid_and_there_is_one_if_one_exists(kind, case):
    if problem := accepted(case):
        try:
            front = solve(problem, kind(memetic=True), evaluations=20_000, threads=1, explain=False)
        except InfeasibleError:
            assert next(oracle.every_plan(case), None) is None
        else:
            scores = [oracle.score(case, plan.to_lists(), plan.vehicles) for plan in front]
            np.testing.assert_allclose(front.objectives, scores, atol=1e-8)


@each_kind
def test_a_small_front_has_the_least_cost_and_gets_far_fairer(kind):
    problem = lrp_rs.Problem(**oracle.plain_case(2, 9))
    best, front = solve(problem, "exact"), solve(problem, kind(memetic=True), evaluations=100_000, threads=1)
    assert front[0].cost == pytest.approx(best[0].cost)
    assert front[-1].imbalance < best[0].imbalance / 5


@each_kind
def test_a_larger_problem_costs_about_what_the_default_search_finds(kind):
    problem = generate(400, 8, congestion=1, vehicle_types=2)
    ours, default = (solve(problem, each, evaluations=100_000) for each in (kind(memetic=True), "hybrid"))
    assert ours[0].cost < 1.05 * default[0].cost
    assert 99_000 < ours.evaluations <= 100_000


@each_kind
def test_the_seed_alone_fixes_the_front(kind):
    one, three, other = (
        solve(generate(30, 3), kind(memetic=True), evaluations=20_000, seed=seed, threads=threads).to_lists()
        for seed, threads in [(5, 1), (5, 3), (6, 1)]
    )
    assert one == three != other


@each_kind
def test_a_start_may_leave_customers_out_and_a_limit_of_any_size_gives_a_plan(kind):
    problem = generate(30, 3)
    for limit in ({"evaluations": 1}, {"time_limit": 0.05}):
        assert solve(problem, kind(memetic=True), start=[[0, 3, 4]], **limit)[0].feasible


def test_a_plan_that_is_all_locked_is_the_front():
    problem = generate(5, 2)
    plan = solve(problem, "exact")[0]
    assert solve(problem.replace(locked_routes=plan.routes), Pesa(memetic=True), iterations=2).to_lists() == [
        plan.to_lists()
    ]


def test_the_parameters_are_checked_and_only_a_default_archive_grows():
    assert [Paes(memetic=True).archive, Paes(memetic=True, archive=10).archive, Paes().archive] == [
        100,
        10,
        10,
    ]
    with pytest.raises(lrp_rs.InputError, match="memetic must be"):
        Nsga2(memetic="yes")


def test_a_study_takes_a_memetic_version_on_rules_that_the_papers_refuse(tmp_path):
    problem = generate(12, 2, vehicle_types=2)
    lrp_rs.study.compare(problem, Paes(memetic=True), seeds=1, evaluations=2000, folder=tmp_path, workers=1)
    assert lrp_rs.study.load(tmp_path).algorithms == {"paes": Paes(memetic=True)}
