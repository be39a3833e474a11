"""Notices on what a typed rule does that its author can hardly have meant.

Each check changes the made-up states in one way, and sees how the step answers. So it does not
matter how the rule is spelled. A notice is one line with its remedy, and the rule still flies.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sipso.engine.tuning import INERTIA, PULL
from sipso.engine.typed.assembler import DRAWS
from sipso.engine.typed.coefficients import ranges, unchanging
from sipso.engine.typed.probe import COUNT, Conditions, Probe, made_up
from sipso.engine.typed.reader import Rule
from sipso.engine.typed.words import POINTS, SLIDERS
from sipso.numerics.jit import Floats
from sipso.problems.formula.tree import Node

_BESTS, _PLACES = POINTS[2:], ("x", *POINTS[2:])
_WEAKEST_PULL = 0.025  # of the way to a best point, in one step
_FEW = COUNT // 50  # states, that rounding may tip over a jump


class Report(NamedTuple):
    notices: tuple[str, ...]
    ranges: tuple[str, ...]  # like "w: 0.9 → 0.4", for each coefficient that the rule sets
    nan_source: str  # the name that is NaN first, if any was seen to be


@lru_cache(maxsize=256)
def check_rule(rule: Rule, run: Conditions) -> Report:
    """Try a rule under a run's conditions. The notices on its text come first."""
    with np.errstate(all="ignore"):
        probe = Probe(rule, made_up(run))
        nan_source, notices = _nan(probe, run)
        if np.isfinite(probe.step).mean() > 0.25:
            notices += _faults(rule, _with_working_sliders(run))
        return Report((*rule.notices, *notices), tuple(ranges(probe, run)), nan_source)


def _with_working_sliders(run: Conditions) -> Conditions:
    """The conditions with sliders near 0 reset: those are the user's experiment, not a fault."""
    c1, c2 = (c if c > 0.1 else PULL for c in (run.c1, run.c2))
    inertia = run.inertia[0] if abs(run.inertia[0]) > 0.1 else INERTIA
    return run._replace(inertia=(inertia, inertia), c1=c1, c2=c2)


def _faults(rule: Rule, run: Conditions) -> list[str]:
    probe = Probe(rule, made_up(run))
    zeros = list(_zero_terms(probe))[:1]
    # A zero term explains a missing pull, and a pull to the origin explains a drift.
    pulls = list(_pulls(probe, run, bool(zeros)))
    frame = list(_origin(probe, run)) or list(_drift(probe, run))
    return [*zeros, *pulls, *frame, *unchanging(probe, run)]


def _nan(probe: Probe, run: Conditions) -> tuple[str, list[str]]:
    """The first name that is NaN, and a notice on it."""
    rule, failed = probe.rule, np.isnan(probe.step)
    for name, node in rule.nodes if failed.any() else ():
        arises = np.isnan(probe.value(node)) & failed
        for argument in node.args:
            arises = arises & ~np.isnan(probe.value(argument)).any(axis=1, keepdims=True)
        if not node.args or not arises.any():
            continue
        reads = rule.made_of(node)
        values = dict(zip(SLIDERS, (run.inertia[0], run.c1, run.c2)))
        sliders = " and ".join(f"{n} = {value:.3g}" for n, value in values.items() if n in reads)
        cause, remedy = {
            "/": ("is 0/0", "Add a tiny number, like 1e-12, to the divisor"),
            "%": ("divides by 0", "Add a tiny number, like 1e-12, to the divisor"),
            "sqrt": ("is the root of a negative number", "Put abs(…) under the root"),
            "^": ("is a negative number to a fractional power", "Put abs(…) around the base"),
            **dict.fromkeys(("ln", "log2", "log10"), ("needs a positive number", "Use abs(…)")),
        }.get(node.op, ("has no value", "Keep what is in it within range, with clip(…)"))
        if sliders and not reads & {*POINTS, *DRAWS}:
            cause, remedy = f"{cause}, with {sliders}", "Set other values in the rule's first line"
        effect = ", so nothing moves" if failed.all() else " in some steps, which are not made"
        return name, [f"{name} is NaN (not a number){effect}: {rule.term(node)} {cause}. {remedy}."]
    return "", []


def _zero_terms(probe: Probe) -> Iterator[str]:
    rule = probe.rule

    def is_zero(node: Node) -> bool:
        sizes = [abs(probe.value(part)) for part in node.args if node.op in ("+", "-")]
        return bool((abs(probe.value(node)) <= 1e-14 * np.nan_to_num(sum(sizes), posinf=0)).all())

    def source(node: Node) -> Node:
        if node.op == "line":
            return source(rule.lines[int(node.value)].tree)
        inner = next(filter(is_zero, node.args), None) if node.op in ("*", "/", "mean") else None
        return source(inner) if inner else node

    for _, node in rule.nodes:
        if not (node.args and is_zero(node)):
            continue
        first = source(node)
        # It may be nonzero at a moment, or after two rare draws, that no test state has.
        if first.op == "*" or rule.made_of(first) & {"t", "iteration", "k"}:
            continue
        remedy = "Mend it, or leave it out"
        if first.op == "-" and first.args[0] == first.args[1] and first.args[0].op == "p":
            remedy = "p and pbest both mean the particle's own best; its position is x"
        yield f"{rule.term(node)} is always 0. {remedy}."


