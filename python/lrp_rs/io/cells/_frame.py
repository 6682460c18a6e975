"""Data in columns: frames of pandas, GeoPandas and polars, dicts of columns, Parquet and GeoJSON."""

from __future__ import annotations

import io
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.errors import InputError
from ..._base.extras import require
from ._grid import Grid, check_span

# The columns that points become. They outrank any others that could be coordinates.
GEOMETRY = {"longitude": "Longitude (geometry)", "latitude": "Latitude (geometry)"}


def frame_grid(frame: Any, source: str, *, keep_index: bool = False) -> Grid:
    """The header is row 0. Frames are known by their methods, so that no library is imported."""
    if hasattr(frame, "to_crs"):
        frame = _with_points(frame, source)
    if isinstance(frame, Mapping) and isinstance(frame.get("type"), str) and "features" in frame:
        frame = _features(frame, source)
    if isinstance(frame, list) and frame and all(type(record) is dict for record in frame):
        frame = {key: [record.get(key) for record in frame] for key in {k: 0 for r in frame for k in r}}
    if hasattr(frame, "itertuples"):
        levels = [n for n in frame.index.names if n not in frame.columns and (n is not None or keep_index)]
        labels = [frame.index.get_level_values(name).tolist() for name in levels]
        header = [*levels, *frame.columns]
        if keep_index and all(dtype.kind in "iuf" for dtype in frame.dtypes):
            return _number_grid(source, header, labels, frame.to_numpy(dtype=float, na_value=np.nan))
        rows = [[*index, *row] for *index, row in zip(*labels, frame.to_numpy(object).tolist(), strict=True)]
    elif hasattr(frame, "iter_rows"):
        header, rows = frame.columns, frame.rows()
    elif isinstance(frame, Mapping):
        try:
            header, rows = list(frame), list(map(list, zip(*frame.values(), strict=True)))
        except (TypeError, ValueError):
            raise InputError(f"{source}: each column must be a list, and all of one length") from None
    else:
        kind = type(frame).__name__
        raise InputError(f"{source} must be a path, a data frame or a dict of columns, not {kind}")
    return Grid(source, [header, *rows].copy, first=0)


def _number_grid(source: str, header: list[Any], labels: list[list[Any]], values: Floats) -> Grid:
    """A matrix, whose numbers stay in their array."""

    def raw() -> Iterator[list[Any]]:
        return chain([header], ([*index, *row.tolist()] for *index, row in zip(*labels, values, strict=True)))

    def block(rows: Collection[int], columns: Sequence[int]) -> Floats:
        if min(rows) < 1 or min(columns) < len(labels):
            raise ValueError("those are labels")
        return values[np.ix_(np.array(sorted(rows)) - 1, np.array(columns) - len(labels))]

    return Grid(source, raw, first=0, block=block)


def _with_points(frame: Any, source: str) -> Any:
    """Projected points become degrees, so that distances, roads and maps are right in any projection."""
    points = frame.geometry if frame.crs is None else frame.geometry.to_crs(4326)
    if not points.geom_type.dropna().eq("Point").all():
        raise InputError(f"{source}: its geometry must be points; take the centroid of each shape")
    titles = ("x", "y") if frame.crs is None else GEOMETRY.values()
    axes = dict(zip(titles, (points.x, points.y), strict=True))
    return frame.drop(columns=frame.geometry.name).assign(**axes)


def _features(document: Mapping[str, Any], source: str) -> list[dict[str, Any]]:
    if not re.search("CRS84|4326", str(document.get("crs") or "CRS84")):
        raise InputError(f"{source}: GeoJSON must be in degrees (WGS 84); read any other with GeoPandas")
    records = []
    for number, feature in enumerate(document["features"] or (), 1):
        try:
            longitude, latitude, *_ = (feature["geometry"] or {}).get("coordinates", (None, None))
            point = [None if axis is None else float(axis) for axis in (longitude, latitude)]
            own = ({"id": feature["id"]} if "id" in feature else {}) | (feature.get("properties") or {})
        except (AttributeError, KeyError, OverflowError, TypeError, ValueError):
            raise InputError(f"{source}, feature {number}: it is not a point") from None
        records.append(own | dict(zip(GEOMETRY.values(), point, strict=True)))
    return records


def parquet_frame(data: bytes, source: str) -> Any:
    polars = require("polars", "parquet")
    try:
        table = polars.scan_parquet(io.BytesIO(data))
        check_span(table.select(polars.len()).collect().item(), len(table.collect_schema()), source)
        return table.collect()
    except (polars.exceptions.PolarsError, polars.exceptions.PanicException, OSError) as error:
        raise InputError(f"{source}: not a readable Parquet file: {str(error)[:200]!r}") from None
