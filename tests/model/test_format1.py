"""Files of format 1 must always open. The fixtures are never made again."""

import json
from pathlib import Path

import numpy as np
import pytest

from lrp_rs import InputError, Problem, load_front, read
from lrp_rs.report import write_report

FOLDER = Path(__file__).parents[1] / "fixtures" / "format1"
INF = np.inf
WITH_EVERY_KEYWORD = Problem(
    demand=[1.5, 2, 3, 2.5],
    opening_cost=[10, 14],
    vehicle_capacity=5,
    travel_time=[
        [0, 9, 4, 7, 12, 15],
        [9, 0, 11, 6, 5, 8],
        [5, 12, 0, 3, INF, 14],
        [7, 6, 4, 0, 8, 10],
        [13, 5, 11, 9, 0, 2],
        [16, 9, 13, 10, 3, 0],
    ],
    coordinates=[[5, 52], [5.1, 52], [4.97, 52.02], [5.04, 52.03], [5.13, 52.02], [5.15, 52.04]],
    geographic=True,
    speed=800,
    service_time=[2, 3, 4, 1],
    vehicle_cost=6,
    distance_cost=0.001,
    max_depots=2,
    depot_capacity=[6, INF],
    required_depots=[1],
    min_routes=2,
    max_routes=3,
    max_route_time=60,
    time_windows=[[0, INF], [5, 200], [10, 40], [0, INF], [20, 50], [0, 90]],
    balance="longest",
    workload="distance",
    allow_detours=True,
    names=["Yard", "Łódź", "=1+1", "007", 'The "Mill"', "東京"],
    distance_scale=1000,
    distance_rounding="up",
    distance_unit="m",
    time_unit="min",
    start_date="2030-01-31",
)


@pytest.mark.parametrize("name", ["problem.json", "front.json"])
def test_the_problem_opens(name):
    assert read(FOLDER / name) == WITH_EVERY_KEYWORD


def test_the_front_opens_and_can_be_reported(tmp_path):
    front, saved = load_front(FOLDER / "front.json"), json.loads((FOLDER / "front.json").read_bytes())
    assert (front.algorithm, front.seed, front.proven) == ("exact", 7, True)
    assert front.to_lists() == saved["plans"]
    np.testing.assert_allclose([(plan.cost, plan.imbalance) for plan in front], saved["objectives"])
    assert front.history[-1].evaluations == front.evaluations == saved["evaluations"]
    write_report(front, tmp_path)
    assert "東京" in (tmp_path / "stops.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "opener"), [("problem.json", read), ("front.json", read), ("front.json", load_front)]
)
def test_a_newer_format_is_refused(tmp_path, name, opener):
    newer = json.loads((FOLDER / name).read_bytes()) | {"version": 99, "problem": {"fleet": []}}
    (tmp_path / name).write_text(json.dumps(newer))
    with pytest.raises(InputError, match=f"{name}: saved in format version 99.*upgrade"):
        opener(tmp_path / name)