def _pulls(probe: Probe, run: Conditions, explained: bool) -> Iterator[str]:
    """Yield a notice if the pulls are missing, weak or reversed. To measure them, move one point at
    a time, by about the size of the swarm."""
    rule, states = probe.rule, probe.states
    nudge = np.maximum(abs(states["g"] - states["x"]), 1e-7 * run.width)

    def gains(*names: str) -> Floats:
        moved = probe.changed({name: states[name] + nudge for name in names}).step
        return probe.compare(moved, probe.step) * np.nan_to_num(abs(moved - probe.step) / nudge)

    bests = [name for name in _BESTS if name in rule.reads]
    if not bests:
        yield "Nothing pulls the particle: the rule uses no best point. Add a pull, like (g - x)."
    elif rule.lines[rule.result].name == "v" and not gains("x").any():
        yield "The rule never looks at the particle's position, x. Write each pull like (g - x)."
    else:
        most = {name: abs(gains(name)).max() for name in bests}
        weak = [n for n in bests if most[n] < _WEAKEST_PULL and (most[n] or not explained)]
        if weak:
            share = max(most[name] for name in weak)
            pulls = "The pulls are" if len(weak) > 1 else f"The pull to {weak[0]} is"
            yield (
                f"{pulls} next to nothing: at most {100 * share:.2g}% of the way in a step. A pull "
                "is usually about 1.5*rand(), and rand() lies between 0 and 1."
            )
        elif (together := gains(*bests)).max() <= 0 and together.min() < 0:
            yield "The best points push the particle away. Write (g - x), not (x - g)."


def _origin(probe: Probe, run: Conditions) -> Iterator[str]:
    """Yield a notice if the rule depends on the origin: its step should stay the same when every
    point is shifted alike, to the other half of the box."""
    rule, states = probe.rule, probe.states
    shift = np.where(states["x"] < sum(run.box) / 2, 0.37, -0.37) * run.width
    moved = probe.changed({name: states[name] + shift for name in _PLACES})
    changed = moved.compare(moved.step, probe.step) * probe.compare(moved.step, probe.step) != 0
    for one in (probe, moved):  # a rule may restate the walls
        landing = one.states["x"] + one.step
        changed &= (abs(landing - np.array(run.box)) > 1e-9 * run.width).all(axis=1, keepdims=True)
    if changed.sum() <= _FEW:
        return
    line = rule.lines[rule.result]
    culprits = [
        term
        for term in _terms(line.tree)
        if np.count_nonzero(probe.compare(moved.value(term), probe.value(term))) > _FEW
    ]
    where, remedy = "", "Write each pull as a difference, like (g - x)"
    if line.name == "x" and not culprits and rule.reads & set(POINTS):
        remedy = "It gives a step, and not a place: set v, or write x = x + …"
    elif line.name == "x":
        remedy = "Start from a point and add differences, as in x = g + r1*(p - x)"
    elif len(culprits) == 1 < len(_terms(line.tree)):
        where = f", through {rule.term(culprits[0])}"
    yield (
        f"The rule depends on where the origin is{where}, so it may do well only when the optimum "
        f"lies there. {remedy}."
    )


def _terms(node: Node) -> list[Node]:
    return (
        [term for part in node.args for term in _terms(part)] if node.op in ("+", "-") else [node]
    )


def _drift(probe: Probe, run: Conditions) -> Iterator[str]:
    """Yield a notice if the steps drift one way. With every point mirrored, the step should be
    mirrored too, or differ to either side by chance."""
    states = probe.states
    mirrored = {name: 2 * states["x"] - states[name] for name in _BESTS} | {"v": -states["v"]}
    sides = probe.compare(probe.step, -probe.changed(mirrored).step)
    landing = states["x"] + probe.step
    sides = sides[(sides != 0) & (abs(landing - sum(run.box) / 2) < 0.25 * run.width)]
    if len(sides) > 2 * _FEW and abs(sides.mean()) > 0.9:
        yield (
            f"The steps drift towards {'higher' if sides.mean() > 0 else 'lower'} coordinates: "
            "some term has only one sign, as abs(…) and rand() do. Multiply it by "
            "sign(rand() - 0.5), or use randn()."
        )
