"""Columns, numbers, units and geographic checks in tables."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lrp_rs
from lrp_rs.io.cells._numbers import parse_number

pytestmark = pytest.mark.filterwarnings("error")


def on_the_globe(customers, depot=(52.0, 4.0), **options):
    latitudes, longitudes = zip(*customers, strict=True)
    table = {"name": [f"C{i}" for i in range(len(customers))], "lat": latitudes, "lng": longitudes}
    depots = {"name": ["D"], "lat": depot[:1], "lng": depot[1:], "fixed cost": [1]}
    return lrp_rs.read_tables(table, depots, **{"demand": 1, "vehicle_capacity": 9, "speed": "60"} | options)


def test_notes_say_which_column_was_taken_for_what(read_customers):
    notes = []
    read_customers("ID,Phone,X,Y,Qty\n1,555,1,2,3\n", on_note=notes.append)
    assert notes[0].endswith("name from 'ID', x from 'X', y from 'Y', demand from 'Qty'")


def test_columns_name_the_rest(read_customers):
    table = "Shop,x,y,Demand,Pallets,Service\nA,1,2,3,4,5\n"
    problem = read_customers(table, columns={"demand": "pallets", "customers.service_time": None})
    assert (problem.names[1], problem.demand[0], problem.service_time) == ("A", 4, 0)


def test_names_stay_text(read_customers):
    names = ["007", "1.50", "NA", "=1+1", "</script><b>", "#1", "Total"]
    table = "name,x,y,demand\n" + "".join(f"{name},1,2,3\n" for name in names)
    assert list(read_customers(table).names[1:]) == names
    assert read_customers('name,x,y,demand\n="007",1,2,3\n,1,2,3\n').names[1:] == ("007", "Customer 2")


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (
            "x,y,Load,Qty\n1,2,3,4",
            {},
            "'Load', 'Qty' could each be the demand.*customers.demand=Qty",
        ),
        ("x,y,Drums\n1,2,3", {}, "no column holds the demand.*are 'x', 'y', 'Drums'"),
        ("x,demand\n1,2", {}, "no column holds the y"),
        ("x,y,demand\n1,2,3", {"columns": {"demand": "Crates"}}, "no column is headed 'Crates'"),
        (
            "x,y,demand\n1,2,3",
            {"columns": {"Crates": "demand"}},
            "'Crates' is not something a column can hold",
        ),
        ("Title\n\nx,y,demand\n1,2,3\n1,2,", {}, r"input\.csv, row 5, column 'demand': the cell is empty"),
        ("x;y;demand\n1;2;1.250", {}, r"input\.csv, row 2, column 'demand': '1\.250' is ambiguous"),
        ('x,y,demand\n1,2,"1,250"', {}, "row 2, column 'demand': '1,250' is ambiguous"),
        ("x;y;demand\n1,5;2.5;1,250", {}, "'1,250' is ambiguous"),
        ("x,y,demand\n1,2,-3", {}, "row 2, column 'demand': '-3' is negative"),
        ("x,y,demand\n1,2,NaN", {}, "'NaN' is not a number"),
        ("x,y,demand\n1,2,1e999", {}, "not a finite number"),
        ("x,y,demand\n1,2,3 kg\n1,2,3 l", {}, "row 3, column 'demand': it is in l, but demand is in kg"),
        ("x,y,demand\n1,5,2,5,3", {}, "row 2: it has 5 cells, more than the header"),
        ('x,y,demand,note\n1,2,3,"open\n4,5,6,x\n', {}, "row 2: a quotation mark is not closed"),
        ("x,y,demand,service (days)\n1,2,3,4", {}, "the unit must be one of h, min, s"),
        ("name,x,y,demand\nBig,1,2,30", {"vehicle_capacity": 5}, "'Big'.*more than the vehicle capacity"),
        ("x,y,demand\n1,2,3", {"vehicle_capacity": None}, "no vehicle capacity"),
        ("x,y,demand\n1,2,3", {"speed": "50 km/h"}, "needs distance_unit"),
        ("x,y,demand\n1,2,3", {"encoding": "klingon"}, "encoding 'klingon' is unknown"),
        ("x,y,demand\n", {}, "but found 0"),
        ("", {}, "it is empty"),
    ],
)
def test_faults_are_named_with_their_place(read_customers, table, options, message):
    with pytest.raises(lrp_rs.InputError, match=message):
        read_customers(table, **options)


@pytest.mark.parametrize(
    ("table", "options", "demand"),
    [
        ("x,y,demand\n1,2,1.250", {}, 1.25),
        ("x;y;demand\n1;2;1.250", {"decimal": ","}, 1250),
        ("x;y;demand\n1;2;1.250", {"decimal": "."}, 1.25),
        ("x;y;demand\n1,5;2;1.250", {}, 1250),
        ("x;y;demand\n1,5;2;1,250", {}, 1.25),
        ("x;y;demand\n1,5;2;1.250\n1;2;0.5", {}, 1.25),
        ('x,y,demand\n1.5,2,"1,250"', {}, 1250),
        ('x,y,demand\n1,2,"12,34,567"', {}, 1234567),
    ],
)
def test_the_decimal_mark_is_taken_from_the_column_then_the_table(read_customers, table, options, demand):
    assert read_customers(table, **options).demand[0] == demand


@given(st.integers(-(10**12), 10**12), st.integers(0, 4), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_formatted_number_reads_back(digits, places, marks):
    plain = f"{digits / 10**places:,.{places}f}"
    written = plain.translate(str.maketrans(",.", marks))
    assert parse_number(written, {marks[1]}) == float(plain.replace(",", ""))


def test_a_workbooks_own_numbers_are_never_ambiguous_but_its_text_is(write_workbook):
    def read(demand):
        sheets = {
            "Clients": [["x", "y", "demand"], [1.5, 2, demand]],
            "Sites": [["x", "y", "cost"], [0, 0, 1]],
        }
        return lrp_rs.read_tables(write_workbook(sheets), vehicle_capacity=9)

    assert read(1.125).demand[0] == 1.125
    with pytest.raises(
        lrp_rs.InputError, match=r"sheet 'Clients', row 2, column 'demand': '1\.125' is ambig"
    ):
        read("1.125")


def test_a_missing_opening_cost_is_zero_with_a_note():
    tables = {"x": [1], "y": [1], "demand": [1]}, {"x": [0, 2], "y": [0, 2]}
    problem = lrp_rs.read_tables(*tables, vehicle_capacity=1)
    assert (problem.opening_cost.tolist(), "open for nothing" in " ".join(problem.notes)) == ([0, 0], True)
    assert lrp_rs.read_tables(*tables, vehicle_capacity=1, opening_cost=5).opening_cost.tolist() == [5, 5]


def test_a_depots_capacity_is_converted_to_the_unit_of_demand_or_refused():
    customers, depots = {"x": [1], "y": [1], "demand (kg)": [1]}, {"x": [0], "y": [0], "cost": [1]}
    problem = lrp_rs.read_tables(customers, depots | {"capacity (t)": [9]}, vehicle_capacity=1)
    assert problem.depot_capacity.tolist() == [9000]
    with pytest.raises(lrp_rs.InputError, match=r"is plainly the capacity for 'demand .kg.'"):
        lrp_rs.read_tables(customers, depots | {"capacity (m³)": [9]}, vehicle_capacity=1)


@pytest.mark.parametrize(
    ("header", "cell", "options", "service"),
    [
        ("Service time (h)", "0.5", {}, 30),
        ("service_seconds", "90", {}, 1.5),
        ("Service time in minutes", "2", {"time_unit": "s"}, 120),
        ("Service", "1:15", {}, 75),
        ("Service (mm:ss)", "1:15", {}, 1.25),
        ("Service", "2 hours", {}, 120),
        ("Service", "2", {"time_unit": "h"}, 2),
    ],
)
def test_service_times_are_converted(read_customers, header, cell, options, service):
    problem = read_customers(f"x,y,demand,{header}\n1,2,3,{cell}", **options)
    assert (problem.service_time[0], problem.time_unit) == (service, options.get("time_unit", "min"))


def test_degrees_give_great_circles_at_the_stated_speed():
    notes = []
    problem = on_the_globe([(52.5, 4.0)], speed="30 km/h", max_route_time="7:30", on_note=notes.append)
    kilometres = 6371 * math.pi / 360
    assert problem.distance[0, 1] == pytest.approx(kilometres, rel=1e-4)
    assert (problem.travel_time[0, 1], problem.max_route_time) == pytest.approx((2 * kilometres, 450), 1e-4)
    assert all(part in " ".join(notes) for part in ("not road distances", "30 km/h"))
    in_miles = on_the_globe([(52.5, 4.0)], distance_unit="miles", time_unit="h", speed="30")
    assert (in_miles.distance[0, 1], in_miles.speed) == pytest.approx((kilometres / 1.609344, 30), 1e-4)


def test_hemispheres_may_be_letters():
    assert on_the_globe([("19.8° S", "34,9 E")], (-19.7, 34.8)).coordinates[1].tolist() == [34.9, -19.8]


NEARBY = [(52 + i / 50, 4 + i / 30) for i in range(10)]


@pytest.mark.parametrize(
    ("customers", "options", "message"),
    [
        (NEARBY, {"speed": None, "max_route_time": "8 h"}, "max_route_time would rest on a guess.*--speed"),
        (NEARBY, {"speed": 50}, "3,000 km/h"),
        ([*NEARBY, (0, 0)], {}, "check the coordinates of 'C10'"),
        ([*NEARBY, (4.1, 52.1)], {}, "look swapped for 'C10'"),
        (NEARBY, {"depot": (4.0, 52.0)}, "look swapped for 'D'"),
        ([place[::-1] for place in NEARBY], {"depot": (4.0, 52.0)}, "open sea.*look swapped"),
        ([(52.1, 4.0)], {"distance": [[0, 14000], [14000, 0]]}, "times the great-circle"),
    ],
)
def test_geographic_doubts_stop_the_reading(customers, options, message):
    with pytest.raises(lrp_rs.InputError, match=message):
        on_the_globe(customers, **options)


def test_an_impossible_latitude_is_refused():
    with pytest.raises(lrp_rs.InputError, match=r"row 1, column 'lat': .* swapped\?"):
        on_the_globe([(139.7, 35.7)])


def test_two_kinds_of_coordinates_need_a_choice():
    table = {"x": [1], "y": [2], "lat": [52], "lon": [4], "demand": [1], "cost": [1]}
    with pytest.raises(lrp_rs.InputError, match="both x and y, and latitude and longitude"):
        lrp_rs.read_tables(table, table, vehicle_capacity=1)
    for options, place in (({"geographic": True}, [4, 52]), ({"columns": {"x": "x", "y": "y"}}, [1, 2])):
        problem = lrp_rs.read_tables(table, table, vehicle_capacity=1, speed=1, **options)
        assert problem.coordinates[0].tolist() == place


def test_a_number_too_long_to_print_is_refused_with_its_cell():
    site = {"x": [0], "y": [0], "cost": [1]}
    with pytest.raises(lrp_rs.InputError, match="row 1, column 'demand'"):
        lrp_rs.read_tables(site | {"demand": [10**5000]}, site, vehicle_capacity=1)
