"""The stack machine that runs typed rules, so that none has to be compiled.

Each instruction acts on a block of rows, which spreads the cost of looking it up. A row is a
particle or, within a sum, a particle and one of its informers.
"""

from typing import NamedTuple

from sipso.engine.flock import Flock
from sipso.engine.measures import MeasureBuffer
from sipso.engine.rules import fly, inertia_at
from sipso.engine.stepper import finish_iteration
from sipso.numerics import calculator as calc
from sipso.numerics.elementary import TINY
from sipso.numerics.jit import Floats, Index, Ints, inline, kernel, routine
from sipso.numerics.stream import MOVE, branch, draw_pair, iteration_key, normal_each
from sipso.numerics.vectors import (
    VECTOR_SIZE,
    Vector,
    clip,
    fill,
    floor,
    load,
    magnitude,
    root,
    rounded,
    store,
    total,
    where,
)
from sipso.problems.formula import machine as f
from sipso.problems.landscape import Landscape

# An instruction is a row (code, level of the stack, argument). The codes of arithmetic are the
# formulas', and these, which put a value on the stack, lie below them.
NUMBER, W, C1, C2, ITERATION, ITERATIONS, T, K, X, V, P, L, G, Q, RECALL = range(-19, -4)
UNIFORM, NORMAL, EACH_UNIFORM, EACH_NORMAL = range(-4, 0)  # the argument is the stream's term
# A part is a row (what its value is, its first instruction, the end, the level that keeps a sum).
SUM, MEAN, STEP, PLACE = range(4)
NANS, WALL_HITS, MOVES, FIRST_NAN = range(4)


class Machine(NamedTuple):
    program: Floats
    parts: Ints
    hubs_from: int  # the first part of the hubs' rule. With none, the number of parts.
    stack: Floats  # a block of rows at each level
    block: Ints  # the particles that move together
    places: Ints  # each row's place in the block
    ranks: Ints  # which of its particle's informers a row is for
    latest: Ints  # NANS and WALL_HITS in the move that was worked out last
    tally: Ints  # of all moves made


@routine
def _function(code: int, a: Vector, b: Vector) -> Vector:
    if code == f.POWER:
        return calc.power(a, b)
    if code == f.MODULO:
        return a - b * floor(a / b)
    if code == f.LESSER:
        return calc.lesser(a, b)
    if code == f.GREATER:
        return calc.greater(a, b)
    if code == f.ATAN2:
        return calc.angle(a, b)
    if code == f.SQRT:
        return root(a)
    if code == f.EXP:
        return calc.exponential(a)
    if code == f.LN:
        return calc.logarithm(a)
    if code <= f.LOG2:
        return calc.logarithm_over(a, calc.LN2 if code == f.LOG2 else calc.LN10)
    if code <= f.CEIL:
        return floor(a) if code == f.FLOOR else -1.0 * floor(-1.0 * a)
    if code <= f.SIGN:
        return rounded(a) if code == f.ROUND else calc.sign(a)
    if code <= f.TAN:
        value = calc.sine(a, 0.5 if code == f.COS else 0.0)
        return value / calc.sine(a, 0.5) if code == f.TAN else value
    if code == f.ATAN:
        return calc.angle(a, fill(1.0))
    if code <= f.ACOS:
        other = root((1.0 - a) * (1.0 + a))
        return calc.angle(a, other) if code == f.ASIN else calc.angle(other, a)
    odd, even = calc.hyperbolic(clip(a, -40.0, 40.0) if code == f.TANH else a)
    return odd / even if code == f.TANH else odd if code == f.SINH else even


