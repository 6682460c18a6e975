"""Gives vehicles from a table to a problem that did not come from tables."""

from __future__ import annotations

from ..._model.problem import Problem
from ..._model.units import SECONDS
from ..cells._sources import Sources
from ..tables._columns import Columns
from ..tables._faults import Faults
from ..tables._fleet import Fleet
from ..tables._loads import Measures
from ..tables._naming import Finder
from ..tables._opening import Opener
from ..tables._records import Records
from ..tables._request import Request
from ..tables._table import Table
from ..tables._unused import check_ignored
from ..tables._windows import read_windows


def with_fleet_table(problem: Problem, request: Request) -> Problem:
    """Values with a unit are converted to the problem's."""
    faults, note = Faults(), request.on_note or (lambda _: None)
    records = Opener(request, Sources(request.encoding, dict(request.sheets or {})), faults, note).fleet()
    fleet = Fleet(records, request, note)
    shifts = read_windows([records], request)[0].get("fleet")
    times = [*fleet.times().values(), *([shifts.measured()] if shifts else [])]
    if problem.time_unit is None and (timed := next((time for time in times if time.unit), None)):
        faults.add(
            f"{timed.source}: it has a unit, but the problem's times have none; give time_unit (--time-unit)"
        )
    goods = _loads_of(problem, faults)
    capacity = Measures(goods, records, 1, needed=True).vehicle_capacity(records)
    names = [problem.name_of(depot) for depot in range(problem.num_depots)]
    depots = Finder([names, (problem.ids or ())[: len(names)], list(map(str, range(len(names))))], "depot")
    has_own_times = problem._given["travel_time"] is not None
    units = {"time_unit": problem.time_unit, "distance_unit": problem.distance_unit}
    hours = shifts.measured().to(problem.time_unit, SECONDS) if shifts else None
    types = fleet.types(units | {"speed": None if has_own_times else problem.speed}, capacity, hours, depots)
    check_ignored(records, {}, request)
    note(records.summary())
    faults.raise_any()
    return problem.replace(fleet=types)


def _loads_of(problem: Problem, faults: Faults) -> Records:
    """The problem's load measures as the header of a table, against which capacities are matched."""
    count = problem.num_measures
    names = problem.load_names or ([str(measure + 1) for measure in range(count)] if count > 1 else [""])
    units = problem.load_units or [None] * count
    header = [
        f"demand {name}".strip() + (f" ({unit})" if unit else "")
        for name, unit in zip(names, units, strict=True)
    ]
    table = Table("the problem", header, [["0"] * count], [1], None)
    return Records(
        table, "customers", Columns({"demand": header}).candidates(table, "customers"), None, faults
    )
