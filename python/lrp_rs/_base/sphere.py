"""Distances on the globe."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# The mean radius, as in the core.
EARTH_RADIUS_KM = 6371.0088


def great_circle_km(points: NDArray[np.float64], centre: NDArray[np.float64]) -> NDArray[np.float64]:
    """From each of `points` to `centre`, or to its row of it. Both are longitude, latitude in degrees."""
    (longitude, latitude), (to_longitude, to_latitude) = np.radians(points.T), np.radians(centre.T)
    across = np.cos(latitude) * np.cos(to_latitude) * np.sin((longitude - to_longitude) / 2) ** 2
    haversine = np.sin((latitude - to_latitude) / 2) ** 2 + across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1))))
