"""The built-in functions, compiled. `z` is one padded row, and `size` its true length."""

import math

from sipso.numerics.elementary import exp_each, square, versine
from sipso.numerics.jit import Floats, inline
from sipso.numerics.vectors import (
    VECTOR_SIZE,
    Vector,
    count_from,
    fill,
    load,
    magnitude,
    product,
    root,
    slide,
    total,
    where,
)


@inline
def _ripple(turns: Vector) -> Vector:
    """1 − cos(2π turns), kept clear of subnormal numbers."""
    return versine(where(magnitude(turns) < 1e-150, 0.0, turns))


@inline
def rosenbrock(z: Floats, size: int) -> float:
    terms = fill(0.0)
    for d in range(0, size - 1, VECTOR_SIZE):
        x = load(z, d)
        following = slide(x, load(z, d + VECTOR_SIZE) if d + VECTOR_SIZE < size else x)
        valley, slope = following - x * x, x - 1.0
        terms += where(count_from(d) < size - 1, 100.0 * valley * valley + slope * slope, 0.0)
    return total(terms)


@inline
def sphere(z: Floats, size: int) -> float:
    terms = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        terms += square(load(z, d))
    return total(terms)


@inline
def schwefel222(z: Floats, size: int) -> float:
    terms, factors = fill(0.0), fill(1.0)
    for d in range(0, size, VECTOR_SIZE):
        terms += magnitude(load(z, d))
    if size >= 8 and total(terms) < 0.01:
        return total(terms)  # the product is under its last bit, and often subnormal
    for d in range(0, size, VECTOR_SIZE):
        factors *= where(count_from(d) < size, magnitude(load(z, d)), 1.0)
    return total(terms) + product(factors)


@inline
def quartic(z: Floats, size: int) -> float:
    terms = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        terms += count_from(d + 1) * square(square(load(z, d)))
    return total(terms)


@inline
def rastrigin(z: Floats, size: int) -> float:
    terms = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        x = load(z, d)
        terms += square(x) + 10.0 * _ripple(x)
    return total(terms)


@inline
def griewank(z: Floats, size: int, frequency: Floats) -> float:
    """`frequency` is 1 / (2π √i)."""
    cosines = fill(1.0)
    for d in range(0, size, VECTOR_SIZE):
        cosines *= 1.0 - _ripple(load(z, d) * load(frequency, d))
    return sphere(z, size) / 4000.0 + (1.0 - product(cosines))


@inline
def ackley_sums(z: Floats, size: int) -> tuple[float, float]:
    ripples = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        ripples += _ripple(load(z, d))
    return sphere(z, size), total(ripples)


@inline
def ackley(squares: Vector, ripples: Vector, size: int) -> Vector:
    """From the sums of eight points, because its exponentials cost more than its sums."""
    funnel = exp_each(-0.2 * root(squares / size))
    # Grouped so that the optimum is exactly 0 and no value falls below it.
    return 20.0 * (1.0 - funnel) + math.e * (1.0 - exp_each(ripples / -size))


@inline
def himmelblau(x: float, y: float) -> float:
    a, b = x * x + y - 11.0, x + y * y - 7.0
    return a * a + b * b


@inline
def decoy(x: float, y: float) -> float:
    deep = 8.0 * ((x - 1.5) * (x - 1.5) + (y - 1.5) * (y - 1.5))
    broad = 1.0 + 0.05 * ((x + 4.0) * (x + 4.0) + (y + 3.0) * (y + 3.0))
    return min(deep, broad)
