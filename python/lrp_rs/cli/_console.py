"""Prints tables, JSON and messages, and names the exit codes."""

from __future__ import annotations

import argparse
import contextlib
import json
import math
import re
import sys
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, TypeAlias

FAILED, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
# A message may quote a URL after a slip in typing. Only its scheme and host are shown.
_URL = re.compile(
    r"(\b(?:https?|tcp|tls):/+|(?<![^\s'\"=])(?=[^\s:@'\"]+:[^\s@\\]+@))(?:\S*@)?([\w.:\[\]-]*)[^\s'\"]*"
)

if TYPE_CHECKING:
    Subparsers: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]


def one_line(text: str) -> str:
    """Text without line breaks or the control codes that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def say(line: str = "") -> None:
    """Prints a line of the result."""
    print(one_line(line))


def tell(line: str) -> None:
    """Prints a note, warning or error, apart from the result."""
    # The terminal may have closed, and the results must still be written.
    with contextlib.suppress(OSError):
        print(one_line(_URL.sub(r"\1\2", line)), file=sys.stderr)


def print_table(
    rows: Sequence[Sequence[str]], *, text_last: bool = True, words: Collection[str] = ()
) -> None:
    """Prints columns aligned to the right, but for a last column of text and those headed by `words`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if text_last:
        widths[-1] = 0
    aligns = [str.ljust if title in words else str.rjust for title in rows[0]]
    for row in rows:
        say("  ".join(align(cell, width) for cell, width, align in zip(row, widths, aligns, strict=True)))


def _with_nulls(value: object) -> object:
    if isinstance(value, dict):
        return {key: _with_nulls(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_nulls(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(document: object) -> None:
    """Prints strict JSON, with null for an infinite number."""
    print(json.dumps(_with_nulls(document)))


def shows_progress(args: argparse.Namespace) -> bool:
    return bool(sys.stderr.isatty() and not args.quiet if args.progress is None else args.progress)


def add_overwrite_flag(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--overwrite",
        action="store_true",
        help="also replace files that were changed, or are not lrp-rs's own",
    )


def add_print_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("printing")
    group.add_argument("--json", action="store_true", help="print JSON instead of a table")
    group.add_argument("--quiet", action="store_true", help="print no notes and no progress bar")
