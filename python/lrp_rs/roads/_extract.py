"""An OpenStreetMap extract, and what is prepared from it once: OSRM's graph, and the streets for the map."""

from __future__ import annotations

import os
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from .._base.errors import InputError
from . import _streets
from ._build import ENDINGS, GRAPH, build_graph
from ._cache import Cache, default_folder, key_of, stamp_of
from ._embedded import bindings
from ._profile import script_of, sources_of
from ._progress import Progress
from ._whole import check_whole


class Extract:
    def __init__(self, path: Path, profile: str | Path, cache: Path | None, progress: Progress) -> None:
        self.name, self._path = str(path), path.absolute()
        self._profile, self._progress = profile, progress
        self._check_file()
        bindings()
        self._cache = Cache(cache or default_folder(), progress)

    def graph(self) -> Path:
        script = script_of(self._profile)

        def fill(folder: Path) -> None:
            if self._path.name.endswith(".pbf"):
                check_whole(self._path, self.name)
            self._progress.say(f"{self.name}: preparing the roads, once, in {folder.parent}")
            build_graph(self._path, self.name, script, folder, self._progress)

        return self._prepared("graph", (sources_of(script), version("osrm-bindings")), fill) / GRAPH

    def streets(self) -> _streets.Streets:
        def fill(folder: Path) -> None:
            _streets.save_streets(self._path, self.name, folder, self._progress)

        return _streets.load_streets(self._prepared("streets", _streets.VERSION, fill))

    def _prepared(self, kind: str, recipe: object, fill: Callable[[Path], None]) -> Path:
        self._check_file()
        stamp = stamp_of(self._path)

        def fill_from_same_file(folder: Path) -> None:
            fill(folder)
            if stamp_of(self._path) != stamp:
                raise InputError(f"{self.name}: the file changed while it was read; is it still downloading?")

        name = f"{kind}-{key_of(self._cache.digest(self._path), recipe)}"
        return self._cache.entry(name, fill_from_same_file)

    def _check_file(self) -> None:
        is_named_well = self._path.name.endswith(ENDINGS)
        if not os.path.isfile(self._path):  # noqa: PTH113 (it never raises)
            hint = "" if is_named_well else "; give an .osm.pbf extract, or a URL that begins with http://"
            # A URL that lacks its scheme may hold a password or a key.
            name = self.name if is_named_well and "@" not in self.name else "roads"
            raise InputError(f"{name}: there is no such file{hint}")
        if not is_named_well:
            raise InputError(
                f"{self.name}: an extract's name must end in .osm.pbf, .osm, .osm.bz2 or .osm.gz"
            )
        if not os.access(self._path, os.R_OK):
            raise InputError(f"{self.name}: cannot be read: permission denied")
