"""XLSX workbooks, read by calamine once their unpacked size is known to be safe."""

from __future__ import annotations

import datetime as dt
import inspect
import io
import posixpath
import re
import zipfile
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import cast

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..._base.errors import InputError
from ._grid import UNCALCULATED, ErrorCell, Merge
from ._messages import quoted
from ._sheet import MAX_SHEET_CELLS, Sheet, check_span, check_unpacked, parse_xml, unpack

# calamine panics where a number below this is formatted as a date.
_LEAST_NUMBER = -1e11
_NEGATIVE = re.compile(r"-[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?")
_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
# Rows of ordinary cells are measured by pattern, which is several times as fast as parsing them.
_ORDINARY_CELL = (
    rb'<c r="[A-Z]{1,3}\2"(?: s="[0-9]{1,9}")?(?:(?: t="n")? ?/>'
    rb'|(?: t="n")?><v>(?:[0-9][0-9.E+-]{0,30}|-[0-9]{1,10}(?:\.[0-9]{1,30})?)</v></c>'
    rb'| t="s"><v>[0-9]{1,9}</v></c>| t="inlineStr"><is><t>[^<>]{0,999}</t></is></c>)'
)
_ORDINARY_ROW = re.compile(
    rb'(<row r="([0-9]{1,7})"[^<>]{0,999}>)((?:%s){1,16384})(?=</row>)' % _ORDINARY_CELL
)
_ORDINARY_STRING = re.compile(rb'<si><t(?: xml:space="preserve")?>([^<>]*)</t></si>')
_HIDDEN = re.compile(rb"hidden\s*=\s*.[1t]")
# The day that a stored 0 stands for, by the year in which a workbook's calendar begins.
_DAY_ZERO = {1900: dt.datetime(1899, 12, 31), 1904: dt.datetime(1904, 1, 1)}
# The survey finds merged cells. New releases of calamine warn unless told to skip them, and those for
# Python 3.10 cannot be told.
_SHEET_OPTIONS = dict.fromkeys(
    {"load_merged_cells"} & inspect.signature(CalamineWorkbook.get_sheet_by_name).parameters.keys(), False
)


class XlsxBook:
    def __init__(self, archive: zipfile.ZipFile, source: str) -> None:
        self._survey = _Survey(source)
        self._book = CalamineWorkbook.from_filelike(_checked_copy(archive, self._survey))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        sheet, marks = self._book.get_sheet_by_name(name, **_SHEET_OPTIONS), self._survey.marks_of(name)
        top, left = sheet.start or (0, 0)
        values = cast("list[list[object]]", sheet.to_python())
        if not {dt.date, dt.datetime}.isdisjoint(map(type, chain.from_iterable(values))):
            for row in values:
                row[:] = [_past_midnight(value) if isinstance(value, dt.date) else value for value in row]
        for number, errors in marks.errors.items():
            # A row of nothing but errors is a formula that was dragged past the table's end.
            if 0 <= number - 1 - top < len(values) and any(v != "" for v in values[number - 1 - top]):
                row = values[number - 1 - top]
                row += [""] * (max(errors) - left - len(row))
                for column in (column for column in errors if column > left):
                    row[column - 1 - left] = errors[column]
        return Sheet(values, top, left, marks.merges, marks.hidden_rows, marks.hidden_columns)


def _past_midnight(date: dt.date) -> object:
    """A time of 26 hours is stored as 1.08, which passes for a moment in the calendar's first days."""
    if date.year not in _DAY_ZERO or date.month > 1:
        return date
    moment = date if isinstance(date, dt.datetime) else dt.datetime.combine(date, dt.time())
    return moment - _DAY_ZERO[date.year]


