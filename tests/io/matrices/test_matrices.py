"""Matrices of distances and times, labelled or bare."""

import json

import numpy as np
import pytest

import lrp_rs

MATRIX = [[0, 1.5, 2], [3, 0, 4], [5, 1234, 0]]
pytestmark = pytest.mark.filterwarnings("error")


def read(distance, names=("D", "A", "B"), **options):
    tables = {"name": names[1:], "demand": [1, 1]}, {"name": names[:1], "cost": [1]}
    return lrp_rs.read_tables(*tables, distance=distance, **{"vehicle_capacity": 9} | options)


@pytest.mark.parametrize(
    "text",
    [
        "0,1.5,2\n3,0,4\n5,1234,0",
        ",1.5,2\n3,,4\n5,1234,",
        "-\t1.5\t2\n3\t-\t4\n5\t1,234\t-",
        "0;1,5;2\n3;0;4\n5;1.234;0",
        "0.0e0  1.5  2\n3 0 4\n5 1234 9999",
        ",D,A,B\nD,0,1.5,2\nA,3,0,4\nB,5,1234,0",
        "from/to,b,D,A\nA ,4,3,0\nB,0,5,1234\nD,2,0,1.5",
        "Road distances,,,\n\n,D,A,B,\nD,0,1.5,2,\n\nA,3,0,4,\nB,5,1234,0,",
        ",,D,A,B\n,D,0,1.5,2\n,A,3,0,4\n,B,5,1234,0",
        ",name,D,A,B\n0,D,0,1.5,2\n1,A,3,0,4\n2,B,5,1234,0",
        '"D","A","B"\n"D",0,1.5,2\n"A",3,0,4\n"B",5,1234,0',
        "B,A,D\n0,1234,5\n4,0,3\n2,1.5,0",
        "B,0,1234,5\nA,4,0,3\nD,2,1.5,0",
        ",0,1,2\n0,0,1.5,2\n1,3,0,4\n2,5,1234,0",
        "0,1,2\n0,1.5,2\n3,0,4\n5,1234,0",
        ",D,X,A,B\nD,0,9,1.5,2\nX,9,0,9,9\nA,3,9,0,4\nB,5,9,1234,0",
        json.dumps(MATRIX),
    ],
)
def test_ways_of_writing_a_matrix(write, text):
    assert read(write(text)).distance.tolist() == MATRIX


@pytest.mark.parametrize("corner", ["", "id", "0"])
def test_labels_that_are_numbers_match_by_name(write, corner):
    path = write(f"{corner},1,2,3\n1,0,5,1234\n2,2,0,1.5\n3,4,3,0")
    assert read(path, names=("002", "003", "001")).distance.tolist() == MATRIX


def test_labels_may_be_ids_beside_names(write):
    tables = {"id": ["c1", "c2"], "name": ["A", "A"], "demand": [1, 1]}, {"id": ["d"], "cost": [1]}
    path = write(",c2,c1,d\nc2,0,1234,5\nc1,4,0,3\nd,2,1.5,0")
    assert lrp_rs.read_tables(*tables, distance=path, vehicle_capacity=9).distance.tolist() == MATRIX


def test_arrays_workbooks_and_frames(tmp_path, write_workbook):
    pandas, polars = pytest.importorskip("pandas"), pytest.importorskip("polars")
    np.save(tmp_path / "matrix.npy", np.asfortranarray(MATRIX, dtype=np.float32))
    labelled = pandas.DataFrame(MATRIX, index=list("DAB"), columns=list("DAB")).iloc[::-1]
    for source in (
        MATRIX,
        np.array(MATRIX),
        tmp_path / "matrix.npy",
        write_workbook({"About": [[1]], "Distances": MATRIX}),
        labelled,
        pandas.DataFrame(MATRIX),
        polars.DataFrame(np.array(MATRIX)),
        polars.DataFrame(np.array(MATRIX), schema=list("DAB")),
    ):
        assert read(source).distance.tolist() == MATRIX


def test_an_osrm_response_gives_both_matrices_in_the_stated_units(write):
    path = write(json.dumps({"code": "Ok", "distances": MATRIX, "durations": np.transpose(MATRIX).tolist()}))
    problem = read(path, travel_time=path, speed=None)
    assert (problem.distance_unit, problem.time_unit) == ("km", "min")
    assert (problem.distance[2, 1], problem.travel_time[1, 2]) == pytest.approx((1.234, 1234 / 60))
    assert read(path, travel_time=path, distance_unit="m", time_unit="s").distance.tolist() == MATRIX


def test_a_unit_in_the_corner_is_converted(write):
    path = write("time (h),D,A,B\nD,0,1.5,2\nA,3,0,4\nB,5,6,0")
    assert read(MATRIX, travel_time=path).travel_time[0, 1] == 90
    with pytest.raises(lrp_rs.InputError, match="but was given as the distances"):
        read(path)


@pytest.mark.parametrize(
    "text", ["0,,2\n3,0,4\n5,6,0", "0,NaN,2\n3,0,4\n5,6,0", "[[0,null,2],[3,0,4],[5,6,0]]"]
)
def test_a_null_is_a_forbidden_arc_only_if_accepted(write, text):
    with pytest.raises(lrp_rs.InputError, match=r"missing: 1, the first from 'D' to 'A'.*missing-arcs"):
        read(write(text))
    assert read(write(text), accept=["missing-arcs"]).distance[0].tolist() == [0, np.inf, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1\n2,0", "2 × 2, which does not fit the 3 sites"),
        (",0,1\n0,0,1\n1,2,0", "2 × 2, which does not fit the 3 sites"),
        (",7,8\n7,0,1\n8,2,0", "no site is named '7', '8'"),
        ("0,1,2\n3,0,4\n5,6", "row 3: it has 2 cells"),
        ("0,1,2\n3,0,far\n5,6,0", "row 2, column 3: 'far' is not a number"),
        ("0;1;2\n3;0;4\n5;1.234;0", "row 3, column 2: '1.234' is ambiguous"),
        ("0,1,2\n3,0,-4\n5,6,0", "from 'A' to 'B' is negative"),
        (",D,A,C\nD,0,1,2\nA,3,0,4\nC,5,6,0", "no label for 'B'; no site is named 'C'"),
        (",D,A,A\nD,0,1,2\nA,3,0,4\nA,5,6,0", "the labels 'A' are repeated"),
        (",D,A,B,A\nD,0,1,2,1\nA,3,0,4,1\nB,5,6,0,1\nA,1,1,1,0", "'A' occur more than once"),
        ('{"code": "NoTable"}', "OSRM answered 'NoTable'"),
        ('{"durations": [[0]]}', "there is no 'distances'"),
        ("[[0,1,2],[3,0],[5,6,0]]", "rows of equal length"),
    ],
)
def test_faults_are_named_with_their_place(write, text, message):
    with pytest.raises(lrp_rs.InputError, match=message):
        read(write(text))
