"""Proposes the load measures, and lists each table's columns in their order."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..cells._account import Choice, listed, quoted
from ..cells._column import Column
from ..cells._contents import look_like
from ..cells._headers import without_unit
from ..mapping._keys import as_list
from ..mapping._picking import picked
from ..tables._loads import kind_of, way_of
from ._columns import Fit
from ._draft import Draft

_STATED, _GUESSED = Fit(rank=-1), Fit(True, 9)


@dataclass(frozen=True, eq=False)
class Load:
    """A column of amounts. `kind` is weight, volume or a unit that counts; `label` is any other word."""

    spec: Any
    column: Column
    fit: Fit
    kind: str | None
    label: tuple[str, ...]


def _load(spec: Any, column: Column, fit: Fit) -> Load:
    return Load(spec, column, fit, kind_of(column), column.header.unknown)


def _loads(draft: Draft, role: str) -> list[Load]:
    if role in draft.columns:
        specs = as_list(draft.columns[role])
        return [_load(spec, picked(spec, role, "load", draft.table, draft.shelf), _STATED) for spec in specs]
    loads = [_load(column.title, column, fit) for fit, column in draft.found.get(role, ())]
    return [load for load in loads if load.column.sample] or loads[:1]


def _agree(one: Load, other: Load) -> bool:
    return None in (one.kind, other.kind) or one.kind == other.kind


# Ways to tell that two columns hold one measure, the surest first.
_SAME_MEASURE: tuple[Callable[[Load, Load], bool], ...] = (
    lambda a, b: bool(a.kind or a.label) and (a.kind, a.label) == (b.kind, b.label),
    lambda a, b: bool(a.label) and a.label == b.label and _agree(a, b),
    lambda a, b: a.kind is not None and a.kind == b.kind,
)


def _pairs(offered: Sequence[Load], others: Sequence[Load], goods: Draft) -> dict[Load, Load]:
    """For each of the `offered` columns that has one, its like among `others`."""
    pairs: dict[Load, Load] = {}

    def take(other: Load, fitting: list[Load]) -> None:
        if fitting and fitting[0].fit != _STATED:
            goods.best("demand", [(load.fit, load.column) for load in fitting])
        pairs.update(dict.fromkeys(fitting[:1], other))

    are_stated = all(load.fit == _STATED for load in (*others, *offered))
    if are_stated and len(others) == len(offered) and all(map(_agree, offered, others)):
        return dict(zip(offered, others, strict=True))
    for same in _SAME_MEASURE:
        for other in (other for other in others if other not in pairs.values()):
            take(other, [load for load in offered if load not in pairs and same(load, other)])
    # What is left pairs only where no choice is involved: "Demand" with "Capacity (kg)".
    rest = [other for other in others if other not in pairs.values() and (not pairs or not other.label)]
    free = [load for load in offered if load not in pairs]
    if len(rest) > 1 and free and free[0].kind is None:
        rest = [other for other in rest if other.kind is None and not other.label]
    elif len(rest) > 1:
        rest = [other for other in rest if any(_agree(load, other) for load in free)]
    if len({other.kind for other in rest}) == 1:
        rest = [other for other in rest if other.fit == rest[0].fit]
    if len(rest) == 1:
        is_plain = not pairs or rest[0].kind is None
        take(rest[0], [load for load in free if _agree(load, rest[0]) and (is_plain or load.fit.rank <= 0)])
    return pairs


def _unknown(draft: Draft, *needed: str) -> list[Load]:
    """Columns of numbers with a word of the planner's own, as in "Racks" and "Max racks"."""
    plain = {"count", "number", "id", "max", "filler"}
    known = {column for entries in draft.found.values() for _, column in entries}
    columns = [c for c in draft.unread() if draft.is_guessed and c not in known and c.header.unknown]
    columns = [c for c in columns if all(not w.meanings or w.meanings & plain for w in c.header.words)]
    columns = [c for c in columns if look_like(c.sample, "numbers") and all(map(c.header.has, needed))]
    return [_load(column.title, column, _GUESSED) for column in columns]


