"""`lrp-rs study` and `lrp-rs tune`, and the reports that they write."""

import csv
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import lrp_rs
from lrp_rs.cli import main
from lrp_rs.cli._study_flags import parse_algorithm
from lrp_rs.study import _paper, compare, load, paper_problems, write_report
from lrp_rs.study._claims import Claim, verdict

SMALL = str(lrp_rs.instance_path("paper-12x2"))


def table(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_papers_study_writes_every_table_and_figure(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(_paper, "_TUNING_SEEDS", range(1000, 1002))
    files = ["paper-6x2", "paper-10x2", SMALL]
    flags = ["--seeds", "3", "--tuned", "--algorithm", "paes:grids=2", "--out", str(tmp_path)]
    assert main(["study", "--paper", *files, *flags]) == 0
    printed, page = capsys.readouterr(), (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "PAES is fastest" in printed.out
    assert "24/24" in printed.err
    for number in range(4, 16):
        assert f"Table {number}. " in page
        assert f"Figure {number}. " in page
        assert b"<svg" in (tmp_path / "figures" / f"figure-{number:02}.svg").read_bytes()

    def numbered(number):
        return table(tmp_path / "tables" / f"table-{number:02}.csv")

    assert numbered(4)[0]["Note"] == "Proved complete"
    assert float(numbered(4)[0]["Least cost"]) <= float(numbered(5)[0]["Least cost"]) + 1e-6
    runs = [*map(numbered, (11, 12, 13)), table(tmp_path / "tables" / "large-a4.csv")]
    f = stats.f_oneway(*([float(row["MID"]) for row in rows[:3]] for rows in runs)).statistic
    assert {row["Indicator"]: float(row["F"]) for row in numbered(14)}["MID"] == pytest.approx(f)
    used = load(tmp_path / "comparison").algorithms
    assert {row["Algorithm"] for row in numbered(3)} == {"nsga2", "paes", "pesa"}
    assert all(
        getattr(used[row["Algorithm"]], row["Parameter"]) == float(row["Chosen"]) for row in numbered(3)
    )


def test_the_public_sources_give_the_instances_of_table_2(shared, referee):
    problems = list(paper_problems(shared / "benchmarks").values())
    cases = ["perl-6x2", "perl-8x2", "perl-10x2", "perl-12x2", "christofides-50x5", "tuzun-100x10"]
    for problem, case in zip(problems, map(referee.load, cases), strict=True):
        for keyword in ("coordinates", "demand", "opening_cost", "vehicle_capacity", "max_depots"):
            assert np.allclose(getattr(problem, keyword), case[keyword])
        assert problem.allow_detours
        assert not np.allclose(problem.travel_time, problem.travel_time.T)


@pytest.mark.parametrize(
    ("ours", "highest", "expected"),
    [
        ([20, 21, 22], True, "holds"),
        ([20, 21, 22], False, "does not hold: lower for low and high"),
        ([0, 1, 3], False, "not shown: level with low"),
        ([9, 10, 11], True, "not shown: level with high"),
        ([5], True, "too few runs found a plan"),
    ],
)
def test_a_conclusion_holds_only_when_significant(ours, highest, expected):
    groups = {"ours": ours, "low": [1, 2, 3], "high": [10, 11, 12]}
    assert verdict(Claim("", "ours", "", highest), groups) == expected


def test_study_saves_the_merged_front_of_the_problem_as_flagged(tmp_path):
    flags = ["--algorithm", "nsga2:population=10,mutation=0.5", "--seeds", "3", "--vehicle-cost", "77"]
    assert main(["study", SMALL, *flags, "--workers", "1", "--quiet", "--out", str(tmp_path)]) == 0
    problem, algorithm = lrp_rs.read(SMALL, vehicle_cost=77), lrp_rs.Nsga2(population=10, mutation=0.5)
    expected = lrp_rs.merge_fronts([lrp_rs.solve(problem, algorithm, seed=seed) for seed in range(3)])
    assert lrp_rs.load_front(tmp_path / "front-p1.json").objectives.tolist() == expected.objectives.tolist()


def test_tune_prints_the_levels_that_its_report_holds(tmp_path, capsys):
    flags = ["--levels", "generations=1,2,60", "--algorithm", "nsga2:population=10", "--seeds", "2"]
    assert main(["tune", SMALL, *flags, "--workers", "1", "--out", str(tmp_path)]) == 0
    assert "nsga2:population=10,generations=60" in capsys.readouterr().out
    assert table(tmp_path / "tables" / "main-effects.csv")[0]["Chosen"] == "60"
    assert "The response y is IGD+" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_chosen_line_can_be_pasted_back(tmp_path, capsys):
    flags = ["--algorithm", "hybrid", "--levels", "front_size=2,3,4", "--seeds", "1", "--time-limit", "0.02"]
    assert main(["tune", SMALL, *flags, "--workers", "1", "--out", str(tmp_path)]) == 0
    chosen = capsys.readouterr().out.partition("Chosen: ")[2].splitlines()[0]
    assert parse_algorithm(chosen) in [lrp_rs.Hybrid(front_size=size) for size in (2, 3, 4)]


def test_names_stay_text_in_the_page_and_the_tables(problems, tmp_path):
    algorithms = {"=1+1": "paes", r"$\oops$ <b>": "pesa"}
    result = compare({"</h2><script>": problems["north"]}, algorithms, seeds=1, iterations=2, workers=1)
    page = write_report(result, tmp_path).read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "<b>" not in page
    assert "&lt;/h2&gt;&lt;script&gt;" in page
    assert table(tmp_path / "tables" / "p1-means.csv")[0]["Algorithm"] == "'=1+1"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["study"], "problem files, or --paper"),
        (["study", SMALL, "--tuned"], "--tuned needs --paper"),
        (["study", SMALL, "--algorithm", "nsga2:size=3"], "no parameter 'size'"),
        (["study", SMALL, "--algorithm", "nsga2:population=many"], "population"),
        (["study", SMALL, "--scheduler", "nonsense://"], "no Dask scheduler"),
        (["study", "--paper", "."], "no file named Perl83Cli12x2"),
        (["study", "--paper", SMALL], "not a folder"),
        (["study", "--paper", "--seeds", "1"], "at least 2 seeds"),
        (["study", "--paper", "--algorithm", "paes"], "already"),
        (["study", "--paper", "--iterations", "5"], "--iterations"),
        (["tune", SMALL, "--levels", "population"], "NAME=VALUE"),
    ],
)
def test_bad_commands_are_refused_in_one_line(arguments, message, tmp_path, monkeypatch, capsys):
    if "--scheduler" in arguments:
        pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path)
    assert main(arguments) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not list(tmp_path.iterdir())


