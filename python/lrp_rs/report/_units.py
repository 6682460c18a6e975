"""Numbers, times and distances as people read them, in the problem's units."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Literal, NamedTuple

from .._model.problem import Problem
from .._model.units import SECONDS, load_names
from ._features import features

Quantity = Literal["text", "count", "amount", "money", "share", "distance", "duration", "moment"]
# A measure's name may be in any language, so only these are known to be plurals.
_SINGULARS = {"boxes": "box"} | {
    f"{noun}s": noun
    for noun in ("pallet", "cage", "case", "crate", "parcel", "package", "piece", "item", "unit")
}


def _nearest(value: float) -> int:
    # Halves go up, as they do in the page's script.
    return math.floor(value + 0.5)


def number(value: float) -> str:
    """Three or four digits that matter, with thousands separated."""
    size = abs(value)
    if size >= 1000 or size == 0 or not math.isfinite(size):
        return f"{value:,.0f}"
    digits = 1 if size >= 10 else min(6, max(2, 2 - math.floor(math.log10(size))))
    return f"{value:,.{digits}f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    if not math.isfinite(share):
        return "n/a"
    size = abs(100 * share)
    if 0 < size < 0.005:
        return "<0.01%"
    digits = 0 if size >= 10 else 1 if size >= 1 else 2
    return f"{round(100 * share, digits):,g}%"


def chance(probability: float) -> str:
    return ">99%" if 0.99 < probability < 1 else percent(probability)


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters as their user wrote them."""
    return text[:1].upper() + text[1:]


class Measure(NamedTuple):
    """A load measure. `suffix` follows an amount: its unit, or the name that tells it from the others."""

    name: str
    title: str
    suffix: str
    suffix_of_one: str

    def amount(self, value: float) -> str:
        return f"{number(value)} {self.suffix_of_one if value == 1 else self.suffix}".strip()


@dataclass(frozen=True)
class Units:
    """Formats the quantities of one problem."""

    problem: Problem

    @property
    def seconds_per_unit(self) -> int | None:
        return SECONDS.get(self.problem.time_unit or "")

    @cached_property
    def measures(self) -> list[Measure]:
        count, names = self.problem.num_measures, load_names(self.problem)
        measures = []
        for name, unit in zip(names, self.problem.load_units or [None] * count, strict=True):
            title = capitalised(name) + (f" ({unit})" if unit and unit != name else "")
            suffix = name if self.problem.load_names else f"({name})"
            suffix = unit or suffix * (count > 1)
            measures.append(Measure(name, title, suffix, _SINGULARS.get(suffix.lower(), suffix)))
        return measures

    @cached_property
    def has_clock(self) -> bool:
        """Whether times are times of day, rather than time since leaving the depot."""
        return features(self.problem).timetable and self.seconds_per_unit is not None

    @property
    def currency_sign(self) -> str:
        """What stands before an amount: "£", or "EUR" and a space that does not break."""
        sign = self.problem.currency or ""
        return sign + "\xa0" * sign[-1:].isalpha()

    def money(self, value: float, *, in_table: bool = False) -> str:
        """Cents are left off large and whole amounts, but not in a table, where plans differ by little."""
        is_round = not in_table and (value >= 1000 or float(value).is_integer())
        return self.currency_sign + (number(value) if is_round or 0 < value < 0.01 else f"{value:,.2f}")

    def time(self, value: float) -> str:
        if self.seconds_per_unit is None or not math.isfinite(value):
            return number(value)
        seconds = _nearest(value * self.seconds_per_unit)
        if seconds < 600:
            parts = zip(divmod(seconds, 60), ("min", "s"), strict=True)
        else:
            parts = zip(divmod(_nearest(seconds / 60), 60), ("h", "min"), strict=True)
        return " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 min"

    def distance(self, value: float) -> str:
        return f"{number(value)} {self.problem.distance_unit or ''}".strip()

    def workload(self, value: float) -> str:
        if self.problem.workload == "load":
            return self.measures[0].amount(value)
        return self.time(value) if self.problem.workload == "time" else self.distance(value)

    def moment(self, value: float) -> str:
        """The first day's date is left out, as it is the same on nearly every row."""
        return (
            self.clock(value).removeprefix(f"{self.problem.start_date} ")
            if self.has_clock
            else self.time(value)
        )

    def text(self, quantity: Quantity, value: Any) -> str:
        if value is None or quantity == "text":
            return value or ""
        if quantity == "share":
            return f"{value:.0%}"
        if quantity == "money":
            return self.money(value, in_table=True)
        formats = {"distance": self.distance, "duration": self.time, "moment": self.moment}
        return formats.get(quantity, number)(value)

    def clock(self, value: float) -> str:
        """A moment as a time of day, with its date where the problem has one."""
        start = self.problem.start_date
        try:
            minutes = _nearest(value * (self.seconds_per_unit or 1) / 60)
            moment = datetime.fromisoformat(str(start or "1970-01-01")) + timedelta(minutes=minutes)
        except OverflowError:
            return ""
        if start:
            return f"{moment:%Y-%m-%d %H:%M}"
        days = minutes // 1440
        return f"{moment:%H:%M}" + (f" +{days} d" if days else "")
