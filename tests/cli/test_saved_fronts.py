"""`report`, `evaluate`, `simulate` and `generate`."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import lrp_rs


@pytest.fixture
def front(solve):
    assert solve("problem.json --out results").code == 0
    return lrp_rs.load_front("results/front.json")


def test_report_repeats_the_files_of_solve(front, command):
    assert command("report results/front.json --out again").code == 0
    for path in Path("results").rglob("*.*"):
        assert path.read_bytes() == Path("again", *path.parts[1:]).read_bytes()
    assert f"has {len(front)} plans" in command("report results/front.json --plan 999").err


def test_report_spares_the_results_of_another_front(front, command):
    front.save("results/other.json")
    assert "choose a folder with --out" in command("report results/other.json").err


def test_a_chosen_plans_sheet_evaluates_to_that_plan(front, command):
    assert command("report results/front.json --plan 2").code == 0
    scored = command("evaluate results/front.json --routes results/stops.csv --json").json
    assert (scored["cost"], scored["imbalance"], scored["feasible"]) == (*front.objectives[1], True)
    shutil.copy("results/stops.csv", "today.csv")
    result = command("report results/front.json --today today.csv --plan 2")
    assert "Compared with today's routes it costs the same" in result.out


def test_evaluate_lists_broken_rules(command):
    Path("routes.json").write_text("[[0, 3, 4]]")
    plan = lrp_rs.evaluate(lrp_rs.read("problem.json"), [[0, 3, 4]])
    result = command("evaluate problem.json --routes routes.json")
    assert f"Cost {plan.cost:,.2f}" in result.out
    assert plan.violations[0] in result.out


def test_evaluate_reads_a_vrplib_solution(command):
    command("generate 3 1 --out small.json")
    Path("best.sol").write_text("Route #1: 3 1\nRoute #2: 2\nCost 10\n")
    scored = command("evaluate small.json --routes best.sol --json").json
    assert [route["stops"] for route in scored["routes"]] == [[3, 1], [2]]
    assert "names no depots" in command("evaluate problem.json --routes best.sol").err
    Path("best.sol").write_text("Route #1: 3 1\nRoute #2: two\n")
    assert "line 2" in command("evaluate small.json --routes best.sol").err


def test_simulate_gives_the_percentiles_of_the_python_call(front, command):
    found = command(
        "simulate results/front.json --noise 30% --samples 101 --seed 2 --json --out results"
    ).json
    simulation = lrp_rs.simulate(front.problem, front, noise=0.3, samples=101, seed=2)
    assert [plan["imbalance_median"] for plan in found["plans"]] == np.median(
        simulation.imbalance, axis=1
    ).tolist()
    assert [plan["longest_p95"] for plan in found["plans"]] == np.sort(simulation.longest)[:, 95].tolist()
    assert str(Path("results/simulation.csv")) in found["files"]


def test_simulate_replays_given_scenarios(front, command):
    np.save("days.npy", [front.problem.travel_time] * 2)
    found = command("simulate results/front.json --scenarios days.npy --json").json
    assert [plan["imbalance_p95"] for plan in found["plans"]] == pytest.approx(front.objectives[:, 1])
    assert "cannot go with" in command("simulate results/front.json --scenarios days.npy --seed 1").err
    Path("cut.npy").write_bytes(Path("days.npy").read_bytes()[:200])
    for name in ("cut.npy", "problem.json", "missing.npy"):
        assert command(f"simulate results/front.json --scenarios {name}").err.startswith(
            f"lrp-rs: error: {name}"
        )


@pytest.mark.usefixtures("front")
def test_simulate_draws_a_plot(command):
    pytest.importorskip("matplotlib")
    assert "Typical day" in command("simulate results/front.json --samples 20 --plot traffic.png").out
    assert Path("traffic.png").read_bytes().startswith(b"\x89PNG")


def test_generate_saves_what_python_generates(command):
    assert (
        command(
            "generate 30 4 --seed 7 --layout clustered --max-depots 2 --vehicle-types 3 --out made.json"
        ).code
        == 0
    )
    assert lrp_rs.read("made.json") == lrp_rs.generate(
        30, 4, seed=7, layout="clustered", max_depots=2, vehicle_types=3
    )


def sites(names, ids=None):
    """A depot and customers on a line, each as far out as its name's first letter is in the alphabet."""
    return lrp_rs.Problem(
        demand=[1] * len(names),
        opening_cost=[1],
        vehicle_capacity=9,
        coordinates=[[0, 0], *([ord(name[0].upper()) - 64, 0] for name in names)],
        names=["Yard", *names],
        ids=ids,
        balance=None,
    )


@pytest.mark.parametrize(
    ("old_ids", "names", "new_ids", "served"),
    [
        (["D1", "", "", ""], ["B", "C", "E"], ["D1", "", "", ""], ["B", "C"]),
        (["", "1", "", "3"], ["E", "B", "c"], ["", "", "", "3"], ["B", "c"]),
        (["", "1", "2", "3"], ["C", "B", "A"], ["", "3", "2", "9"], ["B", "C"]),
        (["", "1", "2", "3"], ["C", "E"], ["", "7", "8"], ["C"]),
        (None, ["a", "b", "c"], None, ["a", "b", "c"]),
    ],
    ids=["ids of depots only", "some ids", "a namesake", "new ids", "renamed in place"],
)
def test_a_saved_fronts_stops_follow_their_ids_or_names(command, old_ids, names, new_ids, served):
    lrp_rs.solve(sites(["A", "B", "C"], old_ids), "exact").save("front.json")
    new = sites(names, new_ids)
    new.save("new.json")
    routes = command("evaluate new.json --routes front.json --json").json["routes"]
    assert sorted(new.names[stop] for route in routes for stop in route["stops"]) == served


def test_a_saved_front_of_other_customers_is_refused_unless_they_have_no_names(command):
    lrp_rs.solve(sites(["A", "B"]), "exact").save("front.json")
    sites(["C", "D"]).save("other.json")
    assert "front.json: none of its customers" in command("evaluate other.json --routes front.json").err
    sites(["C", "D"]).replace(names=None).save("other.json")
    assert command("evaluate other.json --routes front.json --json").json["feasible"]
