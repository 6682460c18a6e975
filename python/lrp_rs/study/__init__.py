"""Experiments: compare algorithms over problems and seeds, tune them, and test the differences."""

from lrp_rs.study._compare import compare, load
from lrp_rs.study._comparison import Comparison
from lrp_rs.study._paper import repeat_paper
from lrp_rs.study._paper_problems import paper_problems
from lrp_rs.study._report import write_report
from lrp_rs.study._runs import Run
from lrp_rs.study._statistics import Anova, anova, tukey
from lrp_rs.study._tune import Tuning, tune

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
