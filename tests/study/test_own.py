"""A researcher's own algorithm, budgets in evaluations, reference fronts and convergence."""

import itertools
from functools import partial

import numpy as np
import pytest

import lrp_rs
from lrp_rs import InputError, InputWarning, study
from lrp_rs.cli import main

PROBLEM = lrp_rs.generate(12, 2, max_depots=1, allow_detours=True)


def at_random(problem, seed):
    random = np.random.default_rng(seed)
    while True:
        yield lrp_rs.decode(problem, 0, 2 + random.permutation(12))


def listed(problem, seed, count=5):
    return [plan.to_lists() for plan in itertools.islice(at_random(problem, seed), count)]


def test_a_function_may_give_a_front_plans_or_routes():
    forms = {
        "routes": listed,
        "partial": partial(listed, count=5),
        "plans": lambda problem, seed: list(itertools.islice(at_random(problem, seed), 5)),
        "front": lambda problem, seed: lrp_rs.Front.from_plans(itertools.islice(at_random(problem, seed), 5)),
        "paes": "paes",
    }
    result = study.compare(PROBLEM, forms, seeds=[3], workers=2)
    points = [[plan.cost, plan.imbalance] for plan in itertools.islice(at_random(PROBLEM, 3), 5)]
    best = sorted(a for a in points if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in points))
    for run in result.runs[:4]:
        np.testing.assert_allclose(run.front.objectives, best)
        assert run.front.seed == 3


def test_a_function_takes_any_rule_and_its_broken_plans_count_for_nothing():
    skipping = PROBLEM.replace(skip_cost=5)
    overloaded, valid = [[0, *range(2, 14)]], [[0, 2]]
    forms = {"none": lambda *_: [overloaded], "one": lambda *_: [overloaded, valid]}
    none, one = study.compare(skipping, forms, seeds=1).runs
    assert (none.front, one.front.to_lists()) == (None, [valid])


def test_a_budget_holds_for_every_kind_of_algorithm():
    def told(problem, seed, evaluations):
        return listed(problem, seed, evaluations)

    result = study.compare(
        PROBLEM, [at_random, told, lrp_rs.Nsga2(generations=1)], seeds=1, evaluations=250, workers=1
    )
    assert [(row["algorithm"], row["evaluations"]) for row in result.rows] == [
        ("at_random", 250),
        ("told", 250),
        ("nsga2", 250),
    ]
    assert study.compare(PROBLEM, at_random, seeds=1, time_limit=0.05).runs[0].wall_seconds >= 0.05
    with pytest.warns(InputWarning, match="listed is not held to evaluations=250"):
        study.compare(PROBLEM, listed, seeds=1, evaluations=250)


@pytest.mark.parametrize(
    ("algorithm", "keywords", "message"),
    [
        (lambda problem: [], {}, r"must take \(problem, seed\)"),
        (lambda *_: None, {}, "must give a Front or plans, not None"),
        (lambda p, _: lrp_rs.solve(p.replace(vehicle_cost=0), "paes"), {}, "a front of another problem"),
        (lrp_rs.Paes, {}, "algorithm must be one of"),
        ("milp", {"evaluations": 9}, "takes no evaluations"),
        ("paes", {"reference": {"other": [[1, 1]]}}, "each key of reference"),
        ("paes", {"reference": lrp_rs.solve(lrp_rs.generate(5, 1), "paes")}, "is of another problem"),
    ],
)
def test_what_cannot_be_compared_is_refused(algorithm, keywords, message):
    with pytest.raises(InputError, match=message):
        study.compare(PROBLEM, algorithm, seeds=1, workers=1, **keywords)


def test_a_study_with_a_function_resumes_and_opens_without_it(tmp_path, outcome, counting):
    asked = partial(study.compare, PROBLEM, {"mine": at_random}, seeds=2, folder=tmp_path, executor=counting)
    first = asked(evaluations=20)
    (tmp_path / "runs/p1-a1-s1.json").unlink()
    assert outcome(asked(evaluations=20)) == outcome(study.load(tmp_path)) == outcome(first)
    assert counting.submitted == 3
    with pytest.raises(InputError, match="evaluations 20, not 30"):
        asked(evaluations=30)


def test_a_reference_front_sets_the_scale_and_the_target():
    def fixed(problem, _):
        return [[[0, stop] for stop in range(2, 14)]]

    plan = lrp_rs.evaluate(PROBLEM, fixed(PROBLEM, 0)[0])
    reference = np.array([[-30, 10], [70, -10]]) + np.array([plan.cost, plan.imbalance])
    (row,) = study.compare(PROBLEM, fixed, seeds=1, reference=reference).rows
    # The plan lies at (0.3, 0.5), and the reference at (0, 1) and (1, 0).
    assert [row[key] for key in ("hypervolume", "igd_plus", "epsilon")] == pytest.approx(
        [0.8 * 0.6, 0.4, 0.5]
    )


def test_convergence_follows_each_run_to_its_final_value():
    result = study.compare(PROBLEM, [at_random, "pesa"], seeds=3, evaluations=400, workers=1)
    for label, (effort, values) in result.convergence().items():
        assert effort[-1] == 400
        np.testing.assert_allclose(values[:, -1], result.groups("hypervolume")[label])
    effort, costs = result.convergence("least_cost")["at_random"]
    drawn = np.minimum.accumulate([plan.cost for plan in itertools.islice(at_random(PROBLEM, 0), 400)])
    np.testing.assert_allclose(costs[0], drawn[effort.astype(int) - 1])
    line, _ = result.plot_convergence("least_cost").lines
    np.testing.assert_allclose(line.get_ydata(), np.median(costs, axis=0))


def test_the_command_takes_evaluations_and_a_reference(tmp_path):
    problem = lrp_rs.read(lrp_rs.instance_path("paper-6x2"))
    (best := lrp_rs.solve(problem, "exact")).save(tmp_path / "best.json")
    flags = [
        "--evaluations=50",
        "--seeds=1",
        "--workers=1",
        "--quiet",
        "--algorithm=paes",
        f"--out={tmp_path / 'study'}",
    ]
    assert main(["study", "paper-6x2", *flags, "--reference", str(tmp_path / "best.json")]) == 0
    (row,) = study.load(tmp_path / "study", reference=best).rows
    assert row["evaluations"] == 50
    assert f"{row['igd_plus']:.12g}" in (tmp_path / "study/runs.csv").read_text()
