"""XLSX workbooks. calamine reads the values, and a few patterns find what it does not tell."""

from __future__ import annotations

import inspect
import io
import re
import zipfile
from collections import Counter
from collections.abc import Callable
from functools import partial, reduce
from typing import Any
from xml.etree.ElementTree import fromstring

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..._base.errors import InputError
from ._grid import UNCALCULATED, Grid, check_span, check_unpacked

# New releases of calamine warn unless told whether to load merged cells, and old ones cannot be told.
_OPTIONS = dict.fromkeys(
    {"load_merged_cells"} & inspect.signature(CalamineWorkbook.get_sheet_by_name).parameters.keys(), True
)
_FORMULA_OR_ERROR = re.compile(
    rb"<c\b([^>/]*)>\s*(?:<f\b(?:[^>]*/>|[^<]*</f>)|(?=<v>#))\s*(?:<v>([^<]*)|(<v ?/>))?"
)
_HIDDEN = rb'<%s (?=[^>]*hidden="[1t])([^>]*)>'


def xlsx_sheets(parts: dict[str, bytes], source: str) -> dict[str, tuple[bool, Callable[[], Grid]]]:
    # calamine is given only the parts whose size is known.
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)

    copy.seek(0)

    def part(ending: str) -> bytes:
        xml = next((xml for name, xml in parts.items() if name.lower().endswith(ending.lower())), b"")
        prefix = re.search(rb"<(\w+:)(?:worksheet|sst)\b", xml[:500])
        return xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</") if prefix else xml

    if not (index := part("workbook.xml")):
        raise InputError(f"{source}: not an XLSX, XLS or ODS workbook; save it as one, or as CSV")
    strings = part("sharedStrings.xml")
    if any(int(count) > len(strings) for count in re.findall(rb"uniqueCount\s*=\s*.(\d+)", strings)):
        raise ValueError("it claims more strings than it holds")
    lengths = list(map(len, strings.split(b"</si>")))
    targets = {link.get("Id"): link.get("Target", "") for link in fromstring(part("workbook.xml.rels"))}
    links = {
        sheet.get("name"): targets.get(next(value for key, value in sheet.items() if key.endswith("}id")), "")
        for sheet in fromstring(index).iterfind("{*}sheets/{*}sheet")
    }
    book = CalamineWorkbook.from_filelike(copy)
    is_stale = bool(re.search(rb'fullCalcOnLoad="[1t]', index))

    def read(name: str) -> Grid:
        xml = part(links[name].lstrip("./"))
        _check_size(xml, lengths, source)
        sheet = book.get_sheet_by_name(name, **_OPTIONS)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (number, column), error in _errors(xml, is_stale=is_stale).items():
            # A row of nothing but errors is a formula that was dragged past the table's end.
            if number <= len(rows) and any(value not in ("", UNCALCULATED) for value in rows[number - 1]):
                rows[number - 1] += [""] * (column + 1 - len(rows[number - 1]))
                rows[number - 1][column] = error
        has_hidden = b"hidden=" in xml
        hidden = [re.findall(_HIDDEN % tag, xml) if has_hidden else [] for tag in (b"row", b"col")]
        spans = [(_number(b"min", tag) - 1, min(_number(b"max", tag), 16_384)) for tag in hidden[1]]
        return Grid(
            source,
            rows.copy,
            merges=[(a + 1, b, c + 1, d) for (a, b), (c, d) in sheet.merged_cell_ranges or ()],
            hidden_rows={_number(b"r", tag) for tag in hidden[0]},
            hidden_columns={column for span in spans for column in range(*span)},
        )

    sheets = (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet)
    return {s.name: (s.visible == SheetVisibleEnum.Visible, partial(read, s.name)) for s in sheets}


def _number(attribute: bytes, tag: bytes) -> int:
    return int(re.findall(rb'\b%s="[A-Z]*(\d+)"' % attribute, tag)[0])


def _column(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)


def _check_size(xml: bytes, string_lengths: list[int], source: str) -> None:
    """calamine sets aside the whole rectangle that the cells span, and ends the process if it cannot."""
    counts_on = xml.count(b"</c>") > xml.count(b'<c r="')  # a cell need not say where it is
    # Columns up to Z and rows under 300,000 are within the limit, which spares most sheets the measuring.
    if counts_on or re.search(rb' r="(?:[A-Z]{2}|[A-Z]?(?:[3-9]\d{5}|\d{7}))', xml):
        places = re.findall(
            rb'<(?:c|row) [^>/]*?\br="([A-Z]*)(\d+)"[^>/]*>(?!</row>|(?:<c [^>]*/>)+</row>)', xml
        )
        rows = xml.split(b"<row") if counts_on else []
        height = max(len(rows), *(int(number) for _, number in places), 0)
        widths = (*map(_column, {letters for letters, _ in places}), *(row.count(b"<c") for row in rows))
        check_span(height, max(widths, default=0), source)
    if max(string_lengths) > 200 and xml.count(b't="s"') * max(string_lengths) > 10 * len(xml):
        uses = Counter(map(int, re.findall(rb't="s"[^>]*>\s*<v>(\d+)', xml)))
        check_unpacked(sum(string_lengths[index] * count for index, count in uses.items()), source)
    # calamine panics where such a number is formatted as a date.
    if any(float(value) < -1e11 for value in set(re.findall(rb"<v>(-\d[\d.]*(?:[eE]\+?\d+)|-\d{12,})", xml))):
        raise InputError(f"{source}: a number below -100,000,000,000 is out of range")


def _errors(xml: bytes, *, is_stale: bool) -> dict[tuple[int, int], str]:
    """Formulas that failed or have no result. A library saves 0 or nothing, and asks for a calculation."""
    errors, nothings, calculated = {}, [], set()
    for cell in _FORMULA_OR_ERROR.finditer(xml) if b"<f" in xml or b't="e"' in xml else ():
        place = _number(b"r", cell[1]), _column(re.findall(rb'\br="([A-Z]+)', cell[1])[0]) - 1
        is_empty_text = b't="str"' in cell[1] and (cell[2] is not None or cell[3])
        if b't="e"' in cell[1] and cell[2]:
            errors[place] = cell[2].decode()
        elif not cell[2] and not is_empty_text and b"inlineStr" not in cell[1]:
            errors[place] = UNCALCULATED
        elif is_stale and cell[2] in (None, b"", b"0"):
            nothings.append(place)
        else:
            calculated.add(place[1])
    return errors | {place: UNCALCULATED for place in nothings if place[1] not in calculated}
