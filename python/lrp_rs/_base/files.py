"""Reading files within the size limit, and writing them so that a failure loses nothing."""

from __future__ import annotations

import contextlib
import os
import secrets
import stat
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from .checks import shown
from .errors import InputError
from .limits import MAX_FILE_BYTES

PathLike = str | os.PathLike[str]
# A function writes what is too large to hold in memory twice. It may also seek and read.
Content = str | bytes | Callable[[BinaryIO], object]
_CHUNK_BYTES = 1 << 24
_TWIN_ENDING = ".lrp-rs.tmp"
# No write takes this long, so an older twin is one that a killed process left.
_ABANDONED_SECONDS = 3600


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"expected the path of a file or folder, not {shown(path)}")
    return Path(path)


def read_bytes(path: PathLike) -> bytes:
    too_large = InputError(f"{path}: the file is over the limit of {MAX_FILE_BYTES:,} bytes")
    try:
        with as_path(path).open("rb") as file:
            status = os.fstat(file.fileno())
            if status.st_size > MAX_FILE_BYTES:
                raise too_large
            if stat.S_ISREG(status.st_mode):
                return file.read()
            # A pipe does not tell its size.
            data = bytearray()
            while chunk := file.read(_CHUNK_BYTES):
                data += chunk
                if len(data) > MAX_FILE_BYTES:
                    raise too_large
            return bytes(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    except MemoryError:
        raise InputError(f"{path}: the file is too large for the memory that is free") from None


@contextlib.contextmanager
def _naming(path: PathLike) -> Iterator[None]:
    """Makes an OSError name the file that was asked for, and not its temporary twin."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _target(path: PathLike) -> Path:
    """Where the bytes go: through a link, so that the link survives."""
    target = Path(os.path.realpath(as_path(path)))
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {Path(path).parent} does not exist")
    if target.exists() and not target.is_file():
        raise InputError(f"{path}: cannot be written: it is not an ordinary file")
    return target


def _twin(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(6)}{_TWIN_ENDING}")


def make_folder(path: PathLike) -> Path:
    folder = as_path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{folder}: cannot be the folder of results: {cause}") from error
    return folder


def check_writable(path: PathLike) -> None:
    """Raises InputError unless a file can be made at `path`."""
    try:
        probe = _twin(_target(path))
        try:
            probe.write_bytes(b"\n")
        finally:
            probe.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def sweep(folder: Path) -> None:
    """Removes the hidden copies that killed processes left."""
    for twin in folder.glob(f".*{_TWIN_ENDING}"):
        with contextlib.suppress(OSError):
            if time.time() - twin.stat().st_mtime > _ABANDONED_SECONDS:
                twin.unlink()


class Staging:
    """Files that are written in full beside their places, and then moved there, all or none."""

    def __init__(self) -> None:
        self._twins: dict[Path, Path] = {}
        self._aside: dict[Path, Path] = {}

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, *_: object) -> None:
        for twin in self._twins.values():
            with contextlib.suppress(OSError):
                twin.unlink(missing_ok=True)

    def add(self, path: Path, content: Content) -> Path:
        """Returns where the file waits."""
        with _naming(path):
            target = _target(path)
            twin = self._twins[target] = _twin(target)
            with twin.open("x+b") as file:
                if target.exists():
                    twin.chmod(stat.S_IMODE(target.stat().st_mode))
                if callable(content):
                    content(file)
                else:
                    file.write(content.encode() if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        return twin

    def commit(self, remove: Iterable[Path] = ()) -> None:
        """Every old file leaves before a new one comes, so that not even a killed process mixes them.

        The file that was added last leaves last and comes first.
        """
        leaving, arrived = [*remove, *self._twins], []
        try:
            for old in filter(os.path.lexists, leaving if len(leaving) > 1 else ()):
                self._aside[old] = _twin(old)
                with _naming(old):
                    old.replace(self._aside[old])
            for target, twin in reversed(self._twins.items()):
                arrived.append(target)
                with _naming(target):
                    twin.replace(target)
        except BaseException:
            self._undo(arrived if len(leaving) > 1 else [])
            raise
        for old in self._aside.values():
            with contextlib.suppress(OSError):
                old.unlink()

    def _undo(self, arrived: list[Path]) -> None:
        for new in arrived:
            with contextlib.suppress(OSError):
                new.unlink()
        for old, aside in reversed(self._aside.items()):
            with contextlib.suppress(OSError):
                aside.replace(old)


def write_all(files: Mapping[Path, Content]) -> None:
    with Staging() as staging:
        for path, content in files.items():
            staging.add(path, content)
        staging.commit()


def write_atomic(path: PathLike, content: Content) -> None:
    write_all({as_path(path): content})
