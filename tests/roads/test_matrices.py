"""Distances, times and paths in the town, from its extract and from a real server."""

import warnings
from itertools import pairwise

import numpy as np
import pytest

import lrp_rs
from lrp_rs import InputError, InputWarning
from lrp_rs.report._road_map import RoadMap
from lrp_rs.roads import Roads
from lrp_rs.roads._embedded import Embedded
from roads import routed, town
from roads.town import HAMLET, ISLAND, TRAP, at


def assert_follows_the_grid(distance, places):
    # To save turns, OSRM never needs more blocks on a grid.
    np.testing.assert_allclose(distance, town.grid_kilometres(places), rtol=0.005)


def test_distances_count_blocks_across_several_requests(roads, monkeypatch):
    monkeypatch.setattr(Embedded, "side", 50)
    places = town.crossings(130)
    distance, travel_time = roads.matrices(at(*places))
    assert distance.dtype == travel_time.dtype == np.float64
    assert_follows_the_grid(distance, places)


def test_times_are_minutes(roads):
    travel_time = roads.matrices(at((18, 5), (26, 5)))[1]
    np.testing.assert_allclose(travel_time, np.array([[0, 800], [800, 0]]) / town.METRES_A_MINUTE, rtol=0.01)


@pytest.mark.parametrize("limit", ["--max-table-size=7", "--default-radius=20"])
def test_a_server_with_tighter_limits_gives_the_same(car_graph, limit):
    places = town.crossings(30) + np.array([0.5, 0.3])
    places = places[places.max(axis=1) < town.SIDE - 1]
    with (
        routed.serving(car_graph) as usual,
        routed.serving(car_graph, limit, "--max-viaroute-size=4") as tight,
    ):
        for ask in (Roads.matrices, Roads.path):
            np.testing.assert_array_equal(ask(Roads(tight), at(*places)), ask(Roads(usual), at(*places)))


def test_sites_at_one_address_share_their_rows(roads):
    places = town.crossings(4)[[2, 0, 2, 1, 0, 3, 2]]
    assert_follows_the_grid(roads.matrices(at(*places))[0], places)
    np.testing.assert_array_equal(roads.matrices(at((3, 3), (3, 3))), np.zeros((2, 2, 2)))
    np.testing.assert_array_equal(roads.matrices(at((3, 3))), np.zeros((2, 1, 1)))


def test_a_path_keeps_to_the_streets_and_is_as_long_as_the_table(roads):
    places = town.crossings(120) * 0.9
    places[:, 1] = places[:, 1].round()
    stops = at(*places, places[0])
    line = roads.path(stops)
    distance = roads.matrices(stops)[0]
    assert town.kilometres(line) == pytest.approx(np.diagonal(distance, 1).sum(), rel=0.003)
    assert np.abs(np.diff(town.blocks(line), axis=0)).min(axis=1).max() < 0.01
    np.testing.assert_allclose(line[[0, -1]], stops[[0, -1]], atol=2e-6)


def test_each_leg_of_a_path_is_cut_at_its_own_stop(roads):
    # It passes its stops again, turns round in mid-block, and stays in one place.
    places = np.array([(0.5, 3), (6.5, 3), (2.5, 3), (2.5, 3), (9, 3), (6.5, 3), (0.5, 3), (2.5, 3)])
    problem = lrp_rs.Problem(
        demand=np.ones(7), opening_cost=[0], vehicle_capacity=9, coordinates=at(*places), geographic=True
    )
    road_map = RoadMap.fetch(roads, problem, [range(8)])
    for leg in pairwise(range(8)):
        line = road_map.line(leg)
        np.testing.assert_allclose(town.blocks(line[[0, -1]]), places[list(leg)], atol=0.01)
        assert town.kilometres(line) == pytest.approx(town.grid_kilometres(places)[leg], abs=0.002)


def test_a_one_way_road_is_unreachable_in_one_direction(roads):
    with pytest.warns(InputWarning, match="site 1"):
        distance, travel_time = roads.matrices(at((2, 0), TRAP))
    assert distance[0, 1] == pytest.approx(1.1, rel=0.005)
    assert distance[1, 0] == travel_time[1, 0] == np.inf
    with pytest.raises(InputError, match="no road leads from 'Trap' to 'Shop'"):
        roads.path(at((5, 5), (2, 0), TRAP, (2, 0)), ["Yard", "Shop", "Trap", "Shop"])


