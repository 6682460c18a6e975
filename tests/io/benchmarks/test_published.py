"""Public instances and tables, read as their authors saved them, against their published figures."""

import csv
import json
import re

import numpy as np
import pytest

import lrp_rs

pytestmark = pytest.mark.filterwarnings("ignore::lrp_rs.InputWarning")


def location_routes(path, depots):
    routes = []
    for line in path.read_text().splitlines():
        if opened := re.match(r"Location: (\d+)", line):
            depot = int(opened[1])
        elif line.strip().startswith("Route"):
            routes.append([depot, *(depots + int(stop) for stop in line.partition(")")[2].split())])
    return routes


def vrplib_solution(path):
    lines = path.with_suffix(".sol").read_text().splitlines()
    routes = [[0, *map(int, line.partition(":")[2].split())] for line in lines if line.startswith("Route")]
    return routes, next(float(line.split()[-1]) for line in lines if line.startswith("Cost"))


def test_every_published_location_plan_is_feasible_at_its_cost(shared):
    folder = shared / "benchmarks"
    with (folder / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["solution"]]
    assert {folder / row["solution"] for row in rows} == set(folder.glob("solutions/*.txt"))
    for row in rows:
        problem = lrp_rs.read(folder / row["file"], allow_detours=True)
        plan = lrp_rs.evaluate(problem, location_routes(folder / row["solution"], problem.num_depots))
        assert plan.violations == (), row["file"]
        assert plan.cost == pytest.approx(float(row["solution_cost"]), abs=1e-4, rel=0), row["file"]


def test_ortec_plans_keep_their_windows_at_their_cost(shared):
    paths = sorted(shared.glob("benchmarks/vrplib/ORTEC*.txt"))
    assert len(paths) == 6
    for path in paths:
        problem = lrp_rs.read(path, allow_detours=True)
        routes, cost = vrplib_solution(path)
        plan = lrp_rs.evaluate(problem, routes)
        assert (plan.violations, plan.cost, problem.max_routes) == ((), cost, None)
        for route in plan.routes:
            start, end = problem.time_windows[route.stops].T
            assert ((start <= route.arrivals) & (route.arrivals <= end)).all()
        assert not lrp_rs.evaluate(problem, [[0, *route[:0:-1]] for route in routes]).feasible


@pytest.mark.parametrize(
    "name", ["X-n101-k25", "X-n200-k36", "X-n502-k39", "X-n1001-k43", "Leuven1", "Ghent1"]
)
def test_euclidean_plans_have_their_cost_with_no_matrix_stored(shared, name):
    path = shared / "benchmarks/vrplib" / f"{name}.vrp"
    problem = lrp_rs.read(path, allow_detours=True)
    routes, cost = vrplib_solution(path)
    plan = lrp_rs.evaluate(problem, routes)
    assert (plan.violations, plan.cost) == ((), cost)
    assert problem._given["distance"] is None


def test_asymmetric_instances_need_exactly_their_vehicles(shared):
    paths = sorted(shared.glob("benchmarks/vrplib/A0*.vrp"))
    assert paths
    for path in paths:
        problem = lrp_rs.read(path)
        nodes, vehicles = map(int, re.findall(r"\d+", path.stem))
        assert (problem.num_customers, problem.min_routes, problem.max_routes) == (nodes - 1, *[vehicles] * 2)
        weights = re.search(r"EDGE_WEIGHT_SECTION(.*?)[A-Z]", path.read_text(), re.DOTALL)[1]
        depot_last = np.array(weights.split(), dtype=float).reshape(nodes, nodes)
        assert np.array_equal(problem.distance[0, 1:], depot_last[-1, :-1])
        assert np.array_equal(problem.distance[1:, 0], depot_last[:-1, -1])


def test_every_barreto_pair_reads_alike_from_either_file(shared):
    paths = sorted(shared.glob("benchmarks/barreto_original/*Cli*"))
    assert paths
    for path in paths:
        problem = lrp_rs.read(path, vehicle_capacity=1e9)
        assert path.name.endswith(f"Cli{problem.num_customers}x{problem.num_depots}")
        assert problem == lrp_rs.read(path.with_name(path.name.replace("Cli", "Dep")), vehicle_capacity=1e9)


