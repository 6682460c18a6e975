"""Makes the problem of one day, or of each, from the clean tables."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sized
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._model.problem import KEYWORDS, Problem
from .._assemble import assemble
from ..cells._account import Choice, listed, quoted
from ..cells._column import Rows
from ..cells._finder import Finder
from ..mapping._keys import MATRICES, QUANTITIES, RECORDS, ROLES, Project, inline
from ..mapping._records import Part, Records, clean, clean_part
from ..mapping._shaping import Shelf
from ._access import FLEET_FILE, Access
from ._days import Days, only_day, read_days
from ._fleet import Fleet
from ._loads import Measures
from ._locks import with_locks
from ._obstacles import capacities, check_needs, check_shifts
from ._orders import Needs, owners_of, per_customer, with_orders
from ._travel import Travel
from ._units import Units
from ._windows import Windows

_RESTING_ON_SPEED = "shift max_time break_time time_cost overtime_cost driving_cost max_driving_time"


def rules_of(shelf: Shelf) -> Part | None:
    """`every_vehicle`, as a table of one row."""
    rules = shelf.settings.get("every_vehicle")
    return clean_part("fleet", inline(rules, "every_vehicle"), shelf) if rules else None


class Reading:
    """The `goods` are the rows that ask for something: the orders, or the customers where there are none."""

    def __init__(self, project: Project, shelf: Shelf, *, by_day: bool) -> None:
        self._project, self._shelf, self._by_day = project, shelf, by_day
        self._settings, self._account, self._units = project.settings, shelf.account, Units(shelf)
        kinds, tables = [kind for kind in RECORDS if project.tables.get(kind)], {}
        for kind in kinds:
            with self._account.gathering():
                tables[kind] = clean(kind, project.tables[kind], shelf)
        if len(tables) < len(kinds) or not {"customers", "depots"} <= tables.keys():
            self._account.raise_any()
            raise InputError("a problem needs both customers and depots")
        self._depots, self._has_orders = tables["depots"], "orders" in tables
        kept = self._choose_rows(tables["customers"], tables.get("orders"))
        self._travel = Travel(project, self._depots, tables["customers"], kept, shelf, self._units)
        self._keywords = {k: v for k, v in shelf.settings.items() if k in KEYWORDS and k not in ROLES}
        self._read_values(Fleet(tables.get("fleet"), rules_of(shelf), self._units))

    def _choose_rows(self, customers: Records, orders: Records | None) -> Rows:
        """Keeps the goods of the day asked for, and the customers that they name, whose rows it gives."""
        goods, order, day = orders or customers, self._settings.get("date_order"), self._settings.get("day")
        kept, self._date = np.arange(len(goods)), None
        for role in ("demand", "pickup", "direction", "day") if orders else ():
            if role in customers:
                self._account.fault(f"{customers.first(role).source}: with orders, the {role} is theirs")
        if "depot" in customers and "locked_vehicle" not in customers:
            self._account.fault(f"{customers.first('depot').source}: it goes with a locked_vehicle")
        faults = len(self._account.faults)
        with self._account.gathering():
            if day is not None:
                days = read_days(goods, order)
                kept = days.rows[label := days.label_of(day, order)]
                goods, self._date = goods.take(kept), label if days.is_dated else None
            elif not self._by_day:
                self._date = only_day(goods, order)
        self._is_day_in_doubt = len(self._account.faults) > faults
        self._goods = self._customers = goods
        self._owner = np.arange(len(goods))
        if orders is not None:
            owners = np.full(len(goods), -1)
            with self._account.gathering():
                owners = owners_of(goods, customers)
            kept = np.flatnonzero(np.bincount(owners)) if (owners >= 0).all() else np.arange(len(customers))
            self._owner = np.where(owners >= 0, np.searchsorted(kept, owners), -1)
            self._customers = customers.take(kept)
            if idle := len(customers) - len(kept):
                self._account.note(f"Customers without an order are left out: {idle:,}.")
        self._days: Days | None = None
        if self._by_day:
            with self._account.gathering():
                self._days = read_days(goods, order)
        return kept

    def _own_days(self) -> dict[Part, Any] | None:
        if self._days is None or not self._days.is_dated:
            return {} if self._by_day else None
        dates = np.zeros(len(self._goods), dtype="datetime64[D]")
        for label, rows in self._days.rows.items():
            dates[rows] = label
        ends = np.cumsum([len(part) for part in self._goods.parts])
        return dict(zip(self._goods.parts, np.split(dates, ends), strict=False))

    def _read_values(self, fleet: Fleet) -> None:
        units, settings, account, depots = self._units, self._settings, self._account, self._depots
        asking = [self._customers, *[self._goods] * self._has_orders]
        self._measures = measures = Measures.of(self._goods)
        if not measures.columns and "demand" not in settings:
            with account.gathering():
                self._goods.first("demand")
        timed = [*depots.parts, *(part for table in asking for part in table.parts), *fleet.parts]
        self._windows = windows = Windows(timed, units, self._own_days())
        for key in (key for key in QUANTITIES if key in settings and key != "speed"):
            self._keywords[key] = units.setting(key, measures.units[0] if QUANTITIES[key] == "load" else None)
        speed, given = None, settings.get("fleet")
        with account.gathering():
            speed = self._travel.speed(fleet.fastest)
        given = list(given) if isinstance(given, Iterable) else given
        finder = Finder([self._travel.names[: len(depots)], depots.texts("id")], "depot")
        with account.gathering():
            given = fleet.types(given, measures, windows.hours, finder, speed)
        self._found: dict[str, Any] = {"fleet": given, "start_date": windows.first_day or self._date}
        types = given if isinstance(given, list) else []
        has_room = settings.get("vehicle_capacity") is not None or fleet.records or settings.get("fleet")
        if not has_room and not any(kind.capacity for kind in types):
            choices = Choice("each carries 1,000", "vehicle_capacity", 1000), FLEET_FILE
            account.doubt(self._customers.source, "no vehicle capacity is stated", *choices)
        names = [getattr(kind, "name", "") or "" for kind in types]
        access = Access(fleet.aliases() if fleet.records else [names], fleet.records)
        self._needs = {table.kind: self._needs_of(table, asking, access) for table in asking}
        demand, pickup = measures.goods(self._goods)
        self._needs[self._goods.kind] |= {"demand": demand} | ({} if pickup is None else {"pickup": pickup})
        self._read_depots()
        if fleet.records and (hours := self._hours(depots)) is not None:
            check_shifts(fleet.records, types, hours)
        if speed is None and not self._travel.has_times:
            rests = ["the time windows"] * bool(windows.hours or settings.get("time_windows") is not None)
            rests += ["max_route_time"] * (self._keywords.get("max_route_time") is not None)
            rules = (key for key in _RESTING_ON_SPEED.split() if any(getattr(k, key, None) for k in types))
            rests += [f"the vehicles' {key}" for key in rules]
            speed = self._travel.assumed_speed(next(iter(rests), ""), with_clocks=windows.are_clocks)
        windows.check_sense()
        units.doubt_bare_times()
        self._found |= {"currency": units.currency(), **measures.labels()}
        self._keywords |= {"time_unit": units.time_unit, "distance_unit": units.distance}
        self._keywords["speed"] = 1.0 if speed is None else speed

    def _hours(self, table: Records) -> Any:
        hours, free = self._windows.hours, np.array([[0, math.inf]])
        own = [hours.get(part, free.repeat(len(part), axis=0)) for part in table.parts]
        return np.vstack(own) if any(part in hours for part in table.parts) else None

    def _each(self, table: Records, role: str, absent: float, **options: Any) -> Any:
        read = self._units.read
        own = (read(p, role, **options) if role in p else np.full(len(p), absent) for p in table.parts)
        return np.concatenate(list(own))

    def _needs_of(self, table: Records, asking: list[Records], access: Access) -> Needs:
        needs = {"time_windows": self._hours(table)}
        if "service_time" in table:
            # Of a customer and its orders, either may leave the time to the other.
            is_shared = self._has_orders and "service_time" in self._goods
            needs["service_time"] = self._each(table, "service_time", 0, empty=0.0 if is_shared else None)
        with_skips = [each for each in asking if "skip_cost" in each and any(each.texts("skip_cost"))]
        may_skip = np.full(len(table), bool(with_skips) or self._settings.get("skip_cost") is not None)
        if table in with_skips:
            needs["skip_cost"] = self._each(table, "skip_cost", math.inf, empty=math.inf, unlimited=True)
            may_skip = ~np.isinf(needs["skip_cost"])
        with self._account.gathering():
            needs["allowed_vehicles"] = access.allowed(table, may_skip)
        return {key: value for key, value in needs.items() if value is not None}

    def _read_depots(self) -> None:
        depots = self._depots
        self._found["opening_cost"] = self._each(depots, "opening_cost", 0.0)
        if "opening_cost" not in depots and "opening_cost" not in self._settings:
            self._account.note("No column holds an opening cost, so the depots open for nothing.")
        self._found["depot_capacity"] = self._measures.depot_capacity(depots)
        if "required" in depots:
            required = depots.each("required", lambda column: column.flags(empty=False), False)
            self._found["required_depots"] = np.flatnonzero(required).tolist()

    def check(self) -> dict[str, tuple[Rows, Rows, Rows, Needs]]:
        """Each day's visits. Raises every fault."""
        days = {"": np.arange(len(self._goods))} if self._days is None else self._days.rows
        chosen = {label: rows[self._owner[rows] >= 0] for label, rows in days.items()}
        room = capacities(self._found["fleet"], self._keywords.get("vehicle_capacity"), self._measures.count)
        rooms = {"vehicle capacity": room, "largest depot capacity": self._found["depot_capacity"]}
        visits = {day: (rows, *self._visits(day, rows, rooms)) for day, rows in chosen.items() if len(rows)}
        self._account.raise_any()
        return visits

    def problems(self) -> dict[str, Problem]:
        """By the day's label, which is empty where days are not told apart."""
        account, depots, visits = self._account, self._depots, self.check()
        is_optional = np.ones(len(self._customers), dtype=bool)
        for _, present, _, needs in visits.values():
            stated = self._keywords.get("skip_cost")
            costs = stated if isinstance(stated, int | float) else needs.get("skip_cost", math.inf)
            is_optional[present] &= np.isfinite(costs)
        is_open = any(not getattr(kind, "returns", True) for kind in self._found["fleet"] or ())
        shared = self._found | self._travel.keywords(is_optional=is_optional, may_end_a_route=is_open)
        units = ("distances", self._units.distance), ("times", self._units.time_unit)
        if any(unit for _, unit in units):
            account.tell("the problem has " + " and ".join(f"{a} in {unit}" for a, unit in units if unit))
        for name, columns in self._shelf.unread().items():
            titles = listed((column.title for column in columns), 100)
            account.note(f"These columns of {quoted(name)} were not read: {titles}.")
        sites = depots, self._customers
        is_named = any(any(table.texts(role)) for table in sites for role in ("name", "id"))
        ids = [code for table in sites for code in table.texts("id")]
        labels = {"names": self._travel.names * is_named, "ids": ids * any(ids)}
        shown = {table.kind: _shown(table) for table in (*sites, self._goods)}
        problems, most = {}, max(len(present) for _, present, *_ in visits.values())
        for label, (rows, present, owner, needs) in visits.items():
            nodes = np.concatenate([np.arange(len(depots)), len(depots) + present])
            found = shared | needs | self._details(shown, rows, present, owner)
            if len(nodes) < len(self._travel.names):
                for key in found.keys() & {"coordinates", *MATRICES}:
                    found[key] = found[key][nodes if key == "coordinates" else np.ix_(nodes, nodes)]
            found |= {key: [own[node] for node in nodes.tolist()] for key, own in labels.items() if own}
            with account.gathering():
                problems[label] = self._problem(label, found, present, most)
        account.raise_any()
        return problems

    def _visits(self, label: str, rows: Rows, rooms: dict[str, Any]) -> tuple[Rows, Rows, Needs]:
        """The day's customers, each row's place among them, and what they need."""
        present = np.flatnonzero(np.bincount(self._owner[rows]))
        owner = present.searchsorted(self._owner[rows])
        needs = {key: values[present] for key, values in self._needs["customers"].items()}
        if self._has_orders:
            ordered = {key: values[rows] for key, values in self._needs["orders"].items()}
            needs = with_orders(needs, ordered, owner, len(present))

        def refuse(marked: Any, cause: Callable[[int], str]) -> None:
            def describe(at: int) -> str:
                name = quoted(self._travel.names[len(self._depots) + present[at]])
                return f"{self._customers.place(present[at])}: {label and f'on {label}, '}{name} {cause(at)}"

            self._account.fault_each(np.flatnonzero(marked), describe, self._customers.source)

        # The caller's skip costs are unchecked so far, so `Problem` says who must be served.
        is_stated = self._settings.get("skip_cost") is not None
        may_skip = np.isfinite(needs.get("skip_cost", math.inf)) | is_stated
        # Orders that may be for several days would add up to false faults.
        if self._days is not None if self._by_day else not self._is_day_in_doubt:
            check_needs(needs, rooms, self._measures, may_skip, refuse)
            if "allowed_vehicles" in needs and not self._account.faults:
                is_stranded = ~needs["allowed_vehicles"].any(axis=1) & ~may_skip
                refuse(is_stranded, lambda _: "has orders that no one vehicle may carry")
        return present, owner, needs

    def _details(
        self, shown: dict[str, dict[str, list[str]]], rows: Rows, present: Rows, owner: Rows
    ) -> Needs:
        theirs = {title: [own[row] for row in present.tolist()] for title, own in shown["customers"].items()}
        for title, cells in shown.get("orders", {}).items():
            key = f"{title} (orders)" if title in theirs else title
            theirs[key] = per_customer(cells, rows, owner, len(present))
        own, blank = shown["depots"], [""] * len(self._depots)
        details = {t: own.get(t, blank) + theirs.get(t, [""] * len(present)) for t in theirs | own}
        return {"details": details or None}

    def _problem(self, label: str, found: dict[str, Any], present: Rows, most_customers: int) -> Problem:
        sides = (self._hours(self._depots), len(self._depots)), (found.get("time_windows"), len(present))
        if any(hours is not None for hours, _ in sides):
            windows = [np.tile([0, math.inf], (size, 1)) if hours is None else hours for hours, size in sides]
            found["time_windows"] = np.vstack(windows)
        for key in ("demand", "pickup", "depot_capacity") if self._measures.count == 1 else ():
            found[key] = None if found.get(key) is None else found[key][:, 0]
        if self._days is not None and self._days.is_dated:
            found["start_date"] = label
        keywords = self._keywords | {"notes": [*self._account.notes, *self._settings.get("notes", ())]}
        required = (found | keywords).get("required_depots")
        if isinstance(required, Sized) and len(present) < min(len(required), most_customers):
            # The rule is on the set of depots, so a busier day can carry it.
            keywords["required_depots"] = ()
        source = f"{self._customers.source} and {self._depots.source}" + (label and f", for {quoted(label)}")
        own = self._customers.take(present) if "locked_vehicle" in self._customers else None
        return with_locks(assemble(found, keywords, source), self._project, self._shelf, own)


def _shown(table: Records) -> dict[str, list[str]]:
    own = [{column.title: column.typed() for column in part.table.columns} for part in table.parts]
    titles = dict.fromkeys(title for each in own for title in each)
    pairs = list(zip(own, table.parts, strict=True))
    return {t: [cell for each, part in pairs for cell in each.get(t, [""] * len(part))] for t in titles}
