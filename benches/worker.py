"""Runs one job, from standard input to standard output, and measures the process."""

import contextlib
import pickle
import pkgutil
import sys
import time
from pathlib import Path


def peak_megabytes() -> float:
    # getrusage would report the parent's peak, which a child inherits.
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


if __name__ == "__main__":
    name, arguments = pickle.load(sys.stdin.buffer)
    job, began = pkgutil.resolve_name(f"benches.{name}"), time.process_time()
    with contextlib.redirect_stdout(sys.stderr):
        result = job(**arguments)
    measured = {"cpu": time.process_time() - began, "megabytes": peak_megabytes()}
    pickle.dump(measured | result, sys.stdout.buffer)
