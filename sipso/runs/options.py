"""Every setting of a run, declared once: its label, help, default, limits and spelling as text.

Those of how a swarm flies are declared in `engine/tuning.py`, and end the table.
"""

import math
import re
from typing import Any

from sipso.engine.algorithms import DEFAULT_KC, read_kc
from sipso.engine.option import NUMBER, Live, Option, flag, whole, write_flag
from sipso.engine.tuning import TUNING
from sipso.engine.typed.algorithm import RULES, rule_text
from sipso.errors import InputError, quoted, whole_number
from sipso.networks.generators import MAX_ATTACHMENTS, PAPER_ATTACHMENTS, PAPER_SIZE, network_name
from sipso.networks.network import MAX_NODES, MIN_NODES, Network
from sipso.problems.bounds import read_bounds
from sipso.problems.formula.parser import parse
from sipso.problems.pictures.route import BOX, MOST_ROCKS, RADII, ROCKS, WIDTH
from sipso.problems.problem import MAX_DIMENSIONS
from sipso.runs.algorithms import known_algorithm
from sipso.runs.functions import known_function
from sipso.runs.problem_files import TYPED

__all__ = [
    "MAX_SEED", "MAX_SWITCHES", "OPTIONS", "RULES", "TYPED", "UPLOADED", "Option", "flag", "whole",
]  # fmt: skip

UPLOADED = "file"  # the `network` of an address that could not carry it
MAX_SEED, MAX_SWITCHES = 2**32 - 1, 20


def _formula(_: str, raw: Any) -> str:
    parse(str(raw))
    return str(raw)


def _kc(name: str, raw: Any) -> int | str:
    return read_kc(whole(name, raw))


def _goal(name: str, raw: Any) -> float | None:
    text = "" if raw is None else str(raw).replace("−", "-").lower()
    if text and not (re.fullmatch(NUMBER, text) and math.isfinite(float(text))):
        raise InputError(f"{name} must be a number, like 0.01; got {quoted(raw)}")
    return float(text) if text else None


def _bounds(name: str, raw: Any) -> tuple[tuple[float, float], ...]:
    if isinstance(raw, str):
        text = re.sub(r"\.\.|\bto\b", ":", raw[:20_000].replace("−", "-").lower())
        words = [word for word in re.split(r"[\s,;:()\[\]]+", text) if word]
        ranges = text.count(":") or len(words) // 2
        if not words or len(words) != 2 * ranges or not all(re.fullmatch(NUMBER, w) for w in words):
            raise InputError(
                f"{name} must be low:high with decimal points, once or for each coordinate, "
                f"like -5:5 or -2:2,0:0.5; got {quoted(raw)}"
            )
        raw = list(zip(map(float, words[::2]), map(float, words[1::2])))
    low, high = read_bounds(raw)
    return tuple(zip(low.tolist(), high.tolist()))


def _rocks(name: str, raw: Any) -> tuple[tuple[float, ...], ...]:
    if isinstance(raw, str):
        listed = "" if raw.lower() == "none" else raw.replace("−", "-").lower()
        raw = [rock.split(":") for rock in listed.split(",") if rock.strip()]
    whole_number(f"the number of {name}", len(raw), 0, MOST_ROCKS)
    for rock in raw:
        if len(rock) != 3 or not all(re.fullmatch(NUMBER, str(part).strip()) for part in rock):
            raise InputError(
                f"{name} must be x:y:radius with decimal points, between commas, like "
                f"3:0.5:1,7:-1:0.8, or none; got {quoted(':'.join(map(str, rock)))}"
            )
        for what, part, (low, high) in zip(("x", "y", "radius"), rock, ((0, WIDTH), BOX, RADII)):
            if not low <= float(part) <= high:
                raise InputError(
                    f"a rock's {what} must be between {low:g} and {high:g}; got {float(part):g}"
                )
    return tuple(tuple(float(part) + 0.0 for part in rock) for rock in raw)


def _network(_: str, raw: Any) -> str | Network:
    if isinstance(raw, Network):
        return raw
    if raw == UPLOADED:
        raise InputError("network was an uploaded file, too large for a link: upload it again")
    return Network.from_text(raw) if re.match("[0-9]+:", str(raw)) else network_name(raw)


