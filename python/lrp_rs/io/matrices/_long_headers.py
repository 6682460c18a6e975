"""Tells whether a table has a row for each pair of sites, and which of its columns hold what."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import islice, pairwise

from ..cells._account import listed, quoted
from ..cells._grid import Grid, Row
from ..cells._headers import label_key, says, spellings, split_words
from ..cells._times import is_clock, is_date
from ..cells._vocabulary import PAIR_WORDS
from ._entries import UNITS, caption_unit, is_quantity, is_value

KINDS = ("distance", "travel_time")
_HEADER_ROWS, _SAMPLE_ROWS = 20, 50
_MOST_COLUMNS = 64
_SHORTEST_STEM = 4
_WORDS = {meaning: spellings(entry) for meaning, entry in PAIR_WORDS.items()}


@dataclass(frozen=True)
class Layout:
    """`top` is the number of the header's row. `rivals` are columns that could equally hold a kind."""

    top: int
    header: list[str]
    width: int
    ends: tuple[int, int]
    values: dict[str, int]
    titles: tuple[str, ...] = ()
    rivals: dict[str, list[str]] = field(default_factory=dict)

    def name(self, index: int) -> str:
        return quoted(self.header[index]) if any(self.header[index : index + 1]) else str(index + 1)

    def named_kinds(self) -> tuple[str, ...]:
        """A lone column of values serves for either kind, and so names none."""
        is_lone = len(set(self.values.values())) < len(self.values)
        return () if is_lone else tuple(kind for kind in KINDS if kind in self.values or kind in self.rivals)

    def captions(self, kind: str) -> tuple[str, ...]:
        own = self.header[self.values[kind] :][:1]
        return (*own, *(title for title in self.titles if caption_unit(title, kind)))

    def is_remark(self, cells: list[str]) -> bool:
        """Of a row that lacks an end: whether it is a note, the units or a total, and no pair with a gap."""
        texts = [cells[index] for index in self.ends if cells[index]]
        is_total = not texts or says(texts[0], "total")
        return is_total or not any(is_quantity(cells[index]) for index in self.values.values())

    def why_not(self, kind: str) -> str:
        what = kind.replace("_", " ")
        if kind in self.rivals:
            return f"{listed(self.rivals[kind])} could each be the {what}; remove or rename all but one"
        example = "Distance (km)" if kind == "distance" else "Time (min)"
        return f"each row is a pair of sites, but no column is headed as the {what}, such as {example!r}"


def find_layout(grid: Grid, known: Collection[str]) -> Layout | None:
    """`known` are the keys of the sites' names, which tell a table whose headers do not."""
    if max(map(len, islice(grid.raw(), _HEADER_ROWS)), default=0) > _MOST_COLUMNS:
        return None
    if not (opening := list(islice(grid.rows(), _HEADER_ROWS + _SAMPLE_ROWS))):
        return None
    for place, (top, header) in enumerate(opening[:_HEADER_ROWS]):
        meanings = list(map(_meaning, header))
        origins, destinations = (
            [i for i, m in enumerate(meanings) if m == end] for end in ("origin", "destination")
        )
        # Sites called North Source and South Target head a square matrix.
        if origins and destinations and sum(label_key(cell) in known for cell in header) < 2:
            sample = [cells for _, cells in opening[place + 1 :]]
            ends = max(zip(origins, destinations, strict=False), key=lambda pair: _fit(sample, pair, known))
            if _may_name_sites(sample, ends) and (layout := _with_values(opening, place, top, header, ends)):
                return layout
    return _by_content(opening, known)


def _has(word: str, meaning: str) -> bool:
    """Compounds count too: Fahrzeit, reistijd, Zielort, originid."""
    stems = (stem for stem in _WORDS[meaning] if len(stem) >= _SHORTEST_STEM)
    rests = (
        rest for stem in stems for rest in (word.removeprefix(stem), word.removesuffix(stem)) if rest != word
    )
    return word in _WORDS[meaning] or any(rest in _WORDS["plain"] for rest in rests)


def _meaning(header: str) -> str | None:
    words = split_words(header)
    if any(word in _WORDS["neither"] for word in words):
        return None
    if not (kinds := [kind for kind in KINDS if any(_has(word, kind) for word in words)]):
        kinds = [kind for kind in KINDS if caption_unit(header, kind)]
    if kinds:
        return kinds[0] if len(kinds) == 1 else None
    ends = [end for end in ("origin", "destination") if any(_has(word, end) for word in words)]
    if not ends and words and all(word in _WORDS["plain"] for word in words[1:]):
        ends = [end for end in ("origin", "destination") if words[0] in _WORDS[f"{end} alone"]]
    return ends[0] if len(ends) == 1 else None


