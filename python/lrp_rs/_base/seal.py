"""Digests of files. A saved file holds its own, which shows anywhere that nobody has changed it."""

from __future__ import annotations

import hashlib
import re
from pathlib import Path
from typing import BinaryIO

# A file is written with this value near its head, and the digest of that file then takes its place.
BLANK = "0" * 64
_SEAL = re.compile(rb'"seal": "([0-9a-f]{64})"')
_HEAD_BYTES = 300
_CHUNK_BYTES = 1 << 18


def digest(file: BinaryIO, head: bytes = b"") -> str:
    """That of `head` and the rest of the file."""
    found = hashlib.sha256(head)
    while chunk := file.read(_CHUNK_BYTES):
        found.update(chunk)
    return found.hexdigest()


def seal(file: BinaryIO) -> None:
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    value = digest(file, head)
    file.seek(head.index(BLANK.encode()))
    file.write(value.encode())


def is_sealed(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        found = _SEAL.search(head)
        return found is not None and found[1].decode() == digest(
            file, head.replace(found[1], BLANK.encode(), 1)
        )
