"""Reads the file of routes that a flag names."""

from __future__ import annotations

import argparse

from .._base.errors import InputError
from .._model.plan import Plan
from .._model.problem import Problem
from ..io import routes
from ..report._summary import short_listing
from ._inputs import locate, note


def read_plans(args: argparse.Namespace, problem: Problem, name: str) -> list[Plan]:
    path = locate(name)
    plans, gone = routes.read_plans(problem, path, getattr(args, "encoding", None))
    if gone:
        note(args, f"{path}: left out, as they are no longer customers: {short_listing(gone)}")
    return plans


def read_plan(args: argparse.Namespace, problem: Problem, name: str) -> Plan:
    plans = read_plans(args, problem, name)
    if len(plans) > 1:
        raise InputError(f"{name}: holds {len(plans)} plans; give one, such as a report's stops.csv")
    return plans[0]
