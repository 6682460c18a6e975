"""What `lrp-rs study` and `lrp-rs tune` share: their problems, algorithms and workers."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from .._base.errors import InputError
from .._model.problem import Problem
from .._solvers.algorithms import resolve
from .._solvers.run import Algorithm
from ..io import read
from ..study._design import with_parameters
from ..study._document import cell_text, check_early, report_outputs
from ..study._executors import dask_executor
from ..study._report import require_report_libraries
from ..study._rows import Row
from ._console import add_overwrite_flag, print_table, tell
from ._inputs import locate
from ._problem_flags import with_flags
from ._values import number, number_or_text, whole


def add_run_flags(parser: argparse.ArgumentParser, *, folder: str, seeds: int) -> None:
    add = parser.add_argument
    add(
        "--out", type=Path, default=Path(folder), metavar="DIR", help=f"where to save and resume (./{folder})"
    )
    add(
        "--seeds", type=whole, default=seeds, metavar="N", help=f"replications, with seeds 0 to N-1 ({seeds})"
    )
    add(
        "--time-limit",
        type=number,
        metavar="SECONDS",
        help="equal time for every run, instead of generations",
    )
    add("--quiet", action="store_true", help="show no progress bars")
    add_overwrite_flag(parser)
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", type=whole, metavar="N", help="at most this many local processes (one a core)")
    where("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler (the extra dask)")


@contextmanager
def run_options(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keywords that `compare`, `tune` and `repeat_paper` have in common."""
    require_report_libraries()
    check_early(report_outputs(args.out, args.overwrite))
    kept = f"The finished runs are kept in {args.out}; the same command resumes."
    try:
        with nullcontext() if args.scheduler is None else dask_executor(args.scheduler) as executor:
            yield {
                "folder": args.out,
                "seeds": args.seeds,
                "time_limit": args.time_limit,
                "executor": executor,
                "workers": args.workers,
                "progress": not args.quiet,
                "overwrite": args.overwrite,
            }
    except BrokenExecutor as error:
        raise ChildProcessError(f"a worker or the scheduler was lost. {kept}") from error
    except KeyboardInterrupt:
        tell(kept)
        raise


def read_problems(args: argparse.Namespace) -> dict[str, Problem]:
    """Named by file, or by whole path where two files have one name."""
    paths = list(dict.fromkeys(args.paths))
    distinct = len({path.stem for path in paths}) == len(paths)
    named = {path.stem if distinct else str(path): locate(str(path)) for path in paths}
    return {name: with_flags(args, partial(read, path)) for name, path in named.items()}


def parse_algorithm(text: str) -> Algorithm:
    """From `nsga2` or `nsga2:population=50,mutation=0.1`."""
    name, _, settings = text.partition(":")
    parameters = {}
    for setting in settings.split(",") if settings else ():
        parameter, _, value = (part.strip() for part in setting.partition("="))
        if parameter in parameters or not value:
            raise InputError(
                f"--algorithm {text}: expected {name}:PARAMETER=VALUE,... with each at most once"
            )
        parameters[parameter] = {"true": True, "false": False}.get(value.lower(), number_or_text(value))
    return with_parameters(resolve(name), parameters)


def print_rows(rows: list[Row]) -> None:
    print_table(
        [list(rows[0]), *([cell_text(value) for value in row.values()] for row in rows)], text_last=False
    )
