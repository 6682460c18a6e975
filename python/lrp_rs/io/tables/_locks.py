"""Adds the routes that are already promised, from a sheet of routes or from columns of the customers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._model.problem import Problem
from ..cells._contents import is_blank
from ..cells._table import Table
from ..mapping._keys import Project
from ..mapping._records import Part, Records, clean_part
from ..mapping._shaping import Shelf
from ..routes import routes_of_table
from ..routes._files import routes_in


def with_locks(problem: Problem, project: Project, shelf: Shelf, customers: Records | None = None) -> Problem:
    """`customers` are the problem's own."""
    given, source = project.settings.get("locked_routes"), "locked_routes"
    for entry in project.tables.get("locked_routes", ()):
        source = str(entry.get("file", source)) if not hasattr(entry.get("file"), "columns") else source
        if "columns" in entry:
            part = clean_part("locked_routes", entry, shelf)
            routes = routes_of_table(
                problem, _as_table(part, {role: part[role].cells for role in part.roles})
            )
        else:
            routes = routes_in(problem, entry, shelf)
        given = [*(given or ()), *routes]
    first = problem.num_depots
    for part in customers.parts if customers and given is None else ():
        if "locked_vehicle" in part and part["locked_vehicle"].sample:
            # A route leaves from its vehicle's depot, or the only one.
            vehicles, source = part["locked_vehicle"].cells, part.table.source
            homes = {
                kind.name: problem.name_of(kind.depot)
                for kind in problem.fleet or ()
                if kind.depot is not None
            }
            stated = part["depot"].cells if "depot" in part else [""] * len(part)
            columns = {"vehicle": vehicles, "node": [str(first + row) for row in range(len(part))]}
            columns["depot"] = [
                depot or homes.get(name, "") for depot, name in zip(stated, vehicles, strict=True)
            ]
            table = _as_table(
                part, columns | ({"sequence": part["sequence"].cells} if "sequence" in part else {})
            )
            given = [
                *(given or ()),
                *routes_of_table(problem, table.keep([not is_blank(cell) for cell in vehicles])),
            ]
        first += len(part)
    try:
        return problem if given is None else problem.replace(locked_routes=given)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _as_table(part: Part, columns: dict[str, list[str]]) -> Table:
    like = replace(next(iter(part.roles.values()))[0], numbers=np.asarray(part.table.numbers), delimiter=None)
    return replace(
        part.table, columns=[replace(like, title=role, raw=cells) for role, cells in columns.items()]
    )
