"""A worker process: it does one job at a time, within limits, and keeps what the job prints."""

import builtins
import io
import logging
import math
import os
import pickle
import random
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numba.core.dispatcher import Dispatcher

from sipso.errors import InputError
from sipso.loading import importer
from sipso.loading.faults import NoKeyboard, cause, place_of
from sipso.loading.jobs import Answer, Job
from sipso.loading.watchdog import WATCHDOG, OutOfTime

MOST_PRINTED = 5_000  # characters
_SHARED = (builtins, math, random, time, np, np.random)  # which a file may overwrite by mistake


class _Printed(io.TextIOBase):
    """Keeps the start of what is printed."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.text = ""

    def write(self, text: str) -> int:
        if len(self.text) <= MOST_PRINTED:
            self.text += text[: MOST_PRINTED + 1]
        return len(text)

    def kept(self) -> str:
        cut = "\n… (the rest is left out)" * (len(self.text) > MOST_PRINTED)
        return self.text[:MOST_PRINTED].encode(errors="replace").decode() + cut


def _no_input(*_: Any) -> NoReturn:
    raise NoKeyboard


def _cache_if_on_disk(function: Any, enable: Any = Dispatcher.enable_caching) -> None:
    with suppress(RuntimeError):  # as `njit(cache=True)` raises for a file that came as text
        enable(function)


def _limit_memory(more: int) -> None:
    """Allow so many bytes beyond those in use. Only Linux enforces such a limit."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            most = resource.getrlimit(resource.RLIMIT_AS)[1]
            resource.setrlimit(resource.RLIMIT_AS, (used + more, most))


@contextmanager
def _undone(folder: str) -> Iterator[None]:
    """Work in this folder, then put back what one author's code may have changed for the next."""
    names = [(vars(module), dict(vars(module))) for module in _SHARED]
    path, depth = sys.path[:], sys.getrecursionlimit()
    with suppress(OSError):
        os.chdir(folder)
    try:
        with np.errstate(**np.geterr()), warnings.catch_warnings():
            yield
    finally:
        for now, before in names:
            now.update(before)
        sys.path[:] = path
        sys.setrecursionlimit(depth)
        os.chdir(tempfile.gettempdir())  # Windows cannot remove a folder that is in use
        logging.basicConfig(handlers=[], level=logging.WARNING, force=True)
        logging.disable(logging.NOTSET)
        importer.forget()
        if plots := sys.modules.get("matplotlib.pyplot"):
            plots.close("all")


def _do(job: Job) -> Answer:
    printed, files = _Printed(), job.source.files
    _limit_memory(job.memory)
    with _undone(job.folder), redirect_stdout(printed), redirect_stderr(printed):
        try:
            with WATCHDOG.limit(job.seconds, files):
                value = job.work()
            answer = Answer(stopped=job.too_slow("")) if WATCHDOG.expired else Answer(value)
        except InputError as error:
            answer = Answer(error=error, is_spent=isinstance(error.__cause__, MemoryError))
        except OutOfTime as error:
            answer = Answer(stopped=job.too_slow(place_of(error, files)))
        except BaseException as error:  # also in our code, whose libraries it may have changed
            why = job.fault(place_of(error, files), f"failed: {cause(error)}")
            answer = Answer(stopped=why, is_spent=True)
    spent = answer.is_spent or threading.active_count() > 2  # the other is the watchdog's
    return answer._replace(printed=printed.kept(), is_spent=spent)


def _serve() -> None:
    # The pipes move out of reach of print, input and any program that the user's code starts.
    asked, told, log = map(os.dup, range(3))
    for stream in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    builtins.input = _no_input
    setattr(Dispatcher, "enable_caching", _cache_if_on_disk)  # noqa: B010
    WATCHDOG.start(log)
    with open(asked, "rb") as jobs, open(told, "wb") as answers:
        if sys.platform != "win32":  # else a forked child would hide that this process has ended
            os.register_at_fork(after_in_child=lambda: os.dup2(0, told))
        while jobs.peek(1):
            answers.write(pickle.dumps(_do(pickle.load(jobs))))
            answers.flush()


if __name__ == "__main__":
    with suppress(OSError):  # the program has ended
        _serve()
    os._exit(0)  # without waiting for a user's threads
