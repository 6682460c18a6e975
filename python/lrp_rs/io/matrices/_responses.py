"""Puts a routing service's matrix in the sites' order, and mends the flaws that such matrices have."""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..cells._units import METRES
from ._found import Found, Nodes
from ._labels import BY_POSITION, by_label, in_the_tables_order, match_labels
from ._places import match_places
from ._services import Response

# In metres or seconds. The largest 32-bit integer, in tenths, is how OSRM and others may write "no route".
_NO_ROUTE = 214_748_364
# How far below zero snapping can take an entry between neighbours, and how long the way back can then be.
_ROUNDING = {"distance": (100.0, 2000.0), "travel_time": (30.0, 600.0)}


def found_in(response: Response, kind: str, nodes: Nodes, source: str, numbered_from: int | None) -> Found:
    if numbered_from is None:
        rows, columns, how = _positions(response, nodes, source)
    else:
        rows = columns = in_the_tables_order(response.values.shape, nodes, source, numbered_from)
        how = "matched by number"
    values = response.values[np.ix_(rows, columns)]
    size = METRES[response.unit] if kind == "distance" else 1.0
    values[np.isnan(values) | (values >= _NO_ROUTE / size)] = np.inf
    values[np.equal.outer(rows, rows)] = 0

    if np.isinf(values).any():
        nodes.account.note(
            f"{response.service} found no route between some sites, so those arcs are forbidden."
        )
    if (slightly := _slightly_negative(values, *(limit / size for limit in _ROUNDING[kind]))).any():
        nodes.account.note(f"Slightly negative {kind.replace('_', ' ')}s between neighbours are taken as 0.")
        values[slightly] = 0
    marked = np.zeros(response.values.shape, dtype=bool)
    for row, column in response.estimated:
        marked[max(row, 0) : row + 1, max(column, 0) : column + 1] = True
    if (estimated := marked[np.ix_(rows, columns)]).any():
        which = f"{estimated.sum():,}, the first {nodes.first_arc(estimated)}"
        finding = f"its fallback_speed_cells are straight-line estimates: {which}"
        nodes.account.doubt(source, finding, check="estimates")
        nodes.account.note("Some entries of the matrices are straight-line estimates, and not roads.")
    order = list(range(len(rows)))
    return Found(source, values, order, order, f"from {response.service}, {how}", response.unit)


def _slightly_negative(values: Floats, deepest: float, way_back: float) -> np.ndarray:
    """Exactly -1 may mean "no route" instead, unless the way back shows that the two sites are neighbours."""
    back = values.T
    neighbours = (back >= 0) & (back <= way_back)
    return np.asarray((values < 0) & (values > -deepest) & ((values != -1) | neighbours))


def _positions(response: Response, nodes: Nodes, source: str) -> tuple[list[int], list[int], str]:
    if response.points is not None and nodes.coordinates is not None and nodes.geographic:
        rows, columns = (match_places(side, nodes.coordinates, nodes, source) for side in response.points)
        in_order = rows == columns == list(range(len(response.values)))
        return rows, columns, BY_POSITION if in_order else "matched by coordinates"
    if response.addresses is not None:
        try:
            place = f"{source}: the addresses"
            by_address = [match_labels(side, nodes, place) for side in response.addresses]
        except InputError:
            pass  # Google rewrites addresses, so they are seldom the tables' own
        else:
            if by_address[0] and by_address[1]:
                return by_address[0], by_address[1], by_label(len(response.values), by_address[0])
    rows = columns = in_the_tables_order(response.values.shape, nodes, source)
    # The destinations may have been asked for in another order than the origins.
    if response.points is not None:
        columns = match_places(response.points[1], response.points[0][:, :2], nodes, source)
    elif response.addresses is not None:
        origins, destinations = response.addresses
        position = {address: place for place, address in enumerate(destinations)}
        if len(position) == len(origins) and position.keys() == set(origins):
            columns = [position[address] for address in origins]
    return rows, columns, BY_POSITION
