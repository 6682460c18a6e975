"""The shared cases of files as planners have them, judged by their own checker."""

import subprocess
import sys

import pytest


@pytest.mark.skipif(sys.version_info < (3, 11), reason="the checker needs contextlib.chdir")
@pytest.mark.parametrize("folder", ["planner_files", "doubts", "projects"])
def test_every_case_is_read_right(shared, folder):
    cases = len(list((shared / folder).rglob("case.json")))
    command = [sys.executable, shared / "planner_files/check.py", shared / folder]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (run.stdout, run.returncode) == (f"{cases} of {cases} read right\n", 0), run.stderr
