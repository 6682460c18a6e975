"""The notes whose truth a change to the problem can end."""

from __future__ import annotations

from collections.abc import Collection

STRAIGHT_LINES = "Distances are straight lines, not road distances. Real routes will be longer."
_ASSUMED_SPEED = "No speed was given, so travel times assume"


def assumed_speed(speed: str) -> str:
    """`speed` is text such as "30 km/h"."""
    return f"{_ASSUMED_SPEED} {speed}."


def still_true(notes: tuple[str, ...], given: Collection[str]) -> tuple[str, ...]:
    """The notes that hold once these keywords have been given new values."""
    ended = {"distance": STRAIGHT_LINES, "speed": _ASSUMED_SPEED, "travel_time": _ASSUMED_SPEED}
    openings = tuple(opening for key, opening in ended.items() if key in given)
    return tuple(note for note in notes if not note.startswith(openings))
