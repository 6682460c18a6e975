"""Distances and plans on real roads."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

from lrp_rs.roads._embedded import Embedded

from .. import material
from ..roads_material import EXTRACTS
from ..suite import MEMORY, SECONDS, Case, Column, suite


def _case(group: str, job: str, name: str, **options: Any) -> Case:
    material.folder()
    return Case(group, name, lambda: None, None, job=f"road_jobs.{job}", options={"name": name, **options})


@suite(
    Column("Entries within 2% of OSRM's", "entries", "{:.2f}%"),
    Column("Legs drawn within 3% of their entry", "legs", "{:.1f}%"),
    Column("Paths of 20 stops", "paths", "{:.1f}%"),
)
def road_accuracy() -> Iterator[Case]:
    """Tables of 300 places against OSRM's stored ones, and paths against the tables."""
    for name, way in itertools.product(EXTRACTS, ("embedded", "server")):
        yield _case(f"{name.title()}, {way}", "accuracy", name, through_server=way == "server")


@suite(SECONDS, MEMORY)
def road_table() -> Iterator[Case]:
    """A table of 3,000 sites, beside OSRM's own calls."""
    for group, block in (("`Roads.matrices`", None), ("OSRM's own calls", Embedded.side)):
        yield _case(group, "large_table", EXTRACTS[0], sites=3000, block=block)


@suite(
    Column("Extra km, cheapest plan", "extra_cheapest", "{:.0f}%"),
    Column("Extra km, balanced plan", "extra_balanced", "{:.0f}%"),
    Column("Its gap as promised", "promised", "{:.1f} min"),
    Column("Its gap as driven", "driven", "{:.0f} min"),
    Column("Gap of the plan made on roads", "on_roads", "{:.1f} min"),
)
def straight_lines() -> Iterator[Case]:
    """What plans for 150 customers cost on the roads if they are made on straight lines."""
    for name in EXTRACTS:
        yield _case(name.title(), "straight_lines", name)
