"""Reads routes from any file that a flag may name: a stop sheet, JSON lists, or a saved front."""

from __future__ import annotations

import argparse
from pathlib import Path

from .._errors import InputError
from .._files import read_bytes
from .._json import parse_json
from .._plan import Plan, evaluate
from .._problem import Problem
from .._saved import front_from_document
from .._text import decode_text
from ..report import read_routes
from ._inputs import locate


def _json_plans(path: Path) -> list[list[list[int]]]:
    document = parse_json(decode_text(read_bytes(path), str(path)), str(path))
    if isinstance(document, list):
        return [document]
    return front_from_document(document, str(path)).to_lists()


def read_plans(args: argparse.Namespace, problem: Problem, name: str) -> list[Plan]:
    path = locate(args, name)
    if path.suffix.lower() == ".json":
        plans = _json_plans(path)
    else:
        plans = [read_routes(problem, path, encoding=getattr(args, "encoding", None))]
    try:
        return [evaluate(problem, routes) for routes in plans]
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def read_plan(args: argparse.Namespace, problem: Problem, name: str) -> Plan:
    plans = read_plans(args, problem, name)
    if len(plans) > 1:
        raise InputError(f"{name}: holds {len(plans)} plans; give one, such as a report's stops.csv")
    return plans[0]
