"""Matches a matrix's labels to the sites."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ..._base.errors import InputError
from ..cells._account import Choice, listed, quoted
from ..cells._grid import is_error
from ..cells._headers import label_key, simplified
from ._found import Nodes

# About 300 m: sites that share a label are at one address, give or take a geocoder's guess.
_SAME_PLACE_DEGREES = 0.003


def _letters_key(label: str) -> str:
    """Also regardless of accents and punctuation, but for numbers, where 1.2 is not 12."""
    return simplified(label) if any(map(str.isalpha, label)) else label_key(label)


def known_keys(nodes: Nodes) -> set[str]:
    return {label_key(name) for names in nodes.namings for name in names if name}


def is_counting(labels: Sequence[str]) -> bool:
    """Whether labels only count the rows, as 0, 1, 2 or V1, V2, V3 do."""
    prefix = labels[0][:-1] if labels else ""
    if len(labels) < 2 or prefix not in ("", "V", "column_"):
        return False
    return any(all(label == f"{prefix}{i}" for i, label in enumerate(labels, first)) for first in (0, 1))


def counts_rows_left_out(labels: Sequence[str], nodes: Nodes) -> bool:
    """Whether such labels are ids or positions must be judged from all rows, and not from today's."""
    return nodes.left_out > 0 and len(labels) == len(nodes.names) + nodes.left_out and is_counting(labels)


def mended(labels: list[str], others: list[str], nodes: Nodes) -> list[str]:
    """`labels` with each failed formula replaced by the label opposite, if all the rest agree with theirs."""
    failed = {i for i, label in enumerate(labels) if is_error(label)}
    pairs = list(enumerate(zip(labels, others, strict=False)))
    if not failed or max(failed) >= len(others) or 2 * len(failed) > len(pairs):
        return labels
    if any(label != other for i, (label, other) in pairs if i not in failed) or labels == others:
        return labels
    nodes.account.note("A label of a matrix is a failed formula, and is taken from the other side.")
    return [others[i] if i in failed else label for i, label in enumerate(labels)]


def match_labels(labels: list[str], nodes: Nodes, source: str) -> list[int] | None:
    """Each site's position among `labels`, or None where the labels only count and the order decides."""
    if counts_rows_left_out(labels, nodes):
        return None
    counts_the_sites = len(labels) == len(nodes.names) and is_counting(labels)
    troubles: list[str] = []
    keys: tuple[Callable[[str], str], ...] = (str, label_key, _letters_key)
    for may_share in (False,) if counts_the_sites else (False, True):
        for key in keys:
            matches = _matches(list(map(key, labels)), nodes, key, may_share, troubles)
            if first := next(matches, None):
                _doubt_rivals(first, matches, nodes, source)
                return first[1]
    if is_counting(labels):
        if counts_the_sites:
            _doubt_other_numbers(nodes, source)
        return None
    cause = troubles[-1] if troubles else _unmatched(labels, nodes.namings)
    raise InputError(f"{source} cannot be matched to the sites: {cause}")


# A naming, each site's position by it, and the names that the matrix repeats.
_Match = tuple[list[str], list[int], list[str]]


def _matches(
    labels: list[str], nodes: Nodes, key: Callable[[str], str], may_share: bool, troubles: list[str]
) -> Iterator[_Match]:
    counts, position = Counter(labels), {label: i for i, label in enumerate(labels)}
    for names in nodes.namings:
        if not all(key(name) in position for name in names if name):
            continue
        wanted = _with_unnamed_depots(list(map(key, names)), labels, nodes)
        if not all(wanted):
            continue
        repeated = list({name: None for name, k in zip(names, wanted, strict=True) if counts[k] > 1})
        if repeated and wanted == labels:
            yield names, list(range(len(labels))), repeated
        elif repeated:
            troubles.append(f"{listed(repeated)} occur more than once in the matrix")
        elif len(set(wanted)) == len(wanted):
            yield names, [position[name] for name in wanted], []
        elif may_share:
            if trouble := _why_not_shared(names, wanted, nodes):
                troubles.append(trouble)
            else:
                yield names, [position[name] for name in wanted], []


def _with_unnamed_depots(wanted: list[str], labels: list[str], nodes: Nodes) -> list[str]:
    """A lone depot without a name has the lone label that no customer has."""
    spare = set(labels) - {*wanted, ""}
    is_lone = len(spare) == 1 == nodes.is_depot.sum() == wanted.count("") and nodes.is_depot[wanted.index("")]
    return [name or min(spare) for name in wanted] if is_lone else wanted


