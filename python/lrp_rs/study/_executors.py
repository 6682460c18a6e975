"""Where runs happen: this process, local workers, a Dask cluster, or any executor."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any, TypeVar

from lrp_rs._checks import thread_count, whole
from lrp_rs._errors import InputError
from lrp_rs._extras import require

Task = TypeVar("Task")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10


def finish(
    work: Callable[[Task], Result], tasks: Sequence[Task], executor: Executor | None
) -> Generator[tuple[Task, Result], None, None]:
    """Each task with its result, as soon as it is done. Closing this cancels the tasks not yet begun."""
    if executor is None:
        yield from ((task, work(task)) for task in tasks)
        return
    pending = {}
    try:
        for task in tasks:
            pending[executor.submit(work, task)] = task
        for future in as_completed(pending):
            yield pending.pop(future), future.result()
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def chosen_executor(executor: Executor | None, workers: int | None) -> Iterator[Executor | None]:
    """The caller's executor, or local workers, at most one a core. None stands for this process."""
    if executor is not None:
        if workers is not None:
            raise InputError("give either executor or workers, not both")
        if not callable(getattr(executor, "submit", None)):
            raise InputError(f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}")
        yield executor
        return
    cores = thread_count(None)
    count = cores if workers is None else min(cores, whole("workers", workers, 1))
    if count == 1:
        yield None
        return
    context = _WorkerContext()
    with ProcessPoolExecutor(count, mp_context=context, initializer=_follow_parent) as pool:
        try:
            yield pool
        except BaseException:
            # Leaving the pool would otherwise wait for runs whose results nobody will take.
            for worker in context.workers:
                if worker.is_alive():
                    worker.terminate()
            raise


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on the Dask cluster whose scheduler is at `address`."""
    distributed = require("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


class _Worker(SpawnProcess):
    """A fresh process that does not import the caller's script, which then needs no `__main__` guard."""

    def start(self) -> None:
        script = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            super().start()
        finally:
            sys.modules["__main__"] = script


class _WorkerContext(SpawnContext):
    """Remembers the workers that it makes, so that they can be stopped in the middle of a run."""

    def __init__(self) -> None:
        self.workers: list[_Worker] = []

    def Process(self, *args: Any, **keywords: Any) -> _Worker:  # type: ignore[override]
        self.workers.append(_Worker(*args, **keywords))
        return self.workers[-1]


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and exit with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def exit_with_parent() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
