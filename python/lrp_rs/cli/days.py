"""`lrp-rs days`: chooses depots for many days, and says how sure that choice is."""

from __future__ import annotations

import argparse
import contextlib
import math
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import lrp_rs

from .._base.errors import InfeasibleError, InputError
from .._base.files import check_writable, make_folder
from .._model import picking
from .._model.choices import Choices
from .._solvers.days.cluster import connect
from .._solvers.days.review import Review, review
from .._solvers.run import Interrupted, checked_limits
from ..report._days_page import DAYS_FILE_NAMES, write_days
from ..report._days_words import DaysNarrator
from ..report._units import counted
from ._console import INTERRUPTED, NO_PLAN, add_print_flags, print_json, print_table, say, tell
from ._days_input import GivenDays, add_day_flags, read_given_days
from ._inputs import add_input_flags
from ._printing import measure_fields, print_marked, print_written
from ._results import refuse_overwriting_input
from ._values import number, share, whole

if TYPE_CHECKING:
    from ._console import Subparsers

# Of the budget, for the search. The rest compares its depots with others.
_SEARCH_SHARE = 0.6
_LEAST_REVIEW_SECONDS = 0.05


def register(subparsers: Subparsers) -> None:
    summary = "choose one set of depots for many days, from dated orders or sampled days"
    parser = subparsers.add_parser(
        "days", help=summary, description=summary, usage="%(prog)s [PROBLEM] [flags]"
    )
    add_day_flags(parser)
    add_input_flags(parser)
    add = parser.add_argument_group(
        "search", "A limit is for the search and the comparison together."
    ).add_argument
    add("--time-limit", type=number, metavar="SECONDS", help="stop after this long")
    add("--iterations", type=whole, metavar="N", help="stop after N steps; repeats exactly")
    add("--seed", type=whole, default=0, metavar="N", help="seed of the sampling and the search (default: 0)")
    add("--threads", type=whole, metavar="N", help="threads to use (default: every core)")
    add("--scheduler", metavar="ADDRESS", help="route the days on this Dask cluster (the extra dask)")
    add(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show progress bars (default: at a terminal)",
    )
    add = parser.add_argument_group("results").add_argument
    add("--out", type=Path, metavar="DIR", help=f"write {', '.join(DAYS_FILE_NAMES)} here")
    add("--save", type=Path, metavar="FILE", help="save the choices alone, as JSON")
    add(
        "--max-extra-cost",
        type=share,
        default=0.0,
        metavar="SHARE",
        help="propose the fairest choice within, say, 3%% more cost (default: the cheapest)",
    )
    add("--title", metavar="TEXT", help="title of the page")
    add_print_flags(parser)
    parser.set_defaults(run=run)


def _check_outputs(args: argparse.Namespace) -> None:
    """Finds, before any long work, a place that cannot take the results."""
    paths = [args.save] if args.save else []
    if args.out is not None:
        if args.problem and Path(args.problem).is_dir() and make_folder(args.out).samefile(args.problem):
            raise InputError(
                f"{args.out} holds the input, and results there would pass for input; "
                f"try --out {args.out / 'results'}"
            )
        paths += [make_folder(args.out) / name for name in DAYS_FILE_NAMES]
    for path in paths:
        check_writable(path)
        refuse_overwriting_input(args, path)


def _review_fields(found: Review) -> dict[str, Any]:
    def fields(depots: tuple[int, ...]) -> dict[str, Any]:
        fresh = asdict(found.fresh_extra(depots)) if found.fresh_days else None
        return {"depots": depots, "extra": asdict(found.extra(depots)), "fresh_extra": fresh}

    return {
        "fresh_days": found.fresh_days,
        "within_noise": None if found.rival is None else found.judged(found.rival).is_within_noise,
        "next_best": [fields(depots) for depots in found.rivals],
        "single_days": [{"day": day, **fields(depots)} for day, depots in found.of_single_days.items()],
    }


