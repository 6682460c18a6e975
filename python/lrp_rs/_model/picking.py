"""Ways to pick from a front's objectives. Each gives a position."""

from __future__ import annotations

import math
import operator
from typing import SupportsIndex

import numpy as np

from .._base.arrays import Floats
from .._base.checks import number


def position(index: SupportsIndex, count: int, noun: str) -> int:
    if not -count <= operator.index(index) < count:
        raise IndexError(f"the front has {count} {noun}s, so there is no {noun} {index}")
    return operator.index(index) % count


def fairest(objectives: Floats, max_extra_cost: float | None) -> int:
    share = math.inf if max_extra_cost is None else number("max_extra_cost", max_extra_cost, high=math.inf)
    costs = objectives[:, 0]
    if share == math.inf:
        return len(costs) - 1
    return int(np.searchsorted(costs, costs[0] * (1 + share) * (1 + 1e-12), side="right")) - 1


def knee(objectives: Floats) -> int:
    if len(objectives) < 3:
        return 0
    scaled = (objectives - objectives.min(axis=0)) / np.ptp(objectives, axis=0)
    return int(scaled.sum(axis=1).argmin())
