"""ANOVA and Tukey's letters, against the paper's tables and against SciPy's pairwise tests."""

import csv
import math
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from lrp_rs import InputError
from lrp_rs.study import anova, tukey

# F from Tables 9 and 14, and the letters of NSGA-II, PAES and PESA from Tables 10 and 15.
PUBLISHED = {
    ("medium", "ER"): (17.85, "BAA"),
    ("medium", "MS"): (15.19, "ABB"),
    ("medium", "MID"): (14.33, "BAB"),
    ("medium", "SM"): (15.17, "ABB"),
    ("medium", "CPU"): (7553.78, "BCA"),
    ("large", "ER"): (71.96, "CBA"),
    ("large", "MS"): (9.70, "ABB"),
    ("large", "MID"): (95.673, "CAB"),
    # Table 15 prints PAES's mean (0.051, B) beside PESA's name, and PESA's (0.030, C) beside PAES's.
    ("large", "SM"): (25.27, "ABC"),
    ("large", "CPU"): (4844.99, "BCA"),
}


@pytest.mark.parametrize(("data_set", "indicator"), PUBLISHED)
def test_the_papers_runs_give_its_f_values_and_letters(shared, data_set, indicator):
    groups = {"nsga2": [], "paes": [], "pesa": []}
    for row in csv.DictReader((shared / "paper" / "published_runs.csv").read_text().splitlines()):
        if row["data_set"] == data_set:
            groups[row["algorithm"]].append(float(row[indicator]))
    f, letters = PUBLISHED[data_set, indicator]
    assert anova(groups).f == pytest.approx(f, rel=0.02)
    assert anova(groups).p < 0.0015
    assert tukey(groups) == dict(zip(groups, letters, strict=True))


def test_f_equals_a_worked_value():
    # Between: 3 × (4 + 0 + 4) / 2 = 12. Within: 6 / 6 = 1. With 2 and 6 degrees, p = (1 + F / 3) ** -3.
    result = anova({"a": [1, 2, 3], "b": [3, 4, 5], "c": [5, 6, 7]})
    assert (result.f, result.p) == pytest.approx((12, 0.008))


def test_a_middle_group_shares_both_letters_and_alpha_matters():
    groups = {"low": [1, 2, 3], "high": [5, 6, 7], "middle": [3, 4, 5]}
    assert list(tukey(groups).items()) == [("high", "A"), ("middle", "AB"), ("low", "B")]
    assert set(tukey(groups, alpha=0.001).values()) == {"A"}


@pytest.mark.parametrize("seed", range(3))
def test_groups_share_a_letter_exactly_when_they_do_not_differ(seed):
    rng = np.random.default_rng(seed)
    groups = {str(i): rng.normal(0.6 * i, 1, size) for i, size in enumerate([30, 2, 25, 3, 12])}
    letters, p = tukey(groups), stats.tukey_hsd(*groups.values()).pvalue
    for i, j in combinations(range(5), 2):
        assert bool(set(letters[str(i)]) & set(letters[str(j)])) == (p[i, j] >= 0.05)


def test_groups_that_do_not_vary_give_no_nan():
    same, apart = {"a": [0.1] * 3, "b": [0.1] * 7}, {"a": [1, 1], "b": [2, 2], "c": [1, 1]}
    assert (anova(same).f, anova(same).p, tukey(same)) == (0, 1, {"a": "A", "b": "A"})
    assert (anova(apart).f, anova(apart).p, tukey(apart)) == (math.inf, 0, {"b": "A", "a": "B", "c": "B"})


@pytest.mark.parametrize("test", [anova, tukey])
@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ({"a": [1, 2]}, "at least two names"),
        ([[1, 2], [3, 4]], "at least two names"),
        ({"a": [1, 2], "b": [3]}, "group 'b'.*two values"),
        ({"a": [1, 2], "b": [3, math.nan]}, "group 'b'.*finite"),
    ],
)
def test_bad_groups_are_refused(test, groups, message):
    with pytest.raises(InputError, match=message):
        test(groups)
