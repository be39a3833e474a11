"""The command `sipso paper`."""

from pathlib import Path

import click

from sipso.cli.workers import workers_flags, working
from sipso.slices import cores
from sipso.studies.paper.protocol import ITERATIONS, RUNS


@click.command()
@click.option("--runs", default=RUNS, show_default=True, help="Fewer give a quick look.")
@click.option("--iterations", default=ITERATIONS, show_default=True, type=click.IntRange(10))
@workers_flags
def paper(
    runs: int, iterations: int, out: Path, workers: int | None, scheduler: str | None
) -> None:
    """Recompute the paper: its runs, its tables and an HTML report."""
    from sipso.studies.paper.results import compute
    from sipso.views.report import write_report

    with working(workers, scheduler) as (execute, bar):
        results = compute(out, runs, iterations, execute, workers or cores(), bar)
    click.echo(f"Wrote {write_report(results, out)}.")
