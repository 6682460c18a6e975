"""From planners' tables, as they were saved, to a report, with flags only."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import lrp_rs

EXAMPLE = "--customers example/customers.csv --depots example/depots.csv --vehicle-capacity 1200"


def reported(result):
    """The front behind a report, once the stop sheet is seen to serve every customer."""
    assert result.code == 0, result.err
    front = lrp_rs.load_front("results/front.json")
    with Path("results/stops.csv").open(encoding="utf-8-sig", newline="") as file:
        served = sorted(int(row["node"]) for row in csv.DictReader(file) if row["kind"] == "stop")
    assert served == list(range(front.problem.num_depots, len(front.problem.coordinates)))
    assert result.out.split("\n* ")[-1].split(" cost")[0] in Path("results/report.html").read_text("utf-8")
    return front


def test_the_example_with_todays_routes(solve):
    result = solve(f"{EXAMPLE} --speed 30 --max-route-time '9 h' --today example/today.csv --out results")
    problem = reported(result).problem
    assert (problem.speed, problem.max_route_time, problem.time_unit) == (0.5, 540, "min")
    assert "Demand (kg)" in result.err
    assert "not road distances" in result.err
    assert "Compared with today's routes" in result.out


def test_columns_and_depots_are_named_and_quiet_says_nothing(solve):
    Path("c.csv").write_text("Shop;X;Y;Boxes\n001;1,5;1;2\n002;3;4;2\n")
    Path("d.csv").write_text("Name,x,y\n1,0,0\n0,9,9\n")
    flags = "--column demand=Boxes --column customers.name=Shop --required-depot 0 --vehicle-capacity 4"
    result = solve(f"--customers c.csv --depots d.csv {flags} --quiet --out results")
    problem = reported(result).problem
    assert (problem.names, problem.required_depots) == (("1", "0", "001", "002"), (1,))
    assert (result.err, "open for nothing" in " ".join(problem.notes)) == ("", True)


@pytest.mark.parametrize(
    "tables",
    ["--customers {0}/clients.csv --depots {0}/depots.csv", "--customers {0}/nl100.xlsx --ignore vehicles"],
)
def test_netherlands(solve, shared, tables):
    flags = "--vehicle-capacity 100 --opening-cost 200 --speed 60 --max-route-time 480 --out results"
    problem = reported(solve(f"{tables.format(shared / 'tables/netherlands')} {flags}")).problem
    assert (problem.num_depots, problem.names[0]) == (10, "Amsterdam")
    assert problem.time_windows[10].tolist() == [746, 1052]


def test_lazio_is_refused_until_its_matrices_fit(solve, shared):
    folder = shared / "benchmarks/roads/lazio"
    flags = (
        f"--customers {folder}/BOP_realistic_instance_v2.xlsx --vehicle-capacity 200000 --opening-cost 100 "
        "--depot-capacity none --distance-unit km --time-unit min --out results --ignore demand_weekly "
        "--ignore fraction_cap --ignore facility_capacity"
        + "".join(f" --ignore 'fraction_cap_daily {size}'" for size in "SML")
    )
    refused = solve(f"{flags} --distances {folder}/distance_matrix.csv --times {folder}/duration_matrix.csv")
    assert refused.code == 2
    assert "60" in refused.err.splitlines()[-1]
    assert "50" in refused.err.splitlines()[-1]
    for name in ("distance_matrix.csv", "duration_matrix.csv"):
        rows = (folder / name).read_text().splitlines()[:51]
        Path(name).write_text("\n".join(",".join(row.split(",")[:51]) for row in rows))
    problem = reported(solve(f"{flags} --distances distance_matrix.csv --times duration_matrix.csv")).problem
    assert (problem.num_depots, problem.num_customers) == (10, 40)
    minutes = np.loadtxt("duration_matrix.csv", delimiter=",", skiprows=1)[:, 1:]
    assert np.array_equal(problem.travel_time, minutes)


def test_mozambique_has_longitude_and_latitude_the_right_way_round(solve, shared):
    Path("depots.csv").write_text("Name,Latitude,Longitude\nBeira,-19.818474,34.835447\n")
    sites = shared / "tables/mozambique/idai_health_sites.csv"
    flags = "--column demand=Needed_Amount --vehicle-capacity 300 --speed 60 --out results"
    reported(solve(f"--customers {sites} --depots depots.csv {flags}"))
    features = json.loads(Path("results/plan.geojson").read_text("utf-8"))["features"]
    (first,) = (feature for feature in features if feature["properties"].get("name") == "1")
    assert first["geometry"]["coordinates"] == [33.9852423, -19.8202962]
    assert first["properties"]["clock"].startswith("2019-03-22 ")
