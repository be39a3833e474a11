"""The command `sipso run`."""

import json
from typing import Any

import click

from sipso.cli.flags import (
    note,
    read_settings,
    report_unused_rules,
    settings_flags,
)
from sipso.runs.labels import full_label
from sipso.runs.report import ending
from sipso.runs.settings import Settings

_TOO_EASY = "too easy: the start already meets it. Set a harder one with --goal"


@click.command()
@settings_flags()
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def run(as_json: bool, **flags: Any) -> None:
    """Make one run, and print how it ended."""
    settings = read_settings(flags)
    result, warning = ending(settings)
    if warning:
        note(warning)
    if as_json and result["steps_to_goal"] == 0:
        note(f"The goal is {_TOO_EASY}.")
    click.echo(json.dumps(result) if as_json else _summary(settings, result))
    report_unused_rules(flags, settings)


def _summary(settings: Settings, result: dict[str, Any]) -> str:
    def shown(value: float | None) -> str:
        return "none that is finite" if value is None else f"{value:.6g}"

    position, steps = result["best_position"], result["steps_to_goal"]
    reached = "not reached" if steps is None else f"reached at iteration {steps:,}"
    if steps == 0:
        reached = _TOO_EASY
    unit = settings.entry.unit if settings.entry else ""
    lines = {
        "swarm": ", ".join(
            f"{result[key]:,} {noun}{'s' * (result[key] != 1)}"
            for key, noun in (("particles", "particle"), ("edges", "link"), ("hubs", "hub"))
        ),
        "spent": "{iterations:,} iterations, {evaluations:,} evaluations".format(**result),
        "best value": f"{shown(result['best_value'])} {unit}".strip(),
        "best position": ", ".join(map(shown, position[:6])) + ", ..." * (len(position) > 6),
        "goal": "none" if settings.target is None else f"{settings.target:g}, {reached}",
        "mean fitness": shown(result["mean_fitness"]),
        "diversity": shown(result["diversity"]),
    }
    name = full_label(settings.label, settings)
    title = f"{name} on {settings.function_label}, {settings.size}-D, seed {settings.seed}"
    return "\n".join([title, *(f"  {name:<14} {text}" for name, text in lines.items())])
