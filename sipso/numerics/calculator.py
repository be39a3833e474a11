"""A calculator's functions of any vector, NaN and infinities included, with no help from libm.

So their bits are the same on every machine. They are right to about 13 digits, and the sine and
its kin to 15 digits of their argument.
"""

import math

from sipso.numerics.elementary import TINY, exp_each, log_each, polynomial, sine_of_pi_times
from sipso.numerics.jit import inline, routine
from sipso.numerics.vectors import Vector, clip, fill, floor, magnitude, root, rounded, where

LN2, LN10 = 0.6931471805599453, 2.302585092994046
_HUGE = 1.7976931348623157e308
# Taylor series in x², of atan(x) / x for |x| < 0.1 and of sinh(x) / x for |x| < 0.5.
_ATAN = tuple((-1) ** n / (2 * n + 1) for n in range(8))
_SINH = tuple(1 / math.factorial(2 * n + 1) for n in range(8))


@inline
def is_number(x: Vector) -> Vector:
    return (x < 1.0) | (x > 0.0)


@inline
def sign(x: Vector) -> Vector:
    return where(x > 0.0, 1.0, where(x < 0.0, -1.0, x))


@inline
def lesser(a: Vector, b: Vector) -> Vector:
    return where(is_number(b), where(b < a, b, a), b)


@inline
def greater(a: Vector, b: Vector) -> Vector:
    return where(is_number(b), where(b > a, b, a), b)


@routine
def exponential(x: Vector) -> Vector:
    far = magnitude(x) > 700.0
    part = exp_each(where(far, clip(0.5 * x, -700.0, 700.0), x))
    return where(far, part * part, part)


@routine
def logarithm(x: Vector) -> Vector:
    faint = x < TINY
    value = log_each(where(faint, x * 2.0**64, x)) - where(faint, 64 * LN2, 0.0)
    value = where(x > 0.0, value, where(x < 0.0, math.nan, x - math.inf))
    return where(x > _HUGE, x, value)


@routine
def logarithm_over(x: Vector, divisor: float) -> Vector:
    """To the base whose logarithm is the divisor. A power of the base gives a whole number."""
    value = logarithm(x) / divisor
    whole = rounded(value)
    return where(magnitude(value - whole) < 4e-16 * magnitude(whole), whole, value)


@routine
def power(a: Vector, b: Vector) -> Vector:
    """Small whole powers are multiplied out, so that 2³ is 8."""
    product, factor, left = fill(1.0), magnitude(a), magnitude(b)
    for _ in range(6):
        half = floor(0.5 * left)
        product = where(left > 2.0 * half, product * factor, product)
        factor, left = where(half > 0.0, factor * factor, 1.0), half
    broken = b != floor(b)
    value = where(b < 0.0, 1.0 / product, product)
    value = where(broken | (left > 0.0), exponential(b * logarithm(magnitude(a))), value)
    mirrored = where(broken, math.nan, where(b != 2.0 * floor(0.5 * b), -1.0 * value, value))
    return where(is_number(b), where(a < 0.0, mirrored, value), b)


@routine
def sine(x: Vector, ahead: float) -> Vector:
    """sin(x + π ahead)."""
    halves = x / math.pi + ahead
    whole = rounded(halves)
    value = sine_of_pi_times(halves - whole)
    return where(whole != 2.0 * floor(0.5 * whole), -1.0 * value, value)


@routine
def angle(y: Vector, x: Vector) -> Vector:
    """atan2(y, x)."""
    up, along = clip(magnitude(y), 0.0, _HUGE), clip(magnitude(x), 0.0, _HUGE)
    steep = up > along
    slope = where(steep, along / up, up / where(along < 5e-324, 1.0, along))
    for _ in range(3):  # each halves the angle
        slope = slope / (1.0 + root(1.0 + slope * slope))
    value = 8.0 * slope * polynomial(_ATAN, slope * slope)
    value = where(steep, 0.5 * math.pi - value, value)
    value = where(x < 0.0, math.pi - value, value)
    return where(y < 0.0, -1.0 * value, value)


@routine
def hyperbolic(x: Vector) -> tuple[Vector, Vector]:
    """sinh and cosh."""
    grown = exponential(magnitude(x))
    half, inverse = 0.5 * grown, 0.5 / grown
    odd = where(magnitude(x) < 0.5, x * polynomial(_SINH, x * x), sign(x) * (half - inverse))
    return odd, half + inverse