def test_an_island_is_not_moved_to_the_mainland(roads):
    with pytest.warns(InputWarning, match=r"connected road is 1,30\d m from site 1"):
        distance = roads.matrices(at((0, 0), ISLAND, (10, 31)))[0]
    assert np.isinf(distance[0, 1:]).all()
    assert np.isinf(distance[1:, 0]).all()
    assert distance[1, 2] == pytest.approx(0.25, rel=0.01)


def test_a_wider_snap_joins_an_island_to_the_mainland_in_every_block(source, monkeypatch):
    places = np.array([(7, 30), (8, 30), (9, 30), (10, 30), (11, 17), (12, 17), (13, 17), (14, 17)])
    with Roads(source, max_snap=None) as roads:
        roads.matrices(at((0, 0)))
        monkeypatch.setattr(roads._engine, "side", 2)
        distance = roads.matrices(at(*places))[0]
    np.testing.assert_allclose(distance, town.grid_kilometres(places.clip(0, 17)), atol=0.002)


@pytest.mark.parametrize(
    ("places", "depots", "message"),
    [
        ([(0, 0), (3, 3), ISLAND], 1, "'C' is cut off from every depot"),
        ([(0, 0), TRAP, (3, 3)], 1, "'B' is cut off from every depot"),
        ([ISLAND, (0, 0), (3, 3)], 1, "'A' is cut off from every customer"),
    ],
)
def test_a_site_that_is_cut_off_is_named(roads, places, depots, message):
    with pytest.raises(InputError, match=message):
        roads.matrices(at(*places), "ABC", depots=depots)


def test_a_depot_may_serve_an_island_or_nobody(roads):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        roads.matrices(at((0, 0), ISLAND, (3, 3), (10, 31)), depots=2)
    with pytest.warns(InputWarning, match="site 1 is cut off from every customer"):
        roads.matrices(at((0, 0), ISLAND, (3, 3)), depots=2)


def test_a_site_far_from_a_road_is_named(source):
    sites = at((0, 0), (5, -6), (3, 3))
    with pytest.raises(InputError, match=r"no road within 500 m of 'Farm' \(60\d m away") as caught:
        Roads(source).matrices(sites, ["Yard", "Farm", "Shop"])
    assert "swapped" not in str(caught.value)
    assert Roads(source, max_snap=650).matrices(sites)[0][0, 1] == pytest.approx(0.5, rel=0.01)


def test_swapped_coordinates_get_a_hint(roads):
    sites = at(*town.crossings(8))
    with pytest.raises(InputError, match=r"of site 0 \([\d,]+ km away.*look swapped\).* and 5 more"):
        roads.matrices(sites[:, ::-1])
    with pytest.raises(InputError, match=r"site 1 \("):
        roads.path([sites[0], (-170, 90)])


@pytest.mark.parametrize(("profile", "blocks", "speed"), [("foot", 10, 5), ("car", 20, 36)])
def test_a_profile_chooses_the_roads_and_the_speed(extract, profile, blocks, speed):
    distance, travel_time = Roads(extract, profile).matrices(at((17, 0), HAMLET))
    assert distance[0, 1] == pytest.approx(blocks / 10, rel=0.005)
    assert 60 * distance[0, 1] / travel_time[0, 1] == pytest.approx(speed, rel=0.1)


def test_a_problem_is_measured_in_its_own_units(roads):
    places = town.crossings(5)
    straight = lrp_rs.Problem(
        demand=np.ones(4), opening_cost=[0], vehicle_capacity=9, coordinates=at(*places), geographic=True
    )
    usual = roads.measure(straight.replace(speed=0.5))
    assert (usual.distance_unit, usual.time_unit) == ("km", "min")
    assert_follows_the_grid(usual.distance, places)
    other = roads.measure(straight.replace(distance_unit="m", distance_scale=1000, time_unit="h"))
    np.testing.assert_allclose(
        [other.distance / 1000, other.travel_time * 60], [usual.distance, usual.travel_time]
    )
    assert roads.measure(other) is other
    with pytest.warns(InputWarning, match="minutes are assumed"):
        roads.measure(straight.replace(service_time=3))
    with pytest.raises(InputError, match="latitude and longitude"):
        roads.measure(straight.replace(geographic=False))


def test_closed_roads_open_again(roads):
    before = roads.matrices(at((0, 0), (4, 4)))
    roads.close()
    np.testing.assert_array_equal(roads.matrices(at((0, 0), (4, 4))), before)
