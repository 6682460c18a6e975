"""Reads problems from benchmark files, saved files and a planner's tables."""

from ._planner import read_days, read_folder, read_project, read_tables
from ._read import read

__all__ = ["read", "read_days", "read_folder", "read_project", "read_tables"]
