"""Reads routes: from stop sheets, ours or those that a planner typed, and from solvers' files."""

from ._files import read_route_sheets
from ._headers import is_route_header
from ._plans import read_plans
from ._sheet import routes_of_table

__all__ = ["is_route_header", "read_plans", "read_route_sheets", "routes_of_table"]
