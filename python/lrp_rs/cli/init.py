"""`lrp-rs init`: writes the guess down as lrp.toml, with each open doubt as a question."""

from __future__ import annotations

import argparse
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.errors import InputError
from .._base.files import check_writable, write_atomic
from .._base.words import counted
from ..io._planner import draft_project
from ..io.mapping._project import FILE_NAME
from ._console import say
from ._inputs import add_input_flags, check_input_flags, table_keywords
from ._problem_flags import flag_keywords

if TYPE_CHECKING:
    from ._console import Subparsers


def register(subparsers: Subparsers) -> None:
    summary = "write lrp.toml, which says what to read as what, for you to check and finish"
    parser = subparsers.add_parser(
        "init", help=summary, description=summary, usage="%(prog)s [PROBLEM] [flags]"
    )
    add_input_flags(parser)
    group = parser.add_argument_group("results")
    group.add_argument("--out", type=Path, metavar="FILE", help=f"default: {FILE_NAME} beside the tables")
    group.add_argument("--overwrite", action="store_true", help="replace the file if there is one")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if args.problem is None and args.customers is None:
        args.problem = "."
    source = None if args.problem is None else Path(args.problem)
    if source is not None and (not source.exists() or source.suffix.lower() == ".toml"):
        raise InputError(f"{source}: expected a folder, a workbook or a table")
    if source is None:
        check_input_flags(args)
    for flag in {"road_profile", "max_snap", "road_timeout"} & vars(args).keys():
        raise InputError(f"--{flag.replace('_', '-')} is not kept in {FILE_NAME}; give it with each command")
    home = source or Path(args.customers)
    path = args.out or (home if home.is_dir() else home.parent) / FILE_NAME
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: the name of a project file must end in .toml")
    if path.exists() and not args.overwrite:
        raise InputError(f"{path} exists, and may have been edited; give --out another name, or --overwrite")
    check_writable(path)
    text, faults = draft_project(
        source, table_keywords(args) | flag_keywords(args) | {"roads": args.roads}, path
    )
    write_atomic(path, text)
    left = (
        f"It has {counted(len(faults), 'open point')}, marked QUESTION or TO MEND" if faults else "Check it"
    )
    say(f"Wrote {path}. {left}, then:")
    say(f"  lrp-rs inspect {shlex.quote(str(path))}")
