"""Reads the days of each row: a date, days of the week, or any other label such as "Day 2"."""

from __future__ import annotations

import datetime as dt
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ..._base.errors import InputError
from ..._base.limits import MAX_DAYS
from ..cells._account import Choice, listed, quoted
from ..cells._column import Column, Rows
from ..cells._numbers import CellError, readings
from ..cells._times import SERIAL_DATES, from_serial, is_date, parse_date, proven_date_order, weekday_numbers
from ..mapping._records import Part, Records


@dataclass(frozen=True)
class Days:
    """`rows` lists each day's rows, earliest day first. The labels are ISO dates if it `is_dated`."""

    source: str
    rows: dict[str, Rows]
    is_dated: bool

    def label_of(self, day: object, order: str | None) -> str:
        text, weekdays = str(day), weekday_numbers([str(day), *self.rows])
        try:
            label = _date(text, order).isoformat() if self.is_dated and text not in weekdays else text
        except CellError as cause:
            raise InputError(f"day: {cause}") from None
        label = next((k for k in self.rows if k in weekdays and weekdays[k] == weekdays.get(text)), label)
        if label not in self.rows:
            known = f"the days are {listed(self.rows, 10)}"
            raise InputError(f"{self.source}: no row is for {quoted(text)}; {known}")
        return label


def _day_column(part: Part) -> Column:
    """Without a column of its own, the day is that on which the window opens."""
    ends = (part[role] for role in ("window_start", "window_end") if role in part and "day" not in part)
    return next((column for column in ends if any(map(is_date, column.sample))), None) or part["day"]


def _pieces(cell: str) -> list[str]:
    is_one = weekday_numbers([cell]) or is_date(cell)
    return [cell] if is_one else re.findall(r"[^\s,;/|+&]+", cell[:100]) or [""]


def read_days(goods: Records, order: str | None) -> Days:
    columns = list(map(_day_column, goods.parts))
    cells = list(dict.fromkeys(chain(*(column.distinct for column in columns))))
    pieces = list(dict.fromkeys(chain(*map(_pieces, cells[:MAX_DAYS]))))
    weekdays, order = weekday_numbers(pieces), order or proven_date_order(cells)
    are_weekdays = 2 * len(weekdays) >= len(pieces)
    are_dates = not are_weekdays and any(is_date(cell) or re.match(r"\d{5}", cell) for cell in cells)
    spelt = {weekdays[piece]: str(piece) for piece in reversed(pieces) if piece in weekdays}
    labels: dict[str, list[str]] = {}

    def code(cell: str) -> int:
        if are_weekdays and not weekdays.keys() >= set(_pieces(cell)):
            raise CellError(f"{quoted(cell)} is not a day of the week" if cell else "the cell is empty")
        own = [spelt[weekdays[piece]] for piece in _pieces(cell)] if are_weekdays else []
        labels[cell] = own or [_date(cell, order).isoformat() if are_dates or not cell else str(cell)]
        return place[cell]

    place = {cell: index for index, cell in enumerate(cells)}
    codes = np.concatenate([column.parsed(code, -1) for column in columns])
    in_order = codes.argsort(kind="stable")
    groups = np.split(in_order, codes[in_order].searchsorted(np.arange(len(cells))))[1:]
    rows = defaultdict(list)
    for cell, own in labels.items():
        for label in set(own):
            rows[label].append(groups[place[cell]])
    if len(rows) > MAX_DAYS:
        raise InputError(f"{columns[0].source}: it has {len(rows):,} days, over the limit of {MAX_DAYS:,}")
    ordered = sorted(rows, key=lambda label: (weekdays.get(label, len(label)), label))
    days = {label: np.sort(np.concatenate(rows[label])) for label in ordered}
    return Days(columns[0].source, days, are_dates)


def only_day(goods: Records, order: str | None) -> str | None:
    """The date of rows that are read as one day, if they have one. Several days are a doubt."""
    cells = chain(*(part["day"].distinct for part in goods.parts if "day" in part))
    days = sorted({re.sub(r"[T ]\d\d?:\d\d.*", "", cell).casefold() for cell in cells} - {""})
    if len(days) > 1:
        column = goods.first("day")
        finding = f"the rows are for several days, such as {listed(days[:2])}, which read_days reads apart"
        choice = Choice("one is meant", "day", _pieces(days[0])[0])
        column.account.doubt(column.source, finding, choice, check="several-days")
    with suppress(CellError):
        return _date(days[0], order or proven_date_order(days)).isoformat() if len(days) == 1 else None
    return None


def _date(cell: str, order: str | None) -> dt.date:
    if is_date(cell):
        return parse_date(cell, order).date()
    if re.fullmatch(r"(19|20)[0-9]{6}", cell):
        return parse_date(f"{cell[:4]}-{cell[4:6]}-{cell[6:]}", order).date()
    serial = next((v for v in readings(cell).values() if SERIAL_DATES[0] < v < SERIAL_DATES[1]), None)
    if serial is None:
        cause = f"{quoted(cell)} is not a date such as 2025-03-22, or a day of the week"
        raise CellError(cause if cell else "the cell is empty")
    return from_serial(serial).date()
