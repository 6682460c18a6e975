"""A study's folder: resuming, refusing other settings, and formats old, new and damaged."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import lrp_rs
from lrp_rs import InputError
from lrp_rs.study import compare, load

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format1" / "study"
RUN = "runs/p1-a1-s0.json"


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(FORMAT_1, tmp_path / "study"))


@pytest.fixture
def settings():
    saved = load(FORMAT_1)
    return {"problems": saved.problems, "algorithms": saved.algorithms, "seeds": saved.seeds, "iterations": 5}


def test_a_study_of_format_1_opens_with_the_rows_that_it_had():
    saved, rows = load(FORMAT_1), list(csv.DictReader((FORMAT_1 / "runs.csv").read_text().splitlines()))
    assert len(rows) == 4
    for run, row, then in zip(saved.runs, saved.rows, rows, strict=True):
        assert {column: row[column] for column in then} == pytest.approx(
            {
                column: text if column in ("problem", "algorithm") else float(text)
                for column, text in then.items()
            }
        )
        plans = [lrp_rs.evaluate(saved.problems[run.problem], plan.to_lists()) for plan in run.front]
        assert np.allclose([(plan.cost, plan.imbalance) for plan in plans], run.front.objectives)


def test_the_runs_of_another_release_are_refused_until_they_are_deleted(folder, settings, counting):
    with pytest.raises(InputError, match=r"runs of lrp_rs 1\.0\.0.*delete runs/"):
        compare(**settings, folder=folder, executor=counting)
    shutil.rmtree(folder / "runs")
    (folder / "runs.csv").unlink()
    compare(**settings, folder=folder, executor=counting)
    assert counting.submitted == 4
    (folder / RUN).write_text(json.dumps(json.loads((folder / RUN).read_text()) | {"release": "0.9"}))
    with pytest.raises(InputError, match=r"runs of lrp_rs 0\.9"):
        compare(**settings, folder=folder, executor=counting)


def test_a_study_resumes_with_only_what_is_missing(tmp_path, settings, counting):
    folder = tmp_path / "study"
    compare(**settings, folder=folder, workers=1)
    compare(**settings, folder=folder, executor=counting)
    assert counting.submitted == 0
    (folder / RUN).unlink()
    assert len(load(folder).runs) == 3
    assert len(compare(**settings, folder=folder, executor=counting).runs) == 4
    assert counting.submitted == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: {"seeds": 3}, r"seeds \[0, 1\], not \[0, 1, 2\]"),
        (lambda s: {"iterations": 6}, "iterations"),
        (lambda s: {"time_limit": 1}, "time_limit None, not 1"),
        (lambda s: {"algorithms": ["pesa"]}, "algorithms"),
        (lambda s: {"algorithms": {**s["algorithms"], "paes": lrp_rs.Paes(grids=2)}}, "grids=2"),
        (lambda s: {"problems": {"town": s["problems"]["town"].replace(vehicle_cost=1.5)}}, "other data"),
    ],
)
def test_other_settings_are_refused_and_nothing_changes(folder, settings, change, message):
    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*.*")}

    before = contents()
    with pytest.raises(InputError, match=message):
        compare(**settings | change(settings), folder=folder, workers=1)
    assert contents() == before


@pytest.mark.parametrize(
    ("name", "entries", "message"),
    [
        ("study.json", {"version": 99}, "version 99.*upgrade"),
        (RUN, {"version": 99}, "version 99.*upgrade"),
        (RUN, {"seed": 1}, "not the run of"),
        ("study.json", {"format": "lrp_rs.front"}, 'must be "lrp_rs.study"'),
    ],
)
def test_newer_and_foreign_files_are_refused(tmp_path, settings, name, entries, message):
    folder = tmp_path / "study"
    compare(**settings, folder=folder, workers=1)
    (folder / name).write_text(json.dumps(json.loads((folder / name).read_text()) | entries))
    for call in (lambda: load(folder), lambda: compare(**settings, folder=folder, workers=1)):
        with pytest.raises(InputError, match=f"{Path(name).name}.*{message}"):
            call()


@pytest.mark.parametrize("name", ["study.json", RUN])
def test_any_damaged_entry_is_refused_naming_the_file(folder, name):
    text = (folder / name).read_text()
    whole = json.loads(text)
    damaged = [json.dumps(whole | {key: value}) for key in whole for value in ("x", [[]], -1, {"a": 1})]
    cut = [json.dumps({k: v for k, v in whole.items() if k != key}) for key in whole]
    for content in (*damaged, *cut, text[:-20], ""):
        (folder / name).write_text(content)
        with pytest.raises(InputError, match=Path(name).name):
            load(folder)


def test_folders_that_cannot_hold_the_study_are_refused(folder, settings, counting):
    (folder / "study.json").unlink()
    with pytest.raises(InputError, match="holds runs but no"):
        compare(**settings, folder=folder, executor=counting)
    with pytest.raises(InputError, match="cannot be the folder of results"):
        compare(**settings, folder=folder / "runs.csv", executor=counting)
    assert counting.submitted == 0


@pytest.fixture
def with_a_fleet():
    fleet = [
        lrp_rs.VehicleType(name="van", capacity=30),
        lrp_rs.VehicleType(count=1, capacity=90, max_trips=2),
    ]
    return {"town": lrp_rs.generate(12, 2, fleet=fleet)}


def test_a_study_keeps_each_routes_vehicle(with_a_fleet, counting, tmp_path):
    settings = {"seeds": 1, "iterations": 500, "folder": tmp_path, "executor": counting}
    direct = lrp_rs.solve(with_a_fleet["town"], iterations=500, threads=1)
    assert any(set(plan.vehicles) == {0, 1} for plan in direct)
    for result in (compare(with_a_fleet, "hybrid", **settings), load(tmp_path)):
        assert list(result.runs[0].front) == list(direct)
    compare(with_a_fleet, "hybrid", **settings)
    assert counting.submitted == 1


def test_a_rule_that_an_algorithm_lacks_is_refused_before_any_run(with_a_fleet, counting, tmp_path):
    with pytest.raises(InputError, match=r"paes on town: .* does not support"):
        compare(with_a_fleet, ["hybrid", "paes"], folder=tmp_path, executor=counting)
    assert (counting.submitted, list(tmp_path.iterdir())) == (0, [])
