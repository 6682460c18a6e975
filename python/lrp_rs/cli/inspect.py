"""`lrp-rs inspect`: says what was read from where, and every fault and doubt, without solving."""

from __future__ import annotations

import argparse
import warnings
from typing import TYPE_CHECKING

from .. import _core
from .._base.errors import InfeasibleError, InputError, InputWarning
from .._base.words import counted
from .._model.problem import Problem
from ..io.cells._account import Doubt, faults_in
from ._console import BAD_INPUT, NO_PLAN, add_print_flags, print_json, say
from ._inputs import add_input_flags, check_input_flags, read_problem, read_tables_of
from ._problem_words import totals_in_words, vehicles_in_words
from ._totals import add_up

if TYPE_CHECKING:
    from ._console import Subparsers


def register(subparsers: Subparsers) -> None:
    summary = "show how the input is read, its totals, and every fault in it; do not solve"
    parser = subparsers.add_parser(
        "inspect", help=summary, description=summary, usage="%(prog)s [PROBLEM] [flags]"
    )
    add_input_flags(parser)
    add_print_flags(parser)
    parser.set_defaults(run=run)


def _read(args: argparse.Namespace, notes: list[str]) -> dict[str, Problem]:
    """Orders for several days are checked day by day."""
    try:
        return {"": read_problem(args, notes.append)}
    except InputError as error:
        choices = (
            choice for fault in faults_in(error) if isinstance(fault, Doubt) for choice in fault.choices
        )
        if not any(choice.value == ["several-days"] for choice in choices):
            raise
    notes.clear()
    return read_tables_of(args, notes.append, by_day=True)


def run(args: argparse.Namespace) -> int:
    check_input_flags(args)
    notes: list[str] = []
    days: dict[str, Problem] = {}
    errors: list[Exception] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            days = _read(args, notes)
        except InputError as error:
            errors += faults_in(error)
    faults, code = list(map(str, errors)), BAD_INPUT if errors else 0
    for label, problem in days.items():
        try:
            _core.check_for_obstacles(problem._native)
        except InfeasibleError as error:
            faults.append(f"{label and f'on {label}, '}{error}")
            code = NO_PLAN
    warned = list(dict.fromkeys(str(warning.message) for warning in caught))
    totals = {label: add_up(problem) for label, problem in days.items()}
    busiest = max(days, key=lambda label: days[label].num_customers, default=None)
    if args.json:
        found = {"read": notes, "totals": None if busiest is None else totals[busiest]}
        doubts = [_as_data(error) for error in errors if isinstance(error, Doubt)]
        print_json(
            found
            | ({"days": totals} if busiest else {})
            | {"warnings": warned, "faults": faults, "doubts": doubts}
        )
        return code
    _section("Read", [] if args.quiet else notes)
    if busiest:
        lines = {label: totals_in_words(totals[label], problem) for label, problem in days.items()}
        _section(
            "Days",
            [
                f"{label}: {counted(days[label].num_customers, 'customer')}; {own[1]}"
                for label, own in lines.items()
            ],
        )
    if busiest is not None:
        title = f"Totals of the busiest day, {busiest}" if busiest else "Totals"
        _section(title, totals_in_words(totals[busiest], days[busiest]))
        _section("Vehicles", vehicles_in_words(days[busiest]))
    _section("Warnings", warned)
    _section("Faults", [line for error in errors for line in _lines(error)] or faults)
    say(f"{counted(len(faults), 'fault')}, {counted(len(warned), 'warning')}.")
    return code


def _as_data(doubt: Doubt) -> dict[str, object]:
    readings = [{"reading": reading, "key": key, "value": value} for reading, key, value in doubt.choices]
    return {"place": doubt.place, "finding": doubt.finding, "readings": readings}


def _lines(error: Exception) -> list[str]:
    if not isinstance(error, Doubt):
        return [str(error)]
    return [f"{error.place}: {error.finding}", *(f"  - {choice}" for choice in error.choices)]


def _section(title: str, lines: list[str]) -> None:
    if lines:
        say(title)
        for line in lines:
            say(f"  {line}")
        say()
