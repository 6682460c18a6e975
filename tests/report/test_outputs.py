"""The files of a report, checked against the plans that they describe."""

import csv
import errno
import json
import os

import numpy as np
import pytest

import lrp_rs
from lrp_rs.report import read_routes, write_report


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_folder_is_made_and_holds_the_front(front, tmp_path):
    paths = write_report(front, tmp_path / "new" / "folder")
    assert [path.name for path in paths] == [
        "report.html",
        "front.json",
        "front.csv",
        "stops.csv",
        "plan.geojson",
    ]
    assert np.array_equal(lrp_rs.load_front(paths[1]).objectives, front.objectives)
    sheet = rows(paths[2])
    assert np.allclose([(float(row["cost"]), float(row["imbalance"])) for row in sheet], front.objectives)
    assert [int(row["plan"]) for row in sheet if row["chosen"] == "yes"] == [front.index(front.knee()) + 1]
    assert {(row["measure"], row["measure_unit"], row["distance_unit"]) for row in sheet} == {
        ("range of route times", "min", "km")
    }


def test_the_stop_sheet_follows_a_step_by_step_drive(problem, front, tmp_path):
    write_report(front, tmp_path, plan=front[-1])
    sheet = iter(rows(tmp_path / "stops.csv"))
    for vehicle, (depot, *stops) in enumerate(front[-1].to_lists(), 1):
        clock, load, last = 0.0, sum(problem.demand[stop - 3] for stop in stops), depot
        for order, node in enumerate([depot, *stops, depot]):
            clock += problem.travel_time[last, node] + (10 if last >= 3 else 0)
            load -= problem.demand[node - 3] if node >= 3 else 0
            row, last = next(sheet), node
            assert (row["vehicle"], row["order"], row["name"]) == (
                str(vehicle),
                str(order),
                problem.names[node],
            )
            assert (float(row["arrival"]), float(row["load"])) == pytest.approx((clock, load), abs=0.006)
    assert next(sheet, None) is None


def test_the_stop_sheet_gives_clock_times_and_waits(waiting_front, tmp_path):
    write_report(waiting_front, tmp_path)
    assert [(row["clock"], row["wait"], row["window_end"]) for row in rows(tmp_path / "stops.csv")] == [
        ("08:10", "0", ""),
        ("08:30", "0", "510"),
        ("10:30", "80", "700"),
        ("11:30", "0", ""),
    ]


def test_geojson_has_longitude_first_and_closed_routes(problem, front, tmp_path):
    write_report(front, tmp_path, plan=front[0])
    features = json.loads((tmp_path / "plan.geojson").read_text(encoding="utf-8"))["features"]
    of_kind = {
        kind: [f for f in features if f["properties"]["kind"] == kind] for kind in ("route", "depot", "stop")
    }
    lines = [problem.coordinates[[*route, route[0]]].tolist() for route in front[0].to_lists()]
    assert [feature["geometry"]["coordinates"] for feature in of_kind["route"]] == lines
    assert [f["properties"]["node"] for f in of_kind["depot"] if f["properties"]["open"]] == list(
        front[0].depots
    )
    assert sorted(feature["properties"]["name"] for feature in of_kind["stop"]) == sorted(problem.names[3:])


def test_no_cell_is_a_formula_and_every_sheet_reads_back(awkward_front, tmp_path):
    for plan in (awkward_front[0], awkward_front[-1]):
        write_report(awkward_front, tmp_path, plan=plan)
        assert read_routes(plan.problem, tmp_path / "stops.csv") == plan.to_lists()
    cells = {
        cell for name in ("stops.csv", "front.csv") for row in rows(tmp_path / name) for cell in row.values()
    }
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]
    assert {"''=1+1", "'-2", "'@SUM(A1)", "Łódź 東京"} <= cells


@pytest.mark.parametrize("failing_file", range(5))
def test_a_full_disk_leaves_the_earlier_results_whole(front, tmp_path, monkeypatch, failing_file):
    write_report(front, tmp_path, plan=front[0])
    before, calls = contents(tmp_path), iter(range(5))

    def fsync(_):
        if next(calls) == failing_file:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space"):
        write_report(front, tmp_path, plan=front[-1])
    assert contents(tmp_path) == before


def test_files_of_an_earlier_report_go_and_a_users_own_stay(problem, front, waiting_front, tmp_path):
    write_report(front, tmp_path, simulation=lrp_rs.simulate(problem, front, samples=3))
    assert len(rows(tmp_path / "simulation.csv")) == len(front)
    write_report(waiting_front, tmp_path)
    assert set(contents(tmp_path)) == {"report.html", "front.json", "front.csv", "stops.csv"}
    (tmp_path / "plan.geojson").write_text("mine")
    write_report(waiting_front, tmp_path)
    assert (tmp_path / "plan.geojson").read_text() == "mine"


def test_what_does_not_belong_to_the_front_is_refused(problem, front, tmp_path):
    with pytest.raises(lrp_rs.InputError, match="not on this front"):
        write_report(front, tmp_path, plan=lrp_rs.evaluate(problem, [[0, 3]]))
    with pytest.raises(lrp_rs.InputError, match="whole front"):
        write_report(front, tmp_path, simulation=lrp_rs.simulate(problem, front[0], samples=3))
    with pytest.raises(lrp_rs.InputError, match="empty"):
        write_report(front, tmp_path, today=[])
    assert contents(tmp_path) == {}
