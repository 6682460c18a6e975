"""Delimited text: commas, semicolons, tabs, bars or spaces."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from statistics import median_low

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ._grid import Grid, texts
from ._numbers import is_number

_DELIMITERS = "\t;|,"
_MOST_COLUMNS = 16_384


def csv_grid(text: str, source: str) -> Grid:
    if declared := re.match(r'"?sep=([^\n"\w])"?[,;\t]*\n', text, re.IGNORECASE):
        text = text[declared.end() - 1 :]
    text = _unwrapped(text)
    delimiter, data = declared[1] if declared else _delimiter(_sample(text)), text.encode(errors="replace")

    def lines() -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")

    # Cells are counted only where some line is long.
    step, most = _MOST_COLUMNS // 2, _MOST_COLUMNS * (8 if delimiter == " " else 1)
    is_long = any(text.find("\n", start, start + step) < 0 for start in range(0, len(text) - step, step))
    if is_long and any(len(line) > most and line.count(delimiter) > most for line in lines()):
        raise InputError(f"{source}: a row may have {_MOST_COLUMNS:,} cells at most")
    spans_lines = '"' in text and any(line.count('"') % 2 for line in lines())
    if spans_lines:
        _check_quotes(lines(), delimiter, source)

    def raw(some: list[str] | None = None) -> Iterator[list[str]]:
        reader = csv.reader(some or lines(), delimiter=delimiter, skipinitialspace=True)
        try:
            yield from reader
        except csv.Error as error:
            raise InputError(f"{source}, line {reader.line_num}: a cell is too long ({error})") from None

    def block(rows: Collection[int], columns: Sequence[int]) -> Floats:
        chosen = (line for number, line in enumerate(lines(), 1) if number in rows)
        return np.loadtxt(chosen, delimiter=delimiter, usecols=columns, comments=None, quotechar='"', ndmin=2)

    def outline(line: str) -> list[str]:
        if '"' in line or not line[-2:-1].isdigit() or (count := line.count(delimiter)) < 20:
            return next(raw([line]), [])
        return [*line.split(delimiter, 10)[:10], *[""] * (count - 10), line.rpartition(delimiter)[2]]

    if spans_lines or delimiter == " ":
        return Grid(source, raw, delimiter=delimiter)
    return Grid(source, raw, delimiter=delimiter, block=block, outline=lambda: map(outline, lines()))


def _check_quotes(lines: Iterator[str], delimiter: str, source: str) -> None:
    """A stray quotation mark would swallow the rows after it, so a row of several lines must be exact."""
    record: list[str] = []
    number = 1
    # The extra line lets a quotation left open in the last line show itself.
    kept = (record.append(line) or line for line in chain(lines, ["\n"]))  # type: ignore[func-returns-value]
    try:
        for _ in csv.reader(kept, delimiter=delimiter, skipinitialspace=True):
            list(csv.reader(record, delimiter=delimiter, skipinitialspace=True, strict=len(record) > 1))
            record.clear()
            number += 1
    except csv.Error as error:
        raise InputError(f"{source}, row {number}: a quotation mark is not closed ({error})") from None


def _sample(text: str) -> list[str]:
    return [line[0] for line in islice(re.finditer(r"\S[^\n]*", text), 40)]


def _cells(line: str, delimiter: str) -> list[str]:
    return texts(next(csv.reader([line[:300]], delimiter=delimiter, skipinitialspace=True), []))


def _opened(line: str) -> str:
    whole = line.rstrip(_DELIMITERS + " ")
    wrapped = len(whole) > 2 and whole[0] == whole[-1] == '"' and '"' not in whole[1:-1].replace('""', "")
    return whole[1:-1].replace('""', '"') if wrapped else line


def _unwrapped(text: str) -> str:
    """Opens rows that were saved as one quoted cell, as a spreadsheet with another separator leaves them."""
    sample = _sample(text)
    if (lines := list(map(_opened, sample))) == sample:
        return text
    delimiter = _delimiter(lines)
    # A quoted title is no such row: it holds no number.
    rows = (_cells(new, delimiter) for new, old in zip(lines, sample, strict=True) if new != old)
    usual = max(2, median_low(len(_cells(line, delimiter)) for line in lines))
    are_rows = any(len(row) >= usual and any(map(is_number, row)) for row in rows)
    return "\n".join(map(_opened, text.split("\n"))) if are_rows else text


def _delimiter(sample: list[str]) -> str:
    """The delimiter that sets the most numbers apart. `csv.Sniffer` falls for decimal commas and titles."""

    def merit(delimiter: str) -> tuple[int, int, int]:
        rows = [row for line in sample if len(row := _cells(line, delimiter)) > 1]
        numbers = [sum(map(is_number, row)) for row in rows]
        # A list of numbers in one cell has no header to match it, so rows that fit a header count first.
        header = max((len(row) for row, count in zip(rows, numbers, strict=True) if not count), default=0)
        fitting = [count for row, count in zip(rows, numbers, strict=True) if count and len(row) <= header]
        return len(fitting) if 2 * len(fitting) >= sum(map(bool, numbers)) else 0, sum(numbers), len(rows)

    best, delimiter = max(((merit(each), each) for each in _DELIMITERS), key=lambda pair: pair[0])
    return " " if best[1] == 0 and merit(" ")[1] > 2 * len(sample) else delimiter
