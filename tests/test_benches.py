"""The benchmarks' checker and measures, which every published figure rests on."""

import subprocess
import sys

import numpy as np
import pytest

import lrp_rs
import oracle
from manual import PAGES, ROOT

sys.path.append(str(ROOT))
from benches import generated, jobs, scoring, suites, tables  # noqa: F401
from benches.suite import SUITES


@pytest.mark.parametrize("rule", ["plain", "windows", "open_routes", "trips", "pickups"])
def test_a_long_trip_has_a_detour_just_where_driving_every_order_shows_one(rule, monkeypatch):
    case = generated.under_rule(rule, 40) | {"balance": None, "distance_rounding": "nearest"}
    problem, random = jobs.problem_of(case), np.random.default_rng(0)
    routes = lrp_rs.solve(problem, iterations=2000, threads=1)[0].to_lists()
    for route in routes * 6:
        first, last = np.sort(random.integers(1, len(route) + 1, 2))
        routes.append(route[:first] + route[first:last][::-1] + route[last:])
    quick = [oracle.legal_route(oracle.with_travel(case), route) for route in routes]
    monkeypatch.setattr(oracle, "SHORT_TRIP", 99)
    matrices = dict.fromkeys(("distance", "travel_time"), problem.distance)
    assert quick == [oracle.legal_route(case | matrices, route) for route in routes]
    assert None in quick and any(quick)


def test_a_false_claim_is_caught():
    case = generated.plain(20)
    run = jobs.solve(case, None, iterations=2000, threads=1)
    np.testing.assert_allclose(scoring.checked_points({"case": case}, run), run["claimed"])
    with pytest.raises(scoring.FalseClaim, match="not those of the routes"):
        scoring.checked_points({"case": case}, run | {"claimed": run["claimed"] * 0.999})
    with pytest.raises(scoring.FalseClaim, match="breaks a rule"):
        scoring.checked_points({"case": case | {"vehicle_capacity": 50}}, run)


def test_the_gap_of_a_front_has_no_cap_and_counts_missed_levels():
    best = np.array([[100.0, 50], [110, 1]])
    assert scoring.front_gap(best * [1.01, 1], best) == pytest.approx(1)
    assert scoring.front_gap(best * [7, 1], best) == pytest.approx(600)
    assert scoring.front_gap(best[:1], best) == pytest.approx(10 * 19 / 20)
    assert scoring.front_gap(best[:0], best) == np.inf


def test_every_table_of_the_manual_has_a_suite():
    lines = (line for page in PAGES for line in page.read_text(encoding="utf-8").splitlines())
    assert {line.split()[2] for line in lines if line.startswith("<!-- suite ")} <= SUITES.keys()


@pytest.mark.skipif(sys.platform != "linux", reason="the runner reads /proc")
def test_the_runner_measures_two_builds():
    build, flags = f"{lrp_rs.__path__[0]}/..", ["--only", "one address: 0", "--seconds=0.2", "--threads=1"]
    command = [
        sys.executable,
        "-m",
        "benches",
        "shapes",
        f"--this=this={build}",
        f"--beside=other={build}",
        *flags,
    ]
    printed = subprocess.check_output(command, cwd=ROOT, text=True)
    assert all(f"| 300 orders at one address | {side} | 1 |" in printed for side in ("this", "other"))


def test_writing_a_table_changes_nothing_else(tmp_path):
    page, form = tmp_path / "page.md", "<!-- suite {} -->\n{}<!-- end of suite -->\n"
    page.write_text(form.format("one", "") + "Text.\n" + form.format("two", ""))
    for table in ("old", "new"):
        tables.write(page, "one", table)
        assert page.read_text() == form.format("one", f"\n{table}\n\n") + "Text.\n" + form.format("two", "")
