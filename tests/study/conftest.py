"""Small problems, and an executor that counts what it is given, for the tests of studies."""

from concurrent.futures import Executor, Future

import pytest

import lrp_rs


class CountingExecutor(Executor):
    """Runs each task at once, in this thread."""

    submitted = 0

    def submit(self, work, /, *args, **keywords):
        self.submitted += 1
        future = Future()
        future.set_result(work(*args, **keywords))
        return future


@pytest.fixture
def counting():
    return CountingExecutor()


@pytest.fixture(scope="session")
def problems():
    return {
        name: lrp_rs.generate(size, 3, seed=size, max_depots=1, allow_detours=True)
        for name, size in (("north", 20), ("south", 30))
    }


@pytest.fixture(scope="session")
def outcome():
    """Everything in a comparison that must not depend on where or when it ran."""

    def of(comparison):
        rows = [{k: v for k, v in row.items() if not k.endswith("_seconds")} for row in comparison.rows]
        fronts = [
            (run.front.objectives.tolist(), [p.to_lists() for p in run.front]) for run in comparison.runs
        ]
        return rows, fronts

    return of
