"""Figures on matplotlib. Each function draws on `ax`, or on a new figure, and returns the Axes."""

from ._fronts import convergence, front
from ._plans import plan, workloads
from ._simulation import simulation
from ._statistics import boxplots, main_effects

__all__ = ["boxplots", "convergence", "front", "main_effects", "plan", "simulation", "workloads"]
