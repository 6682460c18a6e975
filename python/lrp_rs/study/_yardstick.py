"""What the fronts on one problem are measured against: a reference front, or their own best plans."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .. import indicators
from .._analysis.points import HYPERVOLUME_CORNER, Points, UnitFrame, as_points, non_dominated
from .._base.checks import choice
from .._base.errors import InputError
from .._model.front import Front
from .._model.problem import Problem

Reference = Front | ArrayLike | Mapping[str, Front | ArrayLike] | None
SOUND_MEASURES = ("hypervolume", "igd_plus", "epsilon")


def checked_references(reference: Reference, problems: Mapping[str, Problem]) -> dict[str, Points]:
    if reference is None:
        return {}
    if not isinstance(reference, Mapping):
        if len(problems) > 1:
            raise InputError(f"reference must be a dict by problem: {', '.join(map(repr, problems))}")
        reference = dict.fromkeys(problems, reference)
    checked = {}
    for name, front in reference.items():
        problem = problems[choice("each key of reference", name, tuple(problems))]
        if isinstance(front, Front) and front.problem != problem:
            raise InputError(f"the reference front for {name} is of another problem")
        points = as_points(
            f"the reference for {name}", front.objectives if isinstance(front, Front) else front
        )
        checked[name] = non_dominated(points)
    return checked


class Yardstick:
    """Both objectives are scaled to [0, 1] over the given fronts, whose best points are the target."""

    def __init__(self, fronts: Sequence[Points]) -> None:
        self._frame = UnitFrame(fronts)
        self._best = self._frame(non_dominated(np.concatenate(fronts)))

    def measure(self, indicator: str, points: Points) -> float:
        if indicator == "least_cost":
            return float(points[0, 0])
        target = HYPERVOLUME_CORNER if indicator == "hypervolume" else self._best
        return float(getattr(indicators, indicator)(self._frame(points), target))
