"""Presses Ctrl-C during a block of a test."""

import contextlib
import signal
import threading

import pytest


@contextlib.contextmanager
def interrupted_after(seconds):
    """The block must end with KeyboardInterrupt."""
    timer = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
        timer.join()
