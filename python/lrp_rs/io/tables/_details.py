"""The ids and the other columns of the sites, such as address and phone, for the drivers' sheets."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from ..cells._headers import simplified
from ._columns import matching
from ._records import Records, as_typed

_CONTACT = re.compile("(delivery)?(address|phone|instructions)")


def ids_of(records: Records) -> list[str]:
    """Empty where the table has no ids besides its names."""
    columns = [index for _, index in records.candidates.get("id", ())][:1]
    names = [index for _, index in records.candidates.get("name", ())][:1]
    return records.texts("id") if columns != names else [""] * len(records)


def shown_columns(records: Records, show: Collection[str]) -> dict[str, list[str]]:
    """The columns that `show` names, and the customers' contacts unless they are hidden."""
    table = records.table
    indexes = {index for header in show for index in matching(table.header, header)}
    if records.kind != "depots":
        contacts = (c.index for c in records.unused() if _CONTACT.fullmatch(simplified(c.title)))
        indexes.update(index for index in contacts if index not in table.hidden_columns)
    return {as_typed(table.header[i]): list(map(as_typed, table.column(i))) for i in sorted(indexes)}


def per_customer(
    cells: list[str], rows: NDArray[np.intp], customer_of: NDArray[np.intp], count: int
) -> list[str]:
    """What a column of the orders in `rows` says for each customer, without repeats."""
    said: list[dict[str, None]] = [{} for _ in range(count)]
    for row, customer in zip(rows.tolist(), customer_of.tolist(), strict=True):
        if cells[row]:
            said[customer][cells[row]] = None
    return ["; ".join(texts) for texts in said]
