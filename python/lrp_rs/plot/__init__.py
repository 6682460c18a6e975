"""Figures on matplotlib. Each function draws on `ax`, or on a new figure, and returns the Axes."""

from lrp_rs.plot._fronts import convergence, front
from lrp_rs.plot._plans import plan, workloads
from lrp_rs.plot._simulation import simulation
from lrp_rs.plot._statistics import boxplots, main_effects

__all__ = ["boxplots", "convergence", "front", "main_effects", "plan", "simulation", "workloads"]
