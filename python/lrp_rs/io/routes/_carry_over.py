"""Carries the plans of a saved front over to a problem whose tables have since gained or lost rows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence

from ..._base.errors import InputError
from ..._model.front import Front
from ..._model.problem import Problem


def _new_positions(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[int | None]:
    """Where each old label now stands. Namesakes keep their order."""
    positions = defaultdict(list)
    for position, label in reversed(list(enumerate(new))):
        positions[label].append(position)
    return [positions[label].pop() if positions[label] else None for label in old]


def _new_nodes(old: Problem, new: Problem) -> list[int | None]:
    """By id where both problems have ids, else by name. Where that finds no customer, by number."""
    for before, after in ((old.ids, new.ids), (old.names, new.names)):
        if before and after:
            customers = _new_positions(before[old.num_depots :], after[new.num_depots :])
            if any(position is not None for position in customers):
                depots = _new_positions(before[: old.num_depots], after[: new.num_depots])
                if old.num_depots == new.num_depots:
                    # A depot whose row is still there, under a label that is new, was renamed.
                    depots = [
                        node if found is None and node not in depots else found
                        for node, found in enumerate(depots)
                    ]
                return [*depots, *(None if at is None else new.num_depots + at for at in customers)]
    return list(range(old.num_depots + old.num_customers))


def carried_over(
    front: Front, problem: Problem, source: str
) -> tuple[list[list[tuple[int, list[int]]]], list[str]]:
    """Each plan as (vehicle type, route) pairs of `problem`, and the names of the customers that it lacks."""
    old = front.problem
    nodes = _new_nodes(old, problem)
    names = [[kind.name for kind in each._types] for each in (old, problem)]
    types = _new_positions(*names) if len(problem._types) > 1 else [0] * len(old._types)
    plans = []
    for plan in front:
        routes = []
        for route in plan.routes:
            depot, kind = nodes[route.depot], types[route.vehicle]
            if depot is None:
                raise InputError(
                    f"{source}: its routes use the depot {old.name_of(route.depot)!r}, which is gone"
                )
            if kind is None:
                name = old._types[route.vehicle].name
                cause = (
                    "name no vehicle types"
                    if name is None
                    else f"use the vehicle type {name!r}, which is gone"
                )
                raise InputError(f"{source}: its routes {cause}")
            trips = (
                [new for stop in trip.tolist() if (new := nodes[stop]) is not None] for trip in route.trips
            )
            if path := [node for trip in trips if trip for node in (depot, *trip)]:
                routes.append((kind, path))
        plans.append(routes)
    return plans, [old.name_of(node) for node in range(old.num_depots, len(nodes)) if nodes[node] is None]
