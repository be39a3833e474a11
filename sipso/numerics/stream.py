"""The random stream: each draw is a hash of (seed, purpose, iteration, particle, term, dimension).

Nothing is consumed, so any draw can be looked up again, and changing kc changes no other draw.
Saved links and studies depend on every constant here.
"""

import math

import numpy as np

from sipso.numerics.elementary import log, versine
from sipso.numerics.jit import Floats, inline, kernel, routine
from sipso.numerics.vectors import Vector, from_bits, words_from

# The purposes. A new one goes at the end.
MOVE, START, NOISE, SHIFT, ROTATION, NETWORK, DEAL, CHOICE, WALL, STANDING = range(10)

Key = np.uint64
_GOLDEN, _ROOT3 = Key(0x9E3779B97F4A7C15), Key(0xBB67AE8584CAA73B)
_MIX1, _MIX2 = Key(0xBF58476D1CE4E5B9), Key(0x94D049BB133111EB)
_LOW_HALF, _ONE = Key(0xFFFFFFFF), Key(0x3FF0000000000000)


@inline
def _mix(z: Vector) -> Vector:
    """SplitMix64's finaliser (Steele, Lea and Flood, 2014), of a vector or of one word."""
    z = (z ^ (z >> Key(30))) * _MIX1
    z = (z ^ (z >> Key(27))) * _MIX2
    return z ^ (z >> Key(31))


@inline
def branch(key: Key, index: int) -> Key:
    """The key of the index-th stream under `key`."""
    return _mix(key + _GOLDEN * Key(index + 1))


@inline
def iteration_key(seed: Key, purpose: int, iteration: int) -> Key:
    """Branch this by the particle to get the key that draws take."""
    return branch(branch(_mix(seed), purpose), iteration)


@inline
def draw_pair(key: Key, term: int, d: int) -> tuple[Vector, Vector]:
    """U[0, 1) for an even term and the next, in dimensions d … d + 7: half a hash each."""
    word = _mix(key + _ROOT3 * Key(term >> 1) + _GOLDEN * words_from(d))
    high, low = word >> Key(32), word & _LOW_HALF
    # 32 bits at the top of a mantissa make a number in [1, 2).
    return from_bits(high << Key(20) | _ONE) - 1.0, from_bits(low << Key(20) | _ONE) - 1.0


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
