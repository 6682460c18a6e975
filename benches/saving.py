"""The memory, time and room that saving and opening large results take. It needs Linux.

python benches/saving.py
"""

import multiprocessing
import re
import tempfile
import time
from pathlib import Path

import numpy as np

import lrp_rs


def megabytes(key):
    return int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def fifty_days():
    days = lrp_rs.sample_days(lrp_rs.generate(1000, 10, congestion=1), 50, presence=1)
    held = sum(day.travel_time.nbytes for day in days)
    return lrp_rs.solve_days(days, iterations=5000, threads=1), held


def road_matrices(sites=5000):
    """Kilometres and minutes to a router's tenth of a metre and of a second."""
    random = np.random.default_rng(0)
    x, y = random.uniform(0, 60, (2, sites))
    metres = (np.hypot(x[:, None] - x, y[:, None] - y) * random.uniform(1200, 1400, (sites, sites))).round(1)
    problem = lrp_rs.Problem(
        distance=metres / 1000,
        travel_time=(metres / 11).round(1) / 60,
        demand=np.ones(sites - 10),
        opening_cost=np.ones(10),
        vehicle_capacity=25,
    )
    return lrp_rs.solve(problem, iterations=5000, threads=1), 2 * metres.nbytes


def measured(job):
    """Its CPU seconds, the memory before it, and how far that rose."""
    Path("/proc/self/clear_refs").write_text("5")
    before, began = megabytes("VmRSS"), time.process_time()
    job()
    return time.process_time() - began, before, megabytes("VmHWM") - before


def save(make, path):
    found, held = make()
    seconds, before, rise = measured(lambda: found.save(path))
    print(f"{make.__name__}: matrices of {held / 1e6:.0f} MB, a file of {path.stat().st_size / 1e6:.0f} MB")
    print(f"  saving: {seconds:.1f} s, and {rise:.0f} MB on top of {before:.0f} MB")


def load(opener, path):
    seconds, _, rise = measured(lambda: opener(path))
    print(f"  opening: {seconds:.1f} s and {rise:.0f} MB")


if __name__ == "__main__":
    for make, opener in ((fifty_days, lrp_rs.load_choices), (road_matrices, lrp_rs.load_front)):
        with tempfile.TemporaryDirectory() as folder:
            for job, argument in ((save, make), (load, opener)):
                child = multiprocessing.Process(target=job, args=(argument, Path(folder, "saved.json")))
                child.start()
                child.join()
