"""`lrp-rs generate`: makes a seeded random problem and saves it."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.outputs import Outputs
from .._model.generate import LAYOUTS, generate
from ..report._words import scope
from ._console import add_overwrite_flag, say
from ._problem_flags import add_problem_flags, with_flags
from ._values import given, number, whole

if TYPE_CHECKING:
    from ._console import Subparsers


def register(subparsers: Subparsers) -> None:
    summary = "make a random problem"
    parser = subparsers.add_parser(
        "generate", help=summary, description=summary, usage="%(prog)s CUSTOMERS DEPOTS --out FILE [flags]"
    )
    parser.add_argument("customers", type=whole, metavar="CUSTOMERS", help="how many customers")
    parser.add_argument("depots", type=whole, metavar="DEPOTS", help="how many possible depots")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="where to save it")
    parser.add_argument("--seed", type=whole, metavar="N", help="the same seed gives the same problem")
    parser.add_argument("--layout", choices=LAYOUTS, help="how the customers lie")
    parser.add_argument(
        "--congestion", type=number, metavar="FACTOR", help="most that traffic multiplies a travel time by"
    )
    parser.add_argument("--vehicle-types", type=whole, metavar="N", help="make a fleet of N sizes of vehicle")
    add_overwrite_flag(parser)
    add_problem_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    Outputs.single(args.out, overwrite=args.overwrite).check()
    options = given(args, ("seed", "layout", "congestion", "vehicle_types"))
    problem = with_flags(args, partial(generate, args.customers, args.depots, **options))
    problem.save(args.out)
    say(f"Wrote {args.out}: {scope(problem)}")
