"""The command `sipso run`."""

import json
import math
from typing import Any

import click

from sipso.cli.flags import (
    note,
    read_settings,
    settings_flags,
)
from sipso.engine.measures import BY_DEGREE, DIVERSITY, MEAN
from sipso.runs.settings import Settings

_TOO_EASY = "too easy: the start already meets it. Set a harder one with --goal"


@click.command()
@settings_flags()
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def run(as_json: bool, **flags: Any) -> None:
    """Make one run, and print how it ended."""
    settings = read_settings(flags)
    flight = settings.launch()
    settings.fly(flight, settings.iterations)
    if (mishaps := flight.stepper.mishaps()) and mishaps.nans:
        note(
            f"{settings.nan_source() or 'The step'} was NaN in {mishaps.nans:,} of "
            f"{mishaps.moves:,} moves of a coordinate, first at iteration {mishaps.first_nan:,}. "
            "Those moves were not made."
        )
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
        note(f"The goal is {_TOO_EASY}.")
    click.echo(json.dumps(result) if as_json else _summary(settings, result))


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
    title = (
        f"{settings.label} on {settings.function_label}, {settings.size}-D, seed {settings.seed}"
    )
    return "\n".join([title, *(f"  {name:<14} {text}" for name, text in lines.items())])
