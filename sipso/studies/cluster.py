"""Making runs on a Dask cluster."""

from __future__ import annotations  # or the classes that they name would travel with a task

import logging
import pickle
import sys
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

import sipso
from sipso.errors import InputError, quoted
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome, batches, run_batch, try_run

CONNECT_SECONDS, WORKER_SECONDS, COUNT_SECONDS = 4, 30, 1
_KEPT = "Finished runs are kept, and the same command resumes."


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install this package's extra 'cluster'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures are reported here
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    with client:
        if not _threads(client):
            raise InputError(f"the scheduler at {quoted(address)} has no workers")
        yield client


def _threads(client: Any) -> int:
    """Count the threads of all workers. If there are none, say so and wait a while for one."""
    deadline = None
    while not (threads := sum(client.nthreads(callback_timeout=WORKER_SECONDS).values())):
        if deadline is None:
            print(f"The cluster has no workers. Waiting {WORKER_SECONDS} s.", file=sys.stderr)
            deadline = time.monotonic() + WORKER_SECONDS
        if time.monotonic() > deadline:
            break
        time.sleep(0.2)
    return threads


def _task_for(version: str) -> Callable[[bytes], list[Outcome] | str]:
    """Make the task that a worker runs. It checks its worker, then returns outcomes or an error.

    The check is in every task, as a worker may join at any time. An inner function is sent whole,
    and its work stays packed until the check has passed, so it runs even where this package is
    older or missing.
    """

    def task(work: bytes) -> list[Outcome] | str:
        from distributed import get_worker

        try:
            found = __import__("sipso").__version__
        except ImportError:
            found = "none"
        if found != version:
            return f"every Dask worker needs sipso {version}; {get_worker().address} has {found}"
        return list(pickle.loads(work)())

    return task


def on_cluster(
    runs: Iterable[Settings], client: Any, job: Callable[[Settings], Outcome] = try_run
) -> Generator[Outcome, None, None]:
    """Yield the outcomes as they finish. The scheduler gives a dead worker's runs to another."""
    from distributed import KilledWorker
    from distributed.client import ClosedClientError

    waiting = (pickle.dumps(partial(run_batch, job, batch)) for batch in batches(runs, 0.1))
    submit = partial(client.get_executor(pure=False).submit, _task_for(sipso.__version__))
    flying: set[Future[list[Outcome] | str]] = set()
    try:
        threads, counted = _threads(client), time.monotonic()
        while threads:
            flying.update(map(submit, islice(waiting, max(0, 4 * threads + 4 - len(flying)))))
            if not flying:
                return
            done, flying = wait(flying, COUNT_SECONDS, FIRST_COMPLETED)
            for future in done:
                if isinstance(outcomes := future.result(), str):
                    raise InputError(f"{outcomes}. {_KEPT}")
                yield from outcomes
            if flying and time.monotonic() > counted + COUNT_SECONDS:
                threads, counted = _threads(client), time.monotonic()
    except (CancelledError, ClosedClientError, KilledWorker, OSError) as error:
        raise InputError(f"the cluster failed: {error!r}. {_KEPT}") from None
    raise InputError(f"all of the cluster's workers are gone. {_KEPT}")
