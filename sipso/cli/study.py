"""The command `sipso study`."""

from pathlib import Path
from typing import Any

import click

from sipso.cli.flags import given, note, settings_flags
from sipso.cli.workers import workers_flags, working
from sipso.options import TYPED
from sipso.studies.plan import Study, contenders, read_thresholds, words


@click.command()
@click.option("--functions", help="Like f1,f5 or sphere,ackley.  [default: f1]")
@click.option("--algorithms", default="sipso", show_default=True, help="Like sipso,gpso.")
@click.option("--kc", default="5", show_default=True, help="For sipso, like 1-14 or 3,5,adaptive.")
@click.option("--runs", default="20", show_default=True, help="Seeds, counting up from --seed.")
@settings_flags("function", "algorithm", "kc", "switch")
@workers_flags
def study(
    functions: str | None, algorithms: str, kc: str, runs: str, out: Path,
    workers: int | None, scheduler: str | None, **flags: Any,
) -> None:  # fmt: skip
    """Make many runs into a folder. Run it again to resume."""
    import pandas as pd

    from sipso.studies.store import run_study
    from sipso.views.findings import too_easy

    shared = given(flags)
    names = words(functions) if functions is not None else [] if "formula" in shared else ["f1"]
    names += [TYPED] * ("formula" in shared)
    plan = Study.plan(shared, names, contenders(words(algorithms), read_thresholds(kc)), runs)
    with working(workers, scheduler) as (execute, bar):
        made = run_study(plan, out, execute, bar("runs", len(plan)))
    for warning in too_easy(pd.read_csv(out / "runs.csv", usecols=["function", "steps_to_goal"])):
        note(warning)
    click.echo(f"{out / 'runs.csv'} holds {len(plan):,} runs, {made:,} of them new.")
