"""Text that is carried into the outputs, and that no search reads."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..._base.checks import shown, text
from ..._base.errors import InputError
from ..._base.limits import (
    MAX_DETAIL_COLUMNS,
)
from .nodes import Nodes, listed, texts


def labels(given: dict[str, Any], nodes: Nodes) -> dict[str, Any]:
    return {
        "names": nodes.names,
        "ids": texts("ids", given["ids"], nodes.all, nodes.meaning),
        "details": _details(given["details"], nodes),
        "load_names": nodes.load_names,
        "load_units": _load_units(given["load_units"], nodes),
        "currency": None if given["currency"] is None else text("currency", given["currency"]),
        "notes": _notes(given["notes"]),
    }


def _notes(value: object) -> tuple[str, ...]:
    entries = [] if value is None else listed("notes", value, "sentences")
    return tuple(dict.fromkeys(text(f"notes[{index}]", entry) for index, entry in enumerate(entries)))


def _details(value: object, nodes: Nodes) -> dict[str, tuple[str, ...] | None] | None:
    if value is None:
        return None
    if not isinstance(value, Mapping):
        raise InputError(f"details must be a dict of each column's title and its text, not {shown(value)}")
    if len(value) > MAX_DETAIL_COLUMNS:
        raise InputError(f"details has {len(value):,} columns, over the limit of {MAX_DETAIL_COLUMNS:,}")
    columns = {}
    for title, cells in value.items():
        name = f"details[{shown(title)}]"
        columns[text("a title in details", title)] = texts(
            name, listed(name, cells, "text"), nodes.all, nodes.meaning
        )
    return columns or None


def _load_units(value: object, nodes: Nodes) -> tuple[str | None, ...] | None:
    if value is None:
        return None
    given = ["" if unit is None else unit for unit in listed("load_units", value, "text")]
    return tuple(
        unit or None for unit in texts("load_units", given, nodes.measures, "one a load measure") or ()
    )
