"""The flags for a run's settings, which come from the one table of options."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from glob import glob
from pathlib import Path
from textwrap import indent
from typing import Any

import click

from sipso.engine.algorithms import network_for
from sipso.engine.python.algorithm import source_of
from sipso.engine.typed.algorithm import typed_rules
from sipso.engine.typed.checks import check_rule
from sipso.errors import InputError, quoted, suggestion
from sipso.loading.jobs import SECONDS
from sipso.networks.generators import NETWORK_NAMES
from sipso.problems.formula.parser import parse
from sipso.problems.formula.typeset import plain
from sipso.runs.algorithms import RULES_VARIABLE, SECONDS_VARIABLE, rule_files
from sipso.runs.functions import PROBLEMS_VARIABLE, loaded_functions, problem_files
from sipso.runs.guard import trial
from sipso.runs.options import OPTIONS, RULES, flag
from sipso.runs.settings import Settings

Command = Callable[..., Any]
WINDOWS = os.name == "nt"


def expanded(path: str, wildcards: bool = True) -> str:
    """A path with ~, variables and wildcards filled in, which Windows' shells leave to us."""
    if not WINDOWS or os.path.exists(path):
        return path
    path = os.path.expandvars(os.path.expanduser(path))
    found = sorted(glob(path, recursive=True)) if wildcards and not os.path.exists(path) else []
    if len(found) > 1:
        raise InputError(f"{quoted(path)} matches {len(found):,} files; give one")
    return found[0] if found else path


class UserPath(click.Path):
    """A path to expand. Wildcards work only if it must exist, so none picks a file to overwrite."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return super().convert(expanded(os.fspath(value), self.exists), param, ctx)
        except InputError as error:
            self.fail(str(error), param, ctx)


PATH = UserPath(path_type=Path)


def _export(variable: str, _: click.Context, __: click.Parameter, value: str | None) -> None:
    """Put a flag's value in the environment, where the dashboard's server reads it too."""
    if value:
        os.environ[variable] = value


def rules_flag(command: Command) -> Command:
    about = f"A Python file of functions to optimise. It is run too.  [or {PROBLEMS_VARIABLE}]"
    command = click.option(
        "--problems", type=UserPath(True, resolve_path=True),
        callback=partial(_export, PROBLEMS_VARIABLE), expose_value=False, help=about,
    )(command)  # fmt: skip
    about = f"The time that one run of such a file may take.  [default: {SECONDS}, more if long]"
    command = click.option(
        "--rule-seconds", metavar="SECONDS", callback=partial(_export, SECONDS_VARIABLE),
        expose_value=False, help=about,
    )(command)  # fmt: skip
    about = (
        "A script or notebook of rules, or a folder or zip of them. It is run, in no sandbox.  "
        f"[or {RULES_VARIABLE}]"
    )
    return click.option(
        "--rules", type=UserPath(True, resolve_path=True),
        callback=partial(_export, RULES_VARIABLE), expose_value=False, help=about,
    )(command)  # fmt: skip


def report_rules() -> None:
    """Read the rule files, and name those that fail. Raise if that leaves no rule."""
    found = rule_files(afresh=True)
    _report_faults(found.faults, bool(found.algorithms))


def report_problems() -> None:
    """Read the files of functions likewise."""
    found = problem_files(afresh=True)
    _report_faults(found.faults, bool(found.objectives))


def _report_faults(faults: Sequence[InputError], any_left: bool) -> None:
    if faults and not any_left:
        raise InputError("\n".join(map(str, faults)))
    for fault in faults:
        note(f"Left out: {fault}")


def settings_flags(*left_out: str) -> Callable[[Command], Command]:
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
        return rules_flag(click.option("--columns", help=about)(command))

    return decorate


def note(text: str) -> None:
    click.echo(text, err=True)


def given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that were set, with a network file read."""
    report_problems()
    raw = {name: value for name, value in flags.items() if value is not None}
    source, columns = raw.get("network"), raw.pop("columns", None)
    if source is not None and source.lower().replace("_", "-") not in NETWORK_NAMES:
        from sipso.networks.files import read_network_path

        source = expanded(source)
        if not Path(source).exists():
            raise InputError(
                f"network must be a file, or one of {', '.join(NETWORK_NAMES)}; "
                f"got {quoted(source)}{suggestion(source, NETWORK_NAMES)}"
            )
        found = read_network_path(Path(source), columns)
        note("\n".join(found.notes))
        note("First links: " + "; ".join(map(" - ".join, found.first_links)))
        raw["network"] = found.network
    elif columns is not None:
        raise InputError("--columns picks from a network file, so give one with --network")
    if "formula" in raw:
        formula = parse(raw["formula"].strip())
        note("\n".join([f"Read as {plain(formula)}", *formula.notices]))
    return raw


def read_settings(flags: dict[str, Any], race: bool = False) -> Settings:
    report_rules()
    raw = given(flags)
    if loaded_functions() and not raw.keys() & {"function", "formula"}:
        raw["function"] = loaded_functions()[0]
    settings = Settings.read(raw)
    if "formula" in raw and not settings.is_typed:
        raise InputError("give --function or --formula, not both")
    network_for(settings.method, raw.get("network"), None, settings.seed)
    for contradiction in settings.contradictions(raw):
        raise InputError(contradiction)
    for name in raw.keys() - {"network", "particles", "dimensions", *RULES * race}:
        if not settings.applies(name):
            note(f"--{name.replace('_', '-')} does not apply to this run, and is ignored.")
    warn_of_compiling(settings)
    report_reading([settings])
    return settings


def report_unused_rules(flags: dict[str, Any], settings: Settings) -> None:
    """Say so if rules were loaded and none was chosen, or their author would take SIPSO's run."""
    names = list(rule_files().algorithms)
    if names and not flags["algorithm"] and not settings.method.source:
        others = f" The others are {quoted(', '.join(names[1:]))}." * (len(names) > 1)
        note(
            f"This run is {settings.method.label}'s, and not your rule's. To fly yours, add "
            f"--algorithm {names[0]}{others and '.'}{others}"
        )


def report_reading(runs: Iterable[Settings]) -> None:
    """Say how the typed rules of these runs were read, and what is amiss with any user's rule."""
    said: list[str] = []
    for run in runs:
        for title, rule in typed_rules(run.method).items():
            said.append(f"{title} read as {rule.plain}")
            if ranges := check_rule(rule, run.conditions()).ranges:
                said.append(f"{title} sets {'; '.join(ranges)}")
        said += run.notices()
        if source_of(run.method):
            said += _tried(run)
    for line in dict.fromkeys(said):
        note(line)


def _tried(run: Settings) -> list[str]:
    """What a rule from a file printed, and its notices. Its own run reports a failure."""
    entry, tried = rule_files().entries[run.algorithm], trial(run)
    printed = (entry.printed + tried.printed).rstrip()
    notices = [f"{run.algorithm}: {notice}" for notice in (*tried.notices, *entry.notices)]
    return [f"{run.algorithm} printed:\n{indent(printed, '  ')}"] * bool(printed) + notices


def warn_of_compiling(settings: Settings | None = None) -> None:
    if not (settings or Settings.read()).is_compiled:
        note("Compiling the engine for this computer. It happens once.")
