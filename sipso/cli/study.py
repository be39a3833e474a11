"""The command `sipso study`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click

from sipso.cli.flags import given, note, report_reading, settings_flags
from sipso.cli.workers import workers_flags, working
from sipso.engine.algorithms import TYPED_RULE
from sipso.errors import InputError
from sipso.runs.algorithms import rule_files, use_rule_files
from sipso.runs.contenders import OWN, read_contender, uses
from sipso.runs.options import RULES, TYPED
from sipso.slices import cores
from sipso.studies.plan import Contender, Study, contenders, sweep
from sipso.studies.sweep import Sweep, read_sweep, read_thresholds, words


def _remarks(plan: Study, shared: Iterable[str], swept: Sweep | None) -> Iterator[str]:
    from sipso.studies.rows import as_frame, planned_row
    from sipso.studies.statistics import in_one_unit
    from sipso.views.findings import evaluations_note

    for name in (*(name for name in shared if name in OWN), *([swept.name] if swept else [])):
        if others := sorted({c.algorithm for c in plan.cells if not uses(c.algorithm, name)}):
            yield f"{name} does not apply to {', '.join(others)}."
    if said := evaluations_note(in_one_unit(as_frame(map(planned_row, plan.cells))), stored=True):
        yield said
    if set(shared) & set(RULES) and not any(cell.method.is_typed for cell in plan.cells):
        yield f"The typed rule is not used: name {TYPED_RULE} in --algorithms."


@click.command()
@click.option("--functions", help="Like f1,f5 or sphere,ackley.  [default: f1]")
@click.option(
    "--algorithms", help="Like sipso,gpso:walls=bounce.  [default: sipso, and any rules given]"
)
@click.option("--kc", help="For sipso, like 1-14 or 3,5,adaptive.  [default: 5]")
@click.option(
    "--vary", multiple=True, metavar="NAME=A,B,C", help="Sweep one setting, like inertia=0.4,0.6."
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
    """Make many runs into a folder. Run it again to resume."""
    import pandas as pd

    from sipso.cli.marking import Marking
    from sipso.studies.marking import roll_for
    from sipso.studies.store import run_study
    from sipso.views.findings import too_easy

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
    names = words(functions) if functions is not None else [] if "formula" in shared else ["f1"]
    names += [TYPED] * ("formula" in shared)
    own = [*[TYPED_RULE] * bool(shared.keys() & RULES), *rule_files().algorithms]
    listed = [*own, "sipso"] if algorithms is None else words(algorithms)
    if len(vary) > 1:
        raise InputError("--vary sweeps one setting, so give it once")
    swept = read_sweep(vary[0]) if vary else None
    if swept and (swept.name in shared or (swept.name == "kc" and kc is not None)):
        raise InputError(f"give {swept.name} with --vary or as a flag, not both")
    rivals: list[Contender] = contenders(listed, read_thresholds("5" if kc is None else kc))
    if swept and swept.name == "kc":
        rivals = list(map(read_contender, listed))
        first = Study.plan(shared, names, [("sipso", None)], runs)
        swept = Sweep("kc", swept.values or tuple(sweep(first.cells[0], first.runs)))
    plan = Study.plan(shared, names, rivals, runs, vary=swept)
    for remark in (*plan.unmoved(shared), *_remarks(plan, shared, swept)):
        note(remark)
    report_reading(cell for cell in plan.cells if not cell.outside)
    has_rules = roll.files.faults or roll.changed or any(c.method.source for c in plan.cells)
    marking = Marking(plan, roll, out) if has_rules else None
    with working(workers, scheduler) as (execute, bar):
        if marking:
            made = marking.run(execute, bar, workers or cores(), traces)
        else:
            made = run_study(plan, out, execute, bar("runs", len(plan)), traces=traces)
    held = pd.read_csv(out / "runs.csv", usecols=["function", "steps_to_goal"])
    for warning in too_easy(held):
        note(warning)
    click.echo(f"{out / 'runs.csv'} holds {len(held):,} runs, {made:,} of them new.")
    if marking:
        marking.report()
