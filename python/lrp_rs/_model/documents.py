"""The JSON that problems, fronts and choices are saved as. JSON has no infinity, so null stands for it."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from .fleet import VehicleType

PROBLEM_FORMAT = "lrp_rs.problem"
FRONT_FORMAT = "lrp_rs.front"
CHOICES_FORMAT = "lrp_rs.choices"
FORMAT_VERSION = 2
# The keywords that days may share.
MATRICES = ("distance", "travel_time")


def plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        infinite = np.isinf(value)
        return (np.where(infinite, np.array(None), value) if infinite.any() else value).tolist()
    if isinstance(value, VehicleType):
        # A field that is left out has its default, which leaves null free to mean no limit.
        return {key: plain(stated) for key, stated in value._stated().items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return None if value == math.inf else value


def saved_keywords(given: Mapping[str, Any]) -> dict[str, Any]:
    unstated = ["vehicle_capacity"] if given["vehicle_capacity"] is None else []
    return {key: plain(value) for key, value in given.items() if key not in unstated}


def document_text(document: dict[str, Any]) -> str:
    """One line for each member, so that the head of a file can be read by eye."""
    compact = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode
    return (
        "{\n" + ",\n".join(f"{compact(key)}: {compact(value)}" for key, value in document.items()) + "\n}\n"
    )
