"""A write that fails loses no earlier result and leaves no litter."""

import contextlib
import errno
import os
import stat

import pytest

from lrp_rs import InputError, generate, load_front, solve, write_milp
from lrp_rs.report import write_report

resource = pytest.importorskip("resource")
OLD, NEW = (solve(generate(4, 2, seed=seed), "exact") for seed in (0, 1))
WRITERS = {
    "problem": lambda front, folder: front.problem.save(folder / "problem.json"),
    "front": lambda front, folder: front.save(folder / "front.json"),
    "program": lambda front, folder: write_milp(front.problem, folder / "program.lp"),
    "report": write_report,
}


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


@contextlib.contextmanager
def room_for(size):
    """The system cuts every write short, as it does on a full disk."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("name", WRITERS)
def test_a_write_that_is_cut_short_keeps_the_earlier_files(tmp_path, name):
    WRITERS[name](OLD, tmp_path)
    before = contents(tmp_path)
    with pytest.raises(OSError, match=tmp_path.name), room_for(200):
        WRITERS[name](NEW, tmp_path)
    assert contents(tmp_path) == before


def test_a_disk_that_fills_at_the_last_file_keeps_the_whole_earlier_report(tmp_path, monkeypatch):
    room = len(write_report(OLD, tmp_path)) - 1
    before, written = contents(tmp_path), []

    def fsync(file):
        if len(written) == room:
            raise OSError(errno.ENOSPC, "No space left on device")
        written.append(file)

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space left"):
        write_report(NEW, tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["problem", "front", "program"])
def test_a_missing_folder_is_named(tmp_path, name):
    with pytest.raises(InputError, match="missing does not exist"):
        WRITERS[name](NEW, tmp_path / "missing")
    assert contents(tmp_path) == {}


def test_what_is_not_a_file_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, message in [(tmp_path, "a folder"), (tmp_path / "pipe", "not an ordinary"), (3, "the path")]:
        with pytest.raises(InputError, match=message):
            NEW.save(path)
    assert (tmp_path / "pipe").is_fifo()


def test_a_link_and_the_permissions_survive(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    OLD.save(real)
    real.chmod(0o600)
    link.symlink_to(real)
    NEW.save(link)
    assert (link.is_symlink(), stat.S_IMODE(real.stat().st_mode)) == (True, 0o600)
    assert list(load_front(real)) == list(NEW)