def test_the_file_with_four_numbers_a_depot_matches_its_original(shared):
    problem = lrp_rs.read(shared / "benchmarks/barreto/coordOr117.dat")
    original = lrp_rs.read(shared / "benchmarks/barreto_original/Or76Cli117x14", vehicle_capacity=150)
    assert np.array_equal(problem.coordinates, original.coordinates)
    assert np.array_equal(problem.opening_cost, original.opening_cost)


def test_netherlands_reads_alike_from_csv_and_workbook(shared):
    folder = shared / "tables/netherlands"
    from_csv = lrp_rs.read_tables(
        folder / "clients.csv", folder / "depots.csv", vehicle_capacity=50, speed="50"
    )
    from_book = lrp_rs.read_tables(
        folder / "nl100.xlsx", vehicle_capacity=50, speed="50", ignore=["vehicles"]
    )
    assert (from_csv.num_depots, from_csv.num_customers, from_csv.names[0]) == (10, 107, "Amsterdam")
    assert from_csv.time_windows[10].tolist() == [746, 1052]
    assert np.allclose(from_csv.coordinates, from_book.coordinates)
    assert from_csv == from_book.replace(coordinates=from_csv.coordinates)


def test_lazio_matrices_are_refused_whole_and_read_when_cut(shared, write):
    folder = shared / "benchmarks/roads/lazio"
    book = folder / "BOP_realistic_instance_v2.xlsx"
    whole = {"distance": folder / "distance_matrix.csv", "travel_time": folder / "duration_matrix.csv"}
    with pytest.raises(lrp_rs.InputError, match="60 × 60, which does not fit the 50 sites"):
        lrp_rs.read_tables(book, **whole, vehicle_capacity=30000)
    fractions = ["fraction_cap", *(f"fraction_cap_daily {size}" for size in "SML")]
    others = ["demand_weekly", "capacity_daily", "facility_capacity", *fractions]
    cut = {
        key: write("\n".join(",".join(line.split(",")[:51]) for line in path.read_text().split()[:51]), key)
        for key, path in whole.items()
    }
    problem = lrp_rs.read_tables(book, **cut, vehicle_capacity=30000, ignore=others)
    assert (problem.names[10], problem.demand[0], problem.depot_capacity[0]) == ("FROSINONE", 4384.26, 11150)
    for key, path in whole.items():
        assert np.array_equal(getattr(problem, key), np.loadtxt(path, delimiter=",", skiprows=1)[:50, 1:51])


def test_mozambique_has_longitude_first_and_dated_windows(shared):
    path = shared / "tables/mozambique/idai_health_sites.csv"
    problem = lrp_rs.read_tables(path, {"lat": [-19.8], "lon": [34.8]}, vehicle_capacity=300, speed="40")
    assert problem.geographic
    assert problem.coordinates[1].tolist() == [33.9852423, -19.8202962]
    assert (problem.start_date, problem.time_windows[2].tolist()) == ("2019-03-22", [510, 1200])


def test_farms_repeated_labels_are_reported(shared):
    path = shared / "benchmarks/roads/farms/distance_matrix.csv"
    names = path.read_text().partition("\n")[0].split(",")[1:]

    def read(names):
        tables = {"name": names[1:]}, {"name": names[:1]}
        return lrp_rs.read_tables(*tables, distance=path, demand=1, vehicle_capacity=9)

    problem = read(names)
    assert (problem.distance[0, 1], "repeats labels" in " ".join(problem.notes)) == (34.61, True)
    with pytest.raises(lrp_rs.InputError, match="more than once"):
        read(names[::-1])


def test_hokkaido_is_converted_from_metres_and_seconds(shared):
    path = shared / "benchmarks/roads/hokkaido/osrm_matrix.json"
    given = json.loads(path.read_text())
    tables = {"demand": [1] * 127}, {"cost": [1]}
    problem = lrp_rs.read_tables(*tables, distance=path, travel_time=path, vehicle_capacity=9)
    assert np.allclose(problem.distance * 1000, given["dist"])
    assert np.allclose(problem.travel_time * 60, given["dur"])
