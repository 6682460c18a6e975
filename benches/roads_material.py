"""The extracts of the benchmark material, and their places."""

import os
from pathlib import Path

import numpy as np

EXTRACTS = ("heidelberg", "liechtenstein", "baltimore")


def extract(name: str) -> Path:
    return Path(os.environ["LRP_SHARED"], "roads", f"{name}.osm.pbf")


def stored(name: str) -> dict[str, np.ndarray]:
    """300 places as `lonlat`, and OSRM's own `metres` and `seconds` between them."""
    return dict(np.load(extract(name).with_name(f"{name}.npz")))
