"""A worker's limit of time. It first interrupts the code, and ends the process if that fails."""

import faulthandler
import signal
import sys
import threading
import time
from collections.abc import Container, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

_TICK, _GRACE, _MOST_EXCUSED = 0.05, 1, 300  # seconds


class OutOfTime(BaseException):
    """Not an Exception, so that a user's `except Exception` lets it pass."""


def _is_excused(frame: FrameType | None, files: Container[str]) -> bool:
    """Whether a library is being imported or compiled. Whoever comes first must not pay for it."""
    importing = False
    while frame and (file := frame.f_code.co_filename) not in files:
        if frame.f_code.co_name == "_compile_for_args":  # Numba's
            return True
        importing |= file.startswith("<frozen importlib")
        frame = frame.f_back
    return importing


class Watchdog:
    def __init__(self) -> None:
        self.is_started = self.expired = False
        self._seconds: float | None = None
        self._files: Container[str] = ()
        self._deadline = self._excused = 0.0
        self._lock = threading.Lock()

    def start(self, log: int) -> None:
        """Call it from the main thread. Before ending the process, it writes the place to `log`."""
        self.is_started, self._log = True, log
        faulthandler.enable(log, all_threads=False)
        threading.Thread(target=self._watch, daemon=True).start()

    @contextmanager
    def limit(self, seconds: float, files: Container[str]) -> Iterator[None]:
        """Raise OutOfTime in the code within, after so many seconds. `files` are the user's."""
        outer = self._seconds
        signal.signal(signal.SIGINT, self._interrupt)
        self._seconds, self._files, self._excused, self.expired = seconds, files, 0, False
        self.restart()
        try:
            yield
        finally:
            self._seconds = outer
            if outer is not None:
                self.expired = False
            self.restart()

    def restart(self) -> None:
        """Give the whole time again, as another run begins."""
        if self.is_started and not (self.expired and self._seconds):
            self._move(time.monotonic() + (self._seconds or 0))

    def _move(self, deadline: float) -> None:
        with self._lock:
            self._deadline = deadline
            if self._seconds is None:
                faulthandler.cancel_dump_traceback_later()
            else:  # its thread needs no GIL, so it ends even a loop in C
                left = max(0, deadline - time.monotonic()) + _GRACE
                faulthandler.dump_traceback_later(left, file=self._log, exit=True)

    def _interrupt(self, _: int, frame: FrameType | None) -> Any:
        ours = frame and frame.f_code.co_filename == __file__
        if self._seconds is not None and time.monotonic() > self._deadline and not ours:
            self.expired = True
            raise OutOfTime

    def _watch(self) -> None:
        main, last = threading.main_thread().ident or 0, time.monotonic()
        while True:
            time.sleep(_TICK)
            passed, last = (now := time.monotonic()) - last, now
            if self._seconds is None:
                continue
            frame = sys._current_frames().get(main)
            if self._excused < _MOST_EXCUSED and _is_excused(frame, self._files):
                self._excused += passed
                self._move(max(self._deadline + passed, now + _TICK))
            elif now > self._deadline and hasattr(signal, "pthread_kill"):
                signal.pthread_kill(main, signal.SIGINT)  # which also wakes it from a sleep
            elif now > self._deadline:
                signal.raise_signal(signal.SIGINT)
            del frame


WATCHDOG = Watchdog()
