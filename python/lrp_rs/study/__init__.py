"""Experiments: compare algorithms over problems and seeds, tune them, and test the differences."""

from ._compare import compare, load
from ._comparison import Comparison
from ._paper import repeat_paper
from ._paper_problems import paper_problems
from ._report import write_report
from ._runs import Run
from ._statistics import Anova, anova, tukey
from ._tune import Tuning, tune

__all__ = [
    "Anova",
    "Comparison",
    "Run",
    "Tuning",
    "anova",
    "compare",
    "load",
    "paper_problems",
    "repeat_paper",
    "tukey",
    "tune",
    "write_report",
]
