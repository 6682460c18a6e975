"""The algorithms by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from .._base.checks import choice
from .evolution import Nsga2, Paes, Pesa
from .exact import Exact
from .hybrid import Hybrid
from .milp import Milp
from .run import Algorithm

AlgorithmName = Literal["hybrid", "nsga2", "paes", "pesa", "exact", "milp"]
ALGORITHMS: dict[str, Callable[[], Algorithm]] = {
    kind.name: kind for kind in (Hybrid, Nsga2, Paes, Pesa, Exact, Milp)
}


def resolve(algorithm: str | Algorithm) -> Algorithm:
    if isinstance(algorithm, Algorithm):
        return algorithm
    return ALGORITHMS[choice("algorithm", algorithm, tuple(ALGORITHMS))]()
