"""`lrp-rs tune`: choose an algorithm's parameters by Taguchi's L9 design."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.errors import InputError
from ..study import tune, write_report
from ..study._design import parameters_of
from ..study._sections import effect_rows
from ..study._tune import RESPONSES
from ._console import say
from ._problem_flags import add_problem_flags
from ._study_flags import add_run_flags, parse_algorithm, print_rows, read_problems, run_options
from ._values import number, pair

if TYPE_CHECKING:
    from ._console import Subparsers


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "tune",
        help="choose an algorithm's parameters by Taguchi's L9 design",
        description="Try three levels of up to four parameters in nine trials, and write a report with "
        "the main effects and the chosen levels. Each run is saved as it ends; the same command resumes.",
    )
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="problem files or shipped names")
    add("--algorithm", default="nsga2", metavar="NAME[:PARAMETER=VALUE,...]", help="what to tune (nsga2)")
    add(
        "--levels",
        action="append",
        type=_levels,
        default=[],
        metavar="PARAMETER=A,B,C",
        help="once for each parameter to tune (the paper's Table 3)",
    )
    add(
        "--response",
        choices=RESPONSES,
        default="igd_plus",
        metavar="NAME",
        help=f"what to make small: {', '.join(RESPONSES)} (igd_plus)",
    )
    add_run_flags(parser, folder="tuning", seeds=5)
    add_problem_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    problems, algorithm, levels = read_problems(args), parse_algorithm(args.algorithm), dict(args.levels)
    if len(levels) < len(args.levels):
        raise InputError("--levels names a parameter twice")
    with run_options(args) as options:
        tuning = tune(problems, algorithm, levels=levels or None, response=args.response, **options)
        page = write_report(tuning, args.out, overwrite=args.overwrite)
    # The line is for pasting into --algorithm, where None is said by leaving the parameter out.
    chosen = parameters_of(tuning.algorithm)
    settings = ",".join(f"{name}={value}" for name, value in chosen.items() if value is not None)
    say(f"Mean signal-to-noise ratio (dB) of {args.response}; higher is better")
    print_rows(effect_rows(tuning))
    say(f"Chosen: {algorithm.name}:{settings}")
    say(f"Report: {page}")


def _levels(text: str) -> tuple[str, list[float]]:
    parameter, values = pair(text)
    return parameter, [number(value) for value in values.split(",")]
