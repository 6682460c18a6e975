"""Depots, vehicle routes and the whole trade-off between total cost and balanced driver time."""

from . import indicators, plot, report, study
from ._chromosome import decode, evaluate_population
from ._core import __version__
from ._errors import InfeasibleError, InputError, InputWarning, Interrupted, MissingExtraError
from ._evolution import Nsga2, Paes, Pesa
from ._exact import Exact
from ._front import Front, Snapshot, merge_fronts
from ._generate import add_congestion, generate
from ._hybrid import Hybrid
from ._instances import instance_path
from ._milp import Milp, write_milp
from ._plan import Plan, Route, evaluate
from ._problem import Problem
from ._saved import load_front
from ._simulate import Simulation, simulate
from ._solve import solve
from .io import read, read_tables

__all__ = [
    "Exact",
    "Front",
    "Hybrid",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Milp",
    "MissingExtraError",
    "Nsga2",
    "Paes",
    "Pesa",
    "Plan",
    "Problem",
    "Route",
    "Simulation",
    "Snapshot",
    "__version__",
    "add_congestion",
    "decode",
    "evaluate",
    "evaluate_population",
    "generate",
    "indicators",
    "instance_path",
    "load_front",
    "merge_fronts",
    "plot",
    "read",
    "read_tables",
    "report",
    "simulate",
    "solve",
    "study",
    "write_milp",
]
