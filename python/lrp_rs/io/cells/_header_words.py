"""Takes a header apart into words, and looks up what each may mean."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from ._headers import apart_from_brackets, simplified, spellings, split_words
from ._units import ANGLE_UNITS, DISTANCE_UNITS, LOAD_UNITS, MONEY_UNITS, TIME_UNITS
from ._vocabulary import LAST_WORDS, MEANINGS, NOT_UNITS_IN_FRONT

# Each family of units, what any of them means, and what it may stand in for, as in "Max km".
_UNIT_MEANINGS = (
    (TIME_UNITS, "timeunit", "time"),
    (DISTANCE_UNITS, "distanceunit", "distance"),
    (LOAD_UNITS, "loadunit", "loadunit"),
    (MONEY_UNITS, "filler", "cost"),
    (ANGLE_UNITS, "filler", "filler"),
)
_MOST_WORDS = 12
_LONGEST_PHRASE = 4
_LONGEST_COMPOUND = 40
# What German and Dutch put between the parts of a compound.
_JOINTS = ("", "s", "n", "en", "e")
_SHORTEST_KNOWN_END = 5


def _index() -> tuple[dict[str, set[str]], dict[str, set[str]], set[str]]:
    """The meanings of words, those of units as units, and the English words."""
    words: dict[str, set[str]] = defaultdict(set)
    units: dict[str, set[str]] = defaultdict(set)
    english: set[str] = set()
    for meaning, entry in MEANINGS.items():
        english |= spellings(entry.partition("|")[0])
        for word in spellings(entry):
            words[word].add(meaning)
    for family, meaning, stands_for in _UNIT_MEANINGS:
        for word in set(map(simplified, family)) - {""}:
            units[word].add(meaning)
            words[word].add(stands_for if len(word) > 1 else "filler")
    return dict(words), dict(units), english | set(units)


_WORDS, _UNITS, _ENGLISH = _index()


@dataclass(frozen=True)
class Word:
    """A word without meanings is unknown. One in brackets is a remark, which may help but never hinders."""

    text: str
    meanings: frozenset[str]
    bracketed: bool
    is_unit: bool


@dataclass(frozen=True)
class Header:
    words: tuple[Word, ...]

    def has(self, *meanings: str) -> bool:
        return any(not word.meanings.isdisjoint(meanings) for word in self.words)

    def unit(self, family: Mapping[str, str]) -> str | None:
        """The unit in brackets, or else the last one among the other words."""
        return next((family[w.text] for w in reversed(self.words) if w.is_unit and w.text in family), None)

    @property
    def unknown(self) -> tuple[str, ...]:
        return tuple(word.text for word in self.words if not word.meanings)

    @property
    def is_english(self) -> bool:
        return all(word.text in _ENGLISH for word in self.words if word.meanings)


@lru_cache(maxsize=4096)
def parse_header(header: str) -> Header:
    outside, brackets = apart_from_brackets(re.sub(r"[€$£]", " eur ", header[:200]))
    texts = _words_in(outside)
    if len(texts) > _MOST_WORDS:
        return Header(())
    words = []
    for place, text in enumerate(texts):
        last = place == len(texts) - 1
        meanings = set(_WORDS.get(text, ()))
        if last:
            meanings.update(meaning for meaning, entry in LAST_WORDS.items() if text in spellings(entry))
        # A lone letter is a unit only at the end, as in "demand_t" but not "t_start".
        doubtful = len(text) == 1 if place else len(text) == 1 or text in spellings(NOT_UNITS_IN_FRONT)
        is_unit = text in _UNITS and (not doubtful or (last and place > 0))
        words.append(Word(text, frozenset(meanings | (_UNITS[text] if is_unit else set())), False, is_unit))
    for text in _words_in(" ".join(brackets))[:_MOST_WORDS]:
        words.append(Word(text, frozenset(_UNITS.get(text) or _WORDS.get(text, set())), True, text in _UNITS))
    return Header(tuple(words))


def _words_in(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", re.sub(r"\b[Nn][°º]", "no ", text))
    tokens = [part for word in split_words(spaced) for part in re.findall(r"\d+|\D+", word)]
    words: list[str] = []
    while tokens:
        size = next((n for n in range(_LONGEST_PHRASE, 1, -1) if "".join(tokens[:n]) in _WORDS), 1)
        words += _parts("".join(tokens[:size]))
        del tokens[:size]
    return words


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...]:
    """A compound's known parts, or an unknown beginning and a known end, as in Palettenbedarf."""
    if word in _WORDS or len(word) > _LONGEST_COMPOUND:
        return (word,)
    if whole := _known_parts(word):
        return whole
    ends = (at for at in range(3, len(word) - _SHORTEST_KNOWN_END + 1) if word[at:] in _WORDS)
    return next(((word[:at], word[at:]) for at in ends), (word,))


@lru_cache(maxsize=4096)
def _known_parts(word: str) -> tuple[str, ...] | None:
    if word in _WORDS:
        return (word,)

    def splits() -> Iterator[tuple[str, ...]]:
        for at in range(len(word) - 1, 0, -1):
            # Lone letters would spell any word, but for the x of "xcoord" and "posx".
            if word[:at] in _WORDS and (at > 1 or word[0] in "xy"):
                for joint in _JOINTS if at > 2 else ("",):
                    rest = word[at:].removeprefix(joint)
                    if (len(rest) > 1 or rest in ("x", "y")) and (parts := _known_parts(rest)):
                        yield (word[:at], *parts)

    return min(splits(), key=len, default=None)