@inline
def _calculate(code: int, a: Floats, b: Floats, end: int) -> None:
    """a ← a ∘ b, or a function of a."""
    if code == f.ADD:
        for at in range(0, end, VECTOR_SIZE):
            store(a, at, load(a, at) + load(b, at))
    elif code == f.SUBTRACT:
        for at in range(0, end, VECTOR_SIZE):
            store(a, at, load(a, at) - load(b, at))
    elif code == f.MULTIPLY or code == f.SQUARE:
        factor = b if code == f.MULTIPLY else a
        for at in range(0, end, VECTOR_SIZE):
            store(a, at, load(a, at) * load(factor, at))
    elif code == f.DIVIDE:
        for at in range(0, end, VECTOR_SIZE):
            store(a, at, load(a, at) / load(b, at))
    elif code == f.NEGATE or code == f.ABS:
        for at in range(0, end, VECTOR_SIZE):
            store(a, at, magnitude(load(a, at)) if code == f.ABS else -1.0 * load(a, at))
    else:
        for at in range(0, end, VECTOR_SIZE):
            store(a, at, _function(code, load(a, at), load(b, at)))


@inline
def _setting(flock: Flock, code: int, number: float) -> float:
    status = flock.status[0]
    if code == W:
        return inertia_at(status.iteration, status.iterations, status.inertia[0], status.inertia[1])
    if code == T:
        return inertia_at(status.iteration, status.iterations, 0.0, 1.0)
    if code >= ITERATION:
        return float(status.iteration if code == ITERATION else status.iterations)
    return status.c1 if code == C1 else status.c2 if code == C2 else number


@inline
def _look_up(flock: Flock, m: Machine, code: int, level: int, out: Floats, count: int) -> None:
    width = flock.x.shape[1]
    table = flock.x if code == X else flock.v if code == V else flock.p
    for row in range(count):
        place = Index(m.places[row])
        i, source, start = m.block[place], flock.best, 0
        if code == K:
            for d in range(0, width, VECTOR_SIZE):
                store(out, row * width + d, fill(flock.degree[i]))
            continue
        if code == L:
            i = flock.choice[Index(i)]
        elif code == Q:
            i = flock.informers[Index(flock.first[Index(i)] + m.ranks[row])]
        if code == RECALL:
            source, start = m.stack[level], m.places[row] * width
        elif code != G:
            source = table[Index(i)]
        for d in range(0, width, VECTOR_SIZE):
            store(out, row * width + d, load(source, start + d))


@inline
def _draw(flock: Flock, m: Machine, code: int, first: int, out: Floats, count: int) -> None:
    status, width = flock.status[0], flock.x.shape[1]
    keys = iteration_key(status.seed, MOVE, status.iteration + 1)
    stride = 1 if code == EACH_UNIFORM else 2 if code == EACH_NORMAL else 0
    normal = code == NORMAL or stride == 2
    for row in range(count):
        key, term = branch(keys, m.block[Index(m.places[row])]), first + stride * m.ranks[row]
        if normal:
            for d in range(0, width, VECTOR_SIZE):
                store(out, row * width + d, normal_each(key, term, d))
        else:
            for d in range(0, width, VECTOR_SIZE):
                even, odd = draw_pair(key, term, d)
                store(out, row * width + d, odd if term & 1 else even)


@routine
def _execute(flock: Flock, m: Machine, part: int, count: int) -> None:
    """Run a part on `count` rows, and leave its value at the bottom of the stack."""
    end = count * flock.x.shape[1]
    for at in range(m.parts[part, 1], m.parts[part, 2]):
        code, level, argument = int(m.program[at, 0]), int(m.program[at, 1]), m.program[at, 2]
        out = m.stack[level]
        if code <= T:
            value = fill(_setting(flock, code, argument))
            for d in range(0, end, VECTOR_SIZE):
                store(out, d, value)
        elif code <= RECALL:
            _look_up(flock, m, code, int(argument), out, count)
        elif code <= EACH_NORMAL:
            _draw(flock, m, code, int(argument), out, count)
        else:
            _calculate(code, out, m.stack[level + 1], end)


@inline
def _informers(flock: Flock, i: int) -> int:
    return flock.first[i + 1] - flock.first[i]


