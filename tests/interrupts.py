"""Presses Ctrl-C during a block of a test."""

import contextlib
import signal
import threading

import pytest


@contextlib.contextmanager
def interrupted_after(seconds):
    """The block must end with KeyboardInterrupt."""
    # A shell starts background jobs with the signal ignored, and Python then leaves it so.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, before)
