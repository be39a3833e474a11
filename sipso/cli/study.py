"""The command `sipso study`."""

from pathlib import Path
from typing import Any

import click

from sipso.cli.flags import given, note, report_reading, settings_flags
from sipso.cli.workers import workers_flags, working
from sipso.errors import InputError
from sipso.runs.algorithms import rule_files, use_rule_files
from sipso.slices import cores
from sipso.studies.sweep import words


@click.command()
@click.option(
    "--functions", help="Like f1,f5 or sphere,ackley.  [default: f1, or any problems given]"
)
@click.option(
    "--algorithms", help="Like sipso,gpso:walls=bounce.  [default: sipso, and any rules given]"
)
@click.option("--kc", help="For sipso, like 1-14 or 3,5,adaptive.  [default: 5]")
@click.option(
    "--vary",
    multiple=True,
    metavar="NAME=A,B,C",
    help="Sweep a setting, like inertia=0.4,0.6. Give it twice for a map.",
)
@click.option("--runs", default="20", show_default=True, help="Seeds, counting up from --seed.")
@click.option("--update", is_flag=True, help="Mark late or corrected --rules, and keep the others.")
@click.option("--traces", is_flag=True, help="Keep each run's improvements, in traces.csv.")
@settings_flags("function", "algorithm", "kc", "switch")
@workers_flags
def study(
    functions: str | None, algorithms: str | None, kc: str | None, vary: tuple[str, ...], runs: str,
    update: bool, traces: bool, out: Path, workers: int | None, scheduler: str | None,
    **flags: Any,
) -> None:  # fmt: skip
    """Make many runs into a folder, and say what they show. Run it again to resume."""
    import pandas as pd

    from sipso.cli.marking import Marking
    from sipso.cli.results import report
    from sipso.studies.failures import FunctionFailures
    from sipso.studies.marking import roll_for
    from sipso.studies.request import read_request
    from sipso.studies.rows import as_frame, planned_row
    from sipso.studies.statistics import in_one_unit
    from sipso.studies.store import run_study
    from sipso.studies.trace_store import TRACES
    from sipso.views.findings import evaluations_note, too_easy

    loaded = rule_files(afresh=True)
    if loaded.error or (len(loaded.faults) == 1 and not loaded.algorithms and not update):
        raise loaded.faults[0]
    if update and not loaded.entries:
        raise InputError("--update marks hand-ins again, so give --rules with it")
    if update and not (out / "manifest.json").exists():
        raise InputError(f"--update needs the folder of a study, and {out} holds none")
    roll = roll_for(loaded, out, update)
    use_rule_files(roll.files)
    shared = given(flags)
    names, rivals = (None if text is None else words(text) for text in (functions, algorithms))
    plan, varied, remarks = read_request(shared, names, rivals, kc, vary, runs, out)
    planned = in_one_unit(as_frame(map(planned_row, plan.cells)))
    for remark in filter(None, (*remarks, evaluations_note(planned, stored=True))):
        note(remark)
    report_reading(cell for cell in plan.cells if not cell.outside)
    has_rules = roll.files.faults or roll.changed or any(c.method.source for c in plan.cells)
    marking = Marking(plan, roll, out) if has_rules else None
    with working(workers, scheduler) as (execute, bar):
        failures = FunctionFailures(execute)
        if marking:
            made = marking.run(failures, bar, workers or cores(), traces)
        else:
            made = run_study(plan, out, failures, bar("runs", len(plan)), traces=traces)
    held = pd.read_csv(out / "runs.csv", usecols=["function", "steps_to_goal"])
    for warning in too_easy(held):
        note(warning)
    click.echo(f"{out / 'runs.csv'} holds {len(held):,} runs, {made:,} of them new.")
    if (out / TRACES).exists():
        click.echo(f"{out / TRACES} holds their improvements.")
    if varied or not marking:
        report(plan, varied, out, {*failures.found, *(marking.left_out if marking else ())})
    if failures.found:
        lost = list(failures.found.values())
        if marking:
            note("No ranking is made until every function works.")
            lost += [
                f"{row.student}: {row.failure}" for row in marking.rows.values() if row.failure
            ]
        raise InputError("\n  ".join(["these failed, so their runs are unfinished:", *lost]))
    if marking:
        marking.report()
