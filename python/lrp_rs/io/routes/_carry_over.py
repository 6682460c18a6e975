"""Carries the plans of a saved front over to a problem whose tables have since gained or lost rows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from ..._base.errors import InputError
from ..._model.front import Front
from ..._model.problem import Problem


def _new_positions(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[int | None]:
    """Where each old label now stands. Namesakes keep their order, and an empty label matches none."""
    positions = defaultdict(list)
    for position, label in reversed(list(enumerate(new))):
        positions[label].append(position)
    return [positions[label].pop() if label and positions[label] else None for label in old]


def _labels(problem: Problem, side: slice) -> tuple[Sequence[str], Sequence[str]]:
    """The ids and the names of some nodes, each empty where there is none."""
    blank = [""] * (problem.num_depots + problem.num_customers)
    return (problem.ids or blank)[side], (problem.names or blank)[side]


def _matched(old: Problem, new: Problem, before: slice, after: slice) -> list[int | None] | None:
    """Each old place's new position on its side, by id or else by name. None with nothing to match by."""
    (old_ids, old_names), (new_ids, new_names) = _labels(old, before), _labels(new, after)
    if not (any(old_ids) and any(new_ids)) and not (any(old_names) and any(new_names)):
        return None
    found = _new_positions(old_ids, new_ids)
    taken = set(found) - {None}
    old_left = [name if at is None else "" for name, at in zip(old_names, found, strict=True)]
    by_name = _new_positions(old_left, ["" if at in taken else name for at, name in enumerate(new_names)])
    for position, at in enumerate(by_name):
        # Namesakes with different ids are different places, unless all have been numbered anew.
        if at is not None and not (taken and old_ids[position] and new_ids[at]):
            found[position] = at
    return found


def _new_depots(old: Problem, new: Problem) -> list[int | None]:
    found = _matched(old, new, slice(old.num_depots), slice(new.num_depots))
    if found is None:
        return [node if node < new.num_depots else None for node in range(old.num_depots)]
    if old.num_depots != new.num_depots:
        return found
    # A depot whose row is still there, under a label that is new, was renamed.
    return [node if at is None and node not in found else at for node, at in enumerate(found)]


def _new_customers(old: Problem, new: Problem, source: str) -> list[int | None]:
    found = _matched(old, new, slice(old.num_depots, None), slice(new.num_depots, None))
    if found is not None and any(at is not None for at in found):
        return [None if at is None else new.num_depots + at for at in found]
    if found is not None and not _has_same_places(old, new):
        raise InputError(
            f"{source}: none of its customers, such as {old.name_of(old.num_depots)!r}, has the id or name "
            f"of one in the problem, such as {new.name_of(new.num_depots)!r}"
        )
    return [new.num_depots + position for position in range(old.num_customers)]


def _has_same_places(old: Problem, new: Problem) -> bool:
    """Whether every node lies where it did, so that only the labels have changed."""
    pairs = ((old._given[key], new._given[key]) for key in ("coordinates", "distance"))
    return any(before is not None and np.array_equal(before, after) for before, after in pairs)


def carried_over(
    front: Front, problem: Problem, source: str
) -> tuple[list[list[tuple[int, list[int]]]], list[str]]:
    """Each plan as (vehicle type, route) pairs of `problem`, and the names of the customers that it lacks."""
    old = front.problem
    nodes = [*_new_depots(old, problem), *_new_customers(old, problem, source)]
    names = [[kind.name for kind in each._types] for each in (old, problem)]
    types = _new_positions(*names) if len(problem._types) > 1 else [0] * len(old._types)
    plans = []
    for plan in front:
        routes = []
        for route in plan.routes:
            depot, kind = nodes[route.depot], types[route.vehicle]
            if depot is None:
                base = old.name_of(route.depot)
                raise InputError(f"{source}: its routes use the depot {base!r}, which is gone")
            if kind is None:
                name = old._types[route.vehicle].name
                gone = f"use the vehicle type {name!r}, which is gone"
                cause = "name no vehicle types" if name is None else gone
                raise InputError(f"{source}: its routes {cause}")
            trips = (
                [new for stop in trip.tolist() if (new := nodes[stop]) is not None] for trip in route.trips
            )
            if path := [node for trip in trips if trip for node in (depot, *trip)]:
                routes.append((kind, path))
        plans.append(routes)
    return plans, [old.name_of(node) for node in range(old.num_depots, len(nodes)) if nodes[node] is None]