def _fit(sample: list[list[str]], ends: tuple[int, int], known: Collection[str]) -> int:
    return sum(label_key(cells[end]) in known for cells in sample for end in ends if end < len(cells))


def _may_name_sites(sample: list[list[str]], ends: tuple[int, int]) -> bool:
    """The start and end of a time window do not."""
    labels = [cells[end] for cells in sample[:5] for end in ends if end < len(cells)]
    return not any(is_clock(label) or is_date(label) for label in labels)


def _with_values(
    opening: list[Row], place: int, top: int, header: list[str], ends: tuple[int, int]
) -> Layout | None:
    values, rivals = {}, {}
    for kind in KINDS:
        columns = [i for i, cell in enumerate(header) if i not in ends and _meaning(cell) == kind]
        columns = [i for i in columns if _is_outright(header[i], kind)] or columns
        # As when Google's text stands beside its value, or miles beside kilometres.
        units = [caption_unit(header[i], kind) for i in columns]
        stated = [i for i, unit in zip(columns, units, strict=True) if unit]
        if len(columns) == 1 or (stated and len(set(units) - {None}) == len(stated)):
            values[kind] = (stated or columns)[0]
        elif columns:
            rivals[kind] = [header[i] for i in columns]
    if not values and not rivals:
        sample = [cells for _, cells in opening[place + 1 :]]
        later = [
            i for i in range(max(ends) + 1, len(header)) if len(header) == 3 or _meaning(header[i]) is None
        ]
        numeric = [i for i in later if any(is_quantity(cells[i]) for cells in sample if i < len(cells))]
        if len(numeric) != 1:
            return Layout(top, header, len(header), ends, {}) if _repeats(sample, ends) else None
        values = dict.fromkeys(KINDS, numeric[0])
    titles = [" ".join(cells) for _, cells in opening[:place]]
    header = _with_units(header, [cells for _, cells in opening[place + 1 : place + 2]], ends)
    return Layout(top, header, len(header), ends, values, tuple(titles), rivals)


def _with_units(header: list[str], below: list[list[str]], ends: tuple[int, int]) -> list[str]:
    """The header joined with a row of units under it, if there is one."""
    for cells in below:
        if len(cells) == len(header) and not any(cells[end] for end in ends):
            return [f"{name} ({unit})" if unit else name for name, unit in zip(header, cells, strict=True)]
    return header


def _is_outright(header: str, kind: str) -> bool:
    """Travel time (min) is, and Service time or Duration in traffic is not."""
    return all(_has(w, kind) or w in UNITS[kind] or w in _WORDS["plain"] for w in split_words(header))


def _repeats(sample: list[list[str]], ends: tuple[int, int]) -> bool:
    """Labels of a square matrix's rows never do."""
    columns = [[cells[end] for cells in sample if end < len(cells) and cells[end]] for end in ends]
    return any(len(set(column)) < len(column) for column in columns)


def _by_content(opening: list[Row], known: Collection[str]) -> Layout | None:
    """Two neighbouring columns of the sites' names, the origin first, and then the values."""
    width = len(opening[-1][1])

    def is_pair(cells: list[str], ends: tuple[int, int]) -> bool:
        named = len(cells) == width and any(label_key(cells[end]) in known for end in ends)
        return named and all(cells[end] for end in ends) and is_value(cells[ends[1] + 1])

    for ends in pairwise(range(min(width - 1, 3))):
        start = next((i for i, (_, cells) in enumerate(opening[:_HEADER_ROWS]) if is_pair(cells, ends)), None)
        sample = [cells for _, cells in opening[start:]]
        if start is None or _fit(sample, ends, known) <= len(sample) or not _repeats(sample, ends):
            continue
        words = not any(is_value(cells[ends[1]]) for cells in sample if len(cells) == width)
        if not words and (len(sample) <= width + 1 or width > ends[1] + 3):
            continue
        top, header = opening[start - 1] if start else (-1, [])
        if len(header) == width and (layout := _with_values(opening, start - 1, top, header, ends)):
            return layout
        return Layout(top, [], width, ends, dict.fromkeys(KINDS, width - 1) if width == ends[1] + 2 else {})
    return None
