"""A real Dask cluster on loopback."""

import json
import os
import signal

import pytest

import lrp_rs
from lrp_rs.cli import main


@pytest.fixture(scope="module")
def client(cluster):
    with cluster.get_client() as client:
        yield client


def tasks_done(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def test_the_command_sends_its_days_to_a_scheduler(client, tmp_path, capsys):
    lrp_rs.generate(12, 2).save(tmp_path / "day.json")
    line = ["days", str(tmp_path / "day.json"), "--sample", "2", "--iterations", "3000", "--json"]
    results = []
    for where in ([], ["--scheduler", client.scheduler.address]):
        assert main([*line, *where]) == 0
        results.append(json.loads(capsys.readouterr().out) | {"seconds": 0})
    assert results[0] == results[1] and min(tasks_done(client).values()) > 5


def test_a_time_limit_and_a_callback_end_a_run_on_a_cluster(client, week):
    assert len(lrp_rs.solve_days(week, time_limit=0.3, client=client)[0].plans) == 4
    assert lrp_rs.solve_days(week, time_limit=30, client=client, callback=bool).seconds < 20


def test_a_cluster_gives_the_same_choices_though_a_worker_is_killed(client, week, choices, outcome):
    alive = sorted(client.run(os.getpid).values())

    def kill_midway(so_far):
        if so_far.evaluations > 2000 and len(alive) == 2:
            os.kill(alive.pop(), signal.SIGKILL)

    found = lrp_rs.solve_days(
        week, [1, 2, 3, 2], iterations=20_000, seed=4, client=client, callback=kill_midway
    )
    assert len(alive) == 1 and outcome(found) == outcome(choices)


def test_only_an_open_client_will_do(client, week):
    with pytest.raises(lrp_rs.InputError, match="client must be a Dask Client"):
        lrp_rs.solve_days(week, client=client.scheduler.address)
    with type(client)(client.scheduler.address, set_as_default=False) as closed:
        pass
    with pytest.raises(lrp_rs.InputError, match="but it is closed"):
        lrp_rs.solve_days(week, client=closed)
