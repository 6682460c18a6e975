"""Large arrays are saved packed and exact, and files of format 3 must always open."""

import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest

import lrp_rs
from lrp_rs import InputError, Problem, VehicleType, load_choices, load_front
from lrp_rs.cli import main

FOLDER = Path(__file__).parents[1] / "fixtures" / "format3"
SITES = 360


@pytest.fixture(scope="module")
def problem():
    random = np.random.default_rng(0)
    distance, travel_time = random.uniform(1, 99, (2, SITES, SITES))
    distance[5, 7], travel_time[3, 4] = np.inf, 5e-324
    return Problem(
        distance=distance,
        travel_time=travel_time,
        demand=random.random((SITES - 2, 2)),
        opening_cost=[1, 2],
        fleet=[VehicleType(capacity=[9, np.inf], max_time=np.inf), VehicleType(capacity=20, driver="A")],
        allowed_vehicles=random.random((SITES - 2, 2)) < [0.5, 1],
        details={"array": ["PK\x03\x04 \0 東京"] * SITES},
        balance=None,
    )


@pytest.fixture(scope="module")
def saved(problem, tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "front.json"
    lrp_rs.solve(problem, iterations=50, threads=1).save(path)
    return path


def test_large_arrays_come_back_exactly_from_less_room_than_they_take(problem, saved):
    back = load_front(saved).problem
    assert back == problem and back.details == problem.details
    assert lrp_rs.read(saved) == problem
    assert main(["solve", str(saved), "--start", str(saved), "--iterations", "1"]) == 0
    assert type(back.demand) is np.ndarray and not back.demand.flags.writeable
    assert saved.stat().st_size < problem.distance.nbytes + problem.travel_time.nbytes


def test_another_program_can_read_the_documented_layout(problem, saved):
    document = json.loads(saved.read_bytes().partition(b"PK\x03\x04")[0])
    assert (document["version"], document["release"]) == (3, lrp_rs.__version__)
    assert document["problem"]["demand"] == {"array": 0}
    count, archive = problem.demand.size, zipfile.ZipFile(saved)
    planes = [np.frombuffer(archive.read(str(byte))[:count], np.uint8) for byte in range(8)]
    demand = np.column_stack(planes).view("<f8").reshape(document["arrays"][0]["shape"])
    np.testing.assert_array_equal(demand, problem.demand)


def test_what_follows_from_coordinates_is_not_stored(tmp_path):
    problem = lrp_rs.generate(600, 3, congestion=1)
    assert problem.travel_time.shape == (603, 603)
    problem.save(tmp_path / "problem.json")
    stored = json.loads((tmp_path / "problem.json").read_bytes())["problem"]
    assert (stored["distance"], stored["travel_time"]) == (None, None)


def test_days_store_a_shared_matrix_once(problem, tmp_path):
    days = [problem, problem.replace(demand=problem.demand / 2)]
    lrp_rs.solve_days(days, iterations=50, threads=1).save(tmp_path / "choices.json")
    assert list(load_choices(tmp_path / "choices.json").days) == days
    assert (tmp_path / "choices.json").stat().st_size < 2.1 * problem.distance.nbytes


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-30],
        lambda data: data[:300],
        lambda data: data[:-5000] + bytes(50) + data[-4950:],
        lambda data: data[:500_000] + bytes([data[500_000] ^ 1]) + data[500_001:],
        lambda data: data.replace(b'"shape":[360,360]', b'"shape":[360,361]'),
        lambda data: data.replace(b'"shape":[360,360]', b'"shape":[1e9,1e9]'),
        lambda data: data.replace(b'"shape":[360,360]', b'"shape":[Infinity,1]'),
        lambda data: data.replace(b'"type":"<f8"', b'"type":"|O8"'),
        lambda data: re.sub(rb'"array":\d', b'"array":9', data),
    ],
)
def test_a_damaged_archive_is_refused(saved, tmp_path, damage):
    (tmp_path / "bad.json").write_bytes(damage(saved.read_bytes()))
    with pytest.raises(InputError, match=r"bad\.json: the file is cut off or damaged"):
        load_front(tmp_path / "bad.json")


@pytest.mark.parametrize(("folder", "release"), [("format1", "1.0.0"), ("format2", "1.1.0")])
def test_a_front_keeps_the_release_that_found_it(tmp_path, folder, release):
    load_front(FOLDER.parent / folder / "front.json").save(tmp_path / "again.json")
    assert load_front(tmp_path / "again.json").release == release


def test_the_fixture_opens_with_what_it_remembers(tmp_path):
    """The fixture is never made again."""
    front = load_front(FOLDER / "front.json")
    np.testing.assert_array_equal(front.problem.distance, np.arange(16).reshape(4, 4) * (1 - np.eye(4)) / 3)
    assert (front.problem.notes, front.problem.currency) == (("A note.",), "EUR")
    names = {path.name for path in lrp_rs.report.write_report(front, tmp_path)}
    assert {"simulation.csv", "vehicle-1.gpx"} <= names
    assert "Spring" in (tmp_path / "drivers.html").read_text(encoding="utf-8")
    assert "\ntoday," in (tmp_path / "front.csv").read_text(encoding="utf-8")