def _print_json(narrator: DaysNarrator, files: list[Path]) -> None:
    choices, figures = narrator.choices, narrator.day_figures()
    days = [
        {
            "day": narrator.day_name(day),
            "weight": float(choices.weights[day]),
            **{name: values[day] for name, values in figures.items()},
            "routes": plan.to_lists(),
            "vehicle_types": plan.vehicles,
        }
        for day, plan in enumerate(narrator.choice.plans)
    ]
    print_json(
        {
            **measure_fields(narrator.problem),
            **{name: getattr(choices, name) for name in ("seed", "seconds", "evaluations")},
            "chosen": narrator.position + 1,
            "depot_names": [narrator.problem.name_of(depot) for depot in narrator.choice.depots],
            "choices": [
                {"cost": each.cost, "imbalance": each.imbalance, "depots": each.depots} for each in choices
            ],
            "days": days,
            "alternatives": [asdict(alternative) for alternative in choices.alternatives],
            "comparison": narrator.review and _review_fields(narrator.review),
            "files": list(map(str, files)),
        }
    )


def _print(narrator: DaysNarrator, files: list[Path]) -> None:
    choices, found = narrator.choices, narrator.review
    say(f"{narrator.scope()}: {counted(len(choices), 'choice')} in {choices.seconds:.1f} s.")
    say()
    print_marked(narrator.trade_off_table(), narrator.position)
    if found is not None and found.rivals:
        say()
        rows = narrator.sets_table(found.rivals)
        print_table([[*figures, depots] for depots, *figures in rows])
    say()
    sentences = (
        f"* {narrator.headline()}",
        narrator.lead(),
        narrator.fresh(),
        narrator.single_days(),
        narrator.fairness(),
    )
    for sentence in filter(None, sentences):
        say(sentence)
    print_written(files)


def _deliver(args: argparse.Namespace, given: GivenDays, choices: Choices, found: Review | None) -> None:
    narrator = DaysNarrator(choices, picking.fairest(choices.objectives, args.max_extra_cost), found)
    try:
        if args.save:
            choices.save(args.save)
        files = write_days(narrator, args.out, args.title, given.notes) if args.out else []
    except (OSError, InputError, MemoryError, KeyboardInterrupt):
        with contextlib.suppress(OSError, InputError):
            path = Path(tempfile.mkdtemp(prefix="lrp-rs-")) / "choices.json"
            choices.save(path)
            tell(f"The choices are kept in {path}.")
        raise
    (_print_json if args.json else _print)(narrator, [*files, *filter(None, [args.save])])


def _review(
    args: argparse.Namespace, given: GivenDays, choices: Choices, began: float, where: dict[str, Any]
) -> Review:
    seconds, steps = checked_limits(args.time_limit, args.iterations)
    if seconds is not None:
        seconds = max(seconds - (time.perf_counter() - began), _LEAST_REVIEW_SECONDS)
    elif steps is None:
        seconds = max(choices.seconds, 1.0)
    depots = choices.fairest(args.max_extra_cost).depots
    return review(
        choices, depots, given.fresh, seconds, steps and math.ceil((1 - _SEARCH_SHARE) * steps), **where
    )


def run(args: argparse.Namespace) -> int:
    seconds, steps = checked_limits(args.time_limit, args.iterations)
    given = read_given_days(args)
    _check_outputs(args)
    progress = sys.stderr.isatty() and not args.quiet if args.progress is None else args.progress
    limits = seconds and _SEARCH_SHARE * seconds, steps and math.ceil(_SEARCH_SHARE * steps)
    choices = None
    with contextlib.nullcontext() if args.scheduler is None else connect(args.scheduler) as client:
        where, began = {"threads": args.threads, "client": client, "progress": progress}, time.perf_counter()
        try:
            choices = lrp_rs.solve_days(given.days, given.weights, *limits, seed=args.seed, **where)
            found = _review(args, given, choices, began, where)
        except InfeasibleError as error:
            for line in f"lrp-rs: error: {error}".splitlines():
                tell(line)
            if args.json:
                remedies = [remedy.text for remedy in error.remedies]
                print_json({"error": str(error), "proven": error.proven, "remedies": remedies, "choices": []})
            return NO_PLAN
        except KeyboardInterrupt as interruption:
            if choices is None and isinstance(interruption, Interrupted):
                choices = interruption.front
            if choices is None:
                raise
            tell("lrp-rs: interrupted; these are the choices so far")
            _deliver(args, given, choices, None)
            return INTERRUPTED
        except OSError:
            # A cluster that is lost during the comparison must not cost the search.
            if choices is not None:
                _deliver(args, given, choices, None)
            raise
    _deliver(args, given, choices, found)
    return 0
