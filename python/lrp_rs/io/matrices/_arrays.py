"""Rows of numbers, from memory, a NumPy file or JSON."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.arrays import Floats, numeric
from ..._base.errors import InputError
from ..._base.limits import MAX_MATRIX_NODES
from ._triangles import squared


def from_rows(rows: Any, source: str, triangle_of: int | None = None) -> Floats:
    """A new array with NaN for None. `triangle_of` allows lists that make a triangle of so many sites."""
    fault = InputError(f"{source}: expected rows of equal length that hold only numbers and nulls")
    try:
        if len(rows) > MAX_MATRIX_NODES:
            raise InputError(f"{source}: a matrix may have {MAX_MATRIX_NODES:,} rows at most")
        # NumPy would take True for 1 and "1.250" for 1.25.
        if isinstance(rows, list) and any({bool, str} & set(map(type, row)) for row in rows):
            raise fault
        with np.errstate(all="ignore"):
            if triangle_of and isinstance(rows, list) and len(set(map(len, rows))) > 1:
                rows = squared(rows, triangle_of)
            values = numeric(source, rows).astype(float)
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise fault from None
    if values.ndim != 2:
        raise fault
    return values
