"""What the caller of a reader of tables asked for, checked."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from ..._base.errors import InputError
from ..._model.problem import check_keywords
from ..cells._messages import warn
from ..cells._numbers import CellError, check_decimal
from ..cells._times import DATE_ORDERS, clock_seconds
from ..cells._vocabulary import TABLES

# Checks of sense that may be right about odd data, and so can be switched off.
DOUBTS = ("far-sites", "swapped", "distances", "speeds", "windows", "costs", "several-days")
HIDDEN_ROWS = ("keep", "skip")


@dataclass(frozen=True)
class Request:
    """The arguments of `read_tables`. `keywords` are those for `Problem`."""

    customers: object
    depots: object = None
    orders: object = None
    fleet: object = None
    roads: object = None
    distance: object = None
    travel_time: object = None
    locked_routes: object = None
    every_vehicle: Mapping[str, Any] | None = None
    columns: Mapping[str, str | Sequence[str] | None] | None = None
    sheets: Mapping[str, str] | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    day: object = None
    day_start: str | None = None
    hidden_rows: str | None = None
    accept: Collection[str] = ()
    show: Collection[str] = ()
    on_note: Callable[[str], object] | None = None
    keywords: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, **arguments: Any) -> Request:
        own = {
            f.name: arguments.pop(f.name) for f in fields(cls) if f.name in arguments.keys() - {"keywords"}
        }
        return cls(**own, keywords=arguments)

    def __post_init__(self) -> None:
        check_keywords(self.keywords)
        check_decimal(self.decimal)
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f'date_order must be "dmy" or "mdy", not {self.date_order!r}')
        if self.hidden_rows not in (None, *HIDDEN_ROWS):
            raise InputError(f'hidden_rows must be "keep" or "skip", not {self.hidden_rows!r}')
        if self.sheets is not None and not (
            isinstance(self.sheets, Mapping)
            and all(key in TABLES and isinstance(name, str) for key, name in self.sheets.items())
        ):
            raise InputError(
                f"sheets must give a sheet's name for any of {', '.join(TABLES)}, not {self.sheets!r}"
            )
        if not isinstance(self.accept, list | tuple | set | frozenset) or any(
            name not in DOUBTS for name in self.accept
        ):
            raise InputError(f"accept must be a list of any of {', '.join(DOUBTS)}, not {self.accept!r}")
        if not isinstance(self.every_vehicle, Mapping | None):
            raise InputError("every_vehicle must be a dict such as {'max_trips': 2}")
        self.day_start_minutes()

    def day_start_minutes(self) -> float | None:
        if self.day_start is None:
            return None
        try:
            return clock_seconds(str(self.day_start)) / 60
        except CellError as cause:
            raise InputError(f"day_start: {cause}") from None

    def doubt(self, name: str, message: str) -> None:
        """Warns, unless the caller has accepted what the check of this name finds."""
        if name not in self.accept:
            warn(f"{message}; if it is right, say so with accept=[{name!r}] (--accept {name})")
