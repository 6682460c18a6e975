"""The indicators, against their definitions, moocore and values worked out by hand."""

import math

import moocore
import numpy as np
import pytest

from lrp_rs import InputError
from lrp_rs import indicators as ind

FRONT = [[3, 16], [6, 8], [12, 5], [15, 0]]
POPULATION = [[12, 5], [7, 9], [3, 16], [15, 0], [6, 8], [6, 8], [6, 10], [16, 0]]


@pytest.mark.parametrize("seed", range(60))
def test_hypervolume_igd_plus_and_epsilon_equal_their_definitions(seed):
    rng = np.random.default_rng(seed)

    def draw():
        x = rng.uniform(-2, 10, rng.integers(1, 60))
        points = np.column_stack([x, 8 - x + rng.normal(0, 1, len(x))])
        return points.round() if seed % 2 else points  # whole numbers bring ties and repeats

    points, reference, corner = draw(), moocore.filter_dominated(draw()), rng.uniform(4, 12, 2)
    for scale in (np.ones(2), rng.uniform(0.1, 9, 2)):
        ours, theirs = points / scale, reference / scale
        xs, ys = (
            np.unique([*axis[axis < end], end]) for axis, end in zip(ours.T, corner / scale, strict=True)
        )
        is_covered = ((ours[:, :1] <= xs[:-1])[:, :, None] & (ours[:, 1:] <= ys[:-1])[:, None]).any(axis=0)
        volume = np.outer(np.diff(xs), np.diff(ys))[is_covered].sum()
        assert ind.hypervolume(points, corner, scale=scale) == pytest.approx(volume)
        distance = np.linalg.norm((ours - theirs[:, None]).clip(0), axis=2).min(axis=1).mean()
        assert ind.igd_plus(points, reference, scale=scale) == pytest.approx(distance)
        shift = moocore.epsilon_additive(ours, theirs)
        assert ind.epsilon(points, reference, scale=scale) == pytest.approx(shift)


def test_the_epsilon_of_large_fronts_equals_moocores():
    x = np.random.default_rng(0).random((2, 1500))
    points, reference = np.column_stack([x[0], 1 - x[0] ** 2]), np.column_stack([x[1], 1 - x[1]])
    assert ind.epsilon(points, reference) == pytest.approx(moocore.epsilon_additive(points, reference))


def test_error_ratio_counts_distinct_non_dominated_points():
    assert ind.error_ratio(POPULATION) == 1 - 4 / 8
    assert ind.error_ratio(FRONT, 100) == 0.96


@pytest.mark.parametrize("points", [FRONT, POPULATION])
def test_the_papers_indicators_equal_worked_values(points):
    assert ind.maximum_spread(points) == 20  # a box of 12 by 16
    assert ind.maximum_spread(points, scale=(4, 4)) == 5
    assert ind.mean_ideal_distance(points) == pytest.approx((math.sqrt(265) + 10 + 13 + 15) / 4)
    # From (3, 0), in units of (3, 1): (0, 16), (1, 8), (3, 5), (4, 0).
    moved = (16 + math.sqrt(65) + math.sqrt(34) + 4) / 4
    assert ind.mean_ideal_distance(points, ideal=(3, 0), scale=(3, 1)) == pytest.approx(moved)
    # Steps 11, 9, 8, so the nearest are 11, 9, 8, 8 about a mean of 9.
    assert ind.spacing(points) == pytest.approx(math.sqrt((4 + 0 + 1 + 1) / 3))
    # In units of (3, 1), steps 9, 5, 6, so the nearest are 9, 5, 5, 6 about a mean of 6.25.
    assert ind.spacing(points, scale=(3, 1)) == pytest.approx(math.sqrt(10.75 / 3))


def test_one_point_with_zero_imbalance_is_defined():
    point = [[7.0, 0.0]]
    assert ind.error_ratio(point) == ind.maximum_spread(point) == ind.spacing(point) == 0
    assert ind.igd_plus(point, point) == ind.epsilon(point, point) == 0
    assert ind.mean_ideal_distance(point) == 7
    assert ind.hypervolume(point, (9, 3)) == 6
    assert ind.hypervolume(point, (7, 3)) == ind.hypervolume([], (9, 3)) == 0


def test_each_of_the_papers_four_can_prefer_a_dominated_front():
    better = [[1, 30], [2, 2], [3, 1]]
    worse, lone = [[10, 70], [30, 50], [50, 30], [70, 10]], [[4, 4]]
    assert ind.error_ratio(worse, 10) < ind.error_ratio(better, 10)
    assert ind.maximum_spread(worse) > ind.maximum_spread(better)
    assert ind.spacing(worse) < ind.spacing(better)
    assert ind.mean_ideal_distance(lone) < ind.mean_ideal_distance(better)
    for front in (worse, lone):
        assert ind.epsilon(better, front) < 0
        assert ind.hypervolume(front, (99, 99)) < ind.hypervolume(better, (99, 99))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ind.spacing([]), "at least one point"),
        (lambda: ind.spacing([1, 2]), r"shape \(k, 2\)"),
        (lambda: ind.spacing([[1, 2], [3]]), "array of numbers"),
        (lambda: ind.maximum_spread([[1, np.nan]]), "finite"),
        (lambda: ind.maximum_spread(FRONT, scale=(1, 0)), "scale must be above zero"),
        (lambda: ind.hypervolume(FRONT, FRONT), "reference must be two numbers"),
        (lambda: ind.igd_plus(FRONT, []), "reference must hold"),
        (lambda: ind.error_ratio(FRONT, 3), "population"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
