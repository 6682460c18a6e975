"""What a new user does first, run on a fresh install with no extras. It writes into the current folder."""

import json
import subprocess
import sys
import sysconfig
from pathlib import Path

import lrp_rs

CHECKOUT = Path(__file__).resolve().parents[1]
INSTALLED = Path(lrp_rs.__file__).resolve().parent
COMMAND = Path(sysconfig.get_path("scripts")) / "lrp-rs"


def command(*arguments):
    return subprocess.run([COMMAND, *arguments], stdout=subprocess.PIPE, text=True, check=True).stdout


def check_files():
    assert INSTALLED.is_relative_to(Path(sys.prefix).resolve()), f"lrp_rs came from {INSTALLED}"
    source, instances = CHECKOUT / "python" / "lrp_rs", CHECKOUT / "instances"
    for file in (source / "py.typed", source / "_core.pyi", *source.glob("report/page/*")):
        assert (INSTALLED / file.relative_to(source)).is_file(), f"{file.name} is not installed"
    for file in (*instances.glob("*.json"), *instances.glob("example/*.csv")):
        shipped = lrp_rs.instance_path(file.relative_to(instances).as_posix())
        assert shipped.is_relative_to(INSTALLED), f"{shipped} is outside the package"
        assert shipped.read_bytes() == file.read_bytes(), f"{shipped} differs from {file}"


def check_solving():
    small = lrp_rs.read(lrp_rs.instance_path("paper-8x2"))
    assert lrp_rs.solve(small, "exact").proven
    assert json.loads(command("solve", "paper-50x5", "--algorithm=nsga2", "--json"))
    try:
        lrp_rs.solve(small, "milp")
    except lrp_rs.MissingExtraError as error:
        assert "lrp_rs[milp]" in str(error)
    else:
        raise AssertionError("the environment is not clean: it has the extra milp")


def check_report():
    tables = [f"--{name}={lrp_rs.instance_path(f'example/{name}.csv')}" for name in ("customers", "depots")]
    rules = ["--vehicle-capacity=1200", "--vehicle-cost=90", "--speed=40"]
    print(command("solve", *tables, *rules, "--iterations=20000", "--out=results"))
    front = lrp_rs.load_front("results/front.json")
    assert len(front) > 1
    assert front.problem.names[-1] in Path("results/report.html").read_text(encoding="utf-8")


def check_workbook():
    command("template", "plan.xlsx")
    command("solve", "plan.xlsx", "--iterations=5000", "--plan=1", "--out=fleet")
    plan = lrp_rs.load_front("fleet/front.json").cheapest()
    assert len(set(plan.vehicles)) > 1
    assert lrp_rs.report.read_routes(plan.problem, "fleet/report.xlsx") == plan.to_lists()
    assert "01632 960" in Path("fleet/drivers.html").read_text(encoding="utf-8")


def check_days():
    command("days", "paper-12x2", "--sample=3", "--iterations=3000", "--out=days")
    assert len(lrp_rs.load_choices("days/choices.json").cheapest().plans) == 3
    assert Path("days/days.html").is_file()


def check_roads_name_their_extra():
    Path("town.osm").write_text('<osm version="0.6"/>')
    try:
        lrp_rs.Roads("town.osm")
    except lrp_rs.MissingExtraError as error:
        assert "lrp_rs[roads]" in str(error)
        assert ("OSRM server" in str(error)) == (sys.version_info < (3, 12))
    else:
        raise AssertionError("the environment is not clean: it has the extra roads")


if __name__ == "__main__":
    check_files()
    check_solving()
    check_report()
    check_workbook()
    check_days()
    check_roads_name_their_extra()
