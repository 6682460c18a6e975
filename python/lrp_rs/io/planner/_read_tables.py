"""Makes problems from a planner's tables of customers, depots, orders and vehicles."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from ..._model.problem import Problem
from ..cells._sources import Sources
from ..tables._request import Request
from ._reading import Reading


def read_tables(
    customers: object,
    depots: object = None,
    *,
    distance: object = None,
    travel_time: object = None,
    columns: Mapping[str, str | Sequence[str] | None] | None = None,
    sheets: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    on_note: Callable[[str], object] | None = None,
    orders: object = None,
    fleet: object = None,
    roads: object = None,
    locked_routes: object = None,
    every_vehicle: Mapping[str, Any] | None = None,
    day: object = None,
    day_start: str | None = None,
    hidden_rows: str | None = None,
    accept: Collection[str] = (),
    show: Collection[str] = (),
    **keywords: Any,
) -> Problem:
    """The problem in a table of customers and a table of possible depots.

    Args:
        customers: A CSV, TSV, XLSX, XLS or ODS file, a pandas or polars frame, or a dict of columns.
        depots: The same; by default another sheet of the customers' workbook, or marked rows of their table.
        distance: A matrix: any of the above, a .npy file, a routing service's response or an array. Labels
            are matched to the sites' names or ids. Without any, the order is depots, then customers.
        travel_time: The same, for times.
        columns: Headers that are not understood, as `{"demand": "Drums"}`. None ignores a role, and
            `{"ignore": [...]}` some columns.
        sheets: The sheet for "customers", "depots", "orders", "fleet", "locked_routes", "distance" or
            "travel_time", where it is not evident.
        encoding: The encoding of text files, where it is not evident.
        decimal: "." or ",", for numbers such as 1.250 where nothing else shows the decimal mark.
        date_order: "dmy" or "mdy", for dates such as 01/02/2025 where nothing else shows it.
        on_note: Called with each line of an account of what was read as what; `print` shows it.
        orders: A table that names customers. A customer's orders are added up, and one with none is left out.
        fleet: A table with a row for each vehicle or type, or a list of `VehicleType`s.
        roads: A `Roads`, or its source, for the distances and times that no matrix gives.
        locked_routes: A sheet of routes that every plan must hold, or `Problem`'s pairs.
        every_vehicle: Fields of `VehicleType` that hold for all vehicles, and may be text with a unit, as
            `{"time_cost": "24/h", "shift": "7:00-16:00"}`.
        day: Reads only the rows for this date or day of the week.
        day_start: When the working day begins, as "20:00". Earlier clock times belong to the next day.
        hidden_rows: "keep" or "skip" the rows that a workbook hides.
        accept: Checks of sense to switch off, by the names that their warnings give.
        keywords: Those of `Problem`, which override the tables. `vehicle_capacity` is needed without a fleet.
            `speed` and `max_route_time` may be text with a unit, as "50 km/h" and "8 h".

    One `InputError` lists every fault. Doubtful data, such as a far outlier, raises an `InputWarning`.
    """
    return read_request(Request(**locals()))


def read_days(
    customers: object, depots: object = None, *, orders: object = None, **keywords: Any
) -> dict[str, Problem]:
    """A problem for each day on which there are orders, with that day's customers only.

    Labels are ISO dates, earliest first, or days of the week as written, Monday first. Without `orders`, the
    customers' own rows carry the days. `keywords` are those of `read_tables`.
    """
    request = Request.of(customers=customers, depots=depots, orders=orders, **keywords)
    return Reading(request, sources_for(request), by_day=True).problems()


def sources_for(request: Request) -> Sources:
    return Sources(request.encoding, dict(request.sheets or {}))


def read_request(request: Request, sources: Sources | None = None) -> Problem:
    return Reading(request, sources or sources_for(request), by_day=False).problems()[""]
