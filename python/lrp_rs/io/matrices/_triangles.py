"""Matrices that give each pair of sites once, for both directions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats

# Fewer sites than this make a triangle of zeros by chance.
_FEWEST_FOR_ZEROS = 3


def extent(cells: Sequence[str]) -> int:
    """The length of a row without the empty cells at its end."""
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def distinct(values: Floats, rows: Sequence[int], columns: Sequence[int]) -> tuple[Floats, NDArray[np.intp]]:
    """A new square matrix of the sites' different places, with NaN on its diagonal, and each site's index."""
    index: dict[tuple[int, int], int] = {}
    sites = np.array([index.setdefault(pair, len(index)) for pair in zip(rows, columns, strict=True)])
    square = values[np.ix_(*zip(*index, strict=True))]
    np.fill_diagonal(square, np.nan)
    return square, sites


def is_one_triangle(values: Floats, rows: Sequence[int], columns: Sequence[int]) -> bool:
    return is_half(~np.isnan(distinct(values, rows, columns)[0]))


def is_half(given: NDArray[np.bool_]) -> bool:
    """Whether the given arcs lie in one triangle for some order of the sites, and fill most of it.

    Such arcs form no round trip, so as they stand they could not be a matrix for routes.
    """
    size, count = len(given), int(given.sum())
    if not size * (size - 1) / 4 < count <= size * (size - 1) / 2:
        return False
    arriving, left = given.sum(axis=0), np.ones(size, dtype=bool)
    while (sources := left & (arriving == 0)).any():
        left &= ~sources
        arriving -= given[sources].sum(axis=0)
    return not left.any()


def is_half_zeros(square: Floats) -> bool:
    """Whether zeros stand for the other triangle, as NumPy's triu and tril leave them."""
    return len(square) >= _FEWEST_FOR_ZEROS and bool((square == 0).any()) and is_half(square > 0)


def squared(rows: Sequence[Sequence[float] | Floats], size: int) -> Floats | None:
    """The matrix of `size` sites whose triangle stands in rows of rising or falling length, if they do."""
    lengths = [len(row) for row in rows if len(row)]
    rising = list(range(1, len(lengths) + 1))
    if len(lengths) not in (size, size - 1) or lengths not in (rising, rising[::-1]):
        return None
    values, gap = np.full((size, size), np.nan), size - len(lengths)
    for place, row in enumerate(row for row in rows if len(row)):
        if lengths == rising:
            values[place + gap, : len(row)] = row
        else:
            values[place, size - len(row) :] = row
    # A diagonal that is not zero shows a triangle of one more site, without its diagonal.
    return None if np.nan_to_num(values.diagonal()).any() else values
