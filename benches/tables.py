"""Figures as lines of text, as Markdown tables, and in their places in the manual."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .builds import ROOT
from .runner import Figures
from .suite import Column


def line(run: Figures, columns: Sequence[Column]) -> str:
    forms = {column.figure: column.form for column in columns} | {"cost": "{:.2f}", "rate": "{:,.0f}"}
    figures = ", ".join(f"{key} {form.format(run[key])}" for key, form in forms.items() if key in run)
    fault = f" FAULT: {run['fault']}" if "fault" in run else ""
    base = " (no reference: against the best of these runs)" * ("rivals" in run and "gap" in forms)
    return f"{run['group']}: {run['name']} [{run['side']}, seed {run['seed']}] {figures}{base}{fault}"


def table(runs: list[Figures], columns: Sequence[Column]) -> str:
    """A row for each group and side."""
    rows: dict[tuple[str, str], list[Figures]] = {}
    for run in runs:
        rows.setdefault((run["group"], run["side"]), []).append(run)
    solver = slice(len({run["side"] for run in runs}) > 1)
    lines = [["Cases", *["Solver"][solver], "Runs", *(column.header for column in columns)]]
    lines.append(["---"] * len(lines[0]))
    for (group, side), own in rows.items():
        lines.append([group, *[side][solver], str(len(own)), *(_cell(own, column) for column in columns)])
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _cell(runs: list[Figures], column: Column) -> str:
    values = [run[column.figure] for run in runs if column.figure in run]
    if not values:
        return ""
    value = column.summary(values)
    return column.form.format(value) if np.isfinite(value) else "no plan"


def differences(runs: list[Figures]) -> list[str]:
    """Each side's mean gap, and how it differs from the first side's where both have a plan."""
    gaps: dict[str, dict[tuple[str, str, int], float]] = {}
    for run in runs:
        if "gap" in run:
            gaps.setdefault(run["side"], {})[run["group"], run["name"], run["seed"]] = run["gap"]
    lines, first = [], next(iter(gaps.values()), {})
    for side, own in gaps.items():
        found = [gap for gap in own.values() if np.isfinite(gap)] or [np.inf]
        text = f"{side}: mean gap {np.mean(found):.3f}%, worst {max(own.values()):.3f}%"
        apart = np.array([own[key] - first[key] for key in own if np.isfinite(own[key] + first[key])])
        if own is not first and len(apart) > 1:
            error = apart.std(ddof=1) / np.sqrt(len(apart))
            text += (
                f"; {apart.mean():+.3f} ± {error:.3f} points above the first, median {np.median(apart):+.3f}"
            )
        lines.append(text)
    return lines


def _place(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<=<!-- suite {name} -->\n).*?(?=<!-- end of suite -->)", re.DOTALL)


def page_of(name: str) -> Path | None:
    pages = sorted((ROOT / "docs").rglob("*.md"))
    return next((page for page in pages if _place(name).search(page.read_text(encoding="utf-8"))), None)


def write(page: Path, name: str, text: str) -> None:
    content = _place(name).sub(lambda _: f"\n{text}\n\n", page.read_text(encoding="utf-8"), count=1)
    page.write_text(content, encoding="utf-8")
