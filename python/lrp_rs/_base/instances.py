"""Finds the instances that ship with the package."""

from __future__ import annotations

from pathlib import Path

from .checks import choice

# A copy of the checkout's instances/, which instances/make.py keeps.
_FOLDER = Path(__file__).resolve().parents[1] / "_shipped"


def instance_path(name: str) -> Path:
    """The file of a shipped instance, such as "paper-50x5" or "example/customers.csv"."""
    files = [*_FOLDER.glob("*.json"), *_FOLDER.glob("example/*.csv")]
    shipped = {file.relative_to(_FOLDER).as_posix().removesuffix(".json"): file for file in files}
    wanted = name.removesuffix(".json") if isinstance(name, str) else name
    return shipped[choice("name", wanted, sorted(shipped))].resolve()
