"""OpenDocument spreadsheets, as a tree of XML.

calamine would drop their errors, merged cells and hidden rows, and set aside every cell that a count claims.
"""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ._grid import Grid, check_span, check_unpacked, is_error

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}
_WIDEST = 16_384


def _elements(content: bytes) -> Iterator[Element]:
    """Each element once it has ended, without the prefixes of its names."""
    if b"<!DOCTYPE" in content:
        raise ValueError("it declares a document type")
    parser, tree, ended = expat.ParserCreate(), TreeBuilder(), []
    parser.StartElementHandler = lambda tag, keys: tree.start(
        _local(tag), {_local(k): v for k, v in keys.items()}
    )
    parser.EndElementHandler = lambda tag: ended.append(tree.end(_local(tag)))
    parser.CharacterDataHandler = tree.data
    for start in range(0, len(content), 2**20):
        parser.Parse(content[start : start + 2**20], start + 2**20 >= len(content))
        yield from ended
        ended.clear()


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def ods_sheets(content: bytes, source: str) -> dict[str, tuple[bool, Callable[[], Grid]]]:
    sheets: dict[str, tuple[bool, Callable[[], Grid]]] = {}
    rows: list[list[object]] = []
    merges, hidden, hidden_styles = [], set[int](), set()
    height = width = cells = characters = 0
    for element in _elements(content):
        if element.tag == "style" and element.find("table-properties[@display='false']") is not None:
            hidden_styles.add(element.get("name"))
        elif element.tag == "table-row":
            row: list[object] = []
            repeats = _count(element, "number-rows-repeated")
            for cell, (left, right) in zip(element, _spans(list(element)), strict=True):
                down, across = (_count(cell, f"number-{side}-spanned") for side in ("rows", "columns"))
                merges += [(height + 1, left, height + down, left + across - 1)] * (down * across > 1)
                if (value := _value(cell)) != "":
                    # A few bytes can claim any number of sheets, so they share the limit.
                    check_span(height + repeats + cells // right, width := max(width, right), source)
                    check_unpacked(
                        characters := characters + len(str(value)) * repeats * (right - left), source
                    )
                    row += [""] * (left - len(row)) + [value] * (right - left)
            if row:
                rows += [[]] * (height - len(rows)) + [row] * repeats
                hidden.update(range(height + 1, height + repeats + 1) if _is_hidden(element) else ())
            height += repeats
            element.clear()
        elif element.tag == "table" and "name" in element.attrib:
            columns = list(element.iter("table-column"))
            spans = (span for each, span in zip(columns, _spans(columns), strict=True) if _is_hidden(each))
            shut = {column for left, right in spans for column in range(left, min(right, _WIDEST))}
            padded = [row + [""] * (width - len(row)) for row in rows]
            grid = Grid(source, padded.copy, merges=merges, hidden_rows=hidden, hidden_columns=shut)
            sheets[element.attrib["name"]] = (
                element.get("style-name") not in hidden_styles,
                partial(replace, grid),
            )
            rows, merges, hidden, cells, height, width = [], [], set(), cells + len(rows) * width, 0, 0
    return sheets


def _count(element: Element, key: str) -> int:
    return max(1, int(element.get(key, 1)))


def _spans(columns: list[Element]) -> Iterator[tuple[int, int]]:
    return pairwise(accumulate((_count(each, "number-columns-repeated") for each in columns), initial=0))


def _is_hidden(element: Element) -> bool:
    return element.get("visibility", "visible") != "visible"


def _text(element: Element) -> str:
    spacing = _SPACING.get(element.tag, "") * min(_count(element, "c"), 100)
    return spacing + (element.text or "") + "".join(_text(inner) + (inner.tail or "") for inner in element)


def _value(cell: Element) -> object:
    text, stored = "\n".join(map(_text, cell.iterfind("p"))), cell.attrib
    if stored.get("value-type") == "error" or ("formula" in stored and is_error(text)):
        return text if is_error(text) else "#N/A"
    if "value" in stored:
        return float(stored["value"])
    if span := _DURATION.fullmatch(stored.get("time-value", "")):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        return dt.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds) * (-1 if span[1] else 1)
    written = stored.get("boolean-value") or stored.get("string-value") or text
    return stored.get("date-value", "").replace("T", " ") or written
