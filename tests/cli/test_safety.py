"""No command writes over somebody's file, forgets a choice, or loses a search."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import lrp_rs

QUICK = "problem.json --iterations 200 --threads 1"
FORMAT_2 = Path(__file__).parents[1] / "fixtures" / "format2" / "front.json"
# The first copy is kept at once, so that a test need not wait for it.
EAGER = "import sys; from lrp_rs.cli import _keeping, main; _keeping._FIRST_SECONDS = 0.2; sys.exit(main())"
posix = pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")


def contents(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*.*")}


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (f"solve {QUICK} --out results", "results/stops.csv"),
        (f"solve {QUICK} --out results", "results/drivers/vehicle-1.html"),
        (f"solve {QUICK} --save mine.json", "mine.json"),
        (f"days {QUICK} --sample 2 --out results", "results/days.csv"),
        (f"days {QUICK} --sample 2 --save mine.json", "mine.json"),
        ("report front.json", "stops.csv"),
        ("simulate front.json --samples 9 --out results", "results/simulation.csv"),
        ("simulate front.json --samples 9 --plot logo.svg", "logo.svg"),
        ("generate 5 2 --out mine.json", "mine.json"),
        ("solve paper-6x2 --write-milp model.lp", "model.lp"),
    ],
)
def test_only_a_commands_own_unchanged_file_is_replaced(command, monkeypatch, line, name):
    for ending, extra in ((".svg", "matplotlib"), (".lp", "highspy")):
        if name.endswith(ending):
            pytest.importorskip(extra)
    command(f"solve {QUICK} --save front.json")
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)

    def is_refused():
        before = contents()
        with monkeypatch.context() as patch:
            for search in ("solve", "solve_days", "simulate"):
                patch.setattr(lrp_rs, search, lambda *_, **__: pytest.fail("the search began"))
            result = command(line)
        return (
            result.code == 2 and re.search(f"{path.name}.*--overwrite", result.err) and contents() == before
        )

    path.write_text("mine")
    assert is_refused()
    assert [command(each).code for each in (f"{line} --overwrite", line)] == [0, 0]
    path.write_bytes(path.read_bytes() + b" ")
    assert is_refused()


def test_report_and_simulate_change_only_what_their_flags_name(command, solve):
    solve("problem.json --out first")
    solve("problem.json --out results --plan 1 --title Spring --today first/stops.csv")
    sheets = {name: Path("results", name).read_bytes() for name in ("stops.csv", "front.csv", "drivers.html")}
    assert command("simulate results/front.json --samples 9 --out results").code == 0
    assert {name: Path("results", name).read_bytes() for name in sheets} == sheets
    before = contents("results")
    assert command("report results/front.json --json").json["chosen"] == 1
    lrp_rs.report.write_report(lrp_rs.load_front("results/front.json"), "results")
    assert contents("results") == before
    assert command("report results/front.json --title Autumn").code == 0
    changed = {path.suffix for path, content in contents("results").items() if content != before[path]}
    assert changed == {".html", ".json", ".xlsx"}
    assert (
        command("report results/front.json --forget today --forget simulation --json").json["today"] is None
    )
    assert not Path("results/simulation.csv").exists()


def test_a_front_that_is_saved_alone_remembers_too(command, solve):
    solve("problem.json --save front.json --plan 1 --title Spring")
    assert command("report front.json --json").json["chosen"] == 1
    assert "Spring" in Path("report.html").read_text(encoding="utf-8")


def test_an_older_front_is_reported_and_left_as_it_is(command):
    shutil.copy(FORMAT_2, "front.json")
    result = command("report front.json")
    assert (result.code, "stays as it is" in result.err, Path("stops.csv").exists()) == (0, True, True)
    assert Path("front.json").read_bytes() == FORMAT_2.read_bytes()


@pytest.mark.parametrize("member", ["plan", "title", "today", "simulation", "roads"])
def test_a_damaged_memory_is_one_error(command, solve, member):
    solve("problem.json --save front.json")
    text = Path("front.json").read_text()
    Path("front.json").write_text(re.sub(rf'(?<=[{{,])"{member}":[^,}}]*', f'"{member}":[0]', text))
    result = command("report front.json --out results")
    assert (result.code, 'front.json: the saved front\'s "report" is damaged' in result.err) == (2, True)


@pytest.mark.parametrize("line", [f"solve {QUICK}", f"days {QUICK} --sample 2"])
def test_notes_stand_on_the_page_and_in_the_json(command, line):
    lrp_rs.read("problem.json", notes=["Pallets were counted as 9 kg."]).save("problem.json")
    found = command(f"{line} --out results --json").json
    assert found["notes"] == ["Pallets were counted as 9 kg."]
    assert found["notes"][0] in Path(found["files"][0]).read_text(encoding="utf-8")


def ended(line, number):
    """The exit code of a long run that gets the signal once it has kept a copy."""
    arguments = f"{line} --time-limit 60 --threads 1 --out results".split()
    with subprocess.Popen([sys.executable, "-c", EAGER, *arguments], stdout=subprocess.DEVNULL) as process:
        while not Path("results/unfinished.json").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
        process.send_signal(number)
        return process.wait(30)


@posix
@pytest.mark.usefixtures("command")
@pytest.mark.parametrize(
    ("line", "name", "load", "path"),
    [
        ("solve problem.json", "SIGTERM", lrp_rs.load_front, "front.json"),
        ("solve problem.json", "SIGHUP", lrp_rs.load_front, "front.json"),
        ("days problem.json --sample 2", "SIGTERM", lrp_rs.load_choices, "choices.json"),
    ],
)
def test_a_command_that_is_told_to_end_writes_its_results(line, name, load, path):
    number = getattr(signal, name)
    inherited = signal.signal(number, signal.SIG_DFL)
    try:
        assert ended(line, number) == 128 + number
    finally:
        signal.signal(number, inherited)
    assert load(f"results/{path}").seconds < 50
    assert not Path("results/unfinished.json").exists()


@posix
def test_a_killed_search_goes_on_from_its_copy(command):
    assert ended("solve problem.json", signal.SIGKILL) == -signal.SIGKILL
    kept = lrp_rs.load_front("results/unfinished.json")
    found = command("solve problem.json --iterations 1 --start results/unfinished.json --out results --json")
    assert found.json["plans"][0]["cost"] <= kept[0].cost * (1 + 1e-9)
    assert not Path("results/unfinished.json").exists()
