"""The town as an extract and behind a real server. From Python 3.12 on, a missing OSRM fails these tests."""

import os
import shlex
import sys

import pytest

from lrp_rs.cli import main
from lrp_rs.roads import Roads
from roads import routed, town


@pytest.fixture(scope="session")
def cache(tmp_path_factory):
    """One for all the workers of a run, so that the town is prepared once."""
    own = tmp_path_factory.getbasetemp()
    return (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "roads"


@pytest.fixture(autouse=True)
def own_cache(cache, monkeypatch):
    monkeypatch.setenv("LRP_RS_CACHE", str(cache))


@pytest.fixture(scope="session")
def osrm():
    if sys.version_info < (3, 12):
        pytest.skip("OSRM's wheels need Python 3.12")
    import osrm

    return osrm


@pytest.fixture(scope="session")
def extract(osrm, tmp_path_factory):
    return town.write(tmp_path_factory.mktemp("extract") / "town.osm.pbf")


@pytest.fixture(scope="session")
def car_graph(extract, cache):
    return routed.graph_of(extract, cache)


@pytest.fixture(scope="session")
def server(car_graph):
    with routed.serving(car_graph) as url:
        yield url


@pytest.fixture(params=["extract", "server"])
def source(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def roads(source):
    with Roads(source) as roads:
        yield roads


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Works in a folder with the town's depots.csv and customers.csv, and gives their places in blocks."""
    monkeypatch.chdir(tmp_path)
    return town.write_tables(tmp_path)


@pytest.fixture
def command(capsys):
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())
