"""`lrp-rs template`: writes an example workbook to fill in."""

from __future__ import annotations

import argparse
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.errors import InputError
from .._base.files import check_writable, write_atomic
from ._console import say
from ._template_book import template_workbook

if TYPE_CHECKING:
    from ._console import Subparsers


def register(subparsers: Subparsers) -> None:
    summary = "write an example workbook of customers, depots and vehicles, to fill in"
    parser = subparsers.add_parser("template", help=summary, description=summary)
    place = parser.add_mutually_exclusive_group()
    place.add_argument("file", nargs="?", type=Path, metavar="FILE", help="default: template.xlsx")
    place.add_argument("--out", type=Path, metavar="FILE", help="the same as FILE")
    parser.add_argument("--overwrite", action="store_true", help="replace the file if there is one")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    path = args.file or args.out or Path("template.xlsx")
    if path.is_dir():
        path /= "template.xlsx"
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx")
    if path.exists() and not args.overwrite:
        raise InputError(f"{path} exists, and may have been filled in; give another name, or --overwrite")
    check_writable(path)
    write_atomic(path, template_workbook())
    say(f"Wrote {path}. Put your own rows in it, then:")
    say(f"  lrp-rs inspect {shlex.quote(str(path))}")
    say(f"  lrp-rs solve {shlex.quote(str(path))} --out results")
