"""Opens whatever a table or a matrix is given as, each file once."""

from __future__ import annotations

import io
import math
import os
import re
from collections.abc import Callable, Hashable
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.lib import format as npy

from ..._base.errors import InputError
from ..._base.files import read_bytes
from ..._base.json import parse_json
from ..._base.text import decode_text
from ._account import listed
from ._csv import csv_grid
from ._frame import frame_grid, parquet_frame
from ._grid import Grid
from ._workbook import Workbook, is_workbook

T = TypeVar("T")


def path_of(source: object) -> str | None:
    return os.fsdecode(source) if isinstance(source, str | os.PathLike) else None


def is_table(given: object) -> bool:
    """Whether an argument that may also be a list of values is a file or a frame."""
    return isinstance(given, str | os.PathLike | dict) or hasattr(given, "columns")


class Sources:
    def __init__(self, encoding: str | None = None) -> None:
        self._encoding = encoding
        self.made: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self.made:
            self.made[key] = make()
        made: T = self.made[key]
        return made

    def open(self, given: object) -> Any:
        """A file as a workbook, a grid, a frame, an array or a JSON document. Anything else is unchanged."""
        path = path_of(given)
        return given if path is None else self.once(path, lambda: self._content(read_bytes(path), path))

    def _content(self, data: bytes, path: str) -> Any:
        if is_workbook(data):
            return Workbook(data, path)
        if data.startswith(b"\x93NUMPY"):
            return _array(data, path)
        if data.startswith(b"PAR1") and b"\0" in data:
            return parquet_frame(data, path)
        text = decode_text(data, path, self._encoding)
        return parse_json(text, path) if re.match(r"\s*(\{|\[\s*[\[{])", text) else csv_grid(text, path)

    def filled_sheets(self, given: object, most: int = 1000) -> list[str]:
        book = self.open(given)
        names = book.visible[:most] if isinstance(book, Workbook) else []
        return [name for name in names if any(islice(book.grid(name).rows(), 1))]

    def grid(self, given: object, sheet: str | None, kind: str) -> Grid:
        content, source = self.open(given), path_of(given) or f"the {kind} table"
        if isinstance(content, Workbook):
            names = [sheet] if sheet is not None else self.filled_sheets(given) or content.visible[:1]
            if len(names) != 1:
                raise InputError(f"{source}: say which sheet holds the {kind}, among {listed(names)}")
            return content.grid(names[0])
        if sheet is not None:
            raise InputError(f"a sheet is named for the {kind}, but {source} is not a workbook")
        if isinstance(content, Grid):
            return content
        is_matrix = kind in ("distance", "travel_time")
        return self.once((id(content), source), lambda: frame_grid(content, source, keep_index=is_matrix))


def _array(data: bytes, source: str) -> Any:
    """A view of `data`, so that a header's claims set nothing aside and nothing is unpickled."""
    stream = io.BytesIO(data)
    try:
        header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        shape, by_columns, dtype = header(stream)
    except Exception:  # NumPy parses the header as Python, which can fail in many ways
        raise InputError(f"{source}: the header of this NumPy file is damaged") from None
    if dtype.kind not in "iuf" or len(shape) != 2 or min(shape) < 1:
        raise InputError(f"{source}: expected a matrix of numbers, not {dtype} of shape {shape}")
    if math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
        raise InputError(f"{source}: it does not hold the {shape} numbers that it claims; is it cut off?")
    values = np.frombuffer(data, dtype, offset=stream.tell())
    return values.reshape(tuple(map(int, shape)), order="F" if by_columns else "C")
