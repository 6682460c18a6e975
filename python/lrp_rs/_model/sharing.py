"""Lets problems with equal matrices hold them once, as the days of one region do."""

from __future__ import annotations

import weakref
from typing import Any, Protocol

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .documents import MATRICES


class Holder(Protocol):
    """A problem."""

    _given: dict[str, Any]
    _native: _core.Problem


# The core keeps the distances between few coordinates as a matrix.
_SHARED = (*MATRICES, "coordinates")
_FINGERPRINT_VALUES = 251
_holders: weakref.WeakValueDictionary[tuple[object, ...], Holder] = weakref.WeakValueDictionary()


def _fingerprint(key: str, array: Floats) -> tuple[object, ...]:
    return key, array.shape, array.ravel()[1 :: array.size // _FINGERPRINT_VALUES + 1].tobytes()


def share_matrices(given: dict[str, Any]) -> list[Holder]:
    """Swaps arrays in `given` for equal ones of living problems, and returns those problems."""
    holders = []
    for key in _SHARED:
        if given[key] is None:
            continue
        holder = _holders.get(_fingerprint(key, given[key]))
        if holder is not None and np.array_equal(holder._given[key], given[key]):
            given[key] = holder._given[key]
            holders.append(holder)
    return holders


def offer_matrices(problem: Holder) -> None:
    """Lets later problems share the arrays of one that is complete."""
    for key in _SHARED:
        if (array := problem._given[key]) is not None:
            fingerprint = _fingerprint(key, array)
            holder = _holders.get(fingerprint)
            if holder is None or holder._given[key] is not array:
                _holders[fingerprint] = problem
