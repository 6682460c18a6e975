"""Jobs that time something other than a whole search."""

from __future__ import annotations

import multiprocessing
import os
import signal
import tempfile
import time
import timeit
from pathlib import Path
from typing import Any

import numpy as np

import lrp_rs

from .jobs import Figures, Keywords, problem_of


def evaluation(case: Keywords, seed: int, options: Keywords, **_: Any) -> Figures:
    """One chromosome of a random population on one thread, as the least of three timings."""
    problem, random = problem_of(case), np.random.default_rng(seed)
    sites, customers = problem.num_depots, problem.num_customers
    count = 200_000 // customers
    tours = random.permuted(np.tile(np.arange(sites, sites + customers), (count, 1)), axis=1)
    arguments = problem, random.integers(sites, size=count), tours

    def evaluate() -> None:
        lrp_rs.evaluate_population(*arguments, threads=1, **options)

    return {
        "milliseconds": 1e3
        * min(timeit.repeat(evaluate, timer=time.process_time, repeat=3, number=1))
        / count
    }


def _press(parent: int, moment: float, pressed: Any) -> None:
    time.sleep(moment)
    pressed.value = time.monotonic()
    os.kill(parent, signal.SIGINT)


def interruption(case: Keywords, method: tuple[str, Keywords], seconds: float, **options: Any) -> Figures:
    """The signal comes from another process, as a terminal's does, so a held GIL cannot hide a delay."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    problem, context = problem_of(case), multiprocessing.get_context("fork")
    pressed = context.RawValue("d")
    finger = context.Process(target=_press, args=(os.getpid(), seconds, pressed))
    finger.start()
    try:
        lrp_rs.solve(problem, getattr(lrp_rs, method[0])(**method[1]), iterations=10**12, **options)
        finger.kill()
    except lrp_rs.Interrupted:
        return {"delay": time.monotonic() - pressed.value}
    finally:
        finger.join()
    return {}


def report(case: Keywords, seconds: float, **options: Any) -> Figures:
    front = lrp_rs.solve(problem_of(case), lrp_rs.Hybrid(front_size=5), time_limit=seconds, **options)
    with tempfile.TemporaryDirectory() as folder:
        writing = timeit.timeit(lambda: lrp_rs.report.write_report(front, folder), number=1)
        opening = timeit.timeit(lambda: lrp_rs.load_front(Path(folder, "front.json")), number=1)
        size = Path(folder, "report.html").stat().st_size / 1e6
    return {"count": len(front), "writing": writing, "opening": opening, "size": size}
