"""The paper's conclusions, each judged by Tukey's test among its three algorithms."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._comparison import Comparison
from ._design import PAPER_ALGORITHMS
from ._rows import Row
from ._statistics import tukey


class Claim(NamedTuple):
    words: str
    algorithm: str
    measure: str
    highest: bool


CLAIMS = (
    Claim("NSGA-II is best on ER", "nsga2", "error_ratio", highest=False),
    Claim("NSGA-II is best on MS′", "nsga2", "maximum_spread", highest=True),
    Claim("NSGA-II is best on MID", "nsga2", "mean_ideal_distance", highest=False),
    Claim("NSGA-II is worst on SM", "nsga2", "spacing", highest=True),
    Claim("PAES is fastest", "paes", "cpu_seconds", highest=False),
)


def verdict(claim: Claim, groups: Mapping[str, NDArray[np.float64]]) -> str:
    if min(map(len, groups.values())) < 2:
        return "too few runs found a plan"
    letters = tukey(groups)
    ranking = list(letters) if claim.highest else list(letters)[::-1]
    alike = [name for name in ranking if set(letters[name]) & set(letters[claim.algorithm])]
    if beyond := [name for name in ranking[: ranking.index(claim.algorithm)] if name not in alike]:
        return f"does not hold: {'higher' if claim.highest else 'lower'} for {' and '.join(beyond)}"
    if len(alike) == 1:
        return "holds"
    return f"not shown: level with {' and '.join(name for name in alike if name != claim.algorithm)}"


def claim_rows(comparison: Comparison) -> list[Row]:
    def judged(claim: Claim, problem: str) -> str:
        if claim.measure == "cpu_seconds" and comparison._design.time_limit is not None:
            return "not tested at equal time"
        groups = comparison.groups(claim.measure, problem=problem)
        return verdict(claim, {name: groups[name] for name in PAPER_ALGORITHMS})

    return [
        {"The paper's conclusion": claim.words} | {name: judged(claim, name) for name in comparison.problems}
        for claim in CLAIMS
    ]
