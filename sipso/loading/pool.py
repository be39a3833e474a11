"""The worker processes, seen from the program. They guard against mistakes, and are no sandbox."""

import atexit
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import Future, wait
from contextlib import nullcontext, suppress
from typing import Any

from cachetools import LRUCache, TTLCache

from sipso.loading.faults import RuleFailure, place
from sipso.loading.jobs import Answer, Job
from sipso.loading.source import Source
from sipso.slices import checkpoint, cores

_REMEMBERED = 300  # seconds for which a source that was stopped is not tried again
# No window, no debugger and no browser tab may wait for somebody.
_UNATTENDED = {"MPLBACKEND": "Agg", "PLOTLY_RENDERER": "json", "PYTHONBREAKPOINT": "0"}


class _Process:
    def __init__(self) -> None:
        self.log = tempfile.TemporaryFile()  # noqa: SIM115 - closed in `end`
        ours = {name: value for name, value in os.environ.items() if not name.startswith("SIPSO_")}
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        # In a group of its own it does not hear Ctrl-C, which it would take for a limit.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "sipso.loading.worker"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self.log,
            env=ours | _UNATTENDED | {"PYTHONPATH": path}, start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )  # fmt: skip
        _all.add(self)

    def do(self, job: Job) -> Answer:
        assert self.process.stdin and self.process.stdout
        try:
            self.process.stdin.write(pickle.dumps(job))
            self.process.stdin.flush()
            answer: Answer = pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self.process.wait(5)
            self.log.seek(0)
            log = self.log.read(100_000).decode(errors="replace")
            return Answer(stopped=_why_it_ended(job, log, self.process.returncode), is_spent=True)
        return answer

    def end(self) -> None:
        _all.discard(self)
        with suppress(OSError):
            if sys.platform != "win32":  # with any processes that a user's code has started
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        self.end()
        for stream in (self.process.stdin, self.process.stdout, self.log):
            with suppress(OSError):
                assert stream
                stream.close()


def _why_it_ended(job: Job, log: str, status: int | None) -> str:
    """Word the end of a worker, from what `faulthandler` wrote."""
    files = {name.encode("ascii", "backslashreplace").decode(): name for name in job.source.files}
    steps = re.findall(r'File "(.*)", line (\d+)', log)
    own = [(files[name], int(line)) for name, line in steps if name in files]
    where = place(*own[0], job.source.files[own[0][0]]) if own else ""
    if "Timeout (" in log:
        return job.too_slow(where)
    if crash := re.search(r"(?:Fatal Python error|Windows fatal exception): (.*)", log):
        return job.fault(where, f"crashed Python: {crash[1].strip()}")
    if status == -9:
        return job.fault(where, "was ended by the system, probably for the memory that it took")
    said = log.strip().rpartition("\n")[2][:300]  # only if the worker itself could not start
    return job.fault(where, f"ended Python, with exit status {status}{said and f': {said}'}")


_all: set[_Process] = set()
_idle: list[_Process] = []
_places = threading.Semaphore(max(2, cores()))
_lock = threading.Lock()
_stopped: TTLCache[tuple[Source, str], Answer] = TTLCache(2_000, _REMEMBERED)
# Until a source's first job has ended well, its jobs go one by one: a hang then holds one worker.
_gates: LRUCache[Source, Any] = LRUCache(2_000)


@atexit.register
def _end_all() -> None:
    for process in list(_all):
        process.end()


def _answer(job: Job, wanted: Future[Answer]) -> None:
    with _lock:
        gate = _gates.setdefault(job.source, threading.Lock())
    with gate, _places:
        if not wanted.set_running_or_notify_cancel():
            return
        try:
            with _lock:
                answer = _stopped.get((job.source, job.subject))
                process = _idle.pop() if _idle and not answer else None
            wanted.set_result(answer or _ask(process, job))
        except BaseException as error:
            wanted.set_exception(error)


def _ask(process: _Process | None, job: Job) -> Answer:
    if process and process.process.poll() is not None:  # which is not this job's fault
        process.close()
        process = None
    process = process or _Process()
    answer = process.do(job)
    if answer.is_spent:
        process.close()
    with _lock:
        _idle.extend([process] * (not answer.is_spent))
        if answer.stopped:
            _stopped[job.source, job.subject] = answer
        else:
            _gates[job.source] = nullcontext()
    return answer


def ask(job: Job) -> Answer:
    """Have a job done. The caller can be paused or cancelled meanwhile, as in any long work."""
    wanted = Future[Answer]()
    job = job._replace(folder=os.path.abspath(job.folder))
    threading.Thread(target=_answer, args=(job, wanted), daemon=True).start()
    try:
        while not wait([wanted], 0.02).done:
            checkpoint()
    finally:
        wanted.cancel()
    return wanted.result()


def result(answer: Answer) -> Any:
    """The value of a job, or its error raised."""
    if answer.stopped:
        raise RuleFailure(answer.stopped)
    if answer.error:
        raise answer.error
    return answer.value
