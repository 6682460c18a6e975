"""Uses each extra once, on a fresh install with all of them. It writes into the current folder."""

import runpy
import sys
from pathlib import Path

import numpy as np
from distributed import Client

import lrp_rs

TOWN = Path(__file__).resolve().parents[1] / "tests" / "roads" / "town.py"


def check_milp(problem):
    proved = lrp_rs.solve(problem, "milp")
    assert proved.proven
    np.testing.assert_allclose(proved.objectives, lrp_rs.solve(problem, "exact").objectives, atol=1e-6)


def check_study_on_dask(problem):
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        result = lrp_rs.study.compare(problem, ["nsga2", "paes"], seeds=2, iterations=3, executor=client)
    lrp_rs.study.write_report(result, "study")
    assert any(Path("study/figures").glob("*.svg"))


def check_roads():
    town = runpy.run_path(str(TOWN))
    places = town["write_tables"](Path())
    with lrp_rs.Roads(town["write"](Path("town.osm.pbf")), cache="cache") as roads:
        problem = lrp_rs.read_tables("customers.csv", "depots.csv", vehicle_capacity=10, roads=roads)
        lrp_rs.report.write_report(lrp_rs.solve(problem, iterations=2000), "results", roads=roads)
    np.testing.assert_allclose(problem.distance, town["grid_kilometres"](places), rtol=0.005)
    assert Path("results/gpx/vehicle-1.gpx").is_file()


if __name__ == "__main__":
    small = lrp_rs.generate(5, 2, vehicle_capacity=40)
    check_milp(small)
    check_study_on_dask(small)
    if sys.version_info >= (3, 12):
        check_roads()
