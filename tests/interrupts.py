"""Presses Ctrl-C during a block of a test."""

import contextlib
import gc
import signal
import threading
import time

import pytest

# Work that ignores Ctrl-C raises it too, once it is done, so the block must also end well before that.
PATIENCE = 10
# A second press, this much later, turns a lost first one into a failure and not a hang.
LAST_RESORT = 60


@contextlib.contextmanager
def interrupted_after(seconds):
    """The block must end with KeyboardInterrupt."""
    presses = [
        threading.Timer(wait, signal.raise_signal, [signal.SIGINT])
        for wait in (seconds, seconds + LAST_RESORT)
    ]
    began = time.process_time()
    # Python drops an exception in a finaliser, so other tests' garbage must not be collected meanwhile.
    gc.disable()
    try:
        with pytest.raises(KeyboardInterrupt):
            for press in presses:
                press.start()
            yield
    finally:
        for press in presses:
            press.cancel()
            press.join()
        gc.enable()
    assert time.process_time() - began < seconds + PATIENCE
