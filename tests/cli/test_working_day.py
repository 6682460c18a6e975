"""The commands with a fleet, with a late order, and with no plan."""

import json
from pathlib import Path

import pytest

import lrp_rs

FLEET = [
    lrp_rs.VehicleType(name="van", capacity=60, count=2, time_cost=1, max_trips=2, reload_time=5),
    lrp_rs.VehicleType(name="truck", capacity=120, fixed_cost=90, regular_time=100, overtime_cost=2),
]


@pytest.fixture
def problem(command):
    problem = lrp_rs.read("problem.json").replace(fleet=FLEET, names=[f"Place {node}" for node in range(23)])
    problem.save("fleet.json")
    return problem


def test_the_json_of_a_fleet_scores_as_it_says(problem, solve, command):
    found = solve("fleet.json --json --out results --plan 1").json["plans"][0]
    plan = lrp_rs.evaluate(problem, found["routes"], vehicles=found["vehicle_types"])
    assert (found["cost"], found["time_cost"], found["vehicles"]) == (
        plan.cost,
        plan.time_cost,
        len(plan.routes),
    )
    assert sum(found["fleet"].values()) == len(plan.routes)
    Path("pairs.json").write_text(json.dumps(list(zip(found["vehicle_types"], found["routes"], strict=True))))
    for name in ("results/report.xlsx", "pairs.json"):
        scored = command(f"evaluate fleet.json --routes {name} --json").json
        assert (scored["cost"], [route["vehicle"] for route in scored["routes"]]) == (
            plan.cost,
            list(plan.vehicles),
        )
    text = command("evaluate fleet.json --routes results/stops.csv").out
    assert f"overtime {plan.overtime_cost:,.2f}" in text
    assert "Vehicle type" in text
    again = command("report results/front.json --today results/stops.csv --plan 1 --out again").out
    assert "Compared with today's routes it costs the same" in again
    assert "Types" in again


@pytest.mark.usefixtures("problem")
def test_simulate_gives_the_cost_of_overtime(solve, command):
    solve("fleet.json --save front.json")
    front = lrp_rs.load_front("front.json")
    simulation = lrp_rs.simulate(front.problem, front, samples=50)
    found = command("simulate front.json --samples 50 --json").json["plans"]
    assert [plan["overtime_cost_mean"] for plan in found] == pytest.approx(
        simulation.overtime_cost.mean(axis=1)
    )
    assert simulation.overtime_cost.any()
    text = command("simulate front.json --samples 50 --plan 1 --out results").out
    assert f"{simulation.cost[0].mean():,.2f}" in text
    assert "Cost of overtime" in Path("results/report.html").read_text(encoding="utf-8")


def test_a_vrplib_solution_numbers_the_fleets_vehicles(command):
    lrp_rs.generate(3, 1, fleet=FLEET).save("small.json")
    Path("best.sol").write_text("Route #1:\nRoute #2: 3\nRoute #3: 1 2\n")
    routes = command("evaluate small.json --routes best.sol --json").json["routes"]
    assert [(route["vehicle"], route["stops"]) for route in routes] == [(0, [3]), (1, [1, 2])]


@pytest.mark.parametrize("file", ["front.json", "report.xlsx"])
def test_this_mornings_plan_takes_a_late_order_that_shifts_the_rows(problem, solve, command, file):
    def without(customer):
        kept = [node for node in range(23) if node != customer]
        return problem.replace(
            demand=problem.demand[[node - 3 for node in kept[3:]]],
            coordinates=problem.coordinates[kept],
            names=[problem.names[node] for node in kept],
            travel_time=None,
            service_time=0,
            balance=None,
        )

    without(3).save("morning.json")
    problem.replace(balance=None).save("noon.json")
    morning = solve("morning.json --out morning --json").json["plans"][0]["routes"]
    kept = command(f"evaluate noon.json --routes morning/{file} --json").json["routes"]
    assert [route["stops"] for route in kept] == [
        [node + 1 for node in route if node >= 3] for route in morning
    ]
    noon = solve(f"noon.json --start morning/{file} --json").json["plans"][0]["routes"]
    assert sorted(node for route in noon for node in route if node >= 3) == list(range(3, 23))
    without(9).save("cancelled.json")
    assert "no longer customers: Place 9" in solve("cancelled.json --start morning/front.json").err


def test_no_plan_is_explained_and_its_closest_is_drawn(solve):
    flags = "problem.json --vehicle-capacity 999 --max-routes 2 --max-route-time 200"
    assert "Add --out" in solve(flags).err
    result = solve(f"{flags} --out results --json")
    assert result.code == 3
    found = json.loads(result.out)
    assert found["error"].splitlines()[0] in result.err
    assert found["closest"]["violations"]
    assert found["files"] == [str(path) for path in Path("results").glob("[!.]*")]
    assert "These routes break the rules" in Path("results/report.html").read_text(encoding="utf-8")


def test_the_template_gives_a_mixed_fleet_whose_workbook_can_be_locked(command, solve):
    assert command("template").code == 0
    found = solve("template.xlsx --out results --plan 1 --json").json["plans"][0]
    assert len(found["fleet"]) > 1
    locked = solve("template.xlsx --locked-routes results/report.xlsx --json").json["plans"][0]
    assert sorted(locked["routes"]) == sorted(found["routes"])
    assert "Phone" in Path("results/drivers.html").read_text(encoding="utf-8")


def test_a_folder_is_solved_and_its_tables_are_spared(solve):
    Path("tables").mkdir()
    Path("tables/stops.csv").write_text("name,x,y,demand\nMill,300,400,1\n")
    Path("tables/depots.csv").write_text("name,x,y\nYard,0,0\n")
    for _ in range(2):
        found = solve("tables --vehicle-capacity 1 --out tables/results --json").json
        assert found["plans"][0]["cost"] == 1000
    refused = solve("tables --vehicle-capacity 1 --out tables")
    assert (refused.code, "holds the input" in refused.err) == (2, True)
