"""One set of depots for many days."""

from .score import score_depots
from .solve import solve_days

__all__ = ["score_depots", "solve_days"]
