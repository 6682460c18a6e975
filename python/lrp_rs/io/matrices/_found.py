"""What every form of matrix is read against, and what it is read into."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._base.arrays import Floats
from ..cells._account import Account, quoted


@dataclass(frozen=True)
class Nodes:
    """The sites that a matrix must cover.

    Attributes:
        names: what messages call each site.
        namings: every way in which the tables name the sites, best first; "" where a site has no name.
        left_out: how many more rows the tables have, such as customers without an order.
    """

    is_depot: NDArray[np.bool_]
    names: list[str]
    namings: list[list[str]]
    account: Account
    coordinates: Floats | None = None
    geographic: bool = False
    left_out: int = 0

    def first_arc(self, marked: NDArray[np.bool_]) -> str:
        origin, destination = divmod(int(marked.argmax()), len(marked))
        return f"from {quoted(self.names[origin])} to {quoted(self.names[destination])}"


@dataclass(frozen=True)
class Found:
    """A matrix as its source has it, with NaN where it is empty, and each site's row and column in it.

    Attributes:
        how: in words, how the sites were found.
        captions: the texts that were searched for the `unit`.
    """

    source: str
    values: Floats
    rows: list[int]
    columns: list[int]
    how: str
    unit: str | None = None
    captions: tuple[str, ...] = ()
