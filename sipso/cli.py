"""The command line. The flags for a run's settings come from the one table of options."""

import json
import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

import sipso
from sipso.contenders import read_lanes
from sipso.engine import loops
from sipso.engine.algorithms import ALGORITHMS, network_for
from sipso.engine.measures import BY_DEGREE, DIVERSITY, MEAN
from sipso.errors import InputError, quoted, suggestion
from sipso.networks.generators import NETWORK_NAMES
from sipso.options import OPTIONS, TYPED, flag
from sipso.problems.formula.parser import parse
from sipso.problems.formula.typeset import plain
from sipso.settings import Settings
from sipso.studies.execute import cores, on_threads
from sipso.studies.paper.protocol import ITERATIONS, RUNS
from sipso.studies.plan import Study, contenders, read_thresholds, words

Command = Callable[..., Any]
_TOO_EASY = "too easy: the start already meets it. Set a harder one with --goal"
_FOLDER = click.Path(path_type=Path)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}") from None


def _settings_flags(*left_out: str) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name, option in reversed(OPTIONS.items()):
            word, default = name.replace("_", "-"), option.write(option.default)
            about = option.help + (" A name, or a file." if name == "network" else "")
            if name not in (*left_out, "formula") and default not in ("", "None"):
                about += f"  [default: {default}]"
            if name not in left_out:
                spelling = f"--{word}/--no-{word}" if option.convert is flag else f"--{word}"
                command = click.option(spelling, name, default=None, help=about)(command)
        about = "A network file's columns for a link's ends, and any tie: like from,to or 2,3."
        return click.option("--columns", help=about)(command)

    return decorate


def _workers_flags(command: Command) -> Command:
    about = "Runs made at once.  [default: all cores]"
    command = click.option("--workers", type=click.IntRange(1, 1024), help=about)(command)
    about = "Run on the Dask cluster at this address."
    command = click.option("--scheduler", metavar="ADDRESS", help=about)(command)
    return click.option("--out", type=_FOLDER, required=True, help="The folder.")(command)


def _note(text: str) -> None:
    click.echo(text, err=True)


