"""Lays places out on a plane from their distances, for problems with no coordinates."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

LANDMARKS = 60


def sketch(distance: NDArray[np.float64]) -> NDArray[np.float64]:
    """Landmark multidimensional scaling, which reads only a few rows and columns of the matrix."""
    landmarks = np.linspace(0, len(distance) - 1, min(LANDMARKS, len(distance))).astype(int)
    apart = np.minimum(distance[landmarks], distance[:, landmarks].T)
    apart[np.arange(len(landmarks)), landmarks] = 0
    farthest = apart[np.isfinite(apart)].max()
    squares = (np.minimum(apart, farthest) / (farthest or 1)) ** 2
    among = squares[:, landmarks]
    centred = among - among.mean(axis=0) - among.mean(axis=1, keepdims=True) + among.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    values, vectors = values[:-3:-1], vectors[:, :-3:-1]
    # An axis with no spread, as for places on a line, stays flat instead of magnifying noise.
    axes = vectors / np.sqrt(np.where(values > 1e-9, values, np.inf))
    places: NDArray[np.float64] = (among.mean(axis=1) - squares.T) @ axes / 2
    return places.round(5)
