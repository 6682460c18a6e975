"""Keeps what a search has found, however the command ends."""

from __future__ import annotations

import argparse
import contextlib
import signal
import tempfile
import threading
import time
from pathlib import Path
from types import FrameType
from typing import Any

from .._base.errors import InputError
from .._base.outputs import Outputs
from .._model.choices import Choices
from .._model.front import Front
from ._console import tell

NAME = "unfinished.json"
_FIRST_SECONDS, _PAUSE_SECONDS = 5, 10
# Saving takes at most this share of one core.
_SAVING_SHARE = 0.05
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Keeper:
    """While it is open, the newest result is saved now and then, and a signal to end acts as Ctrl-C.

    The copy is removed once the result has been delivered. `advice` says what a copy is good for.
    """

    def __init__(self, args: argparse.Namespace, advice: str) -> None:
        self._advice, self._path = advice, None
        if args.out is not None:
            self._path = args.out / NAME
        elif args.save is not None:
            self._path = args.save.with_name(f"{args.save.stem}.{NAME}")
        if self._path is not None:
            Outputs.single(self._path, overwrite=args.overwrite).check()
        self._has_place, self._quiet = self._path is not None, args.quiet
        self._scratch: Path | None = None
        self._newest: Front | Choices | None = None
        self._saved: Front | Choices | None = None
        self._handlers: dict[int, Any] = {}
        self._signal: int = signal.SIGINT
        self._is_searching, self._search_is_over = True, threading.Event()
        self._saver = threading.Thread(target=self._save_now_and_then, daemon=True)

    @property
    def exit_code(self) -> int:
        """That of an interrupted run, as a shell would give it."""
        return 128 + self._signal

    def offer(self, found: Front | Choices) -> None:
        self._newest = found

    def end_search(self, found: Front | Choices) -> None:
        """From here on, a signal to end waits for the results to be written."""
        self._is_searching = False
        self._stop_saver()
        self.offer(found)
        if self._signal != signal.SIGINT:
            # Whoever sent it may not wait for the whole report.
            self._save()

    def __enter__(self) -> Keeper:
        if threading.current_thread() is threading.main_thread():
            # A signal that is ignored, as under nohup, stays so.
            for number in (each for each in _ENDINGS if signal.getsignal(each) == signal.SIG_DFL):
                self._handlers[number] = signal.signal(number, self._end)
        self._saver.start()
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        self._is_searching = False
        self._stop_saver()
        is_only_copy = not self._has_place and self._signal != signal.SIGINT
        if (failure is not None and not issubclass(failure, BrokenPipeError)) or is_only_copy:
            if not self._save() and self._scratch is None:
                self._path = None
                self._save()
            if self._saved is not None:
                self._tell_place()
        elif self._path is not None and self._newest is not None:
            with contextlib.suppress(OSError):
                self._path.unlink(missing_ok=True)
                if self._scratch is not None:
                    self._scratch.rmdir()
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def _end(self, number: int, _: FrameType | None) -> None:
        if self._is_searching:
            # It often comes twice: to the process, and to its group.
            self._is_searching, self._signal = False, number
            raise KeyboardInterrupt

    def _stop_saver(self) -> None:
        self._search_is_over.set()
        self._saver.join()

    def _save_now_and_then(self) -> None:
        pause: float = _FIRST_SECONDS
        while not self._search_is_over.wait(pause):
            began, is_first = time.perf_counter(), self._saved is None
            if self._save() and is_first and not self._has_place and not self._quiet:
                self._tell_place()
            pause = max(_PAUSE_SECONDS, (time.perf_counter() - began) / _SAVING_SHARE) if self._newest else 1

    def _save(self) -> bool:
        """Whether the newest result is on disk. A failure must not cost the search, or hide another."""
        found = self._newest
        if found is not None and found is not self._saved:
            with contextlib.suppress(OSError, InputError, MemoryError):
                if self._path is None:
                    self._scratch = Path(tempfile.mkdtemp(prefix="lrp-rs-"))
                    self._path = self._scratch / NAME
                found.save(self._path)
                self._saved = found
        return found is not None and found is self._saved

    def _tell_place(self) -> None:
        tell(f"What was found is kept in {self._path}; {self._advice}.")
