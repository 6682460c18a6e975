"""A study gives the same fronts wherever it runs, and after being killed and resumed."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor

import pytest

import lrp_rs
from lrp_rs.cli import main
from lrp_rs.study import compare, load, tune
from lrp_rs.study._executors import chosen_executor, finish
from lrp_rs.study._workers import local_workers

BUDGET = {"seeds": 4, "iterations": 20}

# No `__main__` guard, and read from standard input: local workers must need neither.
LONG_STUDY = """
import sys, lrp_rs
problem = lrp_rs.read(sys.argv[1])
lrp_rs.study.compare(problem, seeds=12, iterations=100, folder=sys.argv[2], workers=2)
"""


@pytest.fixture(scope="module")
def serial(problems, outcome):
    return outcome(compare(problems, workers=1, **BUDGET))


@pytest.fixture(scope="module")
def unbroken(problems, outcome):
    return outcome(compare(problems["south"], seeds=12, iterations=100, workers=1))


def test_local_workers_give_the_serial_result(problems, outcome, serial):
    assert outcome(compare(problems, workers=2, **BUDGET)) == serial


def test_threads_give_the_serial_result(problems, outcome, serial):
    with ThreadPoolExecutor(2) as threads:
        assert outcome(compare(problems, executor=threads, **BUDGET)) == serial


def tasks_done(cluster):
    return sum(step[1:3] == ("processing", "memory") for step in list(cluster.scheduler.transition_log))


def test_a_dask_cluster_gives_the_serial_result(problems, outcome, serial, cluster, tmp_path):
    for name, problem in problems.items():
        problem.save(tmp_path / f"{name}.json")
    files, before = [str(tmp_path / f"{name}.json") for name in problems], tasks_done(cluster)
    flags = ["--seeds", "4", "--iterations", "20", "--scheduler", cluster.scheduler_address]
    assert main(["study", *files, *flags, "--out", str(tmp_path / "study")]) == 0
    assert tasks_done(cluster) - before == 24
    assert outcome(load(tmp_path / "study")) == serial


def test_a_dask_client_serves_as_the_executor_and_is_left_open(problems, outcome, serial, cluster):
    before = tasks_done(cluster)
    with cluster.get_client() as client:
        assert outcome(compare(problems, executor=client, **BUDGET)) == serial
        tune(problems["north"], "paes", levels={"generations": (1, 2, 3)}, seeds=1, executor=client)
    assert tasks_done(cluster) - before == 24 + 9
    with pytest.raises(lrp_rs.InputError, match="but it is closed"):
        compare(problems, executor=client, **BUDGET)


def test_a_worker_that_dies_ends_the_study_with_an_error():
    with pytest.raises(BrokenExecutor), local_workers(2) as pool:
        list(finish(os._exit, [1] * 200, pool))


def test_there_are_never_more_workers_than_cores():
    with chosen_executor(None, 10_000) as pool:
        assert pool is None or pool._max_workers <= os.cpu_count()


def test_a_killed_study_leaves_no_worker_and_resumes_without_repeating(
    problems, outcome, unbroken, counting, tmp_path
):
    problem, folder = problems["south"], tmp_path / "study"
    problem.save(tmp_path / "problem.json")
    with subprocess.Popen(
        [sys.executable, "-", tmp_path / "problem.json", folder],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as study:
        study.stdin.write(LONG_STUDY.encode())
        study.stdin.close()
        study.stdin = None
        while study.poll() is None and len(list(folder.glob("runs/p*.json"))) < 3:
            time.sleep(0.002)
        study.kill()
        study.communicate(timeout=60)  # workers hold the pipe, so this returns only once all are gone
    saved = {path: path.read_bytes() for path in folder.glob("runs/p*.json")}
    assert 3 <= len(saved) == len(load(folder).runs) < 36

    resumed = compare(problem, seeds=12, iterations=100, folder=folder, executor=counting)
    assert counting.submitted == 36 - len(saved)
    assert all(path.read_bytes() == content for path, content in saved.items())
    assert outcome(resumed) == unbroken


@pytest.mark.skipif(os.name != "posix", reason="signals a process group, as a terminal does")
@pytest.mark.parametrize(
    ("budget", "finished"),
    [(["--seeds", "500"], 3), (["--time-limit", "600"], 0)],
    ids=["while results come in", "in long runs"],
)
def test_ctrl_c_ends_the_command_and_its_workers(tmp_path, budget, finished):
    # This problem is larger than a pipe holds, so the pool is caught in the middle of sending it.
    command = [sys.executable, "-m", "lrp_rs", "study", lrp_rs.instance_path("paper-100x10"), "--quiet"]
    with subprocess.Popen(
        [*command, *budget, "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as study:
        try:
            while study.poll() is None and len(list(tmp_path.rglob("[sp]*.json"))) <= finished:
                time.sleep(0.01)
            time.sleep(0 if finished else 1)
            os.killpg(study.pid, signal.SIGINT)
            errors = study.communicate(timeout=60)[1]
        finally:
            study.kill()
    assert study.returncode == 130
    assert "the same command resumes" in errors
    assert "Traceback" not in errors
    assert bool(load(tmp_path).runs) == bool(finished)  # half a run is never saved
