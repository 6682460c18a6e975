"""One column of a table, and its cells as numbers, quantities, flags or lists."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..._base.limits import MAX_VALUE
from ._account import Account, quoted
from ._contents import is_blank, sample
from ._grid import UNCALCULATED, are_stored_numbers, is_error, texts
from ._header_words import Header, parse_header
from ._headers import says, without_unit
from ._numbers import CellError, StoredNumber, parse_number, proven_marks
from ._times import clock_seconds, is_clock
from ._units import SPEED_UNITS, UNITS, converted, split_unit

Rows = NDArray[np.intp]
_PLAIN = re.compile(r"[0-9.-]+")


@dataclass(frozen=True, eq=False)
class Column:
    """A cell that cannot be read becomes a fault, and NaN or some other stand-in, so that reading goes on.

    Attributes:
        origin: the file and sheet, or the setting.
        numbers: each cell's row there; None for a value that a setting gives.
        merged: the rows that were filled from a merged cell above them.
        unit: stated in place of the header's; "" if there is none whatever the header says.
        peers: the columns whose decimal mark holds where this one shows none.
    """

    title: str
    origin: str
    raw: Sequence[Any]
    numbers: Rows | None
    account: Account
    delimiter: str | None = ","
    is_hidden: bool = False
    merged: Collection[int] = ()
    unit: str | None = None
    peers: Sequence[Column] = ()

    @property
    def source(self) -> str:
        return f"{self.origin}, {self.title if self.numbers is None else f'column {quoted(self.title)}'}"

    def place(self, row: int) -> str:
        if self.numbers is None:
            return self.source
        return f"{self.origin}, row {self.numbers[row]}, column {quoted(self.title)}"

    @property
    def header(self) -> Header:
        return parse_header(self.title)

    @cached_property
    def cells(self) -> list[str]:
        return texts(self.raw)

    @cached_property
    def _coded(self) -> tuple[list[str], Rows]:
        """Each different value as text, and every cell's place among them."""
        places: defaultdict[Any, int] = defaultdict(count().__next__)
        try:
            codes = np.fromiter(map(places.__getitem__, self.raw), np.intp, len(self.raw))
        except TypeError:  # a frame's cell may be a list
            return replace(self, raw=self.cells)._coded
        return texts(list(places)), codes

    @cached_property
    def distinct(self) -> dict[str, None]:
        return dict.fromkeys(self._coded[0])

    @cached_property
    def sample(self) -> list[str]:
        """Enough of the filled cells to judge the column by."""
        return sample(texts(self.raw[:300])) or sample(self.distinct)

    def take(self, rows: Rows) -> Column:
        numbers = None if self.numbers is None else self.numbers[rows]
        return replace(self, raw=list(map(self.raw.__getitem__, rows.tolist())), numbers=numbers)

    def refuse(self, rows: Sequence[int] | Rows, cause: Callable[[int], object]) -> None:
        self.account.fault_each(rows, lambda row: f"{self.place(row)}: {cause(row)}", self.source)

    def _results(self, parse: Callable[[str], Any], stand_in: Any) -> list[Any]:
        (cells, codes), results, causes = self._coded, [], {}
        for code, cell in enumerate(cells):
            try:
                if cell == UNCALCULATED:
                    raise CellError("its formula was saved without a result; open the workbook and save it")
                if is_error(cell):
                    raise CellError(f"the cell holds the error {cell}")
                results.append(parse(cell))
            except CellError as cause:
                results.append(stand_in)
                causes[code] = str(cause)
        self.refuse(np.flatnonzero(np.isin(codes, list(causes))), lambda row: causes[codes[row]])
        return results

    def parsed(self, parse: Callable[[str], Any], stand_in: Any = math.nan) -> NDArray[Any]:
        """Every cell parsed, each different one once."""
        return np.array(self._results(parse, stand_in))[self._coded[1]]

    def rewritten(self, rewrite: Callable[[str], Any], stand_in: str = "") -> Column:
        results, codes = self._results(rewrite, stand_in), self._coded[1]
        column = replace(self, raw=np.fromiter(results, object)[codes].tolist())
        vars(column)["_coded"] = texts(results), codes
        return column

    def typed(self) -> list[str]:
        """The text as it would be typed: macOS stores accents apart, and web pages give no-break spaces."""
        joined = "".join(self.cells)
        if joined.isascii() and "#" not in joined and "Err:" not in joined:
            return list(map(str, self.cells))
        cells = ("" if is_error(cell) else cell.replace("\u00a0", " ") for cell in self.cells)
        return [unicodedata.normalize("NFC", cell) for cell in cells]

    def flags(self, *, empty: bool) -> NDArray[np.bool_]:
        def parse(cell: str) -> bool:
            if not is_blank(cell) and not says(cell, "yes", "no"):
                raise CellError(f"{quoted(cell)} is neither yes nor no")
            return empty if is_blank(cell) else says(cell, "yes")

        return self.parsed(parse, empty)

    @cached_property
    def _is_stored(self) -> bool:
        return are_stored_numbers(self.raw[:1]) and are_stored_numbers(self.raw)

    @cached_property
    def plain(self) -> Floats | None:
        """The values at one stroke, if the cells are stored numbers, or have only digits, point and sign."""
        try:
            if self._is_stored or all(_PLAIN.fullmatch("".join(part)) for part in (self.raw[:1], self.raw)):
                values = np.fromiter(map(float, self.raw), float, len(self.raw))
                return values if (np.abs(values) <= MAX_VALUE).all() else None
        except (OverflowError, TypeError, ValueError):
            pass
        return None

    @cached_property
    def own_marks(self) -> set[str]:
        if self.plain is None:
            return proven_marks(split_unit(cell)[0] for cell in self.distinct)
        dotted = () if self._is_stored else (cell for cell in self.raw if "." in cell)
        return next(filter(None, (proven_marks([cell]) for cell in dotted)), set())

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks to go by: the stated one, the column's own, or else its table's."""
        if self.account.decimal and self.numbers is not None:
            return {self.account.decimal}
        return self.own_marks or {mark for peer in self.peers for mark in peer.own_marks}

    def number(self, text: str) -> float:
        is_certain = isinstance(text, StoredNumber) or text.isdigit()
        value = parse_number(text, () if is_certain else self.marks, point_is_usual=self.delimiter == ",")
        if not abs(value) <= MAX_VALUE:
            raise CellError(f"{quoted(text)} is not a finite number up to {MAX_VALUE:g}")
        return value

    def _written_units(self, family: str) -> list[str]:
        cells = () if self.plain is not None else self.distinct
        units, is_time = UNITS.get(family, {}), family == "time"
        found = ("h:mm" if is_time and is_clock(c) else units.get(split_unit(c)[1]) for c in cells)
        return list(dict.fromkeys(filter(None, found)))

    def _headed_unit(self, family: str) -> str | None:
        if self.unit is not None or self.numbers is None:
            return self.unit or None
        if family == "speed":
            length, time = (self.header.unit(UNITS[part]) for part in ("distance", "time"))
            short = re.search("kmh|kph|mph", self.title.casefold().replace(".", ""))
            return SPEED_UNITS.get(short[0] if short else f"{length}/{time or 'h'}")
        return self.header.unit(UNITS.get(family, {}))

    def unit_of(self, family: str) -> str | None:
        """The unit that is stated, or the header's, or else the first one written after a number."""
        unit = self._headed_unit(family) or next(iter(self._written_units(family)), None)
        return "min" if unit == "h:mm" else unit

    def quantities(
        self,
        family: str = "",
        to: str | None = None,
        *,
        empty: float | None = None,
        unlimited: bool = False,
        signed: bool = False,
    ) -> Floats:
        """The values in the unit `to`, or else the column's own. `empty` is what an empty cell stands for."""
        own, written, units = self.unit_of(family), self._written_units(family), UNITS.get(family, {})
        is_bare_clear = bool(self._headed_unit(family)) or (len(written) < 2 and "h:mm" not in written)
        brackets = without_unit(self.title)[1]

        def convert(value: Any, unit: str | None) -> Any:
            ends = unit, to or own
            return value if family == "money" else converted(value, *ends[:: -1 if "rate" in family else 1])

        def parse(cell: str) -> float:
            if not cell[:1].isdigit() and empty is not None and is_blank(cell):
                return empty
            if (
                not cell[:1].isdigit()
                and unlimited
                and (cell == "∞" or says(cell, "unlimited"))
                and cell[0] != "-"
            ):
                return math.inf
            if family == "time" and (":" in cell or is_clock(cell)):
                return float(convert(_seconds(cell, minutes_first=brackets in ("mm:ss", "m:ss")), "s"))
            number, unit = split_unit(cell)
            value = self.number(number if unit in units else cell)
            if value < 0 and not signed:
                raise CellError(f"{quoted(cell)} is negative")
            if value and unit not in units and not is_bare_clear:
                raise CellError(f"{quoted(cell)} needs a unit, as the other cells have")
            return float(convert(value, units.get(unit, own)))

        if family in ("time", "speed") and own is None and self.unit is None:
            remarks = (word for word in self.header.words if word.bracketed)
            if any(
                not word.meanings or family == "speed" or word.is_unit or word.meanings & {"day", "week"}
                for word in remarks
            ):
                known = "h, min, s" if family == "time" else "km/h, mph, m/s"
                self.account.fault(f"{self.source}: the unit must be one of {known}")
        try:
            convert(1.0, own)
        except CellError as cause:
            self.account.fault(f"{self.source}: {cause}; use one unit")
            return np.full(len(self.raw), math.nan)
        if self.merged and self.numbers is not None and family in ("load", "money"):
            rows = [
                row for row, n in enumerate(self.numbers.tolist()) if n in self.merged and self.cells[row]
            ]
            self.refuse(rows, lambda _: "the cell is merged, so its amount may be each row's or their sum")
        plain = self.plain
        if plain is not None and (signed or (plain >= 0).all()):
            is_decimal = self._is_stored or self.marks == {"."} or (not self.marks and self.delimiter == ",")
            if is_decimal or "." not in "".join(self.raw):
                return np.array(convert(plain, own))
        return self.parsed(parse).astype(float)


def split_list(cell: str) -> list[str]:
    """The items of a cell such as "chilled, tail lift" or "['van'; 'truck']"."""
    items = (item.strip(" '\"") for item in re.split(r"[,;|/+&\n]", cell.strip("[]{}")))
    return [item for item in items if not is_blank(item)]


def _seconds(cell: str, *, minutes_first: bool) -> float:
    """Under a header of mm:ss, a cell that holds a time and not text comes with its hours in front."""
    minutes, _, seconds = cell.partition(":")
    if minutes_first and minutes.isdecimal() and seconds and ":" not in seconds:
        return clock_seconds(f"{minutes}:00") / 60 + clock_seconds(f"0:00:{seconds}")
    if (length := clock_seconds(cell)) >= 3600 and length % 60 == 0 and minutes_first:
        raise CellError(
            f"{quoted(cell)} is stored as hours and minutes, under a header of mm:ss; type 7 minutes and 30 "
            "seconds as 0:07:30, or head the column (hh:mm)"
        )
    return length
