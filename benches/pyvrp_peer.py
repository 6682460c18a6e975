"""PyVRP on a VRPLIB file, as it reads that file itself."""

from __future__ import annotations

import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyvrp

BARRED_ARC = 10**9


def solve(path: Path, rounding: str, seconds: float, seed: int, threads: int, **_: Any) -> dict[str, Any]:
    """It has one thread, and gets the processor time of all. Its types are in the order of the file's."""
    data = pyvrp.read(path, rounding)
    # The reader bars a customer by arcs so long that the first local search never ends.
    data = data.replace(
        distance_matrices=[np.minimum(matrix, BARRED_ARC) for matrix in data.distance_matrices()],
        duration_matrices=[np.minimum(matrix, BARRED_ARC) for matrix in data.duration_matrices()],
    )
    end = time.process_time() + seconds * threads
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        best = pyvrp.solve(data, lambda _: time.process_time() >= end, seed, collect_stats=False).best
    routes = [
        [route.start_depot(), *(data.num_depots + visit.idx for visit in route if visit.is_client())]
        for route in best.routes()
    ]
    return {"plans": [(routes, [route.vehicle_type() for route in best.routes()])] * best.is_feasible()}
