"""Doubts coordinates, distances and times that are probably mistakes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..._base.arrays import Floats
from ..._base.sphere import great_circle_km
from ..cells._account import Account, Choice, listed

FASTEST_KMH = 300
# West, east, south and north edges of the polar regions and of open seas, where swapped columns often land.
_POLES = [(-180, 180, -90, -57), (-180, 180, 72, 90)]
_SEAS = [(48.5, 72, -3.5, 4), (51.5, 71, 4, 11.5), (-24, -10, 34, 50), (-34, 5, -57, -21)]
_UNINHABITED = np.array(_POLES + _SEAS)


def _is_uninhabited(point: Floats) -> bool:
    west, east, south, north = _UNINHABITED.T
    return bool(((west < point[0]) & (point[0] < east) & (south < point[1]) & (point[1] < north)).any())


def _usual(distances: Floats) -> float:
    return float(np.quantile(distances, 0.8, method="lower"))


def check_globe(points: Floats, depots: int, names: Sequence[str], source: str, account: Account) -> None:
    """`points` are longitudes and latitudes, the depots' first."""
    centre = np.quantile(points[depots:], 0.5, axis=0, method="lower")
    if _is_uninhabited(centre) and abs(centre[0]) <= 90 and not _is_uninhabited(centre[::-1]):
        where = f"around latitude {centre[1]:.1f}, longitude {centre[0]:.1f}, in open sea or near a pole"
        advice = "the two look swapped; exchange them (--column latitude=HEADER --column longitude=HEADER)"
        account.doubt(source, f"the customers lie {where}; {advice}", check="swapped")
    away = great_circle_km(points, centre)
    # A few hours by road is never far.
    reach = max(250.0, 5 * _usual(away[depots:]))
    swapped = (away > reach) & (great_circle_km(points[:, ::-1], centre) <= reach)
    if swapped.any():
        which = listed(compress(names, swapped), 5)
        account.doubt(source, f"latitude and longitude look swapped for {which}", check="swapped")
    if (far := (away > reach) & ~swapped).any():
        finding = f"check the coordinates of {listed(compress(names, far), 5)}"
        account.doubt(source, f"{finding}: up to {away[far].max():,.0f} km from most", check="far-sites")


def check_plane(points: Floats, depots: int, names: Sequence[str], source: str, account: Account) -> None:
    """A plane has no scale to say what is far, so only a site that is very far is doubted."""
    away = np.hypot(*(points - np.quantile(points[depots:], 0.5, axis=0, method="lower")).T)
    usual = _usual(away[depots:])
    if len(points) - depots >= 4 and usual > 0 and (far := away > 30 * usual).any():
        finding = f"check the coordinates of {listed(compress(names, far), 5)}"
        account.doubt(source, f"{finding}: {away.max() / usual:,.0f} times as far out", check="far-sites")


def check_not_degrees(points: Floats, source: str, account: Account) -> None:
    """Degrees need several decimals, and lie in a region that is not the plane's first square or around 0."""
    size, low, high = np.abs(points).max(axis=0), points.min(axis=0), points.max(axis=0)
    is_region = 2 * np.ptp(points, axis=0).max() < min(20, size.max())
    # A country lies to one side of the equator, and well away from it or from Greenwich.
    clear = np.where(low > 0, low, -high) > np.maximum((high - low) / 2, 5)
    is_away = clear.any() and (high - low).max() < 70
    decimals = 10 if is_region else 1000
    is_fine = np.mean(np.abs(points * decimals - np.round(points * decimals)) > 1e-6) > 0.5
    if size.min() <= 90 and size.max() <= 180 and is_fine and (is_region or is_away):
        choices = Choice("x is the longitude", "geographic", True), Choice("it is not", "geographic", False)
        account.doubt(source, "x and y look like longitude and latitude", *choices)


def check_distances(direct_km: Floats, km: Floats, source: str, account: Account) -> None:
    """Roads are somewhat longer than great circles; a matrix that is not has another unit or order."""
    usable = (direct_km > 0.5) & np.isfinite(km)
    if usable.any() and not 0.95 <= (ratio := np.median(km[usable] / direct_km[usable])) <= 5:
        unit = "m" if ratio > 500 else "mi" if 0.6 < ratio < 1 else ""
        choices = [Choice(f"they are in {unit}", "distance.unit", unit)] * bool(unit)
        finding = f"its distances are {ratio:,.3g} times the great-circle ones; check their order and unit"
        account.doubt(source, finding, *choices, check="distances")


def check_speeds(km: Floats, hours: Floats, source: str, account: Account) -> None:
    usable = (km > 0) & (km < 1e9) & (hours > 1e-9) & np.isfinite(hours)
    if usable.any() and not 2.5 <= (speed := np.median(km[usable] / hours[usable])) <= FASTEST_KMH:
        choices = [Choice("the times are in seconds", "travel_time.unit", "s")]
        if speed > FASTEST_KMH:
            choices = [Choice("the times are in hours", "travel_time.unit", "h")]
            choices.append(Choice("the distances are in metres", "distance.unit", "m"))
        finding = f"these times mean a speed of {speed:,.3g} km/h; a matrix's corner cell may state its unit"
        account.doubt(source, finding, *choices, check="speeds")
