"""What the readers of XLSX, XLS and ODS share: a sheet's content, and the limits on it."""

from __future__ import annotations

import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol
from xml.parsers import expat

from ..._base.errors import InputError
from ..._base.limits import MAX_UNPACKED_BYTES
from ._grid import Merge

MAX_SHEET_CELLS = 10_000_000


@dataclass
class Sheet:
    """Typed values, whose first is in row `top` + 1 and column `left` + 1."""

    values: list[list[object]] = field(default_factory=list)
    top: int = 0
    left: int = 0
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


class Book(Protocol):
    names: list[str]
    visible: list[str]

    def sheet(self, name: str) -> Sheet: ...


def check_span(height: int, width: int, source: str) -> None:
    if height * width > MAX_SHEET_CELLS:
        raise InputError(
            f"{source}: a sheet spans {height:,} rows by {width:,} columns, over the "
            f"limit of {MAX_SHEET_CELLS:,} cells; delete stray cells, or save it as CSV"
        )


def check_unpacked(size: int, source: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{source}: the workbook unpacks to over {MAX_UNPACKED_BYTES:,} bytes")


def unpack(archive: zipfile.ZipFile, part: zipfile.ZipInfo, source: str) -> bytes:
    """A part of an archive, and no more of it than the archive declares."""
    check_unpacked(part.file_size, source)
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{source}: not a workbook; it is packed in an unusual way")
    with archive.open(part) as file:
        return file.read(part.file_size)


def parse_xml(
    content: bytes,
    start: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None],
    end: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler, parser.EndElementHandler = start, text, end
    parser.StartDoctypeDeclHandler = refuse
    parser.Parse(content, True)
