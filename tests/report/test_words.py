"""Figures and sentences as a reader sees them."""

from dataclasses import replace

import pytest

from lrp_rs.report._summary import Summary
from lrp_rs.report._units import Units, number, percent
from lrp_rs.report._words import Narrator

CHEAPEST = Summary(1, 1000, 0, 190, 480, 4, ("North",), 300, 400, 300, 300)
FAIRER = replace(CHEAPEST, number=7, cost=1030, imbalance=25, depots=("North", "Quay"))


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    [
        ("min", 190, "3 h 10 min"),
        ("min", 119.8, "2 h"),
        ("min", 4.5, "4 min 30 s"),
        ("min", 0, "0 min"),
        ("s", 12, "12 s"),
        ("h", 0.5, "30 min"),
        (None, 12.345, "12.3"),
    ],
)
def test_times(problem, unit, value, text):
    assert Units(problem.replace(time_unit=unit)).time(value) == text


def test_clock_times_cross_midnight(problem):
    assert Units(problem).clock(1450) == "00:10 +1 d"
    assert Units(problem.replace(start_date="2030-01-31")).clock(1450) == "2030-02-01 00:10"


def test_numbers_and_shares():
    assert [number(x) for x in (5e8, 100.0, 2.5, 0.01234, 0)] == ["500,000,000", "100", "2.5", "0.0123", "0"]
    assert [percent(x) for x in (0.03, 0.0012, 1.234, 1e-7, 0)] == ["3%", "0.12%", "123%", "<0.01%", "0%"]


@pytest.mark.parametrize(
    ("balance", "workload", "words"),
    [
        ("range", "time", "shrinks the gap between drivers from 3 h 10 min to 25 min"),
        ("range", "distance", "shrinks the gap in distance between drivers from 190 km to 25 km"),
        ("range", "load", "shrinks the gap in load between vehicles from 190 to 25"),
        ("longest", "time", "cuts the longest route from 3 h 10 min to 25 min"),
        ("longest", "load", "cuts the heaviest load from 190 to 25"),
    ],
)
def test_the_headline_names_the_measure(problem, balance, workload, words):
    narrator = Narrator(problem.replace(balance=balance, workload=workload), CHEAPEST, None)
    assert narrator.headline(FAIRER) == f"3% more cost {words}, with 1 more depot."


def test_the_lede_names_the_depots_and_compares_with_today(problem):
    today = replace(CHEAPEST, number=None, cost=1287.5, imbalance=120)
    assert Narrator(problem, CHEAPEST, today).lede(FAIRER) == (
        "Plan 7 runs 4 vehicles from North and Quay, and costs 1,030 against 1,000 for the cheapest. "
        "Compared with today's routes it costs 20% less, and the gap between drivers is 25 min "
        "instead of 2 h."
    )
