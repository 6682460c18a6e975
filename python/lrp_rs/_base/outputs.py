"""The one way in which results reach the disk: all of them or none, and never over somebody's work."""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError
from .files import Content, Staging, check_writable, make_folder, sweep
from .seal import digest, is_sealed

# The digest of each file that the package wrote in a folder. It has no dates, so it holds for a copy too.
_RECORD = ".lrp-rs.json"
_LOCK = ".lrp-rs.lock"
_LOCK_SECONDS = 600
_MOST_NAMED = 4


def _digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return digest(file)


@dataclass(frozen=True)
class Outputs:
    """The files that one run writes in a folder.

    Args:
        names: those that it may write. `{}` stands for a number, as in "gpx/vehicle-{}.gpx".
        outdated: those that only other runs have. An earlier run's are removed, as they would pass for ours.
        overwrite: also replace a file that the package did not write, or that was changed.
    """

    folder: Path
    names: Collection[str]
    outdated: Collection[str] = ()
    overwrite: bool = False

    @classmethod
    def single(cls, path: Path, *, overwrite: bool = False) -> Outputs:
        """One file, in a folder that must exist."""
        check_writable(path)
        return cls(path.parent, [path.name], overwrite=overwrite)

    def present(self) -> list[str]:
        """The files that would be replaced or removed."""
        record = self._record()
        return [*self._found(self.names), *(name for name in self._found(self.outdated) if name in record)]

    def check(self) -> None:
        """Raises InputError unless the files can be written. It makes the folder."""
        self._spare_others()
        make_folder(self.folder)
        for name in self.names:
            path = self.folder / name.replace("{}", "1")
            if path.parent.exists():
                check_writable(path)

    def write(self, files: Mapping[str, Content]) -> list[Path]:
        """Returns their paths. Of the files that a killed process can leave, the first is the surest."""
        paths = [self.folder / name for name in files]
        make_folder(self.folder)
        with self._locked(), Staging() as staging:
            self._spare_others()
            stale = [name for name in self.present() if name not in files]
            folders = {(self.folder / name).parent for name in (*files, *stale)}
            for folder in folders:
                sweep(make_folder(folder))
            record = {name: value for name, value in self._record().items() if (self.folder / name).exists()}
            for name in stale:
                record.pop(name, None)
            for name, content in reversed(list(files.items())):
                record[name] = _digest_of(staging.add(self.folder / name, content))
            staging.add(self.folder / _RECORD, json.dumps(record, indent=0, sort_keys=True) + "\n")
            staging.commit(self.folder / name for name in stale)
        for folder in folders - {self.folder}:
            with contextlib.suppress(OSError):
                folder.rmdir()
        return paths

    def _found(self, names: Collection[str]) -> Iterator[str]:
        for name in names:
            if "{}" not in name or (self.folder / name).exists():
                yield from [name] * (self.folder / name).is_file()
                continue
            pattern = r"\d+".join(map(re.escape, name.split("{}")))
            for path in sorted(self.folder.glob(name.replace("{}", "*"))):
                if path.is_file() and re.fullmatch(
                    pattern, found := path.relative_to(self.folder).as_posix()
                ):
                    yield found

    def _record(self) -> dict[str, str]:
        """A record that is lost or damaged vouches for nothing."""
        try:
            record = json.loads((self.folder / _RECORD).read_bytes())
        except (OSError, ValueError, RecursionError):
            return {}
        return record if isinstance(record, dict) else {}

    def foreign(self) -> list[str]:
        """Those present that the package did not write, or that somebody has changed since."""
        record = self._record()

        def is_ours(name: str) -> bool:
            path = self.folder / name
            try:
                return is_sealed(path) or (name in record and record[name] == _digest_of(path))
            except OSError as error:
                raise InputError(f"{path}: cannot be replaced: {error.strerror or error}") from error

        return [name for name in self.present() if not is_ours(name)]

    def _spare_others(self) -> None:
        if self.overwrite or not (names := self.foreign()):
            return
        listing = ", ".join(str(self.folder / name) for name in names[:_MOST_NAMED])
        listing += f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        has, it = ("has", "it") if len(names) == 1 else ("have", "them")
        raise InputError(
            f"{listing} would be lost, and {has} been changed or did not come from this release of lrp_rs; "
            f"move {it}, write elsewhere, or give --overwrite (overwrite=True)"
        )

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        """Makes a second run wait."""
        import filelock

        try:
            # Everyone who may write in the folder must be able to take the lock.
            with filelock.FileLock(self.folder / _LOCK, timeout=_LOCK_SECONDS, mode=0o666):
                yield
        except filelock.Timeout:
            raise InputError(f"{self.folder}: another run is still writing its results there") from None
