"""Doubts the columns that nothing reads, but that seem to bear on a delivery."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np

from ..cells._account import Choice, listed
from ..cells._column import Column
from ..cells._contents import look_like
from ..cells._headers import says
from ..cells._times import is_weekday
from ..mapping._keys import ROLES
from ._draft import Draft

_CLOCK = re.compile(
    r"\b[0-9]{1,2}(?:[:h][0-5][0-9]|(?:\.[0-5][0-9])? ?(?:[ap]\.?m|uhr|h ?[-–]))", re.IGNORECASE
)
_HARMLESS = ("accounts", "phone", "address", "plate", "instructions")
_OF_DELIVERY = (
    "delivery",
    "due",
    "needed",
    "locked",
    "window",
    "earliest",
    "latest",
    "dispatch_date",
    "service",
    "arrival",
)
# What numbers under these words look like, and a role that they might have.
_NUMBERS = (
    ("a rate or a cost", "cost penalty wage rent premium overtime", "opening_cost fixed_cost skip_cost"),
    ("a time window", "window earliest latest open close due arrival departure", "window_start shift_start"),
    ("loads", "demand quantity load weight volume loadunit pickup capacity", "demand capacity"),
    ("times", "service duration time timeunit hours shift break reload", "service_time max_time"),
    ("a limit", "max min speed distance stops trips vehicles", ""),
    ("the days of delivery", "day", "day"),
)


def looks_like(column: Column, kind: str) -> tuple[str, str] | None:
    """How a column bears on a delivery, if it seems to, and some roles that it might have."""
    header, cells = column.header, column.sample
    if header.has("priority"):
        return "priorities", ""
    dated = look_like(cells, "dates")
    if not dated and 2 * sum(bool(_CLOCK.search(cell[:100])) and len(cell) < 40 for cell in cells) >= len(
        cells
    ):
        side = "" if look_like(cells, "windows") else "_end" if header.has("end", "latest") else "_start"
        return (
            None
            if header.has("accounts") and not header.has(*_OF_DELIVERY) and header.words[0].text != "last"
            else ("times of day", f"window{side} shift{side}")
        )
    if (
        header.has("accounts")
        and not (header.has("cost") and kind in ("depots", "fleet"))
        or header.has(*_HARMLESS[1:])
    ):
        return None
    if (
        dated
        or (
            len(cells[0]) > 1
            and all(map(is_weekday, re.split(r"[\s,;/]+", " ".join(cells[:20]).strip(" ,;/"))))
            and not header.unknown
        )
        or is_weekday(column.title)
    ):
        return ("the days of delivery", "day") if not dated or header.has(*_OF_DELIVERY) else None
    if kind == "fleet" and header.has("depot", "home", "latitude", "longitude"):
        return "a vehicle's base", "depot"
    if kind in ("customers", "orders") and header.has(
        "vehicle", "vehicles", "depot", "skill", "required", "forbidden", "allowed"
    ):
        return "a limit on who may serve it", ""
    if header.has("available") and any(says(cell, "no") for cell in cells):
        return "a mark on rows that do not count", ""
    is_label = header.has("type", "index", "name") or (
        header.has("id") and not header.has("count", "max", "loadunit")
    )
    if is_label or not look_like(cells, "durations"):
        return None
    return next(((look, roles) for look, words, roles in _NUMBERS if header.has(*words.split())), None)


def _could_hold(column: Column, draft: Draft) -> tuple[str, str] | None:
    """Numbers under a header of unknown words may be what their table lacks."""
    has, values = draft.columns.keys() | draft.off, column.plain
    if column.header.has(*_HARMLESS, "id", "index", "year", "other") or not look_like(
        column.sample, "numbers"
    ):
        return None
    if (
        draft.kind == "depots"
        and "opening_cost" not in has
        and len(draft.table) > 1
        and not column.title.isdigit()
    ):
        return "the cost of opening, which no other column gives", "opening_cost"
    if (
        values is not None
        and draft.kind == "fleet"
        and not has & {"count", "id"}
        and not column.title.isdigit()
    ):
        return ("a count of vehicles", "count") if (values % 1 == 0).all() and values.max() < 1000 else None
    for own, other, sign in (("window_start", "window_end", 1), ("window_end", "window_start", -1)):
        if values is not None and other not in has and isinstance(title := draft.columns.get(own), str):
            bound = draft.table.find(title).plain
            if (
                bound is not None
                and np.mean(sign * (values - bound) >= 0) > 0.9
                and values.max() <= 10 * bound.max()
            ):
                return "the other end of the time windows", other
    return None


def doubt_unread(draft: Draft, read_elsewhere: set[str]) -> None:
    rivals = {column: role for role, entries in draft.found.items() for _, column in entries}
    alike: dict[tuple[str, str], list[Column]] = defaultdict(list)
    for column in draft.unread():
        role = rivals.get(column, "")
        if (
            role == "day"
            and (column.header.has("order") or "day" in draft.columns)
            and draft.kind == "orders"
        ):
            continue
        if column.title not in read_elsewhere:
            look = looks_like(column, draft.kind) or _could_hold(column, draft)
            if look and not (
                draft.kind == "depots"
                and column.header.has("demand")
                and not any(map(_is_positive, column.sample))
            ):
                alike[look].append(column)
    for (look, roles), columns in alike.items():
        free = [role for role in roles.split() if role in ROLES[draft.kind] and role not in draft.columns]
        titles = [column.title for column in columns]
        draft.shelf.account.doubt(
            columns[0].source,
            f"it looks like {look}, and nothing reads it" + f", nor {listed(titles[1:])}" * (len(titles) > 1),
            *(draft.choice(f"it is the {role.replace('_', ' ')}", role, columns[0]) for role in free[:1]),
            Choice("the plan may do without it", "ignore", titles),
        )


def _is_positive(cell: str) -> bool:
    return bool(cell.strip("0.,"))
