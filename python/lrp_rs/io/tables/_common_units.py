"""Brings the distances, times and speed of tables into one unit of distance and one of time."""

from __future__ import annotations

from typing import Any

from ..._base.errors import InputError
from ..._model.units import SECONDS
from ..cells._messages import Note, quoted, warn
from ..cells._numbers import CellError, parse_number
from ..cells._times import clock_seconds, is_clock
from ..cells._units import (
    DISTANCE_UNITS,
    METRES,
    METRES_A_SECOND,
    TIME_UNITS,
    Measured,
    split_unit,
)

_USUAL_SPEED = "50 km/h"
FASTEST_KMH = 300
_TIME_TEXTS = ("max_route_time", "service_time")


def common_units(
    lengths: dict[str, Measured], times: dict[str, Measured], stated: dict[str, Any], note: Note
) -> dict[str, Any]:
    """`Problem` keywords for units that suit these values, and for what the caller `stated` with a unit."""
    geographic = bool(stated.get("geographic"))
    great_circles = geographic and "distance" not in lengths
    distance_unit = _distance_unit(lengths, stated.get("distance_unit"), geographic)
    time_unit = _time_unit(times, stated, distance_unit)
    keywords: dict[str, Any] = {"distance_unit": distance_unit, "time_unit": time_unit}
    for key in _TIME_TEXTS:
        if isinstance(stated.get(key), str):
            keywords[key] = duration_in(key, stated[key], time_unit or "min")
    if great_circles:
        note(
            "distances are great circles from latitude and longitude, not road distances, which are longer; "
            "see roads (--roads)"
        )
        if distance_unit != "km" and "distance_scale" not in stated:
            keywords["distance_scale"] = METRES["km"] / METRES[distance_unit or "km"]
    if "travel_time" not in times:
        keywords["speed"] = _speed(stated.get("speed"), distance_unit, time_unit, note)
    elif "speed" in stated:
        keywords["speed"] = 1.0
        if stated["speed"] is not None:
            note("the speed is not used, because there are travel times")
    units = [
        f"{what} in {unit}" for what, unit in (("distances", distance_unit), ("times", time_unit)) if unit
    ]
    if units:
        note(f"the problem has {' and '.join(units)}")
    return keywords


def _distance_unit(lengths: dict[str, Measured], stated: object, geographic: bool) -> str | None:
    measured = lengths.get("distance") or lengths.get("coordinates")
    marked = measured.unit if measured else None
    if stated is None:
        return "mi" if marked == "mi" else "km" if marked or geographic else None
    unit = DISTANCE_UNITS.get(str(stated).casefold())
    needs_converting = any(length.unit for length in lengths.values()) or (geographic and not measured)
    if unit is None and needs_converting:
        raise InputError(f"distance_unit must be m, km or mi for these distances, not {quoted(stated)}")
    return unit or str(stated)


def _time_unit(times: dict[str, Measured], stated: dict[str, Any], distance_unit: str | None) -> str | None:
    if (unit := stated.get("time_unit")) is not None:
        if str(unit).casefold() not in TIME_UNITS:
            raise InputError(f"time_unit must be s, min or h, not {quoted(unit)}")
        return TIME_UNITS[str(unit).casefold()]
    marked = {time.unit for time in times.values() if time.unit}
    if marked - {"min"}:
        for time in times.values():
            if time.unit is None:
                warn(f"{time.source}: no unit is stated, so minutes are assumed; see time_unit (--time-unit)")
    texts = [stated[key] for key in _TIME_TEXTS if isinstance(stated.get(key), str)]
    in_words = any(is_clock(text) or split_unit(text)[1] for text in texts)
    return "min" if marked or in_words or distance_unit in METRES else None


def quantity(key: str, text: str, units: dict[str, Any]) -> tuple[float, str]:
    number, unit = split_unit(text.strip())
    try:
        if unit and unit not in units:
            raise CellError(f"the unit must be one of {', '.join(units)}, not {quoted(unit)}")
        return parse_number(number, (), point_is_usual=True), unit
    except CellError as cause:
        raise InputError(f"{key}: {cause}") from None


def duration_in(key: str, text: str, time_unit: str) -> float:
    if is_clock(text):
        try:
            return clock_seconds(text) / SECONDS[time_unit]
        except CellError as cause:
            raise InputError(f"{key}: {cause}") from None
    value, unit = quantity(key, text, TIME_UNITS)
    return value * SECONDS[TIME_UNITS[unit]] / SECONDS[time_unit] if unit else value


def _speed(stated: object, distance_unit: str | None, time_unit: str | None, note: Note) -> object:
    """The speed in the problem's own units."""
    value, unit = quantity("speed", stated, METRES_A_SECOND) if isinstance(stated, str) else (stated, "")
    if distance_unit not in METRES or time_unit is None:
        if unit:
            raise InputError(f"a speed in {unit} needs distance_unit (--distance-unit) to be m, km or mi")
        if stated is None and time_unit:
            warn(f"no speed is stated, so one unit of distance takes 1 {time_unit}; give speed (--speed)")
        return 1.0 if stated is None else value
    own_unit = METRES[distance_unit or "km"] / SECONDS[time_unit]
    if stated is None:
        warn(f"no speed or travel times are stated, so {_USUAL_SPEED} is assumed; give speed (--speed)")
        return _speed(_USUAL_SPEED, distance_unit, time_unit, note)
    shown = unit or ("mph" if distance_unit == "mi" else "km/h")
    if not isinstance(value, int | float) or not abs(value) < 1e300:
        return value
    speed = float(value) * (METRES_A_SECOND[shown] / own_unit if isinstance(stated, str) else 1)
    in_words = f"{speed * own_unit / METRES_A_SECOND[shown]:,.4g} {shown}"
    if speed * own_unit / METRES_A_SECOND["km/h"] > FASTEST_KMH and not isinstance(stated, str):
        warn(
            f"speed={speed:g} is in {distance_unit}/{time_unit}, which makes {in_words}; "
            f'did you mean "{speed:g} {shown}"?'
        )
    note(f"travel times are distances at {in_words}")
    return speed
