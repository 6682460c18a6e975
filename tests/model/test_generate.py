"""Generated problems, congestion, and the shipped instances."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import lrp_rs

INSTANCES = Path(__file__).resolve().parents[2] / "instances"
OFF_DIAGONAL = ~np.eye(33, dtype=bool)


@pytest.mark.parametrize("layout", ["uniform", "clustered"])
def test_a_seed_gives_one_problem(layout):
    problem = lrp_rs.generate(30, 3, seed=4, layout=layout)
    assert (problem.num_customers, problem.num_depots) == (30, 3)
    assert problem == lrp_rs.generate(30, 3, seed=4, layout=layout)
    assert problem != lrp_rs.generate(30, 3, seed=5, layout=layout)
    assert 0 <= problem.coordinates.min() < problem.coordinates.max() <= 100


def test_clustered_customers_have_nearer_neighbours():
    def nearest(layout):
        return np.sort(lrp_rs.generate(200, 1, layout=layout).distance, axis=1)[:, 1].mean()

    assert nearest("clustered") < 0.6 * nearest("uniform")


@pytest.mark.parametrize("customers", [3, 6, 40, 500])
def test_demand_needs_several_vehicles(customers):
    for seed in range(5):
        problem = lrp_rs.generate(customers, 2, seed=seed, congestion=1)
        assert problem.demand.max() <= problem.vehicle_capacity < problem.demand.sum()


def test_congestion_slows_each_direction_on_its_own():
    plain = lrp_rs.generate(30, 3, congestion=1, speed=2)
    congested = lrp_rs.add_congestion(plain, congestion=1.8, seed=1)
    factors = congested.travel_time[OFF_DIAGONAL] / (plain.distance[OFF_DIAGONAL] / 2)
    assert 1 <= factors.min() < 1.05 and 1.75 < factors.max() <= 1.8
    assert (congested.travel_time != congested.travel_time.T)[OFF_DIAGONAL].all()
    assert congested.replace(travel_time=None) == plain
    assert lrp_rs.generate(30, 3, speed=2) == lrp_rs.add_congestion(plain)


def test_congestion_keeps_forbidden_arcs():
    problem = lrp_rs.Problem(demand=[1], opening_cost=[0], vehicle_capacity=1, distance=[[0, np.inf], [0, 0]])
    assert lrp_rs.add_congestion(problem).travel_time.tolist() == [[0, np.inf], [0, 0]]


def test_large_problems_store_no_matrix():
    problem = lrp_rs.generate(20_000, 5)
    assert problem.distance is None and problem.travel_time is None
    with pytest.raises(lrp_rs.InputError, match="congestion needs a matrix"):
        lrp_rs.add_congestion(problem)


def test_keywords_override_what_is_drawn():
    problem = lrp_rs.generate(4, 2, demand=[100] * 4, opening_cost=7, max_depots=1)
    assert (problem.opening_cost.tolist(), problem.max_depots, problem.vehicle_capacity) == ([7, 7], 1, 154)


@pytest.mark.parametrize(
    "bad", [{"customers": 0}, {"customers": 10**9}, {"depots": 1.5}, {"layout": "ring"}, {"congestion": 0.5}]
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(lrp_rs.InputError, match=next(iter(bad))):
        lrp_rs.generate(**{"customers": 5, "depots": 2} | bad)


@pytest.mark.parametrize("shape", ["6x2", "8x2", "10x2", "12x2", "50x5", "100x10"])
def test_shipped_instances_are_in_the_papers_model(shape):
    problem = lrp_rs.read(lrp_rs.instance_path(f"paper-{shape}"))
    assert f"{problem.num_customers}x{problem.num_depots}" == shape
    assert (problem.max_depots, problem.allow_detours) == (1, True)
    assert problem.demand.sum() > 2 * problem.vehicle_capacity
    assert not np.allclose(problem.travel_time, problem.travel_time.T)


def test_an_unknown_instance_lists_the_known():
    with pytest.raises(lrp_rs.InputError, match="paper-6x2"):
        lrp_rs.instance_path("../pyproject.toml")


def test_the_package_holds_a_copy_of_each_instance():
    def contents(folder):
        files = [*folder.rglob("*.json"), *folder.rglob("*.csv")]
        return {file.relative_to(folder): file.read_bytes() for file in files}

    assert contents(lrp_rs.instance_path("paper-6x2").parent) == contents(INSTANCES)


def test_the_command_makes_the_shipped_files(tmp_path):
    runpy.run_path(str(INSTANCES / "make.py"))["make"](tmp_path)
    for name in ("example/customers.csv", "example/depots.csv"):
        assert (tmp_path / name).read_text("utf-8") == (INSTANCES / name).read_text("utf-8")
    made = sorted(tmp_path.glob("*.json"))
    assert [path.name for path in made] == sorted(path.name for path in INSTANCES.glob("*.json"))
    for path in made:
        ours, shipped = lrp_rs.read(path), lrp_rs.read(INSTANCES / path.name)
        assert np.allclose(ours.travel_time, shipped.travel_time, rtol=1e-12)
        assert ours.replace(travel_time=None) == shipped.replace(travel_time=None)
