"""Series and frames are matched by their labels, and notes travel with a problem."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from lrp_rs import InputError, Problem, VehicleType, read, sample_days
from lrp_rs._model.keywords import Keywords
from lrp_rs._model.notes import STRAIGHT_LINES, assumed_speed
from lrp_rs._model.problem import KEYWORDS

NAMES = ["Yard", "Shed", "A", "B", "C"]
MATRIX = np.arange(25.0).reshape(5, 5) * (1 - np.eye(5))
ARRAYS = {
    "demand": (NAMES[2:], [[1, 4], [2, 5], [3, 6]], ["kg", "cages"]),
    "pickup": (NAMES[2:], [[0, 1], [2, 0], [1, 1]], ["kg", "cages"]),
    "service_time": (NAMES[2:], [7, 8, 9], None),
    "skip_cost": (NAMES[2:], [70, 80, 90], None),
    "allowed_vehicles": (NAMES[2:], [[True, False], [True, True], [False, True]], ["van", "truck"]),
    "opening_cost": (NAMES[:2], [10, 20], None),
    "depot_capacity": (NAMES[:2], [[30, 40], [50, 60]], ["kg", "cages"]),
    "distance": (NAMES, MATRIX, NAMES),
    "travel_time": (NAMES, 2 * MATRIX, NAMES),
    "coordinates": (NAMES, [[i, 50 + i] for i in range(5)], ["Longitude", "Latitude"]),
    "time_windows": (NAMES, [[i, 500 + i] for i in range(5)], ["window_start", "window_end"]),
    "vehicle_capacity": (["kg", "cages"], [20, 30], None),
}
PROBLEM = Problem(
    **{key: values for key, (_, values, _) in ARRAYS.items()},
    names=NAMES,
    ids=["11", "12", "13", "14", "15"],
    load_names=["kg", "cages"],
    fleet=[VehicleType(name="van"), VehicleType(name="truck")],
)
SMALL = {"opening_cost": [1], "vehicle_capacity": 10, "coordinates": [[0, 0], [1, 0], [2, 0]]}


def backwards(key):
    rows, values, columns = ARRAYS[key]
    if columns is None:
        return pd.Series(values, index=rows).iloc[::-1]
    return pd.DataFrame(values, index=rows, columns=columns).iloc[::-1, ::-1]


@pytest.mark.parametrize("key", ARRAYS)
def test_rows_and_columns_are_matched_by_name(key):
    assert PROBLEM.replace(**{key: backwards(key)}) == PROBLEM
    assert Problem(**PROBLEM._given | {key: backwards(key), "names": iter(NAMES)}) == PROBLEM


def test_ids_match_as_numbers_and_names_in_any_case():
    for labels in ([15, 14, 13], [15.0, 14.0, 13.0], [" c", "b", "a "]):
        assert PROBLEM.replace(service_time=pd.Series([9, 8, 7], index=labels)) == PROBLEM
    details = {"Address": pd.Series(list("vwxyz"), index=NAMES[::-1])}
    assert PROBLEM.replace(details=details).details["Address"] == tuple("zyxwv")
    assert PROBLEM.replace(names=pd.Series(NAMES[::-1], index=range(15, 10, -1))).names == tuple(NAMES)


def test_without_names_the_labelled_arguments_agree_with_each_other():
    frame = pd.DataFrame(MATRIX[:3, :3], index=list("ABD"), columns=list("ABD"))[list("DBA")]
    problem = Problem(
        demand=pd.Series({"B": 9, "A": 1}), opening_cost=[1], vehicle_capacity=9, distance=frame
    )
    assert problem.demand.tolist() == [1, 9]
    assert problem.distance.tolist() == MATRIX[np.ix_([2, 0, 1], [2, 0, 1])].tolist()
    problem = Problem(**SMALL, demand=pd.Series({"B": 9, "A": 1}), pickup=pd.Series({"A": 2, "B": 8}))
    assert problem.pickup.tolist() == [8, 2]


def test_row_numbers_are_no_labels():
    for index in (None, [7, 3], [1, 0]):
        problem = Problem(**SMALL, names=["2", "1", "5"], demand=pd.Series([9, 1], index=index))
        assert problem.demand.tolist() == [9, 1]


def test_a_matrix_may_hold_more_sites():
    wider = pd.DataFrame(np.pad(MATRIX, (1, 0)), index=["Old", *NAMES], columns=["Old", *NAMES])
    assert PROBLEM.replace(distance=wider) == PROBLEM


def test_latitude_may_come_first_in_polars_too():
    frame = pl.DataFrame({"lat": [50.0, 51, 52, 53, 54], "lng": [0.0, 1, 2, 3, 4]})
    assert PROBLEM.replace(coordinates=frame) == PROBLEM


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("ABX", "lacks the customer 'c'.*to_numpy"),
        ("XYZ", "lacks the customer"),
        ("CBAX", "the label 'X', which is no customer"),
        ("CBAA", "share a label"),
    ],
)
def test_labels_that_do_not_fit_are_refused(labels, message):
    with pytest.raises(InputError, match=f"service_time has .*{message}"):
        PROBLEM.replace(service_time=pd.Series(1, index=list(labels)))


def test_the_chances_of_sampled_days_are_matched_too():
    (day,) = sample_days(PROBLEM, 1, presence=pd.Series({"C": 1, "B": 0, "A": 0}), demand_noise=0)
    assert day.names[2:] == ("C",)


def test_replace_is_typed_with_every_keyword():
    assert tuple(Keywords.__annotations__) == KEYWORDS


def test_notes_are_saved_and_not_compared(tmp_path):
    noted = PROBLEM.replace(notes=["One.", "Two.", "One."], currency="£")
    noted.save(tmp_path / "problem.json")
    back = read(tmp_path / "problem.json")
    assert (back.notes, back.currency, PROBLEM.notes) == (("One.", "Two."), "£", ())
    assert noted == PROBLEM
    with pytest.raises(InputError, match="notes must be a list of sentences"):
        PROBLEM.replace(notes="One.")


def test_a_note_goes_when_a_change_ends_its_truth():
    problem = Problem(**SMALL, demand=[1, 1], notes=[STRAIGHT_LINES, assumed_speed("30 km/h"), "Kept."])
    assert problem.replace(max_depots=1, distance=None).notes == problem.notes
    assert problem.replace(speed=2).notes == (STRAIGHT_LINES, "Kept.")
    assert problem.replace(distance=MATRIX[:3, :3], travel_time=MATRIX[:3, :3]).notes == ("Kept.",)
