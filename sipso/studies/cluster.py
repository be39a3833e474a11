"""Making runs on a Dask cluster."""

import logging
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

import sipso
from sipso.errors import InputError, quoted
from sipso.settings import Settings
from sipso.studies.execute import Outcome, batches, make_run, run_batch

CONNECT_SECONDS, WORKER_SECONDS = 4, 30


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
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"the scheduler at {quoted(address)} has no workers") from None
        # A lambda travels whole, so it runs even on a worker that lacks this package.
        versions = client.run(lambda: __import__("sipso").__version__, on_error="return")
        if any(version != sipso.__version__ for version in versions.values()):
            raise InputError(f"every Dask worker needs sipso {sipso.__version__} installed")
        yield client


def on_cluster(runs: Iterable[Settings], client: Any) -> Generator[Outcome, None, None]:
    """Results as they finish. The scheduler hands a dead worker's runs to another."""
    from distributed import KilledWorker, as_completed

    waiting, flying = batches(runs, 5e7), as_completed(loop=client.loop)
    submit = partial(client.submit, run_batch, make_run, pure=False)
    try:
        flying.update(map(submit, islice(waiting, 4 * sum(client.nthreads().values()) + 4)))
        for future in flying:
            yield from future.result()
            flying.update(map(submit, islice(waiting, 1)))
    except (CancelledError, KilledWorker, OSError) as error:
        raise InputError(f"the cluster failed; the same command resumes: {error!r}") from None
