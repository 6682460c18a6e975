"""Reads all of a planner's tables once, and makes the problem of one day, or of each, from them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sized
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._model.fleet import VehicleType
from ..._model.problem import Problem
from ..._model.units import SECONDS
from .._assemble import assemble
from ..cells._messages import listed, quoted, warn
from ..cells._sources import Sources
from ..cells._units import METRES, Measured
from ..tables._access import Access
from ..tables._common_units import common_units
from ..tables._days import Days, days_named, read_days_of
from ..tables._details import ids_of, per_customer, shown_columns
from ..tables._faults import Faults
from ..tables._fleet import Fleet
from ..tables._loads import Measures
from ..tables._naming import Finder
from ..tables._obstacles import Visits, capacities, check_loads, check_orders_agree, check_shifts
from ..tables._opening import Opener, is_table
from ..tables._orders import Needs, customers_of
from ..tables._records import Records
from ..tables._request import Request
from ..tables._sense import check_service, check_windows
from ..tables._travel import Travel
from ..tables._unused import check_ignored
from ..tables._windows import Bounds, read_windows
from ._every_vehicle import start_of_night_shift, states_unit_of_time, with_vehicle_rules
from ._locks import with_locks

Rows = NDArray[np.intp]


class Reading:
    """Every step goes on after a fault, on stand-ins, so that `problems` can name all faults at once.

    The `goods` are the rows that ask for something: the orders, or the customers where there are none.
    """

    def __init__(self, request: Request, sources: Sources, *, by_day: bool) -> None:
        self._rules = request.every_vehicle or {}
        request = replace(request, day_start=request.day_start or start_of_night_shift(self._rules))
        self._request, self._keywords, self._faults = request, request.keywords, Faults()
        self._sources, self._by_day = sources, by_day
        self._notes: list[str] = []
        self._tables = Opener(request, sources, self._faults, self._notes.append).tables()
        self._depots = self._tables.depots
        self._fleet: Fleet | None = None
        if self._tables.fleet is not None:
            self._fleet = Fleet(self._tables.fleet, request, self._notes.append)
        self._choose_rows()
        self._travel = Travel(self._tables, self._customers, self._kept, request, sources, self._notes.append)
        self._read_values()
        self._give_account()

    def _choose_rows(self) -> None:
        """Keeps the goods of the day asked for, and the customers that they name."""
        tables, request = self._tables, self._request
        goods = tables.customers if tables.orders is None else tables.orders
        rows = np.arange(len(goods))
        if request.day is not None:
            with self._faults.gathering():
                rows = np.array(
                    read_days_of(goods, request.date_order).rows_of(request.day, request.date_order)
                )
                goods = goods.only(rows.tolist())
        elif not self._by_day and "day" in goods and len(days := days_named(goods)) > 1:
            request.doubt(
                "several-days",
                f"{goods['day'].source}: the rows are for {len(days):,} days, such as "
                f"{listed(days[:2])}, and are read as one; pick a day with day (--day), or read "
                "them all with read_days",
            )
        self._goods = self._customers = goods
        self._kept, self._owner = rows, np.arange(len(goods))
        if tables.orders is not None:
            owners = np.full(len(goods), -1)
            with self._faults.gathering():
                owners = customers_of(goods, tables.customers)
            is_whole = (owners >= 0).all()
            self._kept = np.unique(owners) if is_whole else np.arange(len(tables.customers))
            self._owner = np.where(owners >= 0, np.searchsorted(self._kept, owners), -1)
            self._customers = tables.customers.only(self._kept.tolist())
            if idle := len(tables.customers) - len(self._kept):
                self._notes.append(
                    f"{tables.customers.source}: left out for having no order: {idle:,} customers"
                )
        self._days: Days | None = None
        if self._by_day:
            with self._faults.gathering():
                self._days = read_days_of(goods, request.date_order)

    def _asking(self) -> list[Records]:
        return [self._customers] if self._tables.orders is None else [self._customers, self._goods]

    def _read_values(self) -> None:
        request, fleet = self._request, self._fleet
        self._found: dict[str, Any] = {}
        self._windows: dict[str, Bounds] = {}
        with self._faults.gathering():
            own_days = {self._goods.kind: self._days.dates if self._days else None} if self._by_day else None
            timed = [self._depots, *self._asking(), *([fleet.records] if fleet else [])]
            self._windows, self._found["start_date"] = read_windows(timed, request, own_days)
        # Of a customer and its orders, either may leave the time to the other.
        is_in_orders = self._tables.orders is not None and "service_time" in self._goods
        services = {
            table.kind: table["service_time"].durations(empty=0.0 if is_in_orders else None)
            for table in self._asking()
            if "service_time" in table
        }
        self._settle_units(services)
        time_unit = self._units["time_unit"]
        check_windows(self._windows, time_unit, request)
        self._travel.check_sense(self._units)
        for service in services.values():
            check_service(service, time_unit, request)
        self._hours = {kind: b.measured().to(time_unit, SECONDS) for kind, b in self._windows.items()}
        self._read_vehicles()
        self._needs = {
            table.kind: self._needs_of(table, services.get(table.kind)) for table in self._asking()
        }
        goods = self._needs[self._goods.kind]
        goods.demand, goods.pickup = self._measures.goods()
        self._read_depots()

    def _settle_units(self, services: dict[str, Measured]) -> None:
        times = self._travel.times() | {f"service of {kind}": time for kind, time in services.items()}
        times |= {f"windows of {kind}": bounds.measured() for kind, bounds in self._windows.items()}
        if states_unit_of_time(self._rules):
            times["rules"] = Measured(np.empty(0), "min", "every_vehicle")
        stated = {"geographic": self._travel.geographic} | self._keywords
        if self._fleet is not None:
            times |= self._fleet.times()
            if self._fleet.speeds is not None:
                stated = self._fleet.speeds.with_fastest(stated, self._travel.lengths())
        self._units: dict[str, Any] = {"distance_unit": None, "time_unit": None}
        with self._faults.gathering():
            self._units = common_units(self._travel.lengths(), times, stated, self._notes.append)
        self._has_own_times = "travel_time" in times

    def _read_vehicles(self) -> None:
        request, fleet = self._request, self._fleet
        given = request.fleet
        self._types: Any = list(given) if isinstance(given, Iterable) and not is_table(given) else given
        listed_types = (
            [kind for kind in self._types if isinstance(kind, VehicleType)]
            if isinstance(self._types, list)
            else []
        )
        sizes: list[Any] = [self._keywords.get("vehicle_capacity"), *(kind.capacity for kind in listed_types)]
        count = max(len(size) if isinstance(size, list | tuple) or np.ndim(size) else 1 for size in sizes)
        self._measures = Measures(
            self._goods, self._tables.fleet, count, needed="demand" not in self._keywords
        )
        if fleet is None:
            self._access = Access([[kind.name or "" for kind in listed_types]], None)
            if given is None and sizes[0] is None:
                self._faults.add(
                    f"{self._customers.source}: no vehicle capacity is stated; give vehicle_capacity "
                    "(--vehicle-capacity), or a table of vehicles as fleet (--fleet)"
                )
            return
        self._access = Access(fleet.aliases(), fleet.records)
        depots = Finder([self._travel.names[: len(self._depots)], self._depots.texts("id")], "depot")
        units = self._units | {"speed": None} if self._has_own_times else self._units
        self._types = fleet.types(
            units, self._measures.vehicle_capacity(fleet.records), self._hours.get("fleet"), depots
        )
        if "depots" in self._hours:
            check_shifts(fleet.records, self._types, self._hours["depots"])

    def _needs_of(self, table: Records, service: Measured | None) -> Needs:
        needs = Needs(time_windows=self._hours.get(table.kind))
        if service is not None:
            needs.service_time = service.to(self._units["time_unit"], SECONDS)
        if _has_skip_costs(table):
            needs.skip_cost = table["skip_cost"].amounts(empty=math.inf, unlimited=True)
            may_skip = ~np.isinf(needs.skip_cost)
        else:
            elsewhere = any(map(_has_skip_costs, self._asking()))
            may_skip = np.full(len(table), elsewhere or self._keywords.get("skip_cost") is not None)
        with self._faults.gathering():
            needs.allowed_vehicles = self._access.allowed(table, may_skip)
        return needs

    def _read_depots(self) -> None:
        depots, found = self._depots, self._found
        found["opening_cost"] = np.zeros(len(depots))
        if "opening_cost" in depots:
            found["opening_cost"] = depots["opening_cost"].amounts()
        elif "opening_cost" not in self._keywords:
            warn(
                f"{depots.source}: no column holds an opening cost, so depots open for nothing; "
                "name the column, or give opening_cost (--opening-cost)"
            )
        self._depot_room = self._measures.depot_capacity(depots)
        if "required" in depots:
            found["required_depots"] = np.flatnonzero(depots["required"].flags(empty=False)).tolist()

    def _give_account(self) -> None:
        tables, request = self._tables, self._request
        self._is_named = any(any(t.texts("name")) for t in (self._depots, self._customers))
        self._ids = ids_of(self._depots) + ids_of(self._customers)
        if "locked_vehicle" in self._customers and request.locked_routes is None:
            self._customers.get("locked_vehicle")
            self._customers.get("sequence")
        if tables.orders is not None:
            self._goods.get("id")
            if "locked_vehicle" in self._goods and request.locked_routes is None:
                warn(
                    f"{self._goods['locked_vehicle'].source}: single orders cannot be locked, so it is not "
                    "used; put the column among the customers, or give locked_routes (--locked-routes)"
                )
        shared = {} if tables.depot_rows is None else self._depots.used | self._customers.used
        for table in (*self._asking(), self._depots, *([] if tables.fleet is None else [tables.fleet])):
            check_ignored(table, shared if table.kind in ("customers", "depots") else {}, request)
            self._tell(table.summary())
        for line in self._notes:
            self._tell(line)
        self._details = {t.kind: shown_columns(t, request.show) for t in (self._depots, *self._asking())}
        if carried := {title: None for columns in self._details.values() for title in columns}:
            self._tell(f"kept for the outputs, though the search ignores them: {listed(list(carried))}")

    def _tell(self, line: str) -> None:
        if self._request.on_note is not None:
            self._request.on_note(line)

    def problems(self) -> dict[str, Problem]:
        """By the day's label, which is empty where days are not told apart. Raises every fault."""
        days = {"": list(range(len(self._goods)))} if self._days is None else self._days.rows
        chosen = {label: np.array(rows, dtype=np.intp) for label, rows in days.items()}
        chosen = {label: rows[self._owner[rows] >= 0] for label, rows in chosen.items()}
        visits = {label: self._visits(label, rows) for label, rows in chosen.items()}
        self._faults.raise_any()
        if self._travel.wants_roads:
            self._travel.fetch_roads(self._tell)
        units = self._units
        arrays = {kind: m.to(units["distance_unit"], METRES) for kind, m in self._travel.lengths().items()}
        arrays |= {kind: m.to(units["time_unit"], SECONDS) for kind, m in self._travel.times().items()}
        if self._travel.geographic and self._travel.places is not None:
            arrays["coordinates"] = self._travel.places.values
        problems, most = {}, max((len(each.rows) for each in visits.values()), default=0)
        for label, rows in chosen.items():
            with self._faults.gathering():
                problems[label] = self._problem(label, rows, visits[label], arrays, most)
        self._faults.raise_any()
        return problems

    def _visits(self, label: str, rows: Rows) -> Visits:
        present, owner = np.unique(self._owner[rows], return_inverse=True)
        needs = self._needs["customers"].of(present)
        if self._tables.orders is not None:
            needs = needs.with_orders(self._needs["orders"].of(rows), owner, len(present))
        names = [self._travel.names[len(self._depots) + row] for row in present.tolist()]
        visits = Visits(self._customers, present, names, needs, label and f"on {label}, ")
        judged = visits
        if self._keywords.get("skip_cost") is not None:
            # The caller's skip costs are unchecked so far, so `Problem` says who must be served.
            judged = replace(visits, needs=replace(needs, skip_cost=np.zeros(len(present))))
        if self._tables.orders is not None and not self._faults:
            check_orders_agree(judged)
        if self._by_day == (self._days is not None):
            types = self._types if isinstance(self._types, list) else None
            room = capacities(types, self._keywords.get("vehicle_capacity"), len(self._measures))
            check_loads(judged, room, self._depot_room, self._measures.suffixes())
        return visits

    def _problem(
        self, label: str, rows: Rows, visits: Visits, arrays: dict[str, Any], most_customers: int
    ) -> Problem:
        depots = len(self._depots)
        nodes = np.concatenate([np.arange(depots), depots + visits.rows])
        is_all = len(nodes) == len(self._travel.names)
        found = self._found | {key: value for key, value in vars(visits.needs).items() if value is not None}
        for key, values in arrays.items():
            found[key] = values if is_all else values[nodes if key == "coordinates" else np.ix_(nodes, nodes)]
        if "depots" in self._hours or "time_windows" in found:
            sides = (self._hours.get("depots"), depots), (found.get("time_windows"), len(visits.rows))
            found["time_windows"] = np.vstack(
                [np.tile([0, math.inf], (n, 1)) if w is None else w for w, n in sides]
            )
        found["depot_capacity"] = self._depot_room
        for key in ("demand", "pickup", "depot_capacity") if len(self._measures) == 1 else ():
            if found.get(key) is not None:
                found[key] = found[key][:, 0]
        found |= self._labels(rows, visits, nodes.tolist()) | {"geographic": self._travel.geographic}
        if self._days is not None and self._days.dates is not None:
            found["start_date"] = label
        source = f"{self._customers.source} and {self._depots.source}" + (label and f", for {quoted(label)}")
        keywords = self._keywords | self._units
        required = (found | keywords).get("required_depots")
        if isinstance(required, Sized) and len(visits.rows) < min(len(required), most_customers):
            # The rule is on the set of depots, so a busier day can carry it.
            keywords |= {"required_depots": ()}
        problem = assemble(found | {"fleet": self._types}, keywords, source)
        own = self._customers.only(visits.rows.tolist()) if "locked_vehicle" in self._customers else None
        return with_locks(with_vehicle_rules(problem, self._rules), self._request, own)

    def _labels(self, rows: Rows, visits: Visits, nodes: list[int]) -> dict[str, Any]:
        depots, present = len(self._depots), visits.rows.tolist()
        theirs = {
            title: [cells[row] for row in present] for title, cells in self._details["customers"].items()
        }
        owner = np.searchsorted(visits.rows, self._owner[rows])
        for title, cells in self._details.get("orders", {}).items():
            theirs[f"{title} (orders)" if title in theirs else title] = per_customer(
                cells, rows, owner, len(present)
            )
        own = self._details["depots"]
        details = {t: own.get(t, [""] * depots) + theirs.get(t, [""] * len(present)) for t in theirs | own}
        return {
            "names": [self._travel.names[node] for node in nodes] if self._is_named else None,
            "ids": [self._ids[node] for node in nodes] if any(self._ids) else None,
            "details": details or None,
            **self._measures.labels(),
        }


def _has_skip_costs(table: Records) -> bool:
    return "skip_cost" in table and any(table["skip_cost"].cells)
