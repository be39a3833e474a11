"""cos, exp and log from +, −, × and ÷ alone, because the last bit of libm's differs by platform."""

import math

import numpy as np

from sipso.numerics.jit import inline, routine
from sipso.numerics.vectors import Vector, from_bits, magnitude, to_bits, where

TINY = float(np.finfo(np.float64).tiny)  # below this lie the subnormal numbers, which are slow
_ROOT_TINY = math.sqrt(TINY)
_ROUNDER = 1.5 * 2**52  # adding and subtracting this rounds to the nearest whole number
_ROOT_HALF = 0x3FE6A09E667F3BCD  # the bits of √½
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # k × high is exact

# Taylor series, shortened by Chebyshev economisation; the lowest power comes first.
# fmt: off
_SINE = (  # sin(πr) / r in r², for |r| ≤ ½
    3.141592653589793, -5.167712780049786, 2.550164039861884, -0.5992645288256148,
    0.08214587882077493, -0.007370364352718201, 0.0004659870919775173, -2.1133714397960184e-05,
)
_EXP = (  # eʳ, for |r| ≤ ½ ln 2
    1.0, 1.0, 0.5000000000000019, 0.16666666666666702,
    0.041666666666486316, 0.00833333333330929, 0.0013888888952788027, 0.00019841269909723295,
    2.480148497675849e-05, 2.755722449096152e-06, 2.763282636688914e-07, 2.5115024932567566e-08,
)
_ATANH = (  # atanh(s) / s in s², for |s| ≤ 0.172
    1.0, 0.3333333333333383, 0.19999999999645207, 0.14285714381638953,
    0.11111098390453225, 0.09091823207002378, 0.07656069851116819, 0.0740685858736141,
)
# fmt: on


@inline
def polynomial(c: tuple[float, ...], x: Vector) -> Vector:
    """Four terms at a time (Estrin), which a processor overlaps; Horner's steps must queue."""
    x2, k = x * x, len(c) - 4
    value = (c[k] + c[k + 1] * x) + (c[k + 2] + c[k + 3] * x) * x2
    for k in range(len(c) - 8, -1, -4):
        value = (c[k] + c[k + 1] * x) + (c[k + 2] + c[k + 3] * x) * x2 + value * (x2 * x2)
    return value


@inline
def square(x: Vector) -> Vector:
    """x², or 0 where that would be subnormal."""
    x = where(magnitude(x) < _ROOT_TINY, 0.0, x)
    return x * x


@inline
def nearest_whole(x: Vector) -> Vector:
    return (x + _ROUNDER) - _ROUNDER


@inline
def sine_of_pi_times(r: Vector) -> Vector:
    """For |r| ≤ ½."""
    return r * polynomial(_SINE, r * r)


@inline
def versine(turns: Vector) -> Vector:
    """1 − cos(2π turns), as 2 sin²(π turns); of a vector or of one number."""
    sine = sine_of_pi_times(turns - nearest_whole(turns))
    return 2.0 * sine * sine


@inline
def _exp_rest(x: Vector, k: Vector) -> Vector:
    """eˣ / 2ᵏ."""
    return polynomial(_EXP, (x - k * _LN2_HIGH) - k * _LN2_LOW)


@inline
def exp(x: float) -> float:
    """eˣ for x ≤ 700, and 0 below −700."""
    if x < -700.0:
        return 0.0
    k = nearest_whole(x * (1 / _LN2_HIGH))
    return _exp_rest(x, k) * np.int64((int(k) + 1023) << 52).view(np.float64)


@inline
def exp_each(x: Vector) -> Vector:
    """`exp` of a vector, with the same bits."""
    k = nearest_whole(x * (1 / _LN2_HIGH))
    two_to_k = from_bits(to_bits(k + (_ROUNDER + 1023.0)) << np.uint64(52))
    return where(x < -700.0, 0.0, _exp_rest(x, k) * two_to_k)


@inline
def _log_of_parts(m: Vector, k: Vector) -> Vector:
    """ln(m 2ᵏ), for m between √½ and √2."""
    s = (m - 1.0) / (m + 1.0)
    return k * _LN2_HIGH + (2.0 * s * polynomial(_ATANH, s * s) + k * _LN2_LOW)


@routine
def log(x: float) -> float:
    """ln x for a positive, normal x."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _ROOT_HALF) >> 52
    return _log_of_parts(np.int64(bits - (k << 52)).view(np.float64), k)


@inline
def log_each(x: Vector) -> Vector:
    """`log` of a vector, with the same bits."""
    bits = to_bits(x) + np.uint64((1023 << 52) - _ROOT_HALF)
    m = from_bits((bits & np.uint64((1 << 52) - 1)) + np.uint64(_ROOT_HALF))
    k = from_bits((bits >> np.uint64(52)) | np.uint64(1075 << 52)) - (2.0**52 + 1023.0)
    return _log_of_parts(m, k)
