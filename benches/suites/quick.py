"""A little of every kind of problem."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

from ..suite import CHEAPEST, FIRST, GAPS, SUITES, Case, suite

# For each suite: the cases to take from each half of each group, and their most seconds.
TAKEN = {
    "cost": (1, 3),
    "routing": (1, 3),
    "loads": (1, 2),
    "fronts": (3, 4),
    "tiles": (1, 10),
    "minmax": (1, 5),
    "depots": (5, 4),
    "rules": (2, 2),
    "shapes": (1, 1),
    "own_vans": (1, 4),
    "late_orders": (1, 1),
    "days": (1, 6),
}


@suite(*GAPS, CHEAPEST, FIRST)
def quick() -> Iterator[Case]:
    """Some cases of every kind with short budgets: about five minutes for each side."""
    for name, (count, seconds) in TAKEN.items():
        groups: dict[str, list[Case]] = {}
        for case in SUITES[name].cases():
            groups.setdefault(case.group, []).append(case)
        for group in groups.values():
            # Whole pairs are taken, so that each case stays in its half.
            pairs = len(group) // 2
            for pair in sorted({pairs * (2 * step + 1) // (2 * count) for step in range(count)}):
                for case in group[2 * pair : 2 * pair + 2]:
                    yield dataclasses.replace(case, seconds=min(case.seconds or seconds, seconds))
