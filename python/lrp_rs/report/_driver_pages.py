"""Builds a page for each driver, to read on a phone, and one file to print them all. They have no script."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from datetime import date
from html import escape
from string import Template

from .._base.words import counted
from .._model.notes import is_about_travel
from .._model.plan import Route
from ._features import features
from ._geojson import Line
from ._notes import assumptions
from ._page import source
from ._results import Results
from ._route_sketch import route_sketch
from ._units import Units
from ._vehicles import vehicle_facts, vehicle_label
from ._visits import KIND_NAMES, Visit, visits

# What a route costs is the planner's business, and the heading says the rest.
_LEFT_OUT = ("Vehicle type", "Cost", "Locked")
_HOW_TO_USE = (
    "Print this file, and each driver's page starts a new sheet. "
    "To send a driver's own page, take it from the folder drivers."
)


def _tag(name: str, *parts: str, look: str = "") -> str:
    """An element round parts that are markup already."""
    return f"<{name}{f' class={look}' if look else ''}>{''.join(parts)}</{name}>"


def _own(text: str) -> str:
    """A user's text, whose direction of writing must not reach its neighbours."""
    return _tag("bdi", escape(text))


def _lines(texts: Iterable[str], look: str = "") -> str:
    return "".join(_tag("div", escape(text), look=look) for text in texts if text)


class _Writer:
    def __init__(self, results: Results) -> None:
        self._results, self._problem = results, results.problem
        self._units, self._has = Units(self._problem), features(self._problem)
        self._facts = [fact for fact in vehicle_facts(self._problem) if fact.title not in _LEFT_OUT]

    def _when(self, visit: Visit) -> str:
        notes = [f"wait {self._units.time(visit.wait)} first" * bool(visit.wait)]
        notes += [f"for {self._units.time(visit.duration)}" * bool(visit.duration)]
        return _tag("b", escape(self._units.moment(visit.start))) + _lines(notes, "minor")

    def _where(self, visit: Visit) -> str:
        problem, node = self._problem, visit.node
        if node is None:
            return _tag("b", "Take your break")
        name = problem.name_of(node)
        label = problem.ids[node] if problem.ids and problem.ids[node] != name else ""
        details = [
            _tag("div", _tag("span", _own(header), look="minor"), " ", _own(cells[node]))
            for header, cells in (problem.details or {}).items()
            if cells[node] and visit.kind in ("start", "stop")
        ]
        title = _tag("p", _tag("b", _own(name)), _tag("span", " ", _own(label), look="minor"))
        return title + "".join(details)

    def _window(self, visit: Visit) -> str:
        if visit.kind != "stop" or visit.node is None or self._problem.time_windows is None:
            return ""
        opens, closes = self._problem.time_windows[visit.node].tolist()
        first = self._units.moment(opens)
        if closes == math.inf:
            return f"from {first}" * bool(opens)
        last = self._units.moment(closes)
        return f"{first} – {last}" if opens else f"by {last}"

    def _amounts(self, values: Sequence[float]) -> str:
        pairs = zip(self._units.measures, values, strict=True)
        return _lines(measure.amount(value) for measure, value in pairs if value)

    def _row(self, visit: Visit, stop: int) -> dict[str, str]:
        has = self._has
        cells = {
            "Stop": str(stop) if visit.kind == "stop" else KIND_NAMES[visit.kind],
            "Time" if has.timetable else "After": self._when(visit),
            "Place": self._where(visit),
            "Window": escape(self._window(visit)) if has.windows else None,
            "Deliver": self._amounts(visit.demand),
            "Collect": self._amounts(visit.pickup) if has.pickups else None,
            "On board": self._amounts(visit.load) * (visit.kind != "break"),
            "Done": _tag("i", look="box") * (visit.kind == "stop"),
        }
        return {title: cell for title, cell in cells.items() if cell is not None}

    def _table(self, number: int, route: Route) -> str:
        rows, stop, cells = [], 0, {}
        for visit in visits(self._problem, route, self._results.digits):
            stop += visit.kind == "stop"
            cells = self._row(visit, stop)
            rows.append(
                _tag(
                    "tr",
                    *(f'<td data-title="{title}">{cell}</td>' for title, cell in cells.items()),
                    look=visit.kind,
                )
            )
        # The header is repeated on a second sheet of paper, and says whose that is.
        header = _tag(
            "tr", *(_tag("th", title.replace("Place", f"Vehicle {number} calls at")) for title in cells)
        )
        return _tag("table", _tag("thead", header), _tag("tbody", *rows))

    def _figures(self, route: Route) -> str:
        pairs = []
        for title, quantity, of in self._facts:
            value = of(route)
            if value is not None and (value or title != "Overtime"):
                text = self._units.text(quantity, value)
                pairs.append(_tag("div", _tag("dt", escape(title)), _tag("dd", escape(text))))
        return _tag("dl", *pairs)

    def page(self, number: int, route: Route, line: Line | None) -> str:
        results, problem = self._results, self._problem
        about = [results.title, f"plan {results.chosen + 1}", "locked route" * route.locked]
        day = date.fromisoformat(problem.start_date) if problem.start_date else None
        driver = problem._types[route.vehicle].driver
        whose = [driver, f"{day:%A} {day.day} {day:%B %Y}" if day else None]
        heading = _tag(
            "div",
            _tag("p", " · ".join(map(_own, filter(None, about))), look="minor"),
            _tag("h2", escape(vehicle_label(problem, number, route))),
            _tag("p", " · ".join(map(_own, filter(None, whose))), look="whose") * any(whose),
            self._figures(route),
        )
        # The other notes are about the planner's tables.
        notes = [
            "The route ends at its last stop." * (not problem._types[route.vehicle].returns),
            *filter(is_about_travel, assumptions([problem], results.credit)),
        ]
        sketch = "" if line is None else route_sketch(problem, route, line)
        body = (
            _tag("header", heading, sketch)
            + self._table(number, route)
            + _tag("footer", _lines(notes, "minor"))
        )
        return f'<section id="vehicle-{number}">{body}</section>'


def driver_pages(results: Results, lines: Sequence[Line] | None) -> tuple[str, list[str]]:
    """The file of all drivers, and each one's own. `lines` has each route's way, where it is known."""
    writer, routes = _Writer(results), list(enumerate(results.plan.routes, 1))
    template, style, title = Template(source("drivers.html")), source("drivers.css"), escape(results.title)
    pages = [
        writer.page(number, route, None if lines is None else lines[number - 1]) for number, route in routes
    ]
    labels = [escape(vehicle_label(results.problem, number, route)) for number, route in routes]
    menu = _tag(
        "nav",
        _tag("h1", f"{title}: {counted(len(routes), 'driver')}"),
        _tag("p", _HOW_TO_USE, look="minor"),
        '<a href="#all">All</a>',
        *(f'<a href="#vehicle-{number}">{label}</a>' for number, label in enumerate(labels, 1)),
    )
    together = template.substitute(
        title=f"{title}: drivers' pages", style=style, body="\n".join([menu, *pages])
    )
    return together, [
        template.substitute(title=f"{label}: {title}", style=style, body=page)
        for label, page in zip(labels, pages, strict=True)
    ]
