"""One driver's day as GPX 1.1, for a navigation device or a phone."""

from __future__ import annotations

import re
from collections.abc import Sequence
from html import escape

from .._base.arrays import Floats
from .._model.notes import LICENCE_URL
from .._model.problem import Problem

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx version="1.1" creator="lrp_rs" xmlns="http://www.topografix.com/GPX/1/1">\n'
)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx(problem: Problem, label: str, nodes: Sequence[int], line: Floats) -> str:
    """The places as waypoints, their order as a route, and the road as a track.

    Some programs show only waypoints and tracks, and others navigate only by a route.
    """
    assert problem.coordinates is not None
    stops = [node for node in nodes if node >= problem.num_depots]
    names = {node: problem.name_of(node) for node in nodes}
    names |= {node: f"{order}. {names[node]}" for order, node in enumerate(stops, 1)}
    places = {node: (_position(*problem.coordinates[node]), _name(name)) for node, name in names.items()}
    rights = f'<copyright author="OpenStreetMap contributors"><license>{LICENCE_URL}</license></copyright>'
    parts = [
        f"<metadata>{_name(label)}{rights}</metadata>",
        *("<wpt {}>{}</wpt>".format(*place) for place in places.values()),
        f"<rte>{_name(label)}",
        *("<rtept {}>{}</rtept>".format(*places[node]) for node in nodes),
        "</rte>",
        f"<trk>{_name(label)}<trkseg>",
        *(f"<trkpt {_position(*point)}/>" for point in line.tolist()),
        "</trkseg></trk>",
    ]
    return _OPENING + "\n".join(parts) + "\n</gpx>\n"


def _name(text: str) -> str:
    return f"<name>{escape(_NOT_IN_XML.sub(' ', text), quote=False)}</name>"


def _position(longitude: float, latitude: float) -> str:
    # GPX takes -180, but not 180.
    return f'lat="{latitude:.6f}" lon="{(round(longitude, 6) + 180) % 360 - 180:.6f}"'
