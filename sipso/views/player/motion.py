"""The player's Motion panel: its controls, the stability map, and the runs that shade it."""

from typing import Any

import numpy as np

from sipso.engine.tuning import TUNING
from sipso.networks.network import Network
from sipso.numerics.jit import Ints
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.sweep import grid
from sipso.views.axes import Axis
from sipso.views.player.other_runs import Runner
from sipso.views.stability import most_pull, non_hub_terms

MOTION = tuple(name for name, option in TUNING.items() if option.live)
_SLIDERS = {name: o.live.slider for name, o in TUNING.items() if o.live and o.live.slider}
_INERTIA, _PULL = _SLIDERS["inertia"], (0, 8)  # the map's sides
_CELLS = 16  # along each side of the shading
_SHADING_SECONDS = 4  # for all its runs
# A hub feels only c1 + c2, so the last two need a swarm without hubs to deserve their names.
_PRESETS: tuple[tuple[str, str, dict[str, str], bool], ...] = (
    ("The paper's", "Back to the paper's motion", {}, False),
    ("Falling inertia", "From 0.9 to 0.4 over the run", {"inertia": "0.9:0.4"}, False),
    ("No memory", "c1 = 0 and no hubs: only the leader pulls", {"c1": "0"}, True),
    ("No neighbours", "c2 = 0 and no hubs: only its own best pulls", {"c2": "0"}, True),
)


def changed_motion(settings: Settings) -> dict[str, str]:
    """The settings that are not the paper's."""
    return {name: word for name, word in settings.as_text().items() if name in MOTION}


def motion_controls(settings: Settings) -> dict[str, Any] | None:
    """For motion.js."""
    if not settings.applies("walls"):
        return None
    controls = [
        {
            "name": option.name,
            "label": option.label,
            "help": option.help,
            "usual": option.write(option.default),
            "range": _SLIDERS.get(option.name),
            "choices": option.choices,
        }
        for option in map(OPTIONS.__getitem__, filter(settings.applies, MOTION))
        if option.choices or option.name in _SLIDERS
    ]
    fitting = (
        _PRESETS if settings.method.has_theory else _PRESETS[: 1 + settings.applies("inertia")]
    )
    presets = [dict(zip(("label", "help", "words", "hubless"), preset)) for preset in fitting]
    return {"controls": controls, "presets": presets}


def stability_map(
    settings: Settings, network: Network, effective_degree: Ints
) -> dict[str, Any] | None:
    """For stability.js. The hub is the largest that is fully informed, or the first to be.

    A rule that the theory does not cover gets the panel's sliders, and no `edges`.
    """
    if not settings.applies("walls"):
        return None
    run = {name: OPTIONS[name].write(getattr(settings, name)) for name in ("inertia", "c1", "c2")}
    if not settings.method.has_theory:
        return {"edges": None, "run": run}
    kc = settings.kc if settings.applies("kc") and isinstance(settings.kc, int) else -1
    degree = int(network.degrees[effective_degree >= min(kc + 1, effective_degree.max())].max())
    inertia = np.linspace(_INERTIA[0], 1, 71)
    terms = non_hub_terms(settings.c1, settings.c2), max(1, degree + settings.include_self)
    return {
        "sides": (_INERTIA, _PULL),
        "inertia": inertia.astype(np.float32),
        "edges": [most_pull(inertia, count).astype(np.float32) for count in terms],
        "degree": degree,
        "run": run,
    }


def shading(settings: Settings, run: Runner) -> dict[str, Any]:
    """Where this seed ends in each cell of the map, with c1 and c2 in their present proportion."""
    cells = int(np.clip((_SHADING_SECONDS / settings.cost) ** 0.5, 6, _CELLS))
    total = settings.c1 + settings.c2
    share = settings.c1 / total if total else 0.5
    middles = (np.arange(cells) + 0.5) / cells
    inertias, pulls = ((low + (high - low) * middles).tolist() for low, high in (_INERTIA, _PULL))
    sides = (
        [{"c1": share * pull, "c2": (1 - share) * pull} for pull in pulls],
        [{"inertia": inertia} for inertia in inertias],
    )
    ends = np.array([run(cell).best_value for cell in grid(settings, *sides)])
    axis, finite = Axis.fit(ends, settings.maximize), ends[np.isfinite(ends)]
    heights = (axis.heights(ends) - axis.low) / (axis.high - axis.low)
    extremes = np.array([finite.min(), finite.max()] if len(finite) else [np.nan] * 2)
    return {
        "cells": cells,
        "merit": (heights if settings.maximize else 1 - heights).astype(np.float32),
        "ends": extremes[:: settings.sign].copy(),  # the best, then the worst
    }
