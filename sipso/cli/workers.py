"""The threads or cluster that make a command's many runs, and its progress bars."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from sipso.cli.flags import PATH, Command, note, warn_of_compiling
from sipso.slices import cores
from sipso.studies.execute import on_threads


def workers_flags(command: Command) -> Command:
    about = "Runs made at once.  [default: all cores]"
    command = click.option("--workers", type=click.IntRange(1, 1024), help=about)(command)
    about = "Run on the Dask cluster at this address."
    command = click.option("--scheduler", metavar="ADDRESS", help=about)(command)
    return click.option("--out", type=PATH, required=True, help="The folder.")(command)


@contextmanager
def working(workers: int | None, scheduler: str | None) -> Iterator[tuple[Any, Any]]:
    """Yield a function that makes runs, and one that makes progress bars."""
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bars = Progress(*columns, console=Console(stderr=True), refresh_per_second=2)

    def bar(title: str, total: int) -> Callable[[int], None]:
        task = bars.add_task(title, total=total)

        def report(done: int) -> None:
            bars.start()  # only now, when the folder has been accepted
            bars.update(task, completed=done)

        return report

    try:
        if scheduler is None:
            warn_of_compiling()
            yield partial(on_threads, workers=workers or cores()), bar
        else:
            from sipso.studies.cluster import connect, on_cluster

            with connect(scheduler) as client:
                yield partial(on_cluster, client=client), bar
    except (KeyboardInterrupt, OSError) as error:
        bars.stop()
        reason = getattr(error, "strerror", None) or str(error) or "Interrupted"
        note(f"{reason}. Finished runs are kept, and the same command resumes.")
        sys.exit(1 if isinstance(error, OSError) else 130)
    finally:
        if bars.live.is_started:
            bars.stop()
