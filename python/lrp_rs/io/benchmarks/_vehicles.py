"""Turns what a benchmark file says of its vehicles into `Problem` keywords."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..._base.errors import InputError
from ..._model.fleet import VehicleType
from .._assemble import FALLBACKS

PROBLEM_KEYWORDS = FALLBACKS | {"max_time": "max_route_time"}


def fleet_keywords(
    types: Sequence[Mapping[str, Any]], overridden: Collection[str], source: str
) -> dict[str, Any]:
    """A value that all types share, or that the caller overrides, is the problem's and not each type's."""
    shared = {
        field: keyword
        for field, keyword in PROBLEM_KEYWORDS.items()
        if field in types[0] and (keyword in overridden or len({kind[field] for kind in types}) == 1)
    }
    try:
        fleet = [VehicleType(**{k: v for k, v in kind.items() if k not in shared}) for kind in types]
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return {"fleet": fleet} | {keyword: types[0][field] for field, keyword in shared.items()}