@inline
def _add_up(flock: Flock, m: Machine, part: int, size: int) -> None:
    """Compute a sum or a mean over each particle's informers, in their order."""
    width, terms, kept = flock.x.shape[1], m.stack[0], m.stack[m.parts[part, 3]]
    for d in range(0, size * width, VECTOR_SIZE):
        store(kept, d, fill(0.0))
    place = rank = 0
    while place < size:
        count = 0
        while place < size and count < len(m.block):
            m.places[count], m.ranks[count] = place, rank
            count, rank = count + 1, rank + 1
            if rank == _informers(flock, m.block[place]):
                place, rank = place + 1, 0
        _execute(flock, m, part, count)
        for row in range(count):
            start = m.places[row] * width
            for d in range(0, width, VECTOR_SIZE):
                store(kept, start + d, load(kept, start + d) + load(terms, row * width + d))
    if m.parts[part, 0] == MEAN:
        for place in range(size):
            informers = float(_informers(flock, m.block[place]))
            for d in range(place * width, (place + 1) * width, VECTOR_SIZE):
                store(kept, d, load(kept, d) / informers)


@inline
def _land(flock: Flock, m: Machine, kind: int, size: int, to_x: Floats, to_v: Floats) -> None:
    """Move a block of particles by the rule's values. A coordinate whose value is NaN stays where
    it is, at rest. An infinite one meets a wall."""
    width, values = flock.x.shape[1], m.stack[0]
    nans = hits = fill(0.0)
    for place in range(size):
        i = m.block[place]
        for d in range(0, width, VECTOR_SIZE):
            low, high, old = load(flock.low, d), load(flock.high, d), load(flock.x[i], d)
            value = where(
                high > low, load(values, place * width + d), low if kind == PLACE else fill(0.0)
            )
            valid = calc.is_number(value)
            step = where(valid, value - old if kind == PLACE else value, 0.0)
            fly(flock, i, d, old, step, to_x, to_v)
            x, v = load(to_x[i], d), load(to_v[i], d)
            x = where(calc.is_number(x), x, clip(old + step, low, high))  # ∞ cannot bounce
            if kind == PLACE:  # the very place, which old + step may miss by a rounding
                x = where(v != step, x, where(valid, clip(value, low, high), x))
            store(to_x[i], d, x)
            nans += where(valid, 0.0, 1.0)
            hits += where((v != 0.0) | (magnitude(step) < TINY), 0.0, 1.0)
    m.latest[NANS] += int(total(nans))
    m.latest[WALL_HITS] += int(total(hits))


@routine
def _move_all(flock: Flock, m: Machine, to_x: Floats, to_v: Floats) -> None:
    """Move every particle, using the present bests. It writes in place or into spare rows."""
    kc, count, alone = flock.status[0].kc, len(flock.x), m.hubs_from == len(m.parts)
    m.latest[NANS] = m.latest[WALL_HITS] = 0
    for hubs in range(1 if alone else 2):
        first, end = (m.hubs_from, len(m.parts)) if hubs else (0, m.hubs_from)
        i = 0
        while i < count:
            size = 0
            while i < count and size < len(m.block):
                m.block[size] = i
                size += alone or (flock.effective_degree[i] > kc) == hubs
                i += 1
            for part in range(first, end - 1):
                _add_up(flock, m, part, size)
            for place in range(size):
                m.places[place] = place
            _execute(flock, m, end - 1, size)
            _land(flock, m, m.parts[end - 1, 0], size, to_x, to_v)


@inline
def count_move(tally: Ints, latest: Ints, iteration: int) -> None:
    """Add to the tally the move from this iteration to the next."""
    if latest[NANS] and not tally[NANS]:
        tally[FIRST_NAN] = iteration + 1
    tally[NANS] += latest[NANS]
    tally[WALL_HITS] += latest[WALL_HITS]
    tally[MOVES] += 1


@kernel
def move(flock: Flock, m: Machine, to_x: Floats, to_v: Floats) -> None:
    _move_all(flock, m, to_x, to_v)


@kernel
def loop(flock: Flock, m: Machine, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
    for _ in range(steps):
        _move_all(flock, m, flock.x, flock.v)
        count_move(m.tally, m.latest, flock.status[0].iteration)
        finish_iteration(flock, land, buffer)