def test_without_the_extras_comparing_works_and_the_rest_names_them(tmp_path):
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["scipy", "matplotlib", "dask", "distributed"]))
import lrp_rs, lrp_rs.cli
front = lrp_rs.study.compare(lrp_rs.read({SMALL!r}), seeds=1, iterations=1, workers=1).front()
assert lrp_rs.cli.main(["study", "--paper"]) != 0
lrp_rs.plot.front(front)
"""
    errors = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path
    ).stderr
    assert "[study]" in errors.splitlines()[0]
    assert "[plot]" in errors.splitlines()[-1]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["report.html", "runs.csv", "front-p1.json", "tables/p1-means.csv"])
def test_a_study_spares_a_file_that_is_not_its_own(name, tmp_path, capsys):
    command = ["study", "paper-6x2", "--algorithm=paes", "--seeds=1", "--workers=1", f"--out={tmp_path}"]
    (tmp_path / "tables").mkdir()
    for file in (name, "tables/notes.csv"):
        (tmp_path / file).write_text("mine")
    assert main(command) != 0
    assert name in capsys.readouterr().err
    assert ((tmp_path / name).read_text(), (tmp_path / "runs").exists()) == ("mine", False)
    assert main([*command, "--overwrite"]) == main(command) == 0
    assert (tmp_path / "tables/notes.csv").read_text() == "mine"
