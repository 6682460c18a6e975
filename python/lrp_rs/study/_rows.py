"""The indicators of a study's runs, as one tidy row a run."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from .. import indicators
from .._base.csv import csv_text
from .._solvers.run import Algorithm
from ._runs import Run
from ._yardstick import SOUND_MEASURES, Yardstick

Row = dict[str, Any]

# The columns that can be compared between algorithms, with their names in reports.
MEASURES = {
    "error_ratio": "ER",
    "maximum_spread": "MS′",
    "mean_ideal_distance": "MID",
    "spacing": "SM",
    "hypervolume": "Hypervolume",
    "igd_plus": "IGD+",
    "epsilon": "Epsilon",
    "cpu_seconds": "CPU (s)",
    "wall_seconds": "Wall (s)",
    "points": "Points",
    "least_cost": "Least cost",
    "least_imbalance": "Least imbalance",
    "evaluations": "Evaluations",
}
HIGHER_IS_BETTER = ("maximum_spread", "hypervolume", "points", "evaluations")

# PAES keeps one solution; its "population" is the 100 steps of a generation.
_PAES_POPULATION = 100


def rows_of_one_problem(
    runs: Sequence[Run],
    algorithms: Mapping[str, Algorithm],
    yardstick: Yardstick | None,
    ideal: ArrayLike,
    scale: ArrayLike,
) -> list[Row]:
    blank = dict.fromkeys(MEASURES, math.nan) | {"points": 0, "hypervolume": 0.0}
    rows = [
        {"problem": run.problem, "algorithm": run.algorithm, "seed": run.seed, **blank}
        | {"cpu_seconds": run.cpu_seconds, "wall_seconds": run.wall_seconds}
        for run in runs
    ]
    for row, run in zip(rows, runs, strict=True):
        if run.front is not None and yardstick is not None:
            points = run.front.objectives
            row.update(
                error_ratio=indicators.error_ratio(
                    points, _population(algorithms[run.algorithm], len(points))
                ),
                maximum_spread=indicators.maximum_spread(points, scale=scale),
                mean_ideal_distance=indicators.mean_ideal_distance(points, ideal=ideal, scale=scale),
                spacing=indicators.spacing(points, scale=scale),
                **{measure: yardstick.measure(measure, points) for measure in SOUND_MEASURES},
                points=len(points),
                least_cost=float(points[0, 0]),
                least_imbalance=float(points[-1, 1]),
                evaluations=run.front.evaluations,
            )
    return rows


def csv_of(rows: Sequence[Mapping[str, Any]]) -> str:
    """Rows as CSV, with an empty cell for a missing value."""
    cells = [[None if value is None or value != value else value for value in row.values()] for row in rows]
    return csv_text(list(rows[0]) if rows else [], cells, for_excel=False)


def _population(algorithm: Algorithm, points: int) -> int:
    """The divisor of ER: the population, or what stands in for one, and no less than can be returned."""
    sizes = [getattr(algorithm, size, 0) for size in ("population", "archive", "front_size")]
    return max(points, *sizes, _PAES_POPULATION if algorithm.name == "paes" else 0)
