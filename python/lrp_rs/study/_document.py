"""A report as a list of blocks, written as one HTML page beside a CSV a table and an SVG a figure."""

from __future__ import annotations

import base64
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from .._base.checks import flag
from .._base.outputs import Outputs
from ..plot._canvas import render
from ._design import PAPER_ALGORITHMS
from ._rows import MEASURES, csv_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430 }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccd3dc }
p { max-width: 48rem }
.table { overflow-x: auto; margin: 1.5rem 0 }
.table > div, figcaption { font-weight: 600; font-size: .9rem }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .7rem; border-bottom: 1px solid #e3e7ec; text-align: left }
th { border-bottom-color: #1c2430; vertical-align: bottom }
.number { text-align: right }
figure { display: inline-block; vertical-align: top; width: min(100%, 20.5rem); margin: .5rem .5rem .5rem 0 }
figure.wide { width: min(100%, 41.5rem) }
img { width: 100% }
"""


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Table:
    file_stem: str
    caption: str
    rows: Sequence[Mapping[str, object]]


@dataclass(frozen=True)
class Figure:
    file_stem: str
    caption: str
    draw: Callable[[Axes], object]
    wide: bool = False


Block = str | Heading | Table | Figure


def report_outputs(folder: Path, overwrite: bool) -> Outputs:
    """The files that a report may have, so that a folder can be checked before the runs."""
    stems = ("p{}", "medium", "large")
    tables = [f"{stem}-{part}" for stem in stems for part in ("means", "anova", "tukey")]
    tables += ["table-{}", "main-effects", "trials", "conclusions"]
    figures = [f"{stem}-{part}" for stem in stems for part in ("fronts", "convergence", *MEASURES)]
    figures += ["figure-{}", "main-effects", *(f"main-effects-{name}" for name in PAPER_ALGORITHMS)]
    names = [*(f"tables/{stem}.csv" for stem in tables), *(f"figures/{stem}.svg" for stem in figures)]
    return Outputs(folder, ["report.html", *names], overwrite=flag("overwrite", overwrite))


def check_early(outputs: Outputs) -> None:
    """Makes no folder, which a study that is then refused would leave behind."""
    if outputs.folder.exists():
        outputs.check()


def write_document(outputs: Outputs, title: str, blocks: Iterable[Block]) -> Path:
    """Write report.html, tables/ and figures/ and return the page's path."""
    files: dict[str, str | bytes] = {}
    body = []
    for block in blocks:
        if isinstance(block, Table):
            files[f"tables/{block.file_stem}.csv"] = csv_of(block.rows)
            body.append(_table_html(block))
        elif isinstance(block, Figure):
            image = render(block.draw, "svg", (7.6, 4.2) if block.wide else (3.8, 3.1))
            files[f"figures/{block.file_stem}.svg"] = image
            body.append(_figure_html(block, image))
        elif isinstance(block, Heading):
            body.append(f"<h2>{escape(block.text)}</h2>")
        else:
            body.append(f"<p>{escape(block)}</p>")
    page = (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{escape(title)}</h1>\n"
        + "\n".join(body)
        + "\n</html>\n"
    )
    return replace(outputs, names=sorted({*outputs.names, *files})).write({"report.html": page, **files})[0]


def cell_text(value: object) -> str:
    """A value for reading: about four significant digits, and a dash for none."""
    if not isinstance(value, float):
        return "–" if value is None else str(value)
    if math.isnan(value):
        return "–"
    if value == 0 or math.isinf(value):
        return f"{value:g}"
    return f"{value:.2f}" if abs(value) >= 100 else f"{value:#.4g}"


def _table_html(table: Table) -> str:
    numeric = {name for row in table.rows for name, value in row.items() if isinstance(value, int | float)}

    def line(tag: str, cells: Mapping[str, object]) -> str:
        opening = {name: f'<{tag} class="number">' if name in numeric else f"<{tag}>" for name in cells}
        return "<tr>" + "".join(f"{opening[n]}{escape(cell_text(v))}</{tag}>" for n, v in cells.items())

    lines = [line("th", {name: name for name in table.rows[0]}), *(line("td", row) for row in table.rows)]
    caption = f'<div>{escape(table.caption)} <a href="tables/{table.file_stem}.csv">CSV</a></div>'
    return f'<div class="table">{caption}<table>\n' + "\n".join(lines) + "</table></div>"


def _figure_html(figure: Figure, image: bytes) -> str:
    caption, source = escape(figure.caption), base64.b64encode(image).decode()
    return (
        ('<figure class="wide">' if figure.wide else "<figure>")
        + f'<img alt="{caption}" src="data:image/svg+xml;base64,{source}">'
        + f"<figcaption>{caption}</figcaption></figure>"
    )
