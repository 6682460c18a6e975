"""The algorithms by name."""

from __future__ import annotations

from collections.abc import Callable

from ._checks import choice
from ._evolution import Nsga2, Paes, Pesa
from ._exact import Exact
from ._hybrid import Hybrid
from ._milp import Milp
from ._run import Algorithm

ALGORITHMS: dict[str, Callable[[], Algorithm]] = {
    kind.name: kind for kind in (Hybrid, Nsga2, Paes, Pesa, Exact, Milp)
}


def resolve(algorithm: str | Algorithm) -> Algorithm:
    if isinstance(algorithm, Algorithm):
        return algorithm
    return ALGORITHMS[choice("algorithm", algorithm, tuple(ALGORITHMS))]()
