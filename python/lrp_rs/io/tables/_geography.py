"""Warns of coordinates that are probably mistakes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.sphere import great_circle_km
from ..cells._messages import listed, warn
from ..cells._units import Measured
from ._request import Request

# West, east, south and north edges of the polar regions and of open seas, where swapped columns often land.
_UNINHABITED = np.array(
    [
        (-180, 180, -90, -57),
        (-180, 180, 72, 90),
        (48.5, 72, -3.5, 4),
        (51.5, 71, 4, 11.5),
        (-24, -10, 34, 50),
        (-34, 5, -57, -21),
    ]
)
_NEVER_FAR_KM = 100.0
_FAR_FACTOR = 5.0
# A plane has no scale to say what is far, so only a site that is very far is doubted.
_FAR_FACTOR_IN_PLANE = 30.0
_FEWEST_TO_COMPARE = 4
_WIDEST_REGION_DEGREES = 10.0


def _is_uninhabited(point: NDArray[np.float64]) -> bool:
    west, east, south, north = _UNINHABITED.T
    return bool(((west < point[0]) & (point[0] < east) & (south < point[1]) & (point[1] < north)).any())


def check_places(points: NDArray[np.float64], depots: int, names: Sequence[str], request: Request) -> None:
    """`points` are longitudes and latitudes, the depots' first."""
    centre = np.quantile(points[depots:], 0.5, axis=0, method="lower")
    how = "exchange the columns with columns= (--column latitude=HEADER --column longitude=HEADER)"
    if _is_uninhabited(centre) and abs(centre[0]) <= 90 and not _is_uninhabited(centre[::-1]):
        request.doubt(
            "swapped",
            f"the customers lie around latitude {centre[1]:.1f}, longitude {centre[0]:.1f}, in open sea or "
            f"near a pole; latitude and longitude look swapped: {how}",
        )
    away = great_circle_km(points, centre)
    reach = max(_NEVER_FAR_KM, _FAR_FACTOR * _usual(away[depots:]))
    far = away > reach
    swapped = far & (great_circle_km(points[:, ::-1], centre) <= reach)
    if swapped.any():
        request.doubt(
            "swapped",
            f"latitude and longitude look swapped for {_which(names, swapped)}, which would otherwise lie "
            "among the customers",
        )
    if (outlying := far & ~swapped).any():
        request.doubt(
            "far-sites",
            f"check the coordinates of {_which(names, outlying)}: up to {away[outlying].max():,.0f} km from "
            "most customers",
        )


def _usual(distances: NDArray[np.float64]) -> float:
    return float(np.quantile(distances, 0.8, method="lower"))


def _which(names: Sequence[str], marked: NDArray[np.bool_]) -> str:
    return listed([names[i] for i in np.flatnonzero(marked).tolist()], 5)


def check_plane(places: Measured, depots: int, names: Sequence[str], request: Request) -> None:
    """For x and y from which the distances come."""
    points = places.values
    centre = np.quantile(points[depots:], 0.5, axis=0, method="lower")
    away = np.hypot(*(points - centre).T)
    usual = _usual(away[depots:])
    far = away > _FAR_FACTOR_IN_PLANE * usual
    if len(points) - depots >= _FEWEST_TO_COMPARE and usual > 0 and far.any():
        request.doubt(
            "far-sites",
            f"check the coordinates of {_which(names, far)}: {away.max() / usual:,.0f} times as far out as "
            "most customers",
        )
    size, spread = np.sort(np.abs(points).max(axis=0)), float(np.ptp(points, axis=0).max())
    # Degrees cover a small region away from the origin, and need several decimals to tell sites apart.
    is_region = size[0] <= 90 and size[1] <= 180 and 2 * spread < min(2 * _WIDEST_REGION_DEGREES, size[1])
    is_fine = np.mean(np.abs(points * 10 - np.round(points * 10)) > 1e-6) > 0.5
    is_settled = places.unit or request.keywords.keys() & {"geographic", "distance_scale"}
    if is_region and is_fine and not is_settled:
        warn(
            f"{places.source}: x and y look like longitude and latitude, but are read as places on a plane; "
            "give geographic=True (--geographic) if x is the longitude, or else False (--no-geographic)"
        )


def check_road_distances(
    points: NDArray[np.float64], first_row: NDArray[np.float64], source: str, request: Request
) -> None:
    """Roads are somewhat longer than great circles; a matrix that is not has another unit or order."""
    direct = great_circle_km(points, points[0])
    usable = (direct > 0.5) & np.isfinite(first_row)
    if usable.any() and not 0.9 <= (ratio := np.median(first_row[usable] / direct[usable])) <= 5:
        request.doubt(
            "distances",
            f"{source}: distances from the first depot are {ratio:.3g} times the great-circle ones; "
            "check their order, and their unit (distance_unit, --distance-unit)",
        )
