"""The benchmark formats and our own JSON, on files small enough to check by eye."""

import json

import numpy as np
import pytest

import lrp_rs

PRODHON = "2\n1\n\n0 0\n\n1 1\n3 4.5\n\n10\n\n2000\n\n4\n5\n\n100\n\n7\n\n0\n"
VRPLIB = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
3 3 4
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""
SCHNEIDER = {
    "customers": [{"x": 1, "y": 1, "demand": 4}, {"x": 3, "y": 4.5, "demand": 5}],
    "depots": [{"x": 0, "y": 0, "capacity": 2000, "costs": 100}],
    "vehicle_capacity": 10,
    "vehicle_costs": 7,
}


def explicit(layout, weights, depot=1):
    demands = "".join(f"{node} {0 if node == depot else node}\n" for node in (1, 2, 3, 4))
    return (
        f"DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\nDEMAND_SECTION\n{demands}DEPOT_SECTION\n{depot}\n"
    )


def test_prodhon_rounds_hundredths_up_unless_flagged_real(write):
    problem = lrp_rs.read(write(PRODHON))
    assert lrp_rs.evaluate(problem, [[0, 1, 2]]).cost == 100 + 7 + 142 + 404 + 541
    assert (problem.demand.tolist(), problem.depot_capacity.tolist()) == ([4, 5], [2000])
    assert lrp_rs.read(write(PRODHON[:-2] + "1")).distance[0, 1] == pytest.approx(2**0.5)


def test_schneider_gives_the_same_problem_as_prodhon(write):
    assert lrp_rs.read(write(json.dumps(SCHNEIDER), "a")) == lrp_rs.read(write(PRODHON, "b"))


def test_barreto_needs_its_partner_and_a_vehicle_capacity(write):
    customers = write("1 1 1 4\n2 3 4 5\n", "TinyCli2x1")
    with pytest.raises(lrp_rs.InputError, match="TinyDep2x1, which does not exist"):
        lrp_rs.read(customers)
    depots = write("1 0 0 20 100 0.7\n", "TinyDep2x1")
    with pytest.raises(lrp_rs.InputError, match="no vehicle capacity"):
        lrp_rs.read(customers)
    problem = lrp_rs.read(depots, vehicle_capacity=10)
    assert lrp_rs.evaluate(problem, [[0, 1, 2]]).cost == pytest.approx(100 + 2**0.5 + 13**0.5 + 5)
    write("1 1 1 4\n", customers.name)
    with pytest.raises(lrp_rs.InputError, match="its name says 2"):
        lrp_rs.read(depots, vehicle_capacity=10)


@pytest.mark.parametrize(
    ("metric", "expected"),
    [("EUC_2D", [1, 6]), ("CEIL_2D", [2, 6]), ("FLOOR_2D", [1, 5]), ("ATT", [1, 2])],
)
def test_vrplib_rounding(write, metric, expected):
    text = VRPLIB.replace("EUC_2D", metric).replace("3 3 4", "3 4 4")
    assert lrp_rs.read(write(text)).distance[0, 1:].tolist() == expected


