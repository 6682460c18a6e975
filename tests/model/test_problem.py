"""A problem is checked once, cannot be changed, and names the place of each fault."""

import copy
import pickle

import numpy as np
import pytest

from lrp_rs import InputError, Problem, evaluate, read

NAN, INF = np.nan, np.inf
PLACES = [[0, 0], [9, 12], [3, 4], [6, 8], [0, 5]]
GOOD = {"demand": [1, 2, 3], "opening_cost": [10, 20], "vehicle_capacity": 4, "coordinates": PLACES}
NAMES = ["North", "South", "Mill", "Quay", "Forge"]


def with_cell(shape, cell, value):
    array = np.ones(shape)
    array[cell] = value
    return array


WRONG_SHAPES = [
    ({"demand": []}, "demand must list one number a customer"),
    ({"demand": 3}, "demand must list one number a customer"),
    ({"demand": [[[1, 2, 3]]]}, "has shape (1, 1, 3)"),
    ({"opening_cost": []}, "opening_cost must list one number a depot"),
    ({"distance": np.ones((4, 4))}, "distance must have shape (5, 5) (2 depots, then 3 customers)"),
    ({"travel_time": np.ones((5, 4))}, "travel_time must have shape (5, 5)"),
    ({"distance": [[0, 1], [1]]}, "distance must be numbers in rows of equal length"),
    ({"coordinates": np.ones((2, 5))}, "coordinates must have shape (5, 2)"),
    ({"service_time": [1] * 5}, "service_time must have shape (3,)"),
    ({"depot_capacity": [9] * 3}, "depot_capacity must have shape (2,)"),
    ({"time_windows": np.ones((3, 2))}, "time_windows must have shape (5, 2)"),
    ({"names": NAMES[2:]}, "names must have 5 entries"),
    ({"coordinates": None}, "needs distance or coordinates"),
]
WRONG_CELLS = [
    ({"demand": [1, NAN, 3]}, "demand[1], of customer 3, is not a number"),
    ({"demand": [1, None, 3]}, "demand[1], of customer 3, is not a number"),
    ({"demand": [1, 2, -3], "names": NAMES}, "demand[2], of customer 4 ('Forge'), is negative (-3)"),
    ({"demand": [INF, 2, 3]}, "demand[0], of customer 2, is inf"),
    ({"opening_cost": [10, -1]}, "opening_cost[1], of depot 1, is negative"),
    ({"opening_cost": [NAN, 1]}, "opening_cost[0], of depot 0, is not a number"),
    ({"service_time": [0, -1, 0]}, "service_time[1], of customer 3, is negative"),
    ({"depot_capacity": [9, NAN]}, "depot_capacity[1], of depot 1, is not a number"),
    ({"distance": with_cell((5, 5), (1, 3), NAN)}, "distance[1, 3], from depot 1 to customer 3, is not a"),
    ({"travel_time": with_cell((5, 5), (4, 0), -2)}, "[4, 0], from customer 4 to depot 0, is negative"),
    ({"distance": with_cell((5, 5), (2, 3), -INF)}, "distance[2, 3]"),
    ({"distance": with_cell((5, 5), (2, 3), 1e308)}, "over the limit of 1e+100; inf forbids an arc"),
    ({"coordinates": with_cell((5, 2), (3, 1), NAN)}, "coordinates[3, 1], the y of customer 3"),
    ({"coordinates": with_cell((5, 2), (0, 1), 91), "geographic": True}, "the latitude of depot 0"),
    ({"time_windows": with_cell((5, 2), (2, 0), NAN)}, "time_windows[2, 0], the start for customer 2"),
    ({"time_windows": with_cell((5, 2), (4, 0), 7)}, "of customer 4, ends at 1, before its start at 7"),
]
WRONG_KINDS = [
    ({"demand": ["1", "2", "3"]}, "demand must hold numbers"),
    ({"demand": [1j, 2, 3]}, "demand must hold numbers"),
    ({"demand": np.ma.array([1, 2, 3], mask=[0, 1, 0])}, "demand has masked values"),
    ({"names": "abcde"}, "names must be a list of text"),
    ({"names": [*NAMES[:4], None]}, "names[4]"),
    ({"names": ["\ud800", *NAMES[1:]]}, "names[0] is not valid Unicode"),
    ({"vehicle_capacity": "4"}, "vehicle_capacity must be a number above 0, not '4'"),
    ({"allow_detours": "no"}, "allow_detours must be one of True, False, not 'no'"),
    ({"max_depots": True}, "max_depots must be a whole number"),
    ({"required_depots": 1}, "required_depots must be a list of node numbers"),
]
OUT_OF_RANGE = [
    ({"vehicle_capacity": 0}, "vehicle_capacity must be a number above 0, not 0"),
    ({"vehicle_capacity": NAN}, "vehicle_capacity must be a number above 0, not nan"),
    ({"vehicle_cost": -1}, "vehicle_cost must be a number of at least 0, not -1"),
    ({"distance_cost": INF}, "distance_cost must be"),
    ({"speed": 0}, "speed must be"),
    ({"service_time": -1}, "service_time must be"),
    ({"max_route_time": -1}, "max_route_time must be"),
    ({"max_depots": 0}, "max_depots must be a whole number of at least 1, not 0"),
    ({"max_routes": 1.5}, "max_routes must be a whole number"),
    ({"min_routes": -1}, "min_routes must be"),
    ({"required_depots": [2]}, "required_depots[0] must be a whole number from 0 to 1, not 2"),
    ({"balance": "even"}, "balance must be one of 'range', 'longest', None, not 'even'"),
    ({"workload": "stops"}, "workload must be one of"),
    ({"distance_scale": 0}, "distance_scale must be"),
    ({"distance_rounding": "half"}, "distance_rounding must be one of"),
    ({"time_unit": "days"}, "time_unit must be one of"),
    ({"start_date": "31/01/2030"}, "start_date must be text such as"),
]
CONTRADICTIONS = [
    ({"demand": [1, 5, 3], "names": NAMES}, "customer 3 ('Quay'), is 5: more than the vehicle capacity of 4"),
    ({"depot_capacity": 2.9}, "customer 4, is 3: more than the largest depot capacity of 2.9"),
    ({"depot_capacity": [3, 2]}, "total demand of 6 is more than the depots' capacity of 5"),
    ({"depot_capacity": [4, 4], "max_depots": 1}, "capacity of 4 with max_depots=1"),
    ({"depot_capacity": [9, 4], "max_depots": 1, "required_depots": [1]}, "capacity of 4 with max_depots=1"),
    ({"min_routes": 3, "max_routes": 2}, "min_routes is 3, more than the max_routes of 2"),
    ({"min_routes": 4}, "more than the 3 customers"),
    ({"required_depots": [0, 1], "max_depots": 1}, "lists 2 depots, and max_depots is 1"),
    ({"required_depots": [0, 1], "max_routes": 1}, "lists 2 depots, and max_routes is 1"),
]


