"""Finds places and vehicle types by what a cell calls them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches

from ..._base.csv import as_text
from ..matrices._labels import label_key


def _squeezed(text: str) -> str:
    return " ".join(text.split())


def _loosely(text: str) -> str:
    """A label without what retyping or a spreadsheet changes: case, typography and leading zeros."""
    plain = _squeezed(label_key(text).replace("'", ""))
    return plain.lstrip("0") or plain[:1]


class Labels:
    """Finds the positions of a label: as our CSV sheets write it, else as given, else loosely."""

    def __init__(self, labels: Sequence[str], *, as_written: bool = True) -> None:
        self.labels = labels
        self._indexes: list[dict[str, list[int]]] = [defaultdict(list) for _ in range(3)]
        for position, label in enumerate(labels):
            keys = (_squeezed(as_text(label) if as_written else label), _squeezed(label), _loosely(label))
            for index, key in zip(self._indexes, keys, strict=True):
                index[key].append(position)

    def find(self, text: str) -> list[int]:
        if not text:
            return []
        keys = (_squeezed(text), _squeezed(text), _loosely(text))
        return next((index[key] for index, key in zip(self._indexes, keys, strict=True) if key in index), [])

    def hint(self, text: str) -> str:
        close = get_close_matches(text, self.labels, n=1)
        return f"; did you mean {close[0]!r}?" if close else ""
