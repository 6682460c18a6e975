"""Tells which columns of two tables hold the same load measure."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..cells._messages import warn
from ..cells._units import LOAD_SIZES
from ._columns import STATED, Fit, check_choice, how_to_ignore
from ._contents import look_like, sample
from ._records import Records
from ._values import Column

_GUESSED = Fit(True, 9, 0, False)


@dataclass(frozen=True, eq=False)
class Load:
    """A column of amounts. `kind` is weight, volume or a unit that counts; `label` is any other word."""

    column: Column
    fit: Fit

    @property
    def kind(self) -> str | None:
        unit = self.column.unit
        if unit is not None:
            return next((kind for kind, sizes in LOAD_SIZES.items() if unit in sizes), unit)
        return next((kind for kind in LOAD_SIZES if self.column.header.has(kind)), None)

    @property
    def label(self) -> tuple[str, ...]:
        return self.column.header.unknown

    @property
    def name(self) -> str:
        return " ".join([*self.label, *filter(None, [self.kind])]) or self.column.title


def load_columns(records: Records | None, role: str) -> list[Load]:
    entries = [] if records is None else records.candidates.get(role, [])
    loads = [Load(records.column_at(index, role), fit) for fit, index in entries if records is not None]
    return [load for load in loads if any(load.column.cells)] or loads[:1]


def _agree(one: Load, other: Load) -> bool:
    return None in (one.kind, other.kind) or one.kind == other.kind


# Ways to tell that two columns hold one measure, the surest first.
_SAME_MEASURE: tuple[Callable[[Load, Load], bool], ...] = (
    lambda a, b: bool(a.kind or a.label) and (a.kind, a.label) == (b.kind, b.label),
    lambda a, b: bool(a.label) and a.label == b.label and _agree(a, b),
    lambda a, b: a.kind is not None and a.kind == b.kind,
)


def pair_loads(offered: Sequence[Load], others: Sequence[Load], goods: Records) -> dict[Load, Load]:
    """For each of the `offered` columns that has one, its like among `others`."""
    pairs: dict[Load, Load] = {}

    def take(other: Load, fitting: list[Load]) -> None:
        if fitting and fitting[0].fit != STATED:
            rivals = [(load.fit, load.column.index) for load in fitting]
            check_choice(goods.table, "demand", rivals, goods.faults)
        if fitting:
            pairs[fitting[0]] = other

    for same in _SAME_MEASURE:
        for other in others:
            if other not in pairs.values():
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
        plain = rest[0].kind is None
        take(
            rest[0],
            [load for load in free if _agree(load, rest[0]) and (not pairs or plain or load.fit.rank <= 0)],
        )
    elif not pairs and len(others) == len(free) and all(load.fit == STATED for load in (*others, *free)):
        pairs.update(zip(free, others, strict=True))
    return pairs


def unknown_but_shared(goods: Records, fleet: Records, room: list[Load]) -> tuple[list[Load], list[Load]]:
    """Columns of numbers whose only word is one that both tables use, as in "Racks" and "Max racks"."""

    def unknown(records: Records, role: str) -> list[Load]:
        taken = {index for entries in records.candidates.values() for _, index in entries}
        columns = (records.column_at(i, role) for i in range(len(records.table.header)) if i not in taken)
        plain = [
            c
            for c in columns
            if all(
                not w.meanings or w.meanings & {"count", "number", "id", "max", "filler"}
                for w in c.header.words
            )
        ]
        return [
            Load(c, _GUESSED) for c in plain if c.header.unknown and look_like(sample(c.cells), "numbers")
        ]

    needs, sizes = unknown(goods, "demand"), unknown(fleet, "capacity")
    needs = [load for load in needs if any(load.label == other.label for other in room + sizes)]
    sizes = [other for other in sizes if any(load.label == other.label for load in needs)]
    for size in sizes:
        if not size.column.header.has("max"):
            warn(
                f"{size.column.source}: taken as a capacity, because the {goods.kind} have such a column "
                f"too; head it 'Max {size.column.title}', or leave it out with "
                f"{how_to_ignore(size.column.title)}"
            )
    return needs, sizes
