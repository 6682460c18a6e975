"""A folder of results holds one whole run, and nobody's work is written over."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from lrp_rs import InputError, generate
from lrp_rs._base.outputs import Outputs

NAMES = ["a.csv", "b.csv", "each/{}.csv"]
OLD = {"a.csv": "old", "b.csv": "old", "each/1.csv": "old", "each/2.csv": "old"}
NEW = {"a.csv": "new", "b.csv": "new", "each/1.csv": "new"}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("[!.]*.*")}


@pytest.fixture
def outputs(tmp_path):
    outputs = Outputs(tmp_path / "out", NAMES)
    outputs.write(OLD)
    return outputs


def test_a_copy_is_replaced_and_other_names_stay(outputs, tmp_path):
    copy = Path(shutil.copytree(outputs.folder, tmp_path / "copy", copy_function=shutil.copyfile))
    mine = {"notes.csv": "mine", "each/1 (copy).csv": "mine"}
    for name, text in mine.items():
        (copy / name).write_text(text)
    Outputs(copy, NAMES).write(NEW)
    assert contents(copy) == NEW | mine


@pytest.mark.parametrize("name", ["a.csv", "each/2.csv", "each/3.csv"])
def test_a_changed_or_foreign_file_is_neither_replaced_nor_removed(outputs, name):
    (outputs.folder / name).write_text("odd")
    for attempt in (outputs.check, lambda: outputs.write(NEW)):
        with pytest.raises(InputError, match=f"{Path(name).name}.*--overwrite"):
            attempt()
    assert contents(outputs.folder) == OLD | {name: "odd"}
    Outputs(outputs.folder, NAMES, overwrite=True).write(NEW)
    assert contents(outputs.folder) == NEW


def test_an_outdated_file_is_removed_only_if_it_is_ours(outputs):
    (outputs.folder / "each/9.csv").write_text("mine")
    Outputs(outputs.folder, ["a.csv"], NAMES[1:]).write({"a.csv": "new"})
    assert contents(outputs.folder) == {"a.csv": "new", "each/9.csv": "mine"}


@pytest.mark.parametrize("record", ["", "[]", '{"a.csv": 1}'])
def test_a_damaged_record_vouches_for_nothing(outputs, record):
    (outputs.folder / ".lrp-rs.json").write_text(record)
    assert outputs.foreign() == list(OLD)


def test_a_saved_file_vouches_for_itself_until_it_is_edited(tmp_path):
    path = tmp_path / "problem.json"
    generate(4, 2).save(path)
    assert Outputs.single(path).foreign() == [] and os.listdir(tmp_path) == [path.name]  # noqa: PTH208
    path.write_bytes(path.read_bytes().replace(b'"speed":1.0', b'"speed":2.0'))
    assert Outputs.single(path).foreign() == [path.name]


@pytest.mark.parametrize("failure", [PermissionError(13, "In use"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", range(9))
def test_no_moment_mixes_two_runs_and_a_failed_move_is_undone(outputs, monkeypatch, step, failure):
    moves, move = iter(range(99)), os.replace

    def replace(source, target):
        assert len(set(contents(outputs.folder).values())) <= 1
        if next(moves) == step:
            raise failure
        move(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(type(failure)):
        outputs.write(NEW)
    assert contents(outputs.folder) == OLD and outputs.foreign() == []
    assert list(outputs.folder.rglob("*.tmp")) == []


def test_a_second_run_waits_for_the_first(outputs):
    second = threading.Thread(target=outputs.write, args=[NEW])

    def slowly(file):
        second.start()
        second.join(0.3)
        assert second.is_alive()

    outputs.write(OLD | {"a.csv": slowly})
    second.join()
    assert contents(outputs.folder) == NEW


def test_what_a_killed_run_left_goes_with_a_later_one(outputs):
    source = f"""
import os, pathlib, sys
from lrp_rs._base.outputs import Outputs
os.replace = lambda *_: os._exit(1)
Outputs(pathlib.Path(sys.argv[1]), {NAMES}).write({NEW})
"""
    subprocess.run([sys.executable, "-c", source, outputs.folder], check=False)
    left = list(outputs.folder.rglob("*.tmp"))
    assert len(left) == 4 and contents(outputs.folder) == OLD
    for path in left:
        os.utime(path, (0, 0))
    outputs.write(NEW)
    assert list(outputs.folder.rglob("*.tmp")) == []
