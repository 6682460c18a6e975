"""OSRM inside this process, on a prepared graph."""

from __future__ import annotations

import sys
from pathlib import Path
from types import ModuleType
from typing import Any

from .._base.arrays import Floats
from .._base.errors import InputError, MissingExtraError
from .._base.extras import require
from ._engine import Engine, Refusal

_OLDEST_PYTHON = (3, 12)


def bindings() -> ModuleType:
    try:
        return require("osrm", "roads")
    except MissingExtraError:
        if sys.version_info[:2] >= _OLDEST_PYTHON:
            raise
        raise MissingExtraError(
            "roads from an extract need the extra lrp_rs[roads] on Python 3.12 or later, and this is "
            f"Python {sys.version_info[0]}.{sys.version_info[1]}; use a newer one, or give the URL of an "
            "OSRM server, which needs neither"
        ) from None


class Embedded(Engine):
    # An answer takes about 250 bytes a cell. Square blocks need the fewest searches for that memory.
    side = 750

    def __init__(self, name: str, graph: Path) -> None:
        self.name, self._osrm = name, bindings()
        try:
            self._router = self._osrm.OSRM(storage_config=str(graph), algorithm="CH", use_shared_memory=False)
        except RuntimeError as error:
            raise InputError(f"{name}: delete {graph.parent}, which cannot be loaded: {error}") from None

    def close(self) -> None:
        self._router = None

    def check_profile(self, spot: Floats) -> None:
        """The graph was built from that profile."""

    def _table(self, points: Floats, origins: range, destinations: range, radius: float | None) -> Any:
        question = self._osrm.TableParameters(
            sources=list(origins),
            destinations=list(destinations),
            annotations=["duration", "distance"],
            **_located(points, radius),
        )
        return self._ask(self._router.Table, question)

    def _route(self, points: Floats, radius: float) -> Any:
        question = self._osrm.RouteParameters(
            overview="full", geometries="polyline6", continue_straight=False, **_located(points, radius)
        )
        return self._ask(self._router.Route, question)

    def _ask(self, service: Any, question: Any) -> Any:
        try:
            return service(question)
        except RuntimeError as error:
            raise Refusal(f"{self.name}: OSRM answered {error}", str(error).partition(" ")[0]) from None


def _located(points: Floats, radius: float | None) -> dict[str, Any]:
    radiuses = [] if radius is None else [radius] * len(points)
    return {"coordinates": list(map(tuple, points.tolist())), "radiuses": radiuses, "generate_hints": False}