def _checked_copy(archive: zipfile.ZipFile, survey: _Survey) -> io.BytesIO:
    """The workbook's XML parts in a new archive, so that calamine sees only what was measured."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as checked:
        parts = {p.filename: p for p in archive.infolist() if p.filename.lower().endswith((".xml", ".rels"))}
        if not any(name.lower().endswith("workbook.xml") for name in parts):
            raise InputError(f"{survey.source}: not an XLSX, XLS or ODS workbook; save it as one, or as CSV")
        check_unpacked(sum(part.file_size for part in parts.values()), survey.source)
        # Shared strings come first, because sheets refer to them.
        for name in sorted(parts, key=lambda name: "sharedstrings" not in name.lower()):
            content = unpack(archive, parts[name], survey.source)
            survey.measure(name, content)
            checked.writestr(name, content)
    copy.seek(0)
    return copy


@cache
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _row_and_column(reference: str) -> tuple[int, int]:
    parts = _REFERENCE.fullmatch(reference)
    if not parts:
        raise ValueError(f"a cell is at {reference}")
    return int(parts[2]), _column_number(parts[1])


@dataclass
class _Marks:
    """What calamine does not tell of a sheet. `errors` are by row, then column, both from 1."""

    errors: dict[int, dict[int, ErrorCell]] = field(default_factory=lambda: defaultdict(dict))
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


class _Survey:
    """Measures what a workbook's parts would grow to, and notes their errors, merged cells and hidden rows.

    calamine sets aside the whole rectangle that a sheet's cells span, and ends the process if it cannot.
    """

    def __init__(self, source: str) -> None:
        self.source = source
        self.string_lengths: list[int] = []
        self.repeated_text = 0
        self._marks: dict[str, _Marks] = {}
        self._relations: dict[str, str] = {}
        self._targets: dict[str, str] = {}

    def marks_of(self, sheet: str) -> _Marks:
        return self._marks.get(self._targets.get(self._relations.get(sheet, ""), ""), _Marks())

    def measure(self, part: str, content: bytes) -> None:
        self.part = part.lower().replace("\\", "/")
        self.marks = self._marks[self.part] = _Marks()
        self.row = self.column = self.height = self.width = 0
        self.in_strings = self.awaits_result = False
        self.tag = self.cell_type = ""
        self.size = len(content)
        parse_xml(self._without_rows(self._without_strings(content)), self._element, self._characters)

    def _without_strings(self, content: bytes) -> bytes:
        """Strings are known by their order, so they are taken out only as one unbroken run."""
        first, *parts = _ORDINARY_STRING.split(content)
        if not parts or any(parts[1:-1:2]) or re.search(rb"si\b|<!", first):
            return content
        self.string_lengths += map(len, parts[::2])
        return first + parts[-1]

    def _without_rows(self, content: bytes) -> bytes:
        """A row's own tags stay where it is hidden, or where the next row may count on from it."""
        first, *parts = _ORDINARY_ROW.split(content)
        tags, numbers, cells, rests = (parts[place::4] for place in range(4))
        self.height = max(
            (int(n) for n, row in zip(numbers, cells, strict=True) if b"</c>" in row), default=0
        )
        self._measure_ordinary(b"".join(cells))
        rows = zip(tags, rests, strict=True)
        return first + b"".join(tag + rest for tag, rest in rows if rest != b"</row>" or _HIDDEN.search(tag))

    def _measure_ordinary(self, cells: bytes) -> None:
        columns = set(re.findall(rb'<c r="([A-Z]+)[^>/]*>', cells))
        self.width = max((_column_number(letters.decode()) for letters in columns), default=0)
        check_span(self.height, self.width, self.source)
        lengths = self.string_lengths
        # Text that cannot outgrow the cells which refer to it is bounded by their size.
        if cells and cells.count(b' t="s"') * max(lengths, default=0) > len(cells):
            uses = Counter(re.findall(rb' t="s"><v>([0-9]+)', cells))
            self.repeated_text += sum(lengths[int(i)] * n for i, n in uses.items() if int(i) < len(lengths))
            check_unpacked(self.repeated_text, self.source)

    def _element(self, name: str, attributes: dict[str, str]) -> None:
        self.tag = name = name.rpartition(":")[2]
        if name == "c":
            self.column += 1
            self.cell_type, self.awaits_result = attributes.get("t", "n"), False
            if "r" in attributes:
                self.row, self.column = _row_and_column(attributes["r"])
        elif name in ("v", "is", "f"):
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            if self.height * self.width > MAX_SHEET_CELLS:
                check_span(self.height, self.width, self.source)
            if name == "f" and self.cell_type == "n":
                self.marks.errors[self.row][self.column], self.awaits_result = UNCALCULATED, True
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            if attributes.get("hidden") in ("1", "true"):
                self.marks.hidden_rows.add(self.row)
        elif name == "si":
            self.string_lengths.append(0)
            self.in_strings = True
        elif name != "t":
            self._rare_element(name, attributes)

    def _rare_element(self, name: str, attributes: dict[str, str]) -> None:
        if name == "sst" and int(attributes.get("uniqueCount", 0)) > self.size:
            raise ValueError("it claims more strings than it holds")
        if name == "extLst":
            self.cell_type = ""  # its formulas belong to no cell
        elif name == "col" and attributes.get("hidden") in ("1", "true"):
            first, last = (min(int(attributes[end]), 16_384) for end in ("min", "max"))
            self.marks.hidden_columns.update(range(first - 1, last))
        elif name == "mergeCell" and ":" in attributes.get("ref", ""):
            (top, left), (bottom, right) = map(_row_and_column, attributes["ref"].split(":"))
            self.marks.merges.append(Merge(top, left - 1, bottom, right - 1))
        elif name == "sheet" and self.part.endswith("workbook.xml"):
            relation = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            self._relations[attributes.get("name", "")] = relation
        elif name == "Relationship" and self.part.endswith("workbook.xml.rels"):
            folder = posixpath.dirname(posixpath.dirname(self.part))
            target = posixpath.join("/", folder, attributes.get("Target", "").lower())
            self._targets[attributes.get("Id", "")] = posixpath.normpath(target).lstrip("/")

    def _characters(self, text: str) -> None:
        if self.in_strings:
            self.string_lengths[-1] += len(text)
        elif self.tag != "v" or text.isspace():
            return
        elif self.cell_type == "s" and text.isdecimal() and int(text) < len(self.string_lengths):
            self.repeated_text += self.string_lengths[int(text)]
            check_unpacked(self.repeated_text, self.source)
        elif self.cell_type == "e":
            self.marks.errors[self.row][self.column] = ErrorCell(text)
        elif text[0] == "-" and _NEGATIVE.fullmatch(text) and float(text) < _LEAST_NUMBER:
            raise InputError(
                f"{self.source}, row {self.row}, column {self.column}: {quoted(text)} is out of range"
            )
        elif self.awaits_result:
            self.awaits_result = False
            self.marks.errors[self.row].pop(self.column, None)
            if not self.marks.errors[self.row]:
                del self.marks.errors[self.row]
