"""A few unlike days, and their choices."""

import pytest

import lrp_rs


@pytest.fixture(scope="session")
def week():
    typical = lrp_rs.generate(
        20, 4, seed=3, opening_cost=[30, 45, 35, 40], names=[f"Place {n}" for n in range(24)]
    )
    return dict(zip(["Mon", "Tue", "Wed", "Thu"], lrp_rs.sample_days(typical, 4, presence=0.7), strict=True))


@pytest.fixture(scope="session")
def choices(week):
    return lrp_rs.solve_days(week, [1, 2, 3, 2], iterations=20_000, seed=4, threads=1)


@pytest.fixture(scope="session")
def outcome():
    """All that two runs must have in common."""

    def of(choices):
        plans = [[(plan.to_lists(), plan.vehicles) for plan in choice.plans] for choice in choices[::7]]
        return choices.objectives.tolist(), plans, choices.alternatives, choices.evaluations

    return of
