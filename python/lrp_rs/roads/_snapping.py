"""The user's sites: their coordinates, their names in messages, and where each joins the roads."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, Ints, numeric
from .._base.errors import InputError
from .._model.validation.by_label import longitude_first
from ._engine import Engine

_MOST_NAMED = 3


class Sites:
    def __init__(self, lonlat: object, names: Sequence[str] | None, most: int) -> None:
        points = numeric("lonlat", longitude_first(lonlat))
        if points.ndim != 2 or points.shape[1] != 2 or not len(points):
            raise InputError(f"lonlat must have shape (k, 2), as longitude and latitude, not {points.shape}")
        if len(points) > most:
            raise InputError(f"roads can be found for {most:,} sites at most, not {len(points):,}")
        self._names = None if names is None else list(names)
        if self._names is not None and len(self._names) != len(points):
            raise InputError(f"names must hold one name for each of {len(points)} sites")
        self.points: Floats = points.astype(np.float64)
        for site in np.flatnonzero(~_on_earth(self.points))[:1].tolist():
            hint = "; they look swapped" if _on_earth(self.points[site, ::-1]) else ""
            raise InputError(
                f"{self.name(site)} has {self.place(site)}, but a longitude is within ±180 and a latitude "
                f"within ±90{hint}"
            )

    def name(self, site: int) -> str:
        name = "" if self._names is None else str(self._names[site])
        return repr(name if len(name) <= 60 else f"{name[:57]}...") if name else f"site {site}"

    def place(self, site: int) -> str:
        return "longitude {:.8g}, latitude {:.8g}".format(*self.points[site])

    def listed(self, sites: Sequence[int]) -> str:
        return _and_more(map(self.name, sites[:_MOST_NAMED]), len(sites), ", ")


@dataclass(frozen=True)
class Snapped:
    """The distinct `spots` on the roads, and which of them each site uses.

    `stranded` holds the sites whose only near road is cut off from the network, with the metres to that.
    """

    spots: Floats
    spot_of: Ints
    stranded: dict[int, float]


def snap(engine: Engine, sites: Sites, max_snap: float) -> Snapped:
    """Each site joins the network or, where that is too far, the nearest road of any kind."""
    addresses, address_of = _distinct(sites.points.round(6))
    spots, metres = engine.fitted(lambda: _snap_together(engine, addresses))
    engine.check_profile(spots[0])
    beyond = np.flatnonzero(metres[address_of] > max_snap).tolist()
    stranded: dict[int, float] = {}
    faults: list[str] = []
    nearest: dict[int, float] = {}
    for site in beyond:
        address = int(address_of[site])
        if address not in nearest:
            spots[address], nearest[address] = _snap_alone(engine, addresses[address])
        if nearest[address] <= max_snap:
            stranded[site] = float(metres[address])
            continue
        faults.append(_off_road(engine, sites, site, nearest[address], max_snap))
        if len(faults) == _MOST_NAMED:
            break
    if faults:
        raise InputError(
            f"{engine.name} has no road within {length(max_snap)} of "
            f"{_and_more(faults, len(beyond) - len(stranded), '; ')}. Check the coordinates and that the map "
            "covers them, or raise max_snap (--max-snap)"
        )
    spots, spot_of = _distinct(spots)
    return Snapped(spots, spot_of[address_of], stranded)


def length(metres: float) -> str:
    return (
        f"{metres / 1000:,.0f} km" if metres >= 10_000 else f"{round(metres, 1 if metres < 10 else 0):,g} m"
    )


def _snap_together(engine: Engine, points: Floats) -> tuple[Floats, Floats]:
    """OSRM keeps to a cut-off road where a whole request lies on it, so each takes sites from all over."""
    spots, metres = np.empty_like(points), np.empty(len(points))
    count = math.ceil(len(points) / engine.side)
    for first in range(count):
        spots[first::count], metres[first::count] = engine.snap(points[first::count])
    return spots, metres


def _snap_alone(engine: Engine, point: Floats) -> tuple[Floats, float]:
    spots, metres = engine.snap(point[None])
    return spots[0], float(metres[0])


def _off_road(engine: Engine, sites: Sites, site: int, metres: float, max_snap: float) -> str:
    swapped = sites.points[site, ::-1]
    is_swapped = _on_earth(swapped) and _snap_alone(engine, swapped)[1] <= max(max_snap, metres / 100)
    hint = ", and these look swapped" if is_swapped else ""
    return f"{sites.name(site)} ({length(metres)} away at {sites.place(site)}{hint})"


def _on_earth(points: Floats) -> NDArray[np.bool_]:
    return np.asarray((np.abs(points) <= (180, 90)).all(axis=-1))


def _distinct(points: Floats) -> tuple[Floats, Ints]:
    distinct, inverse = np.unique(points, axis=0, return_inverse=True)
    return distinct, inverse.ravel()


def _and_more(named: Iterable[str], count: int, separator: str) -> str:
    return separator.join(named) + (f" and {count - _MOST_NAMED:,} more" if count > _MOST_NAMED else "")
