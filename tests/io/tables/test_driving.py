"""The cost of the time at the wheel, and its limit."""

import pytest

import lrp_rs

FILES = {"customers": "Name,Lat,Lon,Demand\nMill,48.1,11,3\n", "depots": "Name,Lat,Lon\nYard,48,11\n"}


@pytest.fixture
def folder(tmp_path, write):
    for name, text in FILES.items():
        write(text, f"{name}.csv")
    return tmp_path


def test_in_a_table_of_vehicles(folder, write):
    header = "Type,Count,Capacity,Cost per hour,Driving cost per hour,Max hours,Max driving time (h)"
    write(f"{header}\nVan,2,9,24,6,10,4.5\n", "vehicles.csv")
    (van,) = lrp_rs.read_folder(folder, speed="40 km/h").fleet
    assert (van.time_cost, van.driving_cost, van.max_time, van.max_driving_time) == (0.4, 0.1, 600, 270)


def test_in_the_project_file(folder, write):
    tables = "".join(f'[{name}]\nfile = "{name}.csv"\n' for name in FILES)
    van = 'capacity = 9\ndriving_cost = "6/h"\nmax_driving_time = "4.5 h"\n'
    write(f'speed = "40 km/h"\n{tables}[[vehicles]]\n{van}', "lrp.toml")
    (van,) = lrp_rs.read_project(folder).fleet
    assert (van.driving_cost, van.max_driving_time) == (0.1, 270)


@pytest.mark.parametrize("rule", [{"max_driving_time": "4 h"}, {"driving_cost": "6/h"}])
def test_neither_rests_on_an_assumed_speed(folder, rule):
    with pytest.raises(lrp_rs.InputError, match="--speed"):
        lrp_rs.read_folder(folder, vehicle_capacity=9, every_vehicle=rule)