@pytest.mark.parametrize(
    ("change", "message"), [*WRONG_SHAPES, *WRONG_CELLS, *WRONG_KINDS, *OUT_OF_RANGE, *CONTRADICTIONS]
)
def test_bad_input_is_refused_with_its_place(change, message):
    with pytest.raises(InputError) as refusal:
        Problem(**GOOD | change)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ("0 2 3", "must be a list of routes"),
        ([0, 2, 3], "routes[0] must be a list of node numbers"),
        ([[0, 2], [3, 4]], "routes[1] must begin with a depot"),
        ([[0, 2, 3, 0]], "routes[0] has depot 0 among its stops"),
        ([[0, 2, 5]], "routes[0][2] must be a whole number from 0 to 4, not 5"),
        ([[0, -1]], "routes[0][1]"),
        ([[0, 2.5]], "routes[0][1]"),
    ],
)
def test_what_is_no_route_is_refused(routes, message):
    with pytest.raises(InputError) as refusal:
        evaluate(Problem(**GOOD), routes)
    assert message in str(refusal.value)


def test_matrices_follow_from_coordinates_and_speed():
    problem = Problem(**GOOD, speed=2)
    assert problem.distance[0].tolist() == [0, 15, 5, 10, 5]
    assert problem.travel_time[0].tolist() == [0, 7.5, 2.5, 5, 2.5]
    assert problem.replace(speed=5).travel_time[0, 1] == 3
    assert problem.replace(distance_scale=0.3, distance_rounding="up").distance[0].tolist() == [0, 5, 2, 3, 2]


def test_a_degree_of_latitude_is_111_kilometres():
    problem = Problem(**GOOD | {"coordinates": [[7, 50 + step] for step in range(5)], "geographic": True})
    assert problem.distance[0, 1] == pytest.approx(111.2, abs=0.05)


def test_a_large_problem_stores_no_matrix():
    problem = Problem(**GOOD | {"demand": np.ones(2999), "coordinates": np.ones((3001, 2))})
    assert (problem.distance, problem.travel_time) == (None, None)


def test_a_problem_cannot_be_changed():
    problem = Problem(**GOOD)
    with pytest.raises(AttributeError, match=r"replace\(max_depots"):
        problem.max_depots = 1
    with pytest.raises(AttributeError):
        del problem.demand
    for array in (problem.demand, problem.coordinates, problem.distance, problem.travel_time):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_replace_checks_again_and_leaves_the_original():
    problem = Problem(**GOOD)
    assert (problem.replace(max_depots=1).max_depots, problem.max_depots) == (1, None)
    assert problem.replace() == problem != problem.replace(demand=[1, 2, 4])
    with pytest.raises(InputError, match="more than the vehicle capacity"):
        problem.replace(vehicle_capacity=2)
    with pytest.raises(InputError, match="'max_depot' is not a keyword"):
        problem.replace(max_depot=1)


def test_nodes_go_by_name_or_number():
    assert (Problem(**GOOD, names=NAMES).name_of(3), Problem(**GOOD).name_of(3)) == ("Quay", "3")
    with pytest.raises(InputError, match="from 0 to 4"):
        Problem(**GOOD).name_of(-1)


def test_copies_and_saved_files_are_equal_to_the_last_bit(tmp_path):
    unlimited = {"vehicle_capacity": INF, "depot_capacity": [1 / 3, INF], "time_windows": [[0.1, INF]] * 5}
    problem = Problem(**GOOD | unlimited, distance=with_cell((5, 5), (0, 1), INF) / 7, names=NAMES)
    problem.save(tmp_path / "saved.json")
    for twin in (pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem), read(tmp_path / "saved.json")):
        assert {twin} == {problem}
        assert not twin.distance.flags.writeable
        assert evaluate(twin, [[1, 2, 3, 4]]) == evaluate(problem, [[1, 2, 3, 4]])
