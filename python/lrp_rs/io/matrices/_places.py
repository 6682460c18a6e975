"""Matches the points of a routing service's response to the sites, by where they lie."""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..._base.sphere import great_circle_km
from ..cells._account import listed
from ._found import Nodes

# All in metres. Rounded coordinates cannot tell apart points that fit within the first of each other.
_ALIKE, _FAR = 25.0, 500.0


def _misses(site: Floats, points: Floats) -> Floats:
    """How badly each point fits the site. A point's third number says how far it was moved onto a road."""
    metres = 1000 * great_circle_km(points[:, :2], site)
    return np.asarray(np.minimum(metres, abs(metres - points[:, 2]) + metres / 100))


def match_places(points: Floats, sites: Floats, nodes: Nodes, source: str) -> list[int]:
    """Each site's position among `points`. The tables' order is kept wherever it fits as well as any."""
    one_each = len(points) == len(sites)
    least, own = np.zeros(len(sites)), np.zeros(len(sites))
    for index, site in enumerate(sites):
        misses = _misses(site, points)
        least[index], own[index] = misses.min(), misses[index] if one_each else np.inf
    if (own <= least + _ALIKE).all():
        positions, fits = np.arange(len(sites)), own
    else:
        positions, fits = _nearest_first(points, sites, least)
    far = [nodes.names[site] for site in np.flatnonzero(fits > _FAR).tolist()]
    if far and (not one_each or 2 * len(far) > len(sites)):
        swapped = _misses(sites[0, ::-1], points).min() < least[0] / 10
        hint = "; are latitude and longitude swapped in the request or in the tables?" if swapped else ""
        raise InputError(f"{source}: none of its {len(points)} points lies at {listed(far, 5)}{hint}")
    moved = np.maximum(fits, points[positions, 2])
    if far := [nodes.names[site] for site in np.flatnonzero(moved > _FAR).tolist()]:
        finding = f"the points taken for {listed(far, 5)} lie up to {moved.max() / 1000:,.1f} km from them"
        nodes.account.doubt(source, finding, check="snapping")
    return [int(position) for position in positions]


def _nearest_first(points: Floats, sites: Floats, least: Floats) -> tuple[np.ndarray, Floats]:
    """Each site takes the best point left, or shares a point that lies clearly better, as at one address."""
    positions, fits = np.zeros(len(sites), dtype=np.intp), np.zeros(len(sites))
    taken = np.zeros(len(points), dtype=bool)
    for site in least.argsort(kind="stable"):
        misses = _misses(sites[site], points)
        free = np.where(taken, np.inf, misses)
        if len(points) == len(sites):
            shares = least[site] <= _ALIKE and free.min() > _FAR
        else:
            shares = free.min() > least[site] + _ALIKE
        positions[site] = best = (misses if shares else free).argmin()
        fits[site], taken[best] = misses[best], True
    return positions, fits
