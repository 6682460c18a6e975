"""Saved choices. The fixture is never made again."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import lrp_rs
from lrp_rs import InputError, load_choices

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format2" / "choices.json"
INF = np.inf
MATRIX = [[0, 9, 2, 3, 8], [9, 0, 8, 7, 1], [2, 8, 0, INF, 7], [3, 7, 1, 0, 6], [8, 1, 7, 6, 0]]
MONDAY = lrp_rs.Problem(
    demand=[1, 2, 2],
    opening_cost=[4, 5],
    distance=MATRIX,
    fleet=[
        lrp_rs.VehicleType(name="Žuk", capacity=3),
        lrp_rs.VehicleType(name="Star", capacity=5, fixed_cost=1, count=1),
    ],
    required_depots=[1],
    names=["North", "South", "a", "b", "c"],
)
DAYS = {"Mon": MONDAY, "Tue": MONDAY.replace(demand=[3, 1, 1], skip_cost=[INF, INF, 1]), "Śr": MONDAY}


def test_the_fixture_opens_whole():
    choices = load_choices(FIXTURE)
    assert (choices.labels, choices.days) == (tuple(DAYS), tuple(DAYS.values()))
    assert (choices.weights.tolist(), choices.seed) == ([0.5, 0.25, 0.25], 7)
    assert choices.objectives.tolist() == [[17, 3], [19.25, 2], [21.5, 1], [22, 0]]
    assert choices.alternatives == (lrp_rs.Alternative((1,), 22),) and choices.evaluations == 100
    monday, tuesday, wednesday = choices[0].plans
    assert monday.to_lists() == wednesday.to_lists() == [[0, 3, 2], [1, 4]]
    assert (tuesday.to_lists(), tuesday.vehicles, tuesday.skipped) == ([[0, 3, 2]], (1,), (4,))


def test_choices_come_back_the_same_from_a_file_or_a_pickle(choices, outcome, tmp_path):
    choices.save(tmp_path / "choices.json")
    for back in (load_choices(tmp_path / "choices.json"), pickle.loads(pickle.dumps(choices))):
        assert outcome(back) == outcome(choices) and back.days == choices.days
        assert (back.labels, back.seed, back.seconds) == (choices.labels, choices.seed, choices.seconds)
        assert back.weights.tolist() == choices.weights.tolist() and not back.objectives.flags.writeable


def test_a_shared_matrix_is_saved_once(tmp_path):
    lrp_rs.solve_days(DAYS.values(), iterations=1).save(tmp_path / "choices.json")
    assert len(json.loads((tmp_path / "choices.json").read_bytes())["matrices"]) == 1
    assert load_choices(tmp_path / "choices.json").labels is None


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["version"], 99, "upgrade"),
        (["format"], "lrp_rs.front", 'must be "lrp_rs.choices"'),
        (["objectives", 0, 0], 1, "choice 0 has cost"),
        (["weights"], [1, 1, 1], "weights must add up to 1"),
        (["labels"], ["Mon"], "labels must have 3 entries"),
        (["picks", 0, 0], 99, r"picks\[0, 0\] must be"),
        (["picks", 0, 0], 1, "days that differ|in no choice"),
        (["plans", 0, 0], [0, 2, 2], r"plans\[0\] breaks a rule of days\["),
        (["depots", 0], [0], "choice 0 uses depots"),
        (["days", 1, "distance"], 4, r"days\[1\]: distance, a place in matrices"),
        (["days", 1, "opening_cost", 0], 9, "same depots"),
        (["days", 2, "max_depots"], 1, "max_depots|days that differ"),
        (["matrices", 0], "none", r"matrices\[0\]"),
        (["alternatives"], [{"depots": [5], "cost": 1}], r"alternatives\[0\].depots"),
    ],
)
def test_a_damaged_file_is_refused_with_its_place(tmp_path, path, value, message):
    document = part = json.loads(FIXTURE.read_bytes())
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    (tmp_path / "bad.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=rf"bad.json.*({message})"):
        load_choices(tmp_path / "bad.json")
