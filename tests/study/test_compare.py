"""`compare`: its rows against direct solves and moocore, its budgets, and its refusals."""

import math

import moocore
import numpy as np
import pandas as pd
import pytest

import lrp_rs
from lrp_rs import InfeasibleError, InputError, indicators
from lrp_rs.study import compare, write_report


@pytest.fixture(scope="module")
def comparison(problems):
    return compare(problems, seeds=[4, 2], iterations=10, workers=1)


def test_each_run_is_the_solve_that_it_names(comparison, problems):
    names = [(p, a, s) for p in problems for a in ("nsga2", "paes", "pesa") for s in (4, 2)]
    assert [(run.problem, run.algorithm, run.seed) for run in comparison.runs] == names
    for (problem, algorithm, seed), run, row in zip(names, comparison.runs, comparison.rows, strict=True):
        direct = lrp_rs.solve(problems[problem], algorithm, iterations=10, seed=seed, threads=1)
        assert [plan.to_lists() for plan in run.front] == [plan.to_lists() for plan in direct]
        assert row["error_ratio"] == 1 - len(direct) / 100
        assert row["mean_ideal_distance"] == pytest.approx(np.linalg.norm(direct.objectives, axis=1).mean())
        assert row["maximum_spread"] == pytest.approx(math.dist(*direct.objectives[[0, -1]]))
        assert row["spacing"] == indicators.spacing(direct.objectives)
        assert 0 < row["cpu_seconds"] <= row["wall_seconds"]


def test_scaled_indicators_and_the_merged_front_equal_moocore(comparison):
    runs = [pair for pair in zip(comparison.runs, comparison.rows, strict=True) if pair[0].problem == "south"]
    everything = np.concatenate([run.front.objectives for run, _ in runs])
    low, extent = everything.min(axis=0), np.ptp(everything, axis=0)
    best = np.unique(moocore.filter_dominated(everything), axis=0)
    assert comparison.front(problem="south").objectives.tolist() == best.tolist()
    for run, row in runs:
        points, reference = (run.front.objectives - low) / extent, (best - low) / extent
        assert row["hypervolume"] == pytest.approx(moocore.hypervolume(points, ref=[1.1, 1.1]))
        assert row["igd_plus"] == pytest.approx(moocore.igd_plus(points, reference))
        assert row["epsilon"] == pytest.approx(moocore.epsilon_additive(points, reference))


def test_rows_csv_and_groups_agree_in_pandas(comparison, tmp_path):
    comparison.to_csv(tmp_path / "rows.csv")
    frame = pd.DataFrame(comparison.rows)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "rows.csv"), frame, check_dtype=False)
    expected = frame[frame.problem == "north"].groupby("algorithm").spacing.agg(list).to_dict()
    assert {k: list(v) for k, v in comparison.groups("spacing", problem="north").items()} == expected
    with pytest.raises(InputError, match="say which problem"):
        comparison.groups("spacing")


def test_the_ideal_point_and_scale_reach_the_papers_indicators(problems):
    result = compare(problems["north"], "paes", seeds=1, iterations=5, ideal=(9, 1), scale=(4, 2), workers=1)
    offsets = (result.runs[0].front.objectives - (9, 1)) / (4, 2)
    assert result.rows[0]["mean_ideal_distance"] == pytest.approx(np.linalg.norm(offsets, axis=1).mean())


def test_budgets_are_the_algorithms_own_or_a_count_by_name_or_equal_time(problems):
    brief = lrp_rs.Nsga2(population=10, generations=1)

    def evaluations(**budget):
        result = compare(problems["north"], {"a": brief, "b": brief}, seeds=1, workers=1, **budget)
        return [row["evaluations"] for row in result.rows]

    own = evaluations()[0]
    assert evaluations(iterations={"b": 4}) == [own, own + 3 * 10]
    assert min(evaluations(time_limit=0.2)) > own


@pytest.fixture
def hopeless():
    """Every arc into a customer but one chain is forbidden, which one brief random search will not find."""
    distance = np.full((16, 16), np.inf)
    distance[np.arange(16), (np.arange(16) + 7) % 16] = 1
    distance[np.arange(16), (np.arange(16) + 2) % 16] = 1
    return lrp_rs.Problem(
        demand=np.ones(15), opening_cost=[1], vehicle_capacity=15, distance=distance, allow_detours=True
    )


def test_a_run_without_a_plan_is_recorded_and_reported(hopeless, tmp_path):
    result = compare(hopeless, lrp_rs.Nsga2(population=4, generations=1), seeds=2, workers=1, folder=tmp_path)
    assert [run.front for run in result.runs] == [None, None]
    assert (result.rows[0]["points"], result.rows[0]["hypervolume"]) == (0, 0)
    assert pd.read_csv(tmp_path / "runs.csv").igd_plus.isna().all()
    assert len(result.groups("igd_plus")["nsga2"]) == 0
    assert "No run has found" in write_report(result, tmp_path).read_text()
    with pytest.raises(InfeasibleError, match="none of the 2 runs"):
        result.front()


def test_a_refusal_by_an_algorithm_names_the_run():
    with pytest.raises(InputError, match="exact on big: "):
        compare({"big": lrp_rs.generate(200, 2)}, "exact", workers=1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"problems": "file.json"}, "must be a Problem"),
        ({"problems": []}, "0 problems"),
        ({"algorithms": ["paes", lrp_rs.Paes(grids=3)]}, "paes is given 2 times"),
        ({"algorithms": ["nsga3"]}, "nsga3"),
        ({"seeds": 0}, "seeds"),
        ({"seeds": [1, 1]}, "seed 1 is given 2 times"),
        ({"seeds": range(10**12)}, "a study has 1 to"),
        ({"time_limit": -1}, "time_limit"),
        ({"iterations": {"hybrid": 5}}, "hybrid"),
        ({"scale": (0, 1)}, "scale"),
        ({"workers": 0}, "workers"),
        ({"executor": "cluster"}, "Executor"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_written(problems, tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        compare(**{"problems": problems, **arguments}, folder=tmp_path / "study")
    assert not list(tmp_path.iterdir())
