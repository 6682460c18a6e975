"""Small made-up fronts, and a browser that fails a test on any console error or network request."""

import shutil

import numpy as np
import pytest

import lrp_rs
from lrp_rs.report import write_report

AWKWARD_NAMES = [
    "</script><b>",
    "=1+1",
    "007",
    "'=1+1",
    '+31 "6", 1',
    "-2",
    "@SUM(A1)",
    "<img src=x onerror=alert(1)>",
    "Łódź 東京",
    "twice",
    "twice",
    " padded ",
    "two\nlines",
    "<!--<script>",
    "$title ${data}",
    "",
]


@pytest.fixture(scope="session")
def problem():
    """Three depots and 24 customers, geographic and with units."""
    rng = np.random.default_rng(5)
    return lrp_rs.Problem(
        demand=rng.integers(10, 40, 24) / 10,
        opening_cost=[40, 45, 50],
        vehicle_capacity=16,
        coordinates=rng.uniform((4.6, 51.6), (5.4, 52.4), (27, 2)).round(5),
        geographic=True,
        speed=0.7,
        service_time=10,
        vehicle_cost=30,
        names=["North", "Mill", "Quay", *(f"Shop {number}" for number in range(24))],
        distance_unit="km",
        time_unit="min",
    )


@pytest.fixture(scope="session")
def solved():
    return lambda problem: lrp_rs.solve(problem, iterations=3000, threads=1)


@pytest.fixture(scope="session")
def front(problem, solved):
    front = solved(problem)
    assert len(front) >= 4
    return front


@pytest.fixture(scope="session")
def awkward_front(problem, solved):
    return solved(problem.replace(names=[*AWKWARD_NAMES, *problem.names[len(AWKWARD_NAMES) :]]))


@pytest.fixture(scope="session")
def waiting_front():
    """One route that leaves at 08:10, serves Early at 08:30, and waits 80 minutes to serve Late at 10:30."""
    problem = lrp_rs.Problem(
        demand=[1, 2],
        opening_cost=[0],
        vehicle_capacity=5,
        coordinates=[[0, 0], [20, 0], [50, 0]],
        service_time=10,
        time_windows=[[0, np.inf], [480, 510], [630, 700]],
        names=["Yard", "Early", "Late"],
        time_unit="min",
        max_routes=1,
    )
    return lrp_rs.solve(problem, iterations=20, threads=1)


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if found is None:
        pytest.skip("no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found)


@pytest.fixture
def show(browser, tmp_path):
    """Writes a front's report and opens it."""
    complaints, pages = [], []

    def open_report(front, *, width=1280, scripts=True, **options):
        address = write_report(front, tmp_path, **options)[0].as_uri()
        page = browser.new_page(viewport={"width": width, "height": 1000}, java_script_enabled=scripts)
        pages.append(page)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda request: request.url.startswith(address) or complaints.append(request.url))
        page.goto(address)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert complaints == []
