"""How one run ended, as plain values."""

import math
from typing import Any

from sipso.engine.algorithms import AUTO
from sipso.engine.measures import BY_DEGREE, DIVERSITY, MEAN
from sipso.runs.guard import guarded
from sipso.runs.settings import Settings


@guarded
def ending(settings: Settings) -> tuple[dict[str, Any], str]:
    """Make a run. Return what `sipso run --json` prints, and a warning if it met NaN."""
    flight = settings.launch()
    settings.fly(flight, settings.iterations)
    warning = ""
    if (mishaps := flight.stepper.mishaps()) and mishaps.nans:
        warning = (
            f"{settings.nan_source() or 'The step'} was NaN in {mishaps.nans:,} of "
            f"{mishaps.moves:,} moves of a coordinate, first at iteration {mishaps.first_nan:,}. "
            "Those moves were not made."
        )
    measures, network, sign = flight.measure().tolist(), flight.network, settings.sign

    def finite(value: float) -> float | None:
        return value + 0 if math.isfinite(value) else None

    degrees = sorted(set(network.degrees.tolist()))
    return {
        "function": settings.function,
        "algorithm": settings.algorithm,
        "kc": settings.kc if settings.applies("kc") else None,
        **({"auto_kc": network.auto_kc} if settings.kc == AUTO else {}),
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
    }, warning
