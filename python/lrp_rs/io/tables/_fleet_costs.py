"""Reads the costs and wages in a table of vehicles, in the problem's units."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._model.units import SECONDS
from ..cells._messages import Note, quoted, warn
from ._fleet_cells import EMPTY, read_rates, size_of_unit
from ._records import Records
from ._request import Request


def read_costs(
    records: Records, names: list[str], units: dict[str, Any], request: Request, note: Note
) -> dict[str, NDArray[np.float64]]:
    costs = {
        role: read_rates(records[role])
        for role in ("fixed_cost", "distance_cost", "time_cost", "overtime_cost")
        if role in records
    }
    if "distance_cost" in costs:
        costs["distance_cost"] /= size_of_unit(records["distance_cost"], units)
    if "time_cost" in costs or "overtime_cost" in costs:
        _convert_wages(costs, records, units["time_unit"], request)
    if costs and "distance_cost" not in request.keywords:
        unpriced = costs.get("distance_cost", np.full(len(records), EMPTY)) < 0
        if unpriced.any():
            (note if unpriced.all() else warn)(
                f"{records.source}: {quoted(names[unpriced.argmax()])} has no cost for distance, "
                "so it pays 1 for each unit; fill it in, or give distance_cost (--distance-cost)"
            )
    return costs


def _convert_wages(
    costs: dict[str, NDArray[np.float64]], records: Records, time_unit: str | None, request: Request
) -> None:
    columns = {role: records[role] for role in ("time_cost", "overtime_cost") if role in costs}
    stated = next((column.unit for column in columns.values() if column.unit), None)
    for role, column in columns.items():
        if per := column.unit or stated:
            costs[role] *= SECONDS[time_unit or "min"] / SECONDS[per]
        elif time_unit and "time_unit" not in request.keywords and (costs[role] > 0).any():
            records.faults.add(
                f"{column.source}: it may be paid by the hour or by the minute; add 'per hour' to the "
                "header, or give time_unit (--time-unit)"
            )
    if len(columns) == 2 and not columns["overtime_cost"].header.has("premium"):
        wage, extra = costs["time_cost"], costs["overtime_cost"]
        if ((wage > 0) & (extra > wage)).any():
            request.doubt(
                "costs",
                f"{columns['overtime_cost'].source}: it is paid on top of the cost of time, but is the "
                "larger of the two; if it is the whole rate, write only the difference",
            )