@pytest.mark.parametrize(
    ("layouts", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0\n4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW LOWER_COL", "1 2 3\n4 5\n6"),
        ("LOWER_ROW UPPER_COL", "1\n2 4\n3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_vrplib_matrix_layouts(write, layouts, weights):
    for layout in layouts.split():
        distance = lrp_rs.read(write(explicit(layout, weights))).distance
        assert distance.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_vrplib_depot_last_moves_to_the_front_with_its_times(write):
    text = explicit("FULL_MATRIX", " ".join(map(str, range(16))), depot=4)
    text += "SERVICE_TIME_SECTION\n4 0\n1 7\n2 8\n3 9\nTIME_WINDOW_SECTION\n1 1 91\n2 2 92\n3 3 93\n4 0 99\n"
    problem = lrp_rs.read(write(text))
    assert (problem.distance[0, 1:].tolist(), problem.distance[1:, 0].tolist()) == ([12, 13, 14], [3, 7, 11])
    assert (problem.demand.tolist(), problem.service_time.tolist()) == ([1, 2, 3], [7, 8, 9])
    assert problem.time_windows[:, 1].tolist() == [99, 91, 92, 93]


@pytest.mark.parametrize(
    ("entries", "routes"), [("TYPE: CVRP", (1, 2)), ("TYPE: ACVRP", (2, 2)), ("COMMENT: ORTEC", (1, None))]
)
def test_vrplib_vehicles(write, entries, routes):
    problem = lrp_rs.read(write(VRPLIB.replace("TYPE : CVRP", f"{entries}\nVEHICLES: 2\nDISTANCE: 50")))
    assert (problem.min_routes, problem.max_routes, problem.max_route_time) == (*routes, 50)


def test_keywords_override_the_file(write):
    problem = lrp_rs.read(write(PRODHON), opening_cost=3, depot_capacity=None, distance=np.full((3, 3), 0.5))
    assert (lrp_rs.evaluate(problem, [[0, 1, 2]]).cost, problem.depot_capacity) == (3 + 7 + 1.5, None)
    with pytest.raises(lrp_rs.InputError, match="'max_depot' is not a keyword"):
        lrp_rs.read(write(PRODHON), max_depot=1)


def test_a_saved_problem_reads_back(tmp_path):
    problem = lrp_rs.generate(3, 1, names=["Ü", "007", "=1", "c"], time_windows=[[0, np.inf]] * 4)
    problem.save(tmp_path / "saved")
    assert lrp_rs.read(tmp_path / "saved") == problem


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows line ends and Ctrl-Z": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "Mac line ends": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n \n" + text.replace("\n", "\n\t\n"),
    "a title and comments": lambda text: "Made on 3 May, v1.2\n" + text.replace("\n", " # note\n"),
    "semicolons and decimal commas": lambda text: text.translate(str.maketrans(" .", ";,")),
    "thousands separators": lambda text: text.replace("2000", "2,000"),
    "lower case": str.lower,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("text", [PRODHON, VRPLIB], ids=["Prodhon", "VRPLIB"])
def test_files_as_people_save_them(write, text, form):
    assert lrp_rs.read(write(FORMS[form](text), "changed")) == lrp_rs.read(write(text))


@pytest.mark.parametrize("text", [PRODHON, VRPLIB.removesuffix("\n-1\nEOF\n"), json.dumps(SCHNEIDER)])
def test_a_file_cut_anywhere_is_refused(write, text):
    for length in range(len(text.rstrip())):
        with pytest.raises(lrp_rs.InputError, match=r"input\.csv"):
            lrp_rs.read(write(text[:length]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PRODHON.replace("4.5", "4.5x"), "line 7: '4.5x' is not a number"),
        (PRODHON.replace("4.5", "nan"), "line 7: numbers must be finite"),
        (PRODHON.replace("\n5\n", "\n-5\n"), "line 14: the demands cannot be negative"),
        (PRODHON.replace("\n5\n", "\n50\n"), "customer 2, is 50: more than the vehicle capacity"),
        (PRODHON.replace("4.5", "4").replace("2000", "2,000"), "line 11: '2,000' is ambiguous"),
        (PRODHON + "1\n", "line 21: more numbers follow"),
        (VRPLIB.replace("2 4\n", "3 4\n"), "line 10: DEMAND_SECTION has no line for node 2"),
        (VRPLIB.replace("2 1 1", "2 1"), "line 8: expected 3 numbers"),
        (VRPLIB.replace("EUC_2D", "XRAY1"), "line 5: EDGE_WEIGHT_TYPE must be one of"),
        (VRPLIB.replace("EOF", "BACKHAUL_SECTION"), "line 17: 'BACKHAUL_SECTION' states a rule"),
        (VRPLIB.replace("CVRP", "CCVRP"), "'CCVRP' may have rules or an objective"),
        (VRPLIB.replace("CAPACITY", "MAX_STOPS : 2\nCAPACITY"), "'MAX_STOPS' may state a rule"),
        (VRPLIB.replace("CVRP", "VRPTW"), "TIME_WINDOW_SECTION is missing"),
        (VRPLIB.replace("1\n-1", "4\n-1"), "line 14: DEPOT_SECTION must list"),
        (json.dumps(SCHNEIDER).replace('"y": 4.5', '"y": null'), r"customers\[1\]: 'y' must be a finite"),
        ("name,x,y\nA,1,2\n", "read_tables"),
        ("", "empty"),
    ],
)
def test_faults_are_named_with_their_place(write, text, message):
    with pytest.raises(lrp_rs.InputError, match=message):
        lrp_rs.read(write(text))


def test_a_large_saved_problem_reads_back(tmp_path):
    problem = lrp_rs.generate(600, 3, travel_time=np.arange(603.0**2).reshape(603, 603) * (1 - np.eye(603)))
    problem.save(path := tmp_path / "problem.json")
    assert b"PK\x03\x04" in path.read_bytes()
    np.testing.assert_array_equal(lrp_rs.read(path).travel_time, problem.travel_time)
