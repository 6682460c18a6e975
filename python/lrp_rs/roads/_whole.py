"""Finds a PBF extract that is cut off where OSRM and osmium would take that for its end."""

from __future__ import annotations

import os
import re
from pathlib import Path

from .._base.errors import InputError
from .._base.extras import require

# Osmium and Osmosis fill every block with this many things, but for the last of each kind.
_FULL_BLOCK = 8000
_LONGEST_HEADER = 64 * 1024
# Field 3 of a block's header is its size, as a varint. Writers put it last.
_SIZE_FIELD = re.compile(rb"\x18([\x80-\xff]{0,4}[\x00-\x7f])\Z")


def check_whole(path: Path, name: str) -> None:
    """A file that is no run of blocks is left to OSRM, which says what is wrong with it."""
    cut_off = InputError(f"{name}: the extract is cut off or damaged; download it again")
    starts, size = [0], path.stat().st_size
    with path.open("rb") as file:
        while starts[-1] < size:
            if size - starts[-1] < 4:
                raise cut_off
            length = int.from_bytes(file.read(4), "big")
            if length > _LONGEST_HEADER or not (found := _SIZE_FIELD.search(file.read(length))):
                return
            rest = sum((byte & 127) << 7 * place for place, byte in enumerate(found[1]))
            starts.append(file.seek(rest, os.SEEK_CUR))
        if starts[-1] > size:
            raise cut_off
        if len(starts) < 3:
            return
        file.seek(0)
        ends = file.read(starts[1])
        file.seek(starts[-2])
        ends += file.read()
    osmium = require("osmium", "roads")
    try:
        count = sum(1 for _ in osmium.FileProcessor(osmium.io.FileBuffer(ends, "pbf")))
    except RuntimeError:
        return
    if count == _FULL_BLOCK:
        raise InputError(
            f"{name}: the extract ends with a full block, so it is almost surely cut off; download it again. "
            "One that is known to be whole can be given as .osm.bz2"
        )
