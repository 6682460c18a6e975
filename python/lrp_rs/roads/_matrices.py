"""The matrices of many sites, asked for in blocks, and the sites that they show to be cut off."""

from __future__ import annotations

import itertools
import math
import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats
from .._base.errors import InputError, InputWarning
from .._model.problem import Problem
from ._engine import Engine
from ._progress import Progress
from ._snapping import Sites, Snapped, length


def in_blocks(engine: Engine, snapped: Snapped, progress: Progress) -> tuple[Floats, Floats]:
    """Kilometres and minutes. Sites that share a spot share its row and column."""
    spots, spot_of = snapped.spots, snapped.spot_of
    kilometres, minutes = (np.empty((len(spot_of), len(spot_of))) for _ in range(2))
    first_at = np.unique(spot_of, return_index=True)[1]
    blocks = np.array_split(np.arange(len(spots)), math.ceil(len(spots) / engine.side))
    with progress.bar("Road distances", len(blocks) ** 2) as bar:
        for rows, columns in itertools.product(blocks, repeat=2):
            metres, seconds = engine.table(spots[rows], spots[columns])
            cells = np.ix_(first_at[rows], first_at[columns])
            kilometres[cells], minutes[cells] = metres / 1000, seconds / 60
            bar.update()
    leader = first_at[spot_of]
    followers = np.flatnonzero(leader != np.arange(len(leader)))
    for matrix in (kilometres, minutes):
        np.fill_diagonal(matrix, 0)
        # A row at a time, so that no second matrix is needed.
        for site in first_at:
            matrix[site, followers] = matrix[site, leader[followers]]
        for site in followers:
            matrix[site] = matrix[leader[site]]
    return kilometres, minutes


class Needs(NamedTuple):
    """The first sites are `depots`. The other two are true or false of each customer, or of all."""

    depots: int
    is_optional: ArrayLike = False
    may_end_a_route: ArrayLike = False

    @classmethod
    def of(cls, problem: Problem) -> Needs:
        is_open = np.array([not kind.returns and kind.count != 0 for kind in problem._types])
        allowed = problem.allowed_vehicles
        return cls(
            problem.num_depots,
            problem.skip_cost is not None and np.isfinite(problem.skip_cost),
            is_open.any() if allowed is None else allowed[:, is_open].any(axis=1),
        )


def check_reach(minutes: Floats, needs: Needs, sites: Sites, snapped: Snapped, source: str) -> None:
    """Refuses customers that no depot can serve, unless they may be skipped, and warns of idle depots."""
    depots = needs.depots
    back = np.isfinite(minutes[depots:, :depots].T) | np.asarray(needs.may_end_a_route)
    can_serve = np.isfinite(minutes[:depots, depots:]) & back
    idle = np.flatnonzero(~can_serve.any(axis=1)).tolist()
    out_of_reach = ~can_serve.any(axis=0)
    unserved = (depots + np.flatnonzero(out_of_reach & ~np.asarray(needs.is_optional))).tolist()

    def cut_off(which: list[int], others: str) -> str:
        verb = "is" if len(which) == 1 else "are"
        fact = f"{sites.listed(which)} {verb} cut off from every {others}: no road leads there and back"
        return f"{source}: {fact}" + _remedy(which, sites, snapped)

    if len(idle) == depots and len(unserved) > depots:
        raise InputError(cut_off(idle, "customer"))
    if unserved:
        raise InputError(cut_off(unserved, "depot"))
    if skipped := (depots + np.flatnonzero(out_of_reach)).tolist():
        warnings.warn(
            f"{cut_off(skipped, 'depot')}. Every plan skips what cannot be reached",
            InputWarning,
            stacklevel=2,
        )
    if idle:
        warnings.warn(cut_off(idle, "customer"), InputWarning, stacklevel=2)


def warn_of_stranded(sites: Sites, snapped: Snapped, source: str) -> None:
    if which := list(snapped.stranded):
        fact = f"{source}: the roads at {sites.listed(which)} are cut off from the rest"
        warnings.warn(fact + _remedy(which, sites, snapped), InputWarning, stacklevel=3)


def _remedy(which: list[int], sites: Sites, snapped: Snapped) -> str:
    for site in which:
        if site in snapped.stranded:
            return (
                f". The nearest connected road is {length(snapped.stranded[site])} from {sites.name(site)}; "
                "move the site, or raise max_snap (--max-snap)"
            )
    return ". Look for an island, a closed or one-way road, or the edge of the map"
