"""The notes that several parts write or look for, and when a change to the problem ends their truth."""

from __future__ import annotations

from collections.abc import Collection

STRAIGHT_LINES = "Distances are straight lines, not road distances. Real routes will be longer."
CREDIT = "© OpenStreetMap contributors"
LICENCE_URL = "https://www.openstreetmap.org/copyright"
ROADS = f"Distances and times follow the roads, without traffic. Road data {CREDIT}."
_ASSUMED_SPEED = "No speed was given, so travel times assume"


def assumed_speed(speed: str) -> str:
    """`speed` is text such as "30 km/h"."""
    return f"{_ASSUMED_SPEED} {speed}."


def is_about_travel(note: str) -> bool:
    return note.startswith((STRAIGHT_LINES, _ASSUMED_SPEED)) or CREDIT in note


def still_true(notes: tuple[str, ...], given: Collection[str]) -> tuple[str, ...]:
    """The notes that hold once these keywords have been given new values."""
    ended = {"distance": STRAIGHT_LINES, "speed": _ASSUMED_SPEED, "travel_time": _ASSUMED_SPEED}
    openings = tuple(opening for key, opening in ended.items() if key in given)
    return tuple(note for note in notes if not note.startswith(openings))