def _switch(name: str, raw: Any) -> tuple[tuple[int, int | str], ...]:
    pairs = [part.split(":") for part in raw.split(",") if part] if isinstance(raw, str) else raw
    if any(len(pair) != 2 for pair in pairs) or len(pairs) > MAX_SWITCHES:
        raise InputError(
            f"{name} must be up to {MAX_SWITCHES} of iteration:kc, like 300:8,600:2; "
            f"got {quoted(raw)}"
        )
    at = [whole_number(f"{name}'s iteration", whole(name, pair[0]), 0, 10**9) for pair in pairs]
    return tuple(sorted(dict(zip(at, (_kc(name, pair[1]) for pair in pairs))).items()))


def _short(value: float | None) -> str:
    return "" if value is None else repr(value).removesuffix(".0")


def _pairs(pairs: Any) -> str:
    return ",".join(":".join(str(v).removesuffix(".0") for v in pair) for pair in pairs)


# fmt: off
OPTIONS = {option.name: option for option in (
    Option("function", "Function", "What the swarm minimises. Only f1 to f8 are the paper's.",
           "rosenbrock", lambda _, raw: known_function(raw)),
    Option("formula", "Formula", "For example x^2 + y^2, or sum(x^2 - 10*cos(2*pi*x) + 10), or "
           "a function pasted from Python, MATLAB or R.",
           "(1-x)^2 + 100*(y-x^2)^2", _formula),
    Option("bounds", "Bounds", "Your function's box: -5:5, or a range a coordinate, as -2:2,0:10.",
           ((-5.0, 5.0),), _bounds, write=_pairs),
    Option("goal", "Goal",
           "A run succeeds if it gets this far. Built-in goals suit the built-in dimensions.",
           None, _goal, write=_short),
    Option("maximize", "Maximise", "Look for your function's highest value, not its lowest.",
           False, flag, write=write_flag),
    Option("rocks", "Rocks", "The route's, as x:y:radius between commas, or none.",
           ROCKS, _rocks, write=lambda rocks: _pairs(rocks) or "none", omit_default=True,
           live=Live(dragged=True)),
    Option("algorithm", "Algorithm",
           "SIPSO, a swarm that the paper sets beside it, a rival, or a rule of your own.",
           "sipso", lambda _, raw: known_algorithm(raw).name),
    Option("rule", "Rule", "How a particle moves, like v = w*v + c1*r1*(p - x) + c2*r2*(l - x).",
           "", rule_text, omit_default=True),
    Option("hub_rule", "For hubs (k > kc)",
           "A second rule, for the hubs. Without it, the first moves every particle.",
           "", rule_text, omit_default=True),
    Option("kc", "Hub threshold kc",
           "A particle with more than kc links is a hub, and learns from all its neighbours.",
           DEFAULT_KC, _kc, needs="has_kc", live=Live(dragged=True, quiet=True)),
    Option("switch", "Switches", "Changes of kc in mid-flight, as iteration:kc, like 300:8,600:2.",
           (), _switch, write=_pairs, needs="has_kc", live=Live()),
    Option("seed", "Seed", "Fixes the network, the start and every random draw.",
           1, whole, (0, MAX_SEED, MAX_SEED)),
    Option("network", "Network", "Who talks to whom.", "scale-free", _network,
           needs="takes_network", live=Live(quiet=True),
           write=lambda net: net.to_text() if isinstance(net, Network) else net),
    Option("attachments", "Attachments",
           "The links that each new node of the scale-free network brings. The paper has 2.",
           PAPER_ATTACHMENTS, whole, (1, MAX_ATTACHMENTS, MAX_ATTACHMENTS), needs="takes_network",
           omit_default=True),
    Option("particles", "Particles", "How many fly. The paper has 50.",
           PAPER_SIZE, whole, (MIN_NODES, 500, MAX_NODES), live=Live(quiet=True)),
    Option("dimensions", "Dimensions", "Coordinates of a point; by default the function's own.",
           None, whole, (2, 300, MAX_DIMENSIONS)),
    Option("iterations", "Iterations", "How long a run lasts. The paper has 5,000.",
           1000, whole, (1, 50_000, 100_000_000)),
    Option("shifted", "Shift the optimum", "Move it off the centre, to a place the seed picks.",
           False, flag, write=write_flag),
    Option("rotated", "Rotate the function", "Turn it, so that no coordinate can be solved alone.",
           False, flag, write=write_flag),
    *TUNING.values(),
)}
# fmt: on
