"""Turns a front into what a planner hands on: an interactive page and route sheets."""

from ._outputs import write_report
from ._read_routes import read_routes

__all__ = ["read_routes", "write_report"]
