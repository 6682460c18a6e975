"""`lrp-rs study`: compare algorithms on problems, or repeat the paper's study."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.errors import InputError
from .._base.outputs import Outputs
from .._model.front import front_document
from .._model.saved import load_front
from .._model.storage import document_content
from ..study import compare, paper_problems, repeat_paper, write_report
from ..study._claims import claim_rows
from ..study._design import PAPER_ALGORITHMS
from ..study._document import check_early
from ..study._sections import summary_rows
from ._console import say
from ._problem_flags import add_problem_flags, with_flags
from ._study_flags import (
    add_run_flags,
    parse_algorithm,
    print_rows,
    read_problems,
    run_options,
)
from ._values import whole

if TYPE_CHECKING:
    from ._console import Subparsers

_FRONT_NAME = "front-p{}.json"


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "study",
        help="compare algorithms over seeds, or repeat the paper's study",
        description="Run problems × algorithms × seeds, and write a report with indicators, ANOVA, "
        "Tukey's test and figures. Each run is saved as it ends, and the same command resumes.",
    )
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="problem files or shipped names; with --paper, nothing (the shipped instances), the folder that "
        "holds the paper's three sources, or your own small problems followed by a medium and a large one",
    )
    add("--paper", action="store_true", help="repeat section 4 of the paper, tuning included")
    add(
        "--tuned", action="store_true", help="with --paper: compare at the levels tuned here, not the paper's"
    )
    add(
        "--algorithm",
        action="append",
        default=[],
        metavar="NAME[:PARAMETER=VALUE,...]",
        help="once for each algorithm (nsga2, paes and pesa); with --paper, added to those three",
    )
    add("--iterations", type=whole, metavar="N", help="generations or search steps for every run")
    add("--evaluations", type=whole, metavar="N", help="equal candidates scored in every run")
    add(
        "--reference",
        nargs="+",
        type=Path,
        default=[],
        metavar="FRONT",
        help="a saved front for each problem, to measure against",
    )
    add_run_flags(parser, folder="study", seeds=10)
    add_problem_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if args.paper:
        _repeat_paper(args)
    else:
        _compare(args)
    say(f"Report: {args.out / 'report.html'}")


def _compare(args: argparse.Namespace) -> None:
    if not args.paths:
        raise InputError("give one or more problem files, or --paper")
    if args.tuned:
        raise InputError("--tuned needs --paper; lrp-rs tune chooses levels for your own problems")
    problems = read_problems(args)
    algorithms = {text: parse_algorithm(text) for text in args.algorithm or PAPER_ALGORITHMS}
    if args.reference and len(args.reference) != len(problems):
        raise InputError(
            f"--reference takes a front for each of the {len(problems)} problems, in their order"
        )
    reference = dict(zip(problems, map(load_front, args.reference), strict=False))
    merged = Outputs(args.out, [_FRONT_NAME], overwrite=args.overwrite)
    with run_options(args) as options:
        check_early(merged)
        comparison = compare(
            problems,
            algorithms,
            iterations=args.iterations,
            evaluations=args.evaluations,
            reference=reference,
            **options,
        )
        write_report(comparison, args.out, overwrite=args.overwrite)
    solved = {run.problem for run in comparison.runs if run.front is not None}
    files = {name: _FRONT_NAME.format(place) for place, name in enumerate(problems, 1) if name in solved}
    fronts = {name: comparison.front(problem=name) for name in files}
    merged.write({files[name]: document_content(front_document(front)) for name, front in fronts.items()})
    for name in problems:
        say(f"{name}: means over {args.seeds} seeds")
        print_rows(summary_rows(comparison, name))
        if name in solved:
            say(f"All runs merged ({len(fronts[name])} plans): {args.out / files[name]}")
        say()


def _repeat_paper(args: argparse.Namespace) -> None:
    for flag in ("iterations", "evaluations", "reference"):
        if getattr(args, flag):
            raise InputError(f"--paper keeps the paper's method, or takes --time-limit; it has no --{flag}")
    if len(args.paths) > 2:
        problems = read_problems(args)
    elif len(args.paths) == 2:
        raise InputError("--paper takes one folder, or at least three problem files: small, medium and large")
    else:
        problems = {name: with_flags(args, one.replace) for name, one in paper_problems(*args.paths).items()}
    also = {text: parse_algorithm(text) for text in args.algorithm}
    with run_options(args) as options:
        comparison = repeat_paper(problems=problems, also=also, tuned=args.tuned, **options)
    print_rows(claim_rows(comparison))
