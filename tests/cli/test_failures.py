"""Errors are one line, and no failure loses a result."""

import errno
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import lrp_rs

MODULE = [sys.executable, "-m", "lrp_rs"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.json", "missing.json"),
        ("solve", "PROBLEM"),
        ("solve problem.json --customers c.csv", "either"),
        ("solve problem.json --times t.csv", "--times goes with --customers"),
        ("solve problem.json --max-depots two", "--max-depots: expected a whole number"),
        ("solve problem.json --max-depots 0", "max_depots"),
        ("solve problem.json --vehicle-capacity 0.001", "customer"),
        ("solve problem.json --opening-cost 1,5", "--opening-cost"),
        ("solve problem.json --required-depot Atlantis", "Atlantis"),
        ("solve problem.json --algorithm magic", "hybrid"),
        (
            "solve problem.json --algorithm paes --search-within 5%",
            "--search-within is not a parameter of paes",
        ),
        ("solve problem.json --population 5", "--population is not a parameter of hybrid"),
        ("solve problem.json --time-limit -1", "time_limit"),
        ("solve problem.json --max-extra-cost 3", "write 3%"),
        ("solve problem.json --plan 0", "from 1"),
        ("solve problem.json --plan 1 --max-extra-cost 1%", "not allowed with"),
        ("solve problem.json --time-lim 1", "unrecognized"),
        ("report problem.json", "lrp_rs.front"),
        ("evaluate problem.json --routes problem.json", "lrp_rs.front"),
        ("generate 0 2 --out made.json", "customers"),
        ("fly", "invalid choice"),
    ],
)
def test_bad_input_is_one_line(command, line, message):
    result = command(line)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert result.err.startswith("lrp-rs: error: ")
    assert message in result.err


def test_no_plan_has_its_own_exit_code(solve):
    result = solve("problem.json --max-route-time 0.001")
    assert (result.code, result.out) == (3, "")
    assert result.err.startswith("lrp-rs: error: the problem is proved infeasible")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--save missing/front.json", "does not exist"),
        ("--save problem.json", "is an input"),
        ("--out problem.json", "it is a file"),
        ("--out problem.json/results", "problem.json/results"),
        ("--out taken", "it is a folder"),
        ("--out results --today results/stops.csv", "is an input"),
    ],
)
def test_a_bad_output_is_found_before_the_search(solve, monkeypatch, flags, message):
    Path("taken/report.html").mkdir(parents=True)
    assert solve("problem.json --out results").code == 0
    monkeypatch.setattr(lrp_rs, "solve", lambda *_, **__: pytest.fail("the search began"))
    result = solve(f"problem.json {flags}")
    assert result.code == 2
    assert message in result.err


def test_a_full_disk_keeps_the_old_results_and_the_new_front(solve, monkeypatch, tmp_path):
    solve("problem.json --out results")
    before = {path: path.read_bytes() for path in Path("results").rglob("*.*")}
    # The second refuses the copy that would be kept beside the results.
    failures = [OSError(errno.ENOSPC, "No space left on device")] * 2

    def fsync(_):
        if failures:
            raise failures.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    result = solve("problem.json --out results --seed 9")
    assert result.code == 1
    assert result.err.endswith(".html: No space left on device\n")
    assert {path: path.read_bytes() for path in Path("results").rglob("*.*")} == before
    (kept,) = tmp_path.glob("lrp-rs-*/unfinished.json")
    assert str(kept) in result.err
    assert lrp_rs.load_front(kept).seed == 9


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.usefixtures("command")
def test_ctrl_c_still_writes_the_front_so_far():
    with subprocess.Popen(
        [*MODULE, "solve", "problem.json", "--time-limit=30", "--threads=1", "--progress", "--out=results"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        bar = b""
        while not re.search(rb"[1-9]%", bar) and process.poll() is None:
            bar += process.stderr.read1()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=20)
    assert process.returncode == 130
    assert b"the front so far" in err
    assert b"Traceback" not in err
    assert b"Extra cost" in out
    assert lrp_rs.load_front("results/front.json").seconds < 20
    assert Path("results/report.html").exists()


def test_version():
    result = subprocess.run([*MODULE, "--version"], capture_output=True, text=True, check=True)
    assert result.stdout == f"lrp-rs {lrp_rs.__version__}\n"


@pytest.mark.parametrize("name", ["", "solve", "report", "evaluate", "simulate", "generate", "study", "tune"])
def test_help(command, capsys, name):
    with pytest.raises(SystemExit) as stop:
        command(f"{name} --help")
    assert stop.value.code == 0
    assert capsys.readouterr().out.startswith(f"usage: lrp-rs {name}")
