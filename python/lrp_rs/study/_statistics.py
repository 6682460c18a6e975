"""One-way analysis of variance, and Tukey's test as grouping letters."""

from __future__ import annotations

import math
import string
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._analysis.points import finite
from .._base.errors import InputError
from .._base.extras import require

_LETTERS = string.ascii_uppercase + string.ascii_lowercase
Sample = NDArray[np.float64]


@dataclass(frozen=True)
class Anova:
    """The statistic `f`, and the chance `p` of one as large if all groups had the same mean."""

    f: float
    p: float


def anova(groups: Mapping[str, ArrayLike]) -> Anova:
    """One-way analysis of variance of `{name: values}`.

    Where no group varies, F is 0 (p = 1) if they are all equal, and infinite (p = 0) if not.
    """
    samples = list(_samples(groups).values())
    if _none_varies(samples):
        equal = len({sample[0] for sample in samples}) == 1
        return Anova(0.0, 1.0) if equal else Anova(math.inf, 0.0)
    result = require("scipy.stats", "study").f_oneway(*samples)
    # With equal means, rounding can leave F just below zero, where p is undefined.
    return Anova(float(result.statistic), float(result.pvalue)) if result.statistic > 0 else Anova(0.0, 1.0)


def tukey(groups: Mapping[str, ArrayLike], *, alpha: float = 0.05) -> dict[str, str]:
    """Tukey's honest significant difference as `{name: letters}`, from the highest mean (A) down.

    Two groups differ at the family-wise level `alpha` exactly when they share no letter.
    """
    if not (isinstance(alpha, float) and 0 < alpha < 1):
        raise InputError(f"alpha must be a number above 0 and below 1, not {alpha!r}")
    by_name = _samples(groups)
    names = sorted(by_name, key=lambda name: -by_name[name].mean())
    alike = _alike_sets(_differing_pairs([by_name[name] for name in names], alpha))
    if len(alike) > len(_LETTERS):
        raise InputError(f"these groups need {len(alike)} letters, and there are only {len(_LETTERS)}")
    return {
        name: "".join(_LETTERS[i] for i, members in enumerate(alike) if rank in members)
        for rank, name in enumerate(names)
    }


def _samples(groups: Mapping[str, ArrayLike]) -> dict[str, Sample]:
    if not isinstance(groups, Mapping) or len(groups) < 2:
        raise InputError("groups must map at least two names to their values")
    samples = {name: finite(f"group {name!r}", values) for name, values in groups.items()}
    for name, sample in samples.items():
        if sample.ndim != 1 or len(sample) < 2:
            raise InputError(
                f"group {name!r} must be a list of at least two values, not shape {sample.shape}"
            )
    return samples


def _none_varies(samples: list[Sample]) -> bool:
    return all(np.ptp(sample) == 0 for sample in samples)


def _differing_pairs(samples: list[Sample], alpha: float) -> NDArray[np.bool_]:
    """The Tukey–Kramer rule. One critical value serves all pairs; `tukey_hsd` would integrate for each."""
    if _none_varies(samples):
        values = np.array([sample[0] for sample in samples])
        return np.asarray(values[:, np.newaxis] != values)
    means, sizes = np.array([(sample.mean(), len(sample)) for sample in samples]).T
    freedom = int(sizes.sum()) - len(samples)
    variance = sum(sample.var() * len(sample) for sample in samples) / freedom
    errors = np.sqrt(variance / 2 * (1 / sizes[:, np.newaxis] + 1 / sizes))
    return np.asarray(
        abs(means[:, np.newaxis] - means) > _critical_range(alpha, len(samples), freedom) * errors
    )


@cache
def _critical_range(alpha: float, groups: int, freedom: int) -> float:
    return float(require("scipy.stats", "study").studentized_range.ppf(1 - alpha, groups, freedom))


def _alike_sets(differ: NDArray[np.bool_]) -> list[frozenset[int]]:
    """The largest sets in which no two groups differ, ordered by their members."""
    sets = {frozenset(range(len(differ)))}
    for i, j in combinations(range(len(differ)), 2):
        if differ[i, j]:
            holding_both = {members for members in sets if {i, j} <= members}
            sets = sets - holding_both | {members - {one} for members in holding_both for one in (i, j)}
            sets = {members for members in sets if not any(members < other for other in sets)}
    return sorted(sets, key=sorted)
