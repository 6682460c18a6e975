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
            routes = routes_of_table(problem, _as_table(part, {r: part[r].cells for r in part.roles}))
        else:
            routes = routes_in(problem, entry, shelf)
        given = [*(given or ()), *routes]
    first = problem.num_depots
    for part in customers.parts if customers and given is None else ():
        if "locked_vehicle" in part and part["locked_vehicle"].sample:
            # A route leaves from its vehicle's depot, or the only one.
            vehicles, source = part["locked_vehicle"].cells, part.table.source
            homes = {k.name: problem.name_of(k.depot) for k in problem.fleet or () if k.depot is not None}
            stated = part["depot"].cells if "depot" in part else [""] * len(part)
            columns = {"vehicle": vehicles, "node": [str(first + row) for row in range(len(part))]}
            columns["depot"] = [d or homes.get(name, "") for d, name in zip(stated, vehicles, strict=True)]
            columns |= {"sequence": part["sequence"].cells} if "sequence" in part else {}
            table = _as_table(part, columns).keep([not is_blank(cell) for cell in vehicles])
            given = [*(given or ()), *routes_of_table(problem, table)]
        first += len(part)
    try:
        return problem if given is None else problem.replace(locked_routes=given)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _as_table(part: Part, columns: dict[str, list[str]]) -> Table:
    like = replace(next(iter(part.roles.values()))[0], numbers=np.asarray(part.table.numbers), delimiter=None)
    return replace(part.table, columns=[replace(like, title=r, raw=cells) for r, cells in columns.items()])