def _given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that were set, with a network file read."""
    raw = {name: value for name, value in flags.items() if value is not None}
    source, columns = raw.get("network"), raw.pop("columns", None)
    if source is not None and source.lower().replace("_", "-") not in NETWORK_NAMES:
        from sipso.networks.files import read_network_path

        if not Path(source).exists():
            raise InputError(
                f"network must be a file, or one of {', '.join(NETWORK_NAMES)}; "
                f"got {quoted(source)}{suggestion(source, NETWORK_NAMES)}"
            )
        found = read_network_path(Path(source), columns)
        _note("\n".join(found.notes))
        _note("First links: " + "; ".join(map(" - ".join, found.first_links)))
        raw["network"] = found.network
    elif columns is not None:
        raise InputError("--columns picks from a network file, so give one with --network")
    if "formula" in raw:
        _note(f"Read as {plain(parse(raw['formula'].strip()))}")
    return raw


def _settings(flags: dict[str, Any]) -> Settings:
    raw = _given(flags)
    settings = Settings.read(raw)
    if "formula" in raw and not settings.is_typed:
        raise InputError("give --function or --formula, not both")
    network_for(ALGORITHMS[settings.algorithm], raw.get("network"), None, settings.seed)
    for contradiction in settings.contradictions(raw):
        raise InputError(contradiction)
    for name in raw.keys() - {"network", "particles", "dimensions"}:
        if not settings.applies(name):
            _note(f"--{name.replace('_', '-')} does not apply to this run, and is ignored.")
    _warn_of_compiling(ALGORITHMS[settings.algorithm].learns)
    return settings


def _warn_of_compiling(learning: bool = False) -> None:
    if not loops.is_compiled(learning):
        _note("Compiling the engine for this computer. It happens once.")


@click.group(
    cls=_Commands, invoke_without_command=True, context_settings={"max_content_width": 100}
)
@click.option("--port", default=8501, type=click.IntRange(1, 65535), show_default=True)
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets a class in.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option(
    "--lessons", type=click.Path(True, False, resolve_path=True), help="Your own lessons."
)
@click.version_option(sipso.__version__)
@click.pass_context
def main(ctx: click.Context, port: int, host: str, no_browser: bool, lessons: str | None) -> None:
    """SIPSO Lab. With no command, it serves the dashboard."""
    for stream in (sys.stdout, sys.stderr):  # a console's code page may lack σ
        getattr(stream, "reconfigure", dict)(errors="replace")
    if lessons:
        from sipso.lessons.reader import FOLDER_VARIABLE

        os.environ[FOLDER_VARIABLE] = lessons
    if ctx.invoked_subcommand is None:
        from sipso.dashboard.server.start import serve

        serve(host, port, not no_browser)


@main.command()
@_settings_flags()
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def run(as_json: bool, **flags: Any) -> None:
    """Make one run, and print how it ended."""
    settings = _settings(flags)
    flight = settings.launch()
    settings.fly(flight, settings.iterations)
    measures, network, sign = flight.measure().tolist(), flight.network, settings.sign

    def finite(value: float) -> float | None:
        return value + 0 if math.isfinite(value) else None

    degrees = sorted(set(network.degrees.tolist()))
    result = {
        "function": settings.function,
        "algorithm": settings.algorithm,
        "kc": settings.kc if settings.applies("kc") else None,
        "seed": settings.seed,
        "dimensions": settings.size,
        "particles": network.size,
        "edges": len(network.edges),
        "hubs": int((network.degrees > flight.kc).sum()),
        "iterations": flight.iteration,
        "evaluations": flight.evaluations,
        "best_value": finite(sign * flight.best_value),
        "best_position": flight.best_position.tolist(),
        "goal": settings.target,
        "steps_to_goal": flight.steps_to_goal,
        "diversity": finite(measures[DIVERSITY]),
        "mean_fitness": finite(sign * measures[MEAN]),
        "fitness_by_degree": {k: finite(sign * f) for k, f in zip(degrees, measures[BY_DEGREE:])},
    }
    if as_json and flight.steps_to_goal == 0:
        _note(f"The goal is {_TOO_EASY}.")
    click.echo(json.dumps(result) if as_json else _summary(settings, result))


def _summary(settings: Settings, result: dict[str, Any]) -> str:
    def shown(value: float | None) -> str:
        return "none that is finite" if value is None else f"{value:.6g}"

    position, steps = result["best_position"], result["steps_to_goal"]
    reached = "not reached" if steps is None else f"reached at iteration {steps:,}"
    if steps == 0:
        reached = _TOO_EASY
    lines = {
        "swarm": "{particles:,} particles, {edges:,} links, {hubs:,} hubs".format(**result),
        "spent": "{iterations:,} iterations, {evaluations:,} evaluations".format(**result),
        "best value": shown(result["best_value"]),
        "best position": ", ".join(map(shown, position[:6])) + ", ..." * (len(position) > 6),
        "goal": "none" if settings.target is None else f"{settings.target:g}, {reached}",
        "mean fitness": shown(result["mean_fitness"]),
        "diversity": shown(result["diversity"]),
    }
    title = (
        f"{settings.label} on {settings.function_label}, {settings.size}-D, seed {settings.seed}"
    )
    return "\n".join([title, *(f"  {name:<14} {text}" for name, text in lines.items())])


@main.command()
@_settings_flags()
@click.option("--lanes", help="Export a race, like sfipso,sipso:5,sfpso.")
@click.option("--view", help="Two coordinates, or pca.  [default: 1,2]")
@click.option("--every-kc", is_flag=True, help="Hold a run for each kc, and a slider.")
@click.option(
    "--lessons", is_flag=False, flag_value="", metavar="[FOLDER]",
    help="Write the lessons as static pages instead, with your own from this folder.",
)  # fmt: skip
@click.option("--out", type=_FOLDER, required=True, help="The HTML file, or the lessons' folder.")
def export(
    lanes: str | None, view: str | None, every_kc: bool, lessons: str | None, out: Path,
    **flags: Any,
) -> None:  # fmt: skip
    """Write a run, a race or the lessons as HTML that plays offline."""
    from sipso.views.player.export import standalone
    from sipso.views.player.staging import Staging
    from sipso.views.projection import read_view

    if lessons is not None:
        if lanes or view or every_kc or any(value is not None for value in flags.values()):
            raise InputError(
                "--lessons takes its runs from the lessons, so give only --out with it"
            )
        return _export_lessons(lessons, out)
    settings = _settings(flags)
    Settings.read(settings.values(), on_page=True)
    if out.is_dir():
        raise InputError(f"--out must name a file, and {out} is a folder")
    seen = read_view(view or "1,2", settings.size)
    _write(out, standalone(Staging(settings, read_lanes(lanes) if lanes else (), seen), every_kc))


def _export_lessons(own: str, out: Path) -> None:
    from sipso.lessons.export import file_names, lesson_pages
    from sipso.lessons.reader import read_lessons
    from sipso.views.player.export import GENERATOR

    if own and not Path(own).is_dir():
        raise InputError(f"--lessons must name a folder; got {quoted(own)}")
    lessons, faults = read_lessons(own)
    paths = [out / name for name in file_names(lessons)]
    for path in filter(Path.exists, paths):
        if GENERATOR.encode() not in path.read_bytes()[:500]:
            raise InputError(
                f"{path} is not one of our pages, and would be lost; give another --out"
            )
    for text in [*(f"Left out: {fault}." for fault in faults), *(one.doubt for one in lessons)]:
        if text:
            _note(text)
    _warn_of_compiling()
    for path, page in zip(paths, lesson_pages(lessons)):
        _write(path, page)


def _write(path: Path, page: str) -> None:
    from sipso.studies.store import write_whole

    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, [page.encode()])
    click.echo(f"Wrote {path} ({path.stat().st_size / 1e6:.1f} MB).")


@contextmanager
def _working(workers: int | None, scheduler: str | None) -> Iterator[tuple[Any, Any]]:
    """Who makes the runs, and a maker of progress bars."""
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
            _warn_of_compiling()
            yield partial(on_threads, workers=workers or cores()), bar
        else:
            from sipso.studies.cluster import connect, on_cluster

            with connect(scheduler) as client:
                yield partial(on_cluster, client=client), bar
    except (KeyboardInterrupt, OSError) as error:
        bars.stop()
        reason = getattr(error, "strerror", None) or str(error) or "Interrupted"
        _note(f"{reason}. Finished runs are kept, and the same command resumes.")
        sys.exit(1 if isinstance(error, OSError) else 130)
    finally:
        if bars.live.is_started:
            bars.stop()


@main.command()
@click.option("--functions", help="Like f1,f5 or sphere,ackley.  [default: f1]")
@click.option("--algorithms", default="sipso", show_default=True, help="Like sipso,gpso.")
@click.option("--kc", default="5", show_default=True, help="For sipso, like 1-14 or 3,5,adaptive.")
@click.option("--runs", default="20", show_default=True, help="Seeds, counting up from --seed.")
@_settings_flags("function", "algorithm", "kc", "switch")
@_workers_flags
def study(
    functions: str | None, algorithms: str, kc: str, runs: str, out: Path,
    workers: int | None, scheduler: str | None, **flags: Any,
) -> None:  # fmt: skip
    """Make many runs into a folder. Run it again to resume."""
    import pandas as pd

    from sipso.studies.store import run_study
    from sipso.views.findings import too_easy

    shared = _given(flags)
    names = words(functions) if functions is not None else [] if "formula" in shared else ["f1"]
    names += [TYPED] * ("formula" in shared)
    plan = Study.plan(shared, names, contenders(words(algorithms), read_thresholds(kc)), runs)
    with _working(workers, scheduler) as (execute, bar):
        made = run_study(plan, out, execute, bar("runs", len(plan)))
    for warning in too_easy(pd.read_csv(out / "runs.csv", usecols=["function", "steps_to_goal"])):
        _note(warning)
    click.echo(f"{out / 'runs.csv'} holds {len(plan):,} runs, {made:,} of them new.")


@main.command()
@click.option("--runs", default=RUNS, show_default=True, help="Fewer give a quick look.")
@click.option("--iterations", default=ITERATIONS, show_default=True, type=click.IntRange(10))
@_workers_flags
def paper(
    runs: int, iterations: int, out: Path, workers: int | None, scheduler: str | None
) -> None:
    """Recompute the paper: its runs, its tables and an HTML report."""
    from sipso.studies.paper.results import compute
    from sipso.views.report import write_report

    with _working(workers, scheduler) as (execute, bar):
        results = compute(out, runs, iterations, execute, workers or cores(), bar)
    click.echo(f"Wrote {write_report(results, out)}.")
