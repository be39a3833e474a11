"""How a study of users' rules ends: who ranks where, and whose rule failed."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import click

from sipso.cli.flags import note
from sipso.engine.python.algorithm import source_of
from sipso.errors import InputError
from sipso.runs.algorithms import any_algorithm
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study


def report_on_rules(plan: Study, out: Path, failures: list[Outcome]) -> None:
    """Rank the rules that never failed, then raise an error that names any that did."""
    counts = Counter(outcome.settings.algorithm for outcome in failures)
    if len({cell.algorithm for cell in plan.cells} - counts.keys()) > 1:
        _rank(plan, out, list(counts))
    first = {
        one.settings.algorithm: one for one in sorted(failures, key=lambda o: -o.settings.seed)
    }
    if failures:
        raise InputError(
            "\n".join(
                f"{name} failed in {counts[name]:,} of its runs. {first[name].failure}"
                for name in sorted(first)
            )
        )


def _rank(plan: Study, out: Path, failed: list[str]) -> None:
    from sipso.studies.rows import read_runs
    from sipso.studies.store import write_whole
    from sipso.views.ranking import ranking_table

    try:
        runs = read_runs((out / "runs.csv").read_bytes())
    except InputError as error:
        return note(f"No ranking is made: {error}.")
    runs = runs[~runs["algorithm"].isin(failed)]
    algorithms = dict(zip(runs["contender"], runs["algorithm"]))
    ours = [contender for contender, name in algorithms.items() if any_algorithm(name).is_sipso]
    table = ranking_table(runs, ours[0] if len(ours) == 1 else None)
    files = {c.algorithm: source.file for c in plan.cells if (source := source_of(c.method))}
    if len(set(files.values())) > 1:
        column = [files.get(algorithms[contender], "") for contender in table.shown.index]
        shown, exact = (frame.assign(file=column) for frame in (table.shown, table.exact))
        table = replace(table, shown=shown, exact=exact)
    write_whole(out / "ranking.csv", [table.csv()])
    click.echo(
        f"\n{table.shown.rename_axis(None).to_string()}\n\n{click.wrap_text(table.about, 100)}"
    )
    click.echo(f"{out / 'ranking.csv'} holds this table, with each test's p and effect.")
