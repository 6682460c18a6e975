"""The default algorithm's parameters."""

from dataclasses import dataclass
from typing import ClassVar

from .. import _core
from .._base.checks import number, whole
from .._base.limits import MAX_POPULATION
from .._model.front import Front
from .run import Algorithm, Run


@dataclass(frozen=True, kw_only=True)
class Hybrid(Algorithm):
    """Ruin and recreate under annealing, with races between sets of depots that real routes judge.

    An iteration is one change that is proposed and judged.

    Args:
        front_size: the most plans returned. Thinning keeps the front's ends and shape.
        max_extra_cost: spend the whole budget on plans that cost at most this share more than the cheapest,
            such as 0.05, and return only those. By default the front runs on to the fairest plan.
    """

    name: ClassVar[str] = "hybrid"
    front_size: int = 200
    max_extra_cost: float | None = None

    def __post_init__(self) -> None:
        self._keep(front_size=whole("front_size", self.front_size, 2, MAX_POPULATION))
        if self.max_extra_cost is not None:
            self._keep(max_extra_cost=number("max_extra_cost", self.max_extra_cost))

    def _solve(self, run: Run) -> Front:
        return run.in_core(_core.hybrid(self.front_size, max_extra_cost=self.max_extra_cost))