def propose_loads(goods: list[Draft], fleets: list[Draft], depots: list[Draft], count: int) -> None:
    """`count` is how many measures the capacities have that no table gives."""
    first = goods[0]
    if not any(draft.is_guessed for draft in (*goods, *fleets, *depots)):
        return
    role = "demand" if _loads(first, "demand") else "pickup"
    offered, room = _loads(first, role), {fleet: _loads(fleet, "capacity") for fleet in fleets}
    for fleet in fleets if role not in first.columns and "demand" not in first.off else ():
        sizes = _unknown(fleet, "max")
        labels = {size.label for size in room[fleet] + sizes}
        needs = [load for load in _unknown(first) if load.label in labels]
        room[fleet] += [size for size in sizes if any(load.label == size.label for load in needs)]
        offered += needs
    measures = offered
    if role not in first.columns and offered:
        pairs = _pairs(offered, next(iter(room.values()), []), first)
        measures = list(pairs) or offered[: None if count > 1 else 1]
        if not pairs and count == 1:
            first.best(role, [(load.fit, load.column) for load in offered])
        measures.sort(key=lambda load: first.table.columns.index(load.column))
        if pairs and not fleets[0].is_guessed:
            measures.sort(key=lambda load: room[fleets[0]].index(pairs[load]))
        first.columns[role] = [load.spec for load in measures]
    for draft in goods:
        for own in {"demand", "pickup"} - ({role} if draft is first else set()):
            _align(draft, own, _loads(draft, own), measures, first)
        if draft.is_guessed and "pickup" not in draft.columns:
            _propose_direction(draft)
    for draft in (*fleets, *depots):
        _align(draft, "capacity", room.get(draft) or _loads(draft, "capacity"), measures, first)


def _align(draft: Draft, role: str, loads: list[Load], measures: list[Load], goods: Draft) -> None:
    """Lists a table's columns by measure. A depot's one plain capacity bounds the first."""
    if not draft.is_guessed or not loads:
        return
    is_plain = len(loads) == 1 and draft.kind == "depots" and not loads[0].kind and not loads[0].label
    if not measures or is_plain:
        draft.columns[role] = [loads[0].spec]
        return
    if len(measures) == 1 and draft.kind == "depots" and all(each.kind != measures[0].kind for each in loads):
        draft.best(role, [(load.fit, load.column) for load in loads])
    pairs, account = _pairs(measures, loads, goods), draft.shelf.account
    if lacking := [m for m in measures if m not in pairs and (not pairs or draft.kind == "fleet")]:
        draft.settled.update(load.column for load in loads)
        what = f"is plainly the {role} for {quoted(lacking[0].column.title)}, by its unit or its words"
        titles = [load.column.title for load in loads]
        choice = Choice("they are, in the order of the measures", f"{draft.kind}.columns.{role}", titles)
        account.doubt(draft.table.source, f"none of {listed(titles)} {what}", choice)
    filler = {"value": math.inf if role == "capacity" else 0}
    draft.columns[role] = [pairs[m].spec if m in pairs else filler for m in measures]
    for measure, load in pairs.items():
        # A short word in brackets, as in "Payload (dt)", is likely a unit.
        known = [each.column.unit_of("load") for each in (measure, load)]
        written = [
            unit or without_unit(e.column.title)[1] for unit, e in zip(known, (measure, load), strict=True)
        ]
        are_units = all(
            unit or re.fullmatch(r"[^\W\d]{1,3}\.?", w) for unit, w in zip(known, written, strict=True)
        )
        if are_units and not all(known) and len(set(written)) > 1 and isinstance(load.spec, str):
            spec = {"column": load.spec, "times": 1}
            key = f"{draft.kind}.columns.{role}"
            choice = Choice("one of its units is that many of the demand's", key, spec)
            finding = f"it is in {written[1]!r}, but demand is in {written[0]!r}"
            account.doubt(load.column.source, finding, choice)
            draft.settled.add(load.column)
            draft.columns.pop(role, None)


def _propose_direction(goods: Draft) -> None:
    """Where one column holds every amount, a column of types may say which are collected."""
    for column in (column for column in goods.unread() if column.header.has("type")):
        said = {way_of(cell) for cell in column.distinct if cell}
        marks_pickups = said == {"pickup"} and "" in column.distinct and " " not in "".join(column.distinct)
        if marks_pickups or said >= {"pickup", "delivery"}:
            goods.columns.setdefault("direction", column.title)
