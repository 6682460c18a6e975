"""What `solve` and `days` print and write when there is no plan."""

from __future__ import annotations

import argparse
from typing import Any

from .._base.errors import InfeasibleError, InputError, MissingExtraError
from ..report import write_closest
from ..report._notes import assumptions
from ._console import NO_PLAN, print_json, tell
from ._printing import plan_fields
from ._road_flags import open_roads


def _write_page(args: argparse.Namespace, error: InfeasibleError) -> list[str]:
    if error.closest is None:
        return []
    if args.out is None:
        tell("Add --out DIR for a page of the closest plan.")
        return []
    try:
        path = write_closest(
            error, args.out, title=args.title, roads=open_roads(args), overwrite=args.overwrite
        )
    except (InputError, MissingExtraError, OSError) as failure:
        # That there is no plan matters more, and keeps its exit code.
        tell(f"warning: the page of the closest plan was not written: {failure}")
        return []
    earlier = " The other results there are from an earlier run." * (path.name != "report.html")
    tell(f"Wrote {path}: the closest plan, which breaks rules.{earlier}")
    return [str(path)]


def _tell_cause(error: InfeasibleError) -> None:
    for line in f"lrp-rs: error: {error}".splitlines():
        tell(line)


def _cause_fields(error: InfeasibleError) -> dict[str, Any]:
    remedies = [remedy.text for remedy in error.remedies]
    return {"error": str(error), "proven": error.proven, "remedies": remedies}


def explain_no_plan(args: argparse.Namespace, error: InfeasibleError) -> int:
    _tell_cause(error)
    files, closest = _write_page(args, error), error.closest
    if args.json:
        fields = None if closest is None else plan_fields(closest, None, closest.cost)
        notes = assumptions([] if closest is None else [closest.problem])
        print_json({**_cause_fields(error), "plans": [], "closest": fields, "notes": notes, "files": files})
    return NO_PLAN


def explain_no_choice(args: argparse.Namespace, error: InfeasibleError) -> int:
    _tell_cause(error)
    if args.json:
        print_json({**_cause_fields(error), "choices": []})
    return NO_PLAN
