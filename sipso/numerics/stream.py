"""The random stream: each draw is a hash of (seed, purpose, iteration, particle, term, dimension).

Nothing is consumed, so any draw can be looked up again, and changing kc changes no other draw.
Saved links and studies depend on every constant here.
"""

import math

import numpy as np

from sipso.numerics.elementary import log, log_each, versine
from sipso.numerics.jit import Floats, inline, kernel, routine
from sipso.numerics.vectors import (
    VECTOR_SIZE,
    Vector,
    from_bits,
    load,
    root,
    store,
    to_bits,
    words_from,
)

# The purposes. A new one goes at the end.
MOVE, START, NOISE, SHIFT, ROTATION, NETWORK, DEAL, CHOICE, WALL, INFORMED = range(10)

Key = np.uint64
_GOLDEN, _ROOT3 = Key(0x9E3779B97F4A7C15), Key(0xBB67AE8584CAA73B)
_MIX1, _MIX2 = Key(0xBF58476D1CE4E5B9), Key(0x94D049BB133111EB)
_LOW_HALF = Key(0xFFFFFFFF)
_BASE, _BASE_BITS = 2.0**20, Key(0x4130000000000000)  # its last bit is worth 2⁻³²


@inline
def _stir(z: Vector, shift: int, factor: Key) -> Vector:
    return (z ^ (z >> Key(shift))) * factor


@inline
def _settle(z: Vector) -> Vector:
    return z ^ (z >> Key(31))


@inline
def _mix(z: Vector) -> Vector:
    """SplitMix64's finaliser (Steele, Lea and Flood, 2014), of a vector or of one word."""
    return _settle(_stir(_stir(z, 30, _MIX1), 27, _MIX2))


@inline
def branch(key: Key, index: int) -> Key:
    """The key of the index-th stream under `key`."""
    return _mix(key + _GOLDEN * Key(index + 1))


@inline
def iteration_key(seed: Key, purpose: int, iteration: int) -> Key:
    """Branch this by the particle to get the key that draws take."""
    return branch(branch(_mix(seed), purpose), iteration)


@inline
def _counters(key: Key, term: int, d: int) -> Vector:
    return (key + _ROOT3 * Key(term >> 1) + _GOLDEN * Key(d)) + _GOLDEN * words_from(0)


@inline
def _halves(word: Vector) -> tuple[Vector, Vector]:
    high, low = word >> Key(32), word & _LOW_HALF
    return from_bits(high | _BASE_BITS) - _BASE, from_bits(low | _BASE_BITS) - _BASE


@inline
def draw_pair(key: Key, term: int, d: int) -> tuple[Vector, Vector]:
    """U[0, 1) for an even term and the next, in dimensions d … d + 7: half a hash each."""
    return _halves(_mix(_counters(key, term, d)))


# Many `draw_pair`s at once, in three passes over spare memory. A processor overlaps the steps of
# short loops, but mostly waits on one long chain of them.


@inline
def start_row(hashes: Floats, at: int, key: Key, width: int) -> None:
    """From `at` on: the first pair of terms, in each vector of a row."""
    counters = _counters(key, 0, 0)
    for d in range(0, width, VECTOR_SIZE):
        store(hashes, at + d, from_bits(_stir(counters, 30, _MIX1)))
        counters += _GOLDEN * Key(VECTOR_SIZE)


@inline
def start_column(hashes: Floats, end: int, key: Key, d: int) -> None:
    """Up to `end`: one pair of terms after another, in the vector at d."""
    counters = _counters(key, 0, d)
    for at in range(0, end, VECTOR_SIZE):
        store(hashes, at, from_bits(_stir(counters, 30, _MIX1)))
        counters += _ROOT3


@inline
def stir_started(hashes: Floats, end: int) -> None:
    for at in range(0, end, VECTOR_SIZE):
        store(hashes, at, from_bits(_stir(to_bits(load(hashes, at)), 27, _MIX2)))


@inline
def stirred_pair(hashes: Floats, at: int) -> tuple[Vector, Vector]:
    return _halves(_settle(to_bits(load(hashes, at))))


@inline
def draw(key: Key, term: int, d: int) -> float:
    """One of the numbers of `draw_pair`."""
    word = _mix(key + _ROOT3 * Key(term >> 1) + _GOLDEN * Key(d))
    return float(word & _LOW_HALF if term & 1 else word >> Key(32)) / 2**32


@routine
def normal(key: Key, term: int, d: int) -> float:
    """N(0, 1) from this term and the next, by Box and Muller."""
    radius = math.sqrt(-2.0 * log(1.0 - draw(key, term, d)))
    return radius * (1.0 - versine(draw(key, term + 1, d)))


@inline
def normal_each(key: Key, term: int, d: int) -> Vector:
    """`normal` for an even term, in dimensions d … d + 7."""
    first, second = draw_pair(key, term, d)
    return root(-2.0 * log_each(1.0 - first)) * (1.0 - versine(second))


@kernel
def _fill(out: Floats, seed: Key, purpose: int, iteration: int, first: int) -> None:
    for particle in range(out.shape[0]):
        key = branch(iteration_key(seed, purpose, iteration), first + particle)
        for term in range(out.shape[1]):
            for d in range(out.shape[2]):
                out[particle, term, d] = draw(key, term, d)


def uniforms(
    seed: int, purpose: int, iteration: int, shape: tuple[int, int, int], first: int = 0
) -> Floats:
    """An iteration's draws, indexed [particle − first, term, dimension]."""
    out = np.empty(shape)
    _fill(out, Key(seed), purpose, iteration, first)
    return out
