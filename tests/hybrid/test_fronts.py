"""The hybrid search against proved fronts, published costs and the referee."""

import numpy as np
import pytest

import lrp_rs


@pytest.mark.parametrize("detours", [False, True])
@pytest.mark.parametrize("name", ["perl-6x2", "perl-8x2", "perl-10x2"])
def test_reaches_every_level_of_a_proved_front(referee, name, detours):
    case = referee.load(name)
    front = lrp_rs.solve(lrp_rs.Problem(**case, allow_detours=detours), iterations=250_000)
    best = np.array([referee.score(case, plan) for plan in referee.reference(name, detours)])
    assert referee.gap(referee.checked(case, front, detours), best) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("detours", [False, True])
@pytest.mark.parametrize("name", ["lazio-40x10", "prins-100x5-multi", "ortec-200x1", "farms-300x12-multi"])
def test_fronts_pass_the_referee(referee, name, detours):
    case = referee.load(name)
    problem = lrp_rs.Problem(**case, allow_detours=detours)
    front = lrp_rs.solve(problem, lrp_rs.Hybrid(front_size=15), iterations=30_000)
    assert 5 <= len(referee.checked(case, front, detours)) <= 15


@pytest.mark.parametrize(
    ("file", "best_known"), [("prins/coord20-5-1.dat", 54793), ("barreto/coordGaspelle2.dat", 585.11)]
)
def test_cost_alone_gives_one_plan_at_the_published_optimum(shared, file, best_known):
    front = lrp_rs.solve(lrp_rs.read(shared / "benchmarks" / file, balance=None), iterations=100_000)
    assert front.objectives[:, 0] == pytest.approx([best_known], abs=0.005)


def test_thinning_keeps_both_ends():
    problem = lrp_rs.generate(40, 3, seed=2)
    full, thin = (lrp_rs.solve(problem, lrp_rs.Hybrid(front_size=size), iterations=40_000) for size in (200, 4))
    assert len(full) > len(thin) == 4
    np.testing.assert_array_equal(thin.objectives[[0, -1]], full.objectives[[0, -1]])


@pytest.mark.parametrize(("customers", "balance"), [(60, "range"), (60, None), (2000, "range")])
def test_seed_and_iterations_fix_the_front_at_any_thread_count(customers, balance):
    problem = lrp_rs.generate(customers, 6, seed=1, congestion=1, balance=balance)
    one, *others = (lrp_rs.solve(problem, iterations=30_000, seed=3, threads=count) for count in (1, 2, 5))
    assert one.evaluations == 30_000
    assert all(other.to_lists() == one.to_lists() for other in others)
    assert lrp_rs.solve(problem, iterations=3_000, seed=4).to_lists() != one.to_lists()
