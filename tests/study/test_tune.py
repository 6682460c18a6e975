"""Taguchi tuning: the array, the ratio, and main effects against pandas."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import lrp_rs
from lrp_rs import InputError
from lrp_rs.study import tune
from lrp_rs.study._tune import signal_to_noise

LEVELS = {
    "generations": (1, 3, 40),
    "population": (30, 4, 8),
    "crossover": (0.7, 0.8, 0.9),
    "mutation": (0.1, 0.2, 0.3),
}


@pytest.fixture(scope="module")
def tuning(problems):
    return tune(problems, "nsga2", levels=LEVELS, seeds=2, workers=1)


def test_the_trials_hold_every_pair_of_levels_once(tuning):
    assert len(tuning.trials) == 9
    for a, b in combinations(LEVELS, 2):
        assert {(trial[a], trial[b]) for trial in tuning.trials} == {
            (x, y) for x in LEVELS[a] for y in LEVELS[b]
        }


def test_signal_to_noise_equals_worked_values():
    assert signal_to_noise([2, 14]) == pytest.approx(-20)  # the mean square is 100
    assert signal_to_noise([0.1]) == pytest.approx(20)
    assert signal_to_noise([0, 0]) == pytest.approx(120)


def test_main_effects_equal_those_from_the_rows(tuning):
    rows = pd.DataFrame(tuning.comparison.rows)
    ratios = rows.groupby("algorithm").igd_plus.agg(lambda y: -10 * np.log10((y**2).mean()))
    for parameter in LEVELS:
        used = {label: getattr(one, parameter) for label, one in tuning.comparison.algorithms.items()}
        effects = ratios.groupby(used).mean()
        assert tuning.effects[parameter] == pytest.approx(effects.to_dict())
        assert tuning.chosen[parameter] == effects.idxmax() == getattr(tuning.algorithm, parameter)


def test_quality_chooses_the_largest_budget(tuning):
    assert (tuning.chosen["generations"], tuning.chosen["population"]) == (40, 30)


def test_the_default_levels_are_table_3s(problems):
    effects = tune(problems["north"], "paes", seeds=1, workers=1).effects
    expected = {"generations": [100, 150, 200], "archive": [5, 10, 15], "grids": [3, 6, 9]}
    assert {name: list(levels) for name, levels in effects.items()} == expected


def test_other_parameters_are_kept_and_the_response_can_be_chosen(problems):
    base = lrp_rs.Nsga2(generations=2, mutation=0.05)
    levels = {"population": np.array([4, 8, 400])}
    tuning = tune(problems["north"], base, levels=levels, response="error_ratio", seeds=1, workers=1)
    assert tuning.algorithm.mutation == 0.05
    assert [trial["mean_response"] for trial in tuning.trials] == [
        row["error_ratio"] for row in tuning.comparison.rows
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "exact"}, "no default levels"),
        ({"levels": {}}, "one to four"),
        ({"levels": {"grids": (1, 2, 3)}}, "no parameter 'grids'"),
        ({"levels": {"population": (10, 20)}}, "three different levels"),
        ({"levels": {"population": (10, 20, 20)}}, "three different levels"),
        ({"levels": {"mutation": (0.1, 0.2, 3)}}, "mutation"),
        ({"levels": {"generations": (1, 2, 3)}, "time_limit": 1}, "cannot be tuned"),
        ({"response": "hypervolume"}, "response"),
    ],
)
def test_bad_settings_are_refused(problems, arguments, message):
    with pytest.raises(InputError, match=message):
        tune(problems, **arguments)
