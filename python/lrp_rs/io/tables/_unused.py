"""Warns of columns that nothing read, but that look as if they matter."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping

from ..cells._messages import listed, quoted, warn
from ._columns import STATED, how_to_ignore
from ._contents import look_like, sample
from ._records import Records
from ._request import Request
from ._values import Column

_CLOCK = re.compile(
    r"\b[0-9]{1,2}(?:[:h][0-5][0-9]|(?:\.[0-5][0-9])? ?(?:[ap]\.?m|uhr|h ?[-–]))", re.IGNORECASE
)
_MIDNIGHT = re.compile(r"[ T]00:00:00$")
_TIMES = (
    "service",
    "duration",
    "window",
    "timeunit",
    "time",
    "earliest",
    "latest",
    "hours",
    "shift",
    "break",
)
_LOADS = ("demand", "quantity", "load", "weight", "volume", "loadunit", "pickup", "capacity")
_LIMITS_AND_COSTS = ("cost", "wage", "max", "count", "overtime", "speed", "penalty", "rent")


def check_ignored(records: Records, skipped: Mapping[int, str], request: Request) -> None:
    """The `skipped` columns are read elsewhere."""
    spare = {index for _, index in records.candidates.get("spare", ())}
    if records.faults:
        # A column that lost its role to a fault has been named already.
        spare |= {index for found in records.candidates.values() for _, index in found}
    stated = {role for role, found in records.candidates.items() if found[0][0] == STATED}
    settled = stated | set(request.keywords)
    alike: dict[tuple[str, str], list[Column]] = defaultdict(list)
    for column in records.unused():
        if column.index not in spare and column.index not in skipped and (cells := sample(column.cells)):
            alike[_look(column, cells, records.kind)].append(column)
    for (look, role), (first, *others) in alike.items():
        if look and not settled & {role, "time_windows" if role.startswith("window") else role}:
            scoped = f"{records.kind}.{role}" if role == "capacity" else role
            likewise = f", nor {listed([column.title for column in others], 10)}" if others else ""
            warn(
                f"{first.source}: it looks like {look}, such as {quoted(sample(first.cells)[0])}, but is not "
                f"used{likewise}; name what it holds, as in --column {scoped}={quoted(first.title)}, or "
                f"settle it with {how_to_ignore(first.title)}"
            )


def _look(column: Column, cells: list[str], kind: str) -> tuple[str, str]:
    """What the column looks like, and the role that it might have."""
    header, of_fleet = column.header, kind == "fleet"
    if of_fleet and header.has("depot", "home", "latitude", "longitude"):
        return "a vehicle's base", "depot"
    timed = [cell for cell in cells if _CLOCK.search(cell[:100]) and not _MIDNIGHT.search(cell)]
    if 2 * len(timed) >= len(cells):
        side = "" if look_like(timed, "windows") else "_end" if header.has("end", "latest") else "_start"
        return ("a shift", f"shift{side}") if of_fleet else ("a time window", f"window{side}")
    if (
        header.has("id", "other", "type")
        or not look_like(cells, "numbers")
        or (kind == "depots" and header.has("demand"))
    ):
        return "", ""
    if header.has(*_LOADS) and not header.has("cost"):
        return "loads", "demand" if kind in ("customers", "orders") else "capacity"
    if of_fleet and header.has(*_TIMES, *_LIMITS_AND_COSTS):
        return "a limit or a cost", "fixed_cost" if header.has("cost", "wage", "rent") else "max_time"
    if header.has("window", "earliest", "latest") or (header.has(*_TIMES) and header.has("start", "end")):
        return "a time window", "window_end" if header.has("end", "latest") else "window_start"
    return ("times", "service_time") if header.has(*_TIMES) and kind != "depots" else ("", "")
