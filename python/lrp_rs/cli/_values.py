"""Reads the values of flags, with errors that say what was expected."""

from __future__ import annotations

import math
from argparse import ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

T = TypeVar("T")


def given(args: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of these flags that were set, so that the others keep the API's defaults."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def whole(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a whole number, got {text!r}") from None


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f"expected a number such as 1200 or 0.8, got {text!r}") from None


def or_none(parse: Callable[[str], T]) -> Callable[[str], T | None]:
    return lambda text: None if text.lower() == "none" else parse(text)


def numbers(text: str) -> float | list[float]:
    """One number for all, or several apart by spaces; a comma could be a decimal mark."""
    values = [number(part) for part in text.split() or [text]]
    return values[0] if len(values) == 1 else values


def number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def share(text: str) -> float:
    """A share given as 3% or as 0.03. A bare 3 could mean either, so it is refused."""
    value = number_or_text(text.strip().removesuffix("%"))
    if isinstance(value, str) or not 0 <= value < math.inf:
        raise ArgumentTypeError(f"expected a share such as 3% or 0.03, got {text!r}")
    if text.strip().endswith("%"):
        return value / 100
    if value >= 1:
        raise ArgumentTypeError(f"write {text}% for per cent, or a fraction below 1")
    return value


def pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise ArgumentTypeError(f"expected NAME=VALUE, got {text!r}")
    return key.strip(), value
