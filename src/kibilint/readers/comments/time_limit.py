"""Stops a lexer that takes too long, even in the middle of one regular expression."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from kibilint.common import limits
from kibilint.common.errors import FileError


class TimeLimit:
    """The processor time that is left for lexing one file."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._left: float = limits.LEXER_SECONDS
        self._deadline = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        """Count the time of a block. Where there are no signals, only `check` can stop it."""
        self._deadline = time.thread_time() + self._left
        self.check()
        try:
            with self._alarm():
                yield
        finally:
            self._left = self._deadline - time.thread_time()

    def check(self) -> None:
        if time.thread_time() >= self._deadline:
            self._stop()

    @contextmanager
    def _alarm(self) -> Iterator[None]:
        """Python's `re` looks for signals as it backtracks, and for nothing else."""
        is_main = threading.current_thread() is threading.main_thread()
        if not (is_main and hasattr(signal, "setitimer")):
            yield
            return
        handler = signal.signal(signal.SIGVTALRM, self._stop)
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, self._left)
            yield
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, handler or signal.SIG_DFL)

    def _stop(self, *_: object) -> NoReturn:
        raise FileError(
            f"finding its comments as {self._language} takes more than"
            f" {limits.LEXER_SECONDS} seconds, which is the limit"
        )
