"""`init`, and the commands that take a project file."""

import json
import shutil
from pathlib import Path

import pytest

import lrp_rs

SITES = "Name,Type,Lat,Lon,Rent per month,Address\n"
SITES += "Yard,Depot,48,11,2500,\nMill,Shop,48.1,11,,1 Row\nQuay,Shop,48,11.1,,2 Row\n"
ORDERS = "Name,Date,Weight (kg),Service time\n"
ORDERS += "Mill,2026-03-02,600,600\nMill,2026-03-03,700,900\nQuay,2026-03-03,50,300\n"


@pytest.fixture
def plan(command):
    Path("plan").mkdir()
    Path("plan/customers.csv").write_text(SITES)
    Path("plan/orders.csv").write_text(ORDERS)
    return Path("plan/lrp.toml")


def test_a_planner_answers_the_questions_that_inspect_and_the_error_also_ask(command, plan):
    (doubt,) = json.loads(command("inspect plan --vehicle-capacity 900 --json").out)["doubts"]
    setting = {"column": "Service time", "unit": "s"}
    assert doubt["readings"][0] == {
        "reading": "these are seconds",
        "key": "orders.columns.service_time",
        "value": setting,
    }
    line = 'service_time = { column = "Service time", unit = "s" }'
    assert line in command("days plan --vehicle-capacity 900").err
    assert "1 open point" in command("init plan --vehicle-capacity 900").out
    assert command("inspect plan").code == 2
    plan.write_text(
        plan.read_text().replace(f"# {line}", line).replace('service_time = "Service time"\n', "")
    )
    days = lrp_rs.read_project("plan", days=True)
    assert [(p.service_time.tolist(), p.opening_cost.tolist()) for p in days.values()] == [
        ([10], [120]),
        ([15, 5], [120]),
    ]
    assert days["2026-03-02"].details["Address"] == ("", "1 Row")
    assert command(f"solve {plan} --day 2026-03-03 --iterations 50 --threads 1").code == 0


def test_a_flag_may_give_an_entry_and_inspect_checks_each_day(command, plan):
    flags = """--column 'service_time={column="Service time", unit="s"}' --vehicle-capacity"""
    result = command(f"inspect plan {flags} 900 --json")
    assert [(day, totals["customers"]) for day, totals in result.json["days"].items()] == [
        ("2026-03-02", 1),
        ("2026-03-03", 2),
    ]
    (fault,) = json.loads(command(f"inspect plan {flags} 650 --json").out)["faults"]
    assert "on 2026-03-03, 'Mill' needs 700 kg" in fault


def test_the_file_is_not_replaced_unasked(command, plan):
    plan.write_text("# mine\n")
    assert ("--overwrite" in command("init plan").err, plan.read_text()) == (True, "# mine\n")
    assert (command("init plan --overwrite").code, "[customers]" in plan.read_text()) == (0, True)


def test_what_init_writes_reads_as_the_guess_does(command):
    command("template plan.xlsx")
    Path("elsewhere").mkdir()
    assert command("init plan.xlsx --max-depots 2 --max-stops 9 --out elsewhere/plan.toml").code == 0
    guessed = lrp_rs.read_folder("plan.xlsx", max_depots=2, every_vehicle={"max_stops": 9})
    written = lrp_rs.read_project("elsewhere/plan.toml")
    assert (written, written.ids, written.details) == (guessed, guessed.ids, guessed.details)


def test_files_that_the_guess_cannot_place_are_listed_with_their_headers(command):
    Path("points.csv").write_text("Ref,N,E,Figure\nYard,48,11,450\nMill,48.1,11,5\nQuay,48,11.1,7\n")
    assert command("init .").code == 0
    assert "points.csv has the columns 'Ref', 'N', 'E', 'Figure'" in Path("lrp.toml").read_text()


def test_shared_projects_without_their_mappings(command, shared):
    """The reading is refused, or names in its notes whatever the mapping would have read."""
    for case in sorted((shared / "projects").iterdir()):
        folder = Path(
            shutil.copytree(case, case.name, ignore=shutil.ignore_patterns("lrp.toml", "case.json"))
        )
        folder.chmod(0o755)
        inspected = command(f"inspect {folder} --vehicle-capacity 900 --json")
        assert inspected.code == 2 or any("not read" in line for line in inspected.json["read"]), case.name
        assert command(f"init {folder}").code == 0, case.name
        assert "bad TOML" not in command(f"inspect {folder}").out, case.name
