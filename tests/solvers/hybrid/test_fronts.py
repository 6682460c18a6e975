"""The hybrid search against proved fronts, published costs and the referee."""

import numpy as np
import pytest
from hypothesis import given, settings

import lrp_rs
import oracle


@pytest.mark.parametrize("detours", [False, True])
@pytest.mark.parametrize("name", ["perl-8x2", "perl-10x2", "perl-12x2"])
@pytest.mark.parametrize("seed", range(2))
def test_one_search_comes_within_a_hair_of_a_proved_front(referee, name, detours, seed):
    case = referee.load(name)
    problem = lrp_rs.Problem(**case, allow_detours=detours)
    # A run of fixed iterations does not enumerate.
    front = lrp_rs.solve(problem, iterations=1_000_000, seed=seed)
    best = np.array([referee.score(case, plan) for plan in referee.reference(name, detours)])
    assert -1e-9 <= referee.gap(referee.checked(case, front, detours), best) < 0.15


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
    full, thin = (
        lrp_rs.solve(problem, lrp_rs.Hybrid(front_size=size), iterations=40_000) for size in (200, 4)
    )
    assert len(full) > len(thin) == 4
    np.testing.assert_array_equal(thin.objectives[[0, -1]], full.objectives[[0, -1]])


@pytest.mark.parametrize(("customers", "balance"), [(60, "range"), (60, None), (2000, "range")])
def test_seed_and_iterations_fix_the_front_at_any_thread_count(customers, balance):
    problem = lrp_rs.generate(customers, 6, seed=1, congestion=1, balance=balance)
    one, *others = (lrp_rs.solve(problem, iterations=30_000, seed=3, threads=count) for count in (1, 2, 5))
    assert one.evaluations == 30_000
    assert all(other.to_lists() == one.to_lists() for other in others)
    assert lrp_rs.solve(problem, iterations=30_000, seed=4).to_lists() != one.to_lists()


def with_shut_depots(case, extra=5):
    """Adds depots that no arc reaches. With so many, the search is on its own, with no enumeration."""
    case = case | {
        key: np.pad(case[key], (extra, 0), constant_values=np.inf) for key in ("distance", "travel_time")
    }
    for key in {"opening_cost", "depot_capacity"} & set(case):
        case[key] = np.pad(case[key], (extra, 0), mode="maximum")
    if "time_windows" in case:
        case["time_windows"] = np.pad(case["time_windows"], ((extra, 0), (0, 0)))
    return case | {"required_depots": [extra + depot for depot in case.get("required_depots", ())]}


@settings(max_examples=60)
@given(oracle.tiny_cases())
def test_the_search_alone_returns_true_plans_and_the_least_cost(case):
    best, widened = oracle.brute_force(case), with_shut_depots(case)
    problem = lrp_rs.Problem(**widened)
    if not len(best):
        with pytest.raises(lrp_rs.InfeasibleError):
            lrp_rs.solve(problem, iterations=2_000, threads=1)
        return
    front = lrp_rs.solve(problem, iterations=20_000, threads=1)
    np.testing.assert_allclose([oracle.score(widened, plan) for plan in front.to_lists()], front.objectives)
    assert front[0].cost == pytest.approx(best[0, 0])


def test_depots_that_the_estimate_rates_badly_still_win(shared):
    problem = lrp_rs.read(shared / "benchmarks/barreto/coordChrist50.dat", balance=None)
    assert lrp_rs.solve(problem, iterations=1_000_000)[0].cost == pytest.approx(565.6, abs=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_one_large_depot_replaces_many_small_ones(seed):
    # The ten small depots that are needed cost 2,000 more than the large one, which is more than all driving.
    problem = lrp_rs.generate(60, 15, seed=seed, balance=None).replace(
        demand=np.ones(60),
        vehicle_capacity=6,
        distance_cost=0.1,
        depot_capacity=[60] + 14 * [6],
        opening_cost=[8_000] + 14 * [1_000],
    )
    plan = lrp_rs.solve(problem, iterations=100_000)[0]
    assert {route.depot for route in plan.routes} == {0}


def test_a_start_adds_no_plan_beyond_the_extra_cost():
    problem = lrp_rs.generate(30, 3, seed=1)
    whole = lrp_rs.solve(problem, iterations=20_000)
    near = lrp_rs.solve(problem, lrp_rs.Hybrid(max_extra_cost=0.01), iterations=1_000, start=whole)
    assert near[-1].cost <= 1.01 * near[0].cost < whole[-1].cost


def test_an_enumeration_that_gives_up_leaves_the_steps_to_the_search():
    problem = lrp_rs.generate(7, 4, vehicle_types=4, allow_detours=True, skip_cost=1000)
    front = lrp_rs.solve(problem, iterations=20_000)
    assert front.evaluations == pytest.approx(20_000, rel=0.05)
