"""Compares headers and labels regardless of case, accents, spacing and a unit in brackets."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from ._vocabulary import CELLS

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LONGEST = 200
_TYPOGRAPHY = str.maketrans("‘’ʼ`´′“”„‐‑–—−", "''''''\"\"\"-----")  # noqa: RUF001
_WHOLE = re.compile(r"0*([0-9]+?)(?:[.,]0)?")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@lru_cache(maxsize=256)
def split_words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST])
    letters = spaced.casefold()
    if not letters.isascii():
        letters = "".join(c for c in unicodedata.normalize("NFKD", letters) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", letters)


def simplified(text: str) -> str:
    return "".join(split_words(text))


def label_key(label: str) -> str:
    """A label regardless of case, spacing, the style of quotes and dashes, and a number's spare zeros."""
    if not label.isascii():
        label = unicodedata.normalize("NFKC", label.translate(_TYPOGRAPHY))
    key = " ".join(label.replace("`", "'").casefold().split())
    whole = _WHOLE.fullmatch(key) if key[:1].isdigit() and len(key) < 100 else None
    return whole[1] if whole else key


def apart_from_brackets(header: str) -> tuple[str, list[str]]:
    """The text outside a header's brackets, and what stands in each pair of them."""
    header = unicodedata.normalize("NFKC", header[:_LONGEST])
    return _BRACKETS.sub(" ", header), [text.strip().casefold() for text in _BRACKETS.findall(header)]


@lru_cache(maxsize=256)
def without_unit(header: str) -> tuple[str, str]:
    """A header's simplified name, and what stands in its brackets: "Demand (kg)" gives demand and kg."""
    name, brackets = apart_from_brackets(header)
    return simplified(name), brackets[-1] if brackets else ""


@cache
def spellings(entry: str) -> frozenset[str]:
    """The words of an entry in the vocabulary, simplified, and with umlauts also written out."""
    words = entry.replace("|", " ").split()
    return frozenset(simplified(form) for word in words for form in (word, word.translate(_UMLAUTS))) - {""}


def says(cell: str, *meanings: str) -> bool:
    """Whether a cell is a word for one of these meanings in the vocabulary's `CELLS`."""
    return any(simplified(cell) in spellings(CELLS[meaning]) for meaning in meanings)
