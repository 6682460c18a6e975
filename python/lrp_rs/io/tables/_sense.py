"""Checks that what was read makes sense. Each doubt names what would settle it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..._model.units import SECONDS
from ..cells._messages import quoted, warn
from ..cells._units import METRES, Measured
from ._common_units import FASTEST_KMH
from ._nights import DAY
from ._request import Request
from ._windows import Bounds

_SLOWEST_KMH = 2.5
_LONGEST_USUAL_SERVICE_MIN = 180
_FAR_DAYS = 7
# Windows that leave these hours free may be one night's.
_MORNING_MIN, _EVENING_MIN = 9 * 60, 17 * 60


def check_windows(found: Mapping[str, Bounds], time_unit: str | None, request: Request) -> None:
    unit_is_stated = "time_unit" in request.keywords
    bare = [bounds for bounds in found.values() if bounds.unit is None]
    values = np.concatenate([np.empty(0), *(bounds.values[bounds.values > 0] for bounds in bare)])
    source = bare[0].columns[0].source if bare else ""
    if len(values) and values.max() <= 24 and request.keywords.get("time_unit") != "h":
        warn(
            f"{source}: no window ends after 24; if these are hours of the day, write them as 8:00, "
            "put (h) in the header, or give time_unit (--time-unit h)"
        )
    elif len(values) and time_unit == "min" and not unit_is_stated:
        typical = float(np.median(values))
        if typical > 3 * DAY:
            warn(
                f"{source}: as minutes, {typical:,.0f} is {typical / DAY:,.0f} days away; if the windows "
                "are in seconds, put (s) in the header, or give time_unit (--time-unit s, or min)"
            )
        elif DAY < values.max() <= 2400 and np.isin(values % 100, (0, 15, 30, 45, 59)).all():
            warn(
                f"{source}: {values.max():.0f} is read as minutes after midnight; if it is a time of day, "
                "write it with a colon, or else give time_unit (--time-unit min)"
            )
    hours = (bounds.values for kind, bounds in found.items() if kind in ("depots", "fleet"))
    has_hours = any((np.diff(values) < DAY - 1).any() for values in hours)
    for bounds in found.values():
        if bounds.unit is not None and bounds.records.kind in ("customers", "orders"):
            _check_far_windows(bounds, request)
            if request.day_start is None and not has_hours:
                _check_night(bounds)


def _check_far_windows(bounds: Bounds, request: Request) -> None:
    days = np.fmin(*bounds.values.T) * SECONDS[bounds.unit or "min"] / SECONDS["min"] / DAY
    # A deadline alone may be far off, and costs nothing.
    days[np.isnan(bounds.values[:, 0]) & (days > 0)] = np.nan
    if not (days > _FAR_DAYS).any():
        return
    away = np.nan_to_num(np.abs(days - np.nanmedian(days)))
    row = int(away.argmax() if away.max() > _FAR_DAYS else np.nanargmax(days))
    column = bounds.columns[0]
    request.doubt(
        "windows",
        f"{column.table.place(row, column.index)}: with {quoted(bounds.texts[0][row])}, the windows lie up "
        f"to {np.nanmax(days):,.0f} days from the start; check it and its unit, pick one day with day "
        "(--day), or state date_order (--date-order)",
    )


def _check_night(bounds: Bounds) -> None:
    starts, ends = bounds.values[bounds.is_clock.any(axis=1)].T
    early, late = ends <= _MORNING_MIN, starts >= _EVENING_MIN
    if early.any() and late.any() and (early | late).all():
        by_day = starts[late].min() - ends[early].max()
        by_night = np.nan_to_num(starts[early]).min() + DAY - np.nan_to_num(ends[late], nan=DAY).max()
        if by_day > by_night:
            evening = f"{int(starts[late].min() // 60)}:00"
            warn(
                f"{bounds.columns[0].source}: the windows lie on both sides of midnight and none by day, "
                "and are read as one morning and that evening; for one night give the depot's hours or "
                f'day_start="{evening}" (--day-start {evening}), and for one day --day-start 0:00'
            )


def check_service(service: Measured, time_unit: str | None, request: Request) -> None:
    times = service.values[service.values > 0]
    unstated = service.unit is None and time_unit == "min" and "time_unit" not in request.keywords
    if unstated and len(times) and (typical := float(np.median(times))) >= _LONGEST_USUAL_SERVICE_MIN:
        warn(
            f"{service.source}: as minutes, a usual stop takes {typical / 60:.3g} hours; if these are "
            "seconds, put (s) in the header, or give time_unit (--time-unit s, or min)"
        )
    elif unstated and len(times) and times.max() < 1:
        warn(
            f"{service.source}: as minutes, no stop takes over {60 * times.max():.2g} seconds; write them as "
            "0:15, put the unit in the header, or give time_unit (--time-unit)"
        )


def check_speeds(
    lengths: NDArray[np.float64], times: Measured, units: Mapping[str, str | None], request: Request
) -> None:
    """`lengths` are in the problem's unit, for as many of the first rows of `times` as they have."""
    if units["distance_unit"] not in METRES or units["time_unit"] is None:
        return
    hours = times.values[: len(lengths)] * (SECONDS[times.unit or units["time_unit"]] / SECONDS["h"])
    km = lengths * (METRES[units["distance_unit"] or "km"] / METRES["km"])
    usable = (km > 0) & (hours > 0) & np.isfinite(km + hours)
    if not usable.any() or _SLOWEST_KMH <= (speed := np.median(km[usable] / hours[usable])) <= FASTEST_KMH:
        return
    guess = "seconds" if speed < _SLOWEST_KMH else "hours, or the distances in metres"
    request.doubt(
        "speeds",
        f"{times.source}: in {times.unit or units['time_unit']}, these times mean a speed of {speed:,.3g} "
        f"km/h; if they are in {guess}, say so in the matrix's corner cell, or with time_unit and "
        "distance_unit (--time-unit, --distance-unit)",
    )