def _why_not_shared(names: list[str], wanted: list[str], nodes: Nodes) -> str | None:
    """Several sites at one place may have one label, but not those that only happen to have one number."""
    first_with: dict[str, int] = {}
    firsts = np.array([first_with.setdefault(name, site) for site, name in enumerate(wanted)])
    if nodes.coordinates is not None:
        apart = abs(nodes.coordinates - nodes.coordinates[firsts]).max(axis=1) > _SAME_PLACE_DEGREES
        cause = "occurs more than once in the tables, at different places; label by an id"
    else:
        apart = (nodes.is_depot != nodes.is_depot[firsts]) & list(map(str.isdigit, wanted))
        cause = "is the number of both a depot and a customer"
    return f"{quoted(names[int(apart.argmax())])} {cause}" if apart.any() else None


def _doubt_rivals(chosen: _Match, others: Iterable[_Match], nodes: Nodes, source: str) -> None:
    names, positions, repeated = chosen
    if repeated:
        nodes.account.note("A matrix repeats labels just as the tables do, so their order is kept.")
    elif rival := next((other for other in others if other[1] != positions), None):
        site = int(np.not_equal(positions, rival[1]).argmax())
        which = f"{quoted(nodes.names[site])} may be {quoted(names[site])} or {quoted(rival[0][site])}"
        choice = Choice("one of them is meant", "customers.columns.id", "HEADER")
        finding = f"they fit two columns of the tables, in different orders: {which}"
        nodes.account.doubt(source, finding, choice)


def _doubt_other_numbers(nodes: Nodes, source: str) -> None:
    """The tables may count from 1 where the matrix counts from 0, which matters if they are not in order."""
    for keys in (list(map(label_key, names)) for names in nodes.namings):
        if not is_counting(keys) and is_counting(sorted(keys, key=lambda key: (len(key), key))):
            first = min(map(int, filter(str.isdigit, keys)), default=1)
            finding = (
                "they do not count from the same number as the tables do. If the tables' numbers give the "
                f"order, add numbered_from = {first} to the matrix in lrp.toml; "
                "as it stands, the order is the depots and then the customers"
            )
            nodes.account.doubt(source, finding, check="order")


def _unmatched(labels: list[str], namings: Sequence[list[str]]) -> str:
    if not namings:
        return f"the matrix has labels such as {listed(labels[:3])}, but the tables give no names"
    known = set(map(label_key, labels)) - {""}
    missing = min(([name for name in names if label_key(name) not in known] for names in namings), key=len)
    named = {label_key(name) for names in namings for name in names}
    spare = [label for label in labels if label and label_key(label) not in named]
    repeated = [label for label, count in Counter(labels).items() if label and count > 1]
    parts = [
        "some sites have no name" if "" in missing else f"there is no label for {listed(missing, 5)}",
        f"no site is named {listed(spare, 5)}" if spare else "",
        f"the labels {listed(repeated, 5)} are repeated" if repeated else "",
    ]
    return "; ".join(filter(None, parts))


def in_the_tables_order(
    shape: tuple[int, ...], nodes: Nodes, source: str, numbered_from: int | None = None
) -> list[int]:
    """The positions of the sites in a matrix that does not say which is which."""
    size, depots = len(nodes.names), int(nodes.is_depot.sum())
    if numbered_from is not None and shape[0] == shape[1]:
        rows = {str(number): row for row, number in enumerate(range(numbered_from, numbered_from + shape[0]))}
        ids = next(iter(nodes.namings), [""])
        if strangers := [code for code in ids if label_key(code) not in rows]:
            cause = f"its {shape[0]} rows from {numbered_from} on have none for the id {listed(strangers, 5)}"
            raise InputError(f"{source}: {cause}")
        return [rows[label_key(code)] for code in ids]
    if shape != (size, size):
        raise InputError(
            f"{source}: the matrix is {shape[0]} × {shape[1]}, which does not fit the {size} sites (depots: "
            f"{depots}, customers: {size - depots}); it needs a row and a column for each, depots "
            "first, or labels that are their names"
        )
    return list(range(size))


BY_POSITION = "taken in the order of the tables' rows"


def by_label(labels: int, positions: Sequence[int]) -> str:
    spare = labels - len(set(positions))
    return "matched by name" + (f"; {spare} other rows ignored" if spare > 0 else "")
