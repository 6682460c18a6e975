"""Jobs on real roads."""

from __future__ import annotations

import contextlib
import itertools
import sys
import time
from typing import Any

import numpy as np

import lrp_rs
from lrp_rs._base.sphere import great_circle_km

from .builds import ROOT
from .jobs import Figures
from .roads_material import extract, stored

sys.path.append(str(ROOT / "tests"))
from roads.routed import graph_of, serving

BALANCED_MINUTES = 5


def accuracy(name: str, through_server: bool, seed: int, **_: Any) -> Figures:
    """The per cent of entries within 2% of OSRM's stored tables, and of paths within 3% of the entries."""
    known, random = stored(name), np.random.default_rng(seed)
    source = serving(graph_of(extract(name))) if through_server else contextlib.nullcontext(extract(name))
    with source as place, lrp_rs.Roads(place) as roads:
        distance, travel_time = roads.matrices(known["lonlat"])
        close = np.isclose([1000 * distance, 60 * travel_time], [known["metres"], known["seconds"]], 0.02, 0)
        figures = {"entries": 100 * close.mean()}
        for key, stops, count in (("legs", 2, 1000), ("paths", 20, 100)):
            tours = [random.choice(len(distance), stops, replace=False) for _ in range(count)]
            lines = (roads.path(known["lonlat"][tour]) for tour in tours)
            drawn = [great_circle_km(line[:-1], line[1:]).sum() for line in lines]
            figures[key] = (
                100 * np.isclose(drawn, [distance[t[:-1], t[1:]].sum() for t in tours], 0.03, 0).mean()
            )
    return figures


def large_table(name: str, sites: int, block: int | None, seed: int, **_: Any) -> Figures:
    """By lrp_rs, or by OSRM's own calls in square blocks with their answers copied into arrays."""
    import osrm

    random = np.random.default_rng(seed)
    points = random.choice(stored(name)["lonlat"], sites) + random.uniform(-0.001, 0.001, (sites, 2))
    graph, roads = graph_of(extract(name)), lrp_rs.Roads(extract(name), max_snap=None, progress=False)
    began = time.perf_counter()
    if block is None:
        roads.matrices(points)
        return {"seconds": time.perf_counter() - began}
    router = osrm.OSRM(storage_config=str(graph), algorithm="CH", use_shared_memory=False)
    places = list(map(tuple, points.tolist()))
    matrices = {key: np.empty((sites, sites)) for key in ("distances", "durations")}
    for top, left in itertools.product(range(0, sites, block), repeat=2):
        rows, columns = places[top : top + block], places[left : left + block]
        question = osrm.TableParameters(
            coordinates=columns + rows,
            sources=list(range(len(columns), len(columns) + len(rows))),
            destinations=list(range(len(columns))),
            annotations=["duration", "distance"],
            generate_hints=False,
        )
        answer = router.Table(question)
        for key, matrix in matrices.items():
            matrix[top : top + block, left : left + block] = [list(row) for row in answer[key]]
    return {"seconds": time.perf_counter() - began}


def straight_lines(name: str, seed: int, **_: Any) -> Figures:
    """Plans made on straight lines, at the speed that fits the roads best, and then driven on the roads."""
    random = np.random.default_rng(seed)
    straight = lrp_rs.Problem(
        coordinates=random.permutation(stored(name)["lonlat"])[:155],
        geographic=True,
        demand=random.integers(1, 10, 150),
        vehicle_capacity=100,
        opening_cost=np.zeros(5),
        max_depots=2,
        service_time=3,
        time_unit="min",
    )
    with lrp_rs.Roads(extract(name)) as roads:
        real = roads.measure(straight)
    apart = real.travel_time > 0
    straight = straight.replace(speed=np.median(straight.distance[apart] / real.travel_time[apart]))
    promised, best = (
        (front[0], next((plan for plan in front if plan.imbalance <= BALANCED_MINUTES), front[-1]))
        for front in (
            lrp_rs.solve(each, iterations=200_000, seed=seed, threads=1) for each in (straight, real)
        )
    )
    driven = [lrp_rs.evaluate(real, plan.to_lists()) for plan in promised]
    extra = [100 * (plan.cost / other.cost - 1) for plan, other in zip(driven, best, strict=True)]
    gaps = {"promised": promised[1].imbalance, "driven": driven[1].imbalance, "on_roads": best[1].imbalance}
    return {"extra_cheapest": extra[0], "extra_balanced": extra[1], **gaps}
