"""Depots, vehicle routes and the whole trade-off between total cost and balanced driver time."""

from ._core import __version__
from ._errors import InfeasibleError, InputError, InputWarning, Interrupted, MissingExtraError
from ._front import Front, Snapshot, merge_fronts
from ._hybrid import Hybrid
from ._plan import Plan, Route, evaluate
from ._problem import Problem
from ._saved import load_front
from ._solve import solve

__all__ = [
    "Front",
    "Hybrid",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Interrupted",
    "MissingExtraError",
    "Plan",
    "Problem",
    "Route",
    "Snapshot",
    "__version__",
    "evaluate",
    "load_front",
    "merge_fronts",
    "solve",
]
