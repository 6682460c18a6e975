"""Local worker processes that stop when their study does, and that ask nothing of the caller's script."""

from __future__ import annotations

import _thread
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing.connection import Connection, wait
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

# A worker's own state.
_working = False
_abandoned = False


@contextmanager
def local_workers(count: int) -> Iterator[Executor]:
    """Leaving interrupts the runs still going, by closing a pipe that every worker watches.

    Workers are not killed: one that dies while sending its result leaves the pool waiting for ever.
    """
    context = _Context()
    watched, held = context.Pipe(duplex=False)
    with watched, _Pool(count, context, _follow_parent, (watched,)) as pool, held:
        yield pool


class _Pool(ProcessPoolExecutor):
    def submit(self, work: Callable[..., Any], /, *args: Any, **keywords: Any) -> Future[Any]:
        return super().submit(_interruptibly, work, *args, **keywords)


class _Worker(SpawnProcess):
    def start(self) -> None:
        with ExitStack() as undo:
            # With the caller's script out of sight it is not imported again, so needs no `__main__` guard.
            undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
            sys.modules["__main__"] = ModuleType("__main__")
            if hasattr(signal, "pthread_sigmask"):
                # The worker inherits the mask, so Ctrl-C cannot break it while it starts.
                before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
            super().start()


class _Context(SpawnContext):
    Process = _Worker


def _interruptibly(work: Callable[..., Any], /, *args: Any, **keywords: Any) -> Any:
    global _working
    try:
        _working = True
        if _abandoned:
            raise KeyboardInterrupt
        return work(*args, **keywords)
    finally:
        _working = False


def _abandon(*_: object) -> None:
    """Raises only inside a run, where the pool passes the exception on as that run's result."""
    global _abandoned, _working
    _abandoned = True
    if _working:
        _working = False
        raise KeyboardInterrupt


def _follow_parent(watched: Connection) -> None:
    def watch() -> None:
        wait([watched])
        _thread.interrupt_main()
        # A parent that was killed will never tell its workers to leave.
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, _abandon)
    threading.Thread(target=watch, daemon=True).start()
