"""The test functions, whose least value is 0. `z` is one padded row, and `size` its true length."""

import math

import numpy as np

from sipso.numerics.elementary import exp_each, square, versine
from sipso.numerics.jit import Floats, inline
from sipso.numerics.vectors import (
    VECTOR_SIZE,
    Vector,
    count_from,
    fill,
    head,
    load,
    magnitude,
    padded,
    product,
    root,
    slide,
    total,
    where,
)
from sipso.problems.benchmark import Benchmark, Rocks

QUARTIC, ACKLEY = (
    3,
    6,
)  # landscape.py adds the quartic's noise, and evaluates Ackley at eight points at once


@inline
def _ripple(turns: Vector) -> Vector:
    """1 − cos(2π turns), kept clear of subnormal numbers."""
    return versine(where(magnitude(turns) < 1e-150, 0.0, turns))


@inline
def rosenbrock(z: Floats, size: int, _: Floats) -> float:
    terms = fill(0.0)
    for d in range(0, size - 1, VECTOR_SIZE):
        x = load(z, d)
        following = slide(x, load(z, d + VECTOR_SIZE) if d + VECTOR_SIZE < size else x)
        valley, slope = following - x * x, x - 1.0
        terms += where(count_from(d) < size - 1, 100.0 * valley * valley + slope * slope, 0.0)
    return total(terms)


@inline
def sphere(z: Floats, size: int, _: Floats) -> float:
    terms = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        terms += square(load(z, d))
    return total(terms)


@inline
def schwefel222(z: Floats, size: int, _: Floats) -> float:
    terms, factors = fill(0.0), fill(1.0)
    for d in range(0, size, VECTOR_SIZE):
        terms += magnitude(load(z, d))
    if size >= 8 and total(terms) < 0.01:
        return total(terms)  # the product is under its last bit, and often subnormal
    for d in range(0, size, VECTOR_SIZE):
        factors *= where(count_from(d) < size, magnitude(load(z, d)), 1.0)
    return total(terms) + product(factors)


@inline
def quartic(z: Floats, size: int, _: Floats) -> float:
    terms = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        terms += count_from(d + 1) * square(square(load(z, d)))
    return total(terms)


@inline
def rastrigin(z: Floats, size: int, _: Floats) -> float:
    terms = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        x = load(z, d)
        terms += square(x) + 10.0 * _ripple(x)
    return total(terms)


def _frequencies(size: int, _: Rocks) -> Floats:
    return padded(1 / (2 * math.pi * np.sqrt(np.arange(1, size + 1))))


@inline
def griewank(z: Floats, size: int, frequency: Floats) -> float:
    cosines = fill(1.0)
    for d in range(0, size, VECTOR_SIZE):
        cosines *= 1.0 - _ripple(load(z, d) * load(frequency, d))
    return sphere(z, size, z) / 4000.0 + (1.0 - product(cosines))


@inline
def ackley_sums(z: Floats, size: int) -> tuple[float, float]:
    ripples = fill(0.0)
    for d in range(0, size, VECTOR_SIZE):
        ripples += _ripple(load(z, d))
    return sphere(z, size, z), total(ripples)


@inline
def ackley_of_sums(squares: Vector, ripples: Vector, size: int) -> Vector:
    """Ackley's value for eight points at once, as its exponentials cost more than its sums."""
    funnel = exp_each(-0.2 * root(squares / size))
    # Grouped so that the optimum is exactly 0 and no value falls below it.
    return 20.0 * (1.0 - funnel) + math.e * (1.0 - exp_each(ripples / -size))


@inline
def ackley(z: Floats, size: int, _: Floats) -> float:
    squares, ripples = ackley_sums(z, size)
    return head(ackley_of_sums(fill(squares), fill(ripples), size))


@inline
def himmelblau(z: Floats, size: int, _: Floats) -> float:
    x, y = z[0], z[1]
    a, b = x * x + y - 11.0, x + y * y - 7.0
    return a * a + b * b


@inline
def decoy(z: Floats, size: int, _: Floats) -> float:
    x, y = z[0], z[1]
    deep = 8.0 * ((x - 1.5) * (x - 1.5) + (y - 1.5) * (y - 1.5))
    broad = 1.0 + 0.05 * ((x + 4.0) * (x + 4.0) + (y + 3.0) * (y + 3.0))
    return min(deep, broad)


_GRIEWANK = r"\sum_i x_i^2/4000 - \prod_i \cos(x_i/\sqrt{i}) + 1"
# fmt: off
FUNCTIONS = (
    Benchmark(name="rosenbrock", paper_id="f1", title="Rosenbrock", code=0, value=rosenbrock,
              dimensions=30, box=(-30, 30), goal=100, optima=((1.0,),),
              precision=1e-24, exact=True,
              latex=r"\sum_i 100\,(x_{i+1} - x_i^2)^2 + (x_i - 1)^2",
              sought="the lowest point of a curved valley",
              about="A long, curved valley: easy to find, slow to follow."),
    Benchmark(name="sphere", paper_id="f2", title="Sphere", code=1, value=sphere,
              dimensions=30, box=(-100, 100), goal=0.01, latex=r"\sum_i x_i^2",
              precision=1e-24, exact=True,
              sought="the lowest point of a round bowl", about="One round bowl: a test of speed."),
    Benchmark(name="schwefel222", paper_id="f3", title="Schwefel 2.22", code=2, value=schwefel222,
              dimensions=30, box=(-10, 10), goal=0.01, latex=r"\sum_i |x_i| + \prod_i |x_i|",
              exact=True,
              sought="the lowest point of a creased bowl", about="One bowl with sharp creases."),
    Benchmark(name="quartic", paper_id="f4", title="Noisy quartic", code=QUARTIC, value=quartic,
              dimensions=30, box=(-1.28, 1.28), goal=0.05, latex=r"\sum_i i\,x_i^4 + U[0, 1)",
              exact=True, sought="the lowest point of a noisy bowl",
              about="A flat-bottomed bowl, with noise at each evaluation."),
    Benchmark(name="rastrigin", paper_id="f5", title="Rastrigin", code=4, value=rastrigin,
              dimensions=30, box=(-5.12, 5.12), goal=100,
              latex=r"\sum_i x_i^2 - 10\cos(2\pi x_i) + 10",
              sought="the deepest of many pits", about="A bowl covered in deep pits."),
    Benchmark(name="griewank", paper_id="f6", title="Griewank", code=5, value=griewank,
              constants=_frequencies, dimensions=30, box=(-600, 600), goal=0.05, latex=_GRIEWANK,
              sought="the lowest point of a rippled bowl",
              about="A wide bowl whose ripples show only close up."),
    Benchmark(name="griewank10", paper_id="f7", title="Griewank 10-D", code=5, value=griewank,
              constants=_frequencies, dimensions=10, box=(-600, 600), goal=0.05, latex=_GRIEWANK,
              sought="the lowest point of a rippled bowl",
              about="Griewank in fewer dimensions, where its ripples trap more."),
    Benchmark(name="ackley", paper_id="f8", title="Ackley", code=ACKLEY, value=ackley,
              dimensions=30, box=(-32, 32), goal=0.01,
              latex=r"-20\,e^{-0.2\sqrt{\sum_i x_i^2/D}} - e^{\sum_i \cos(2\pi x_i)/D} + 20 + e",
              sought="the bottom of a narrow funnel",
              about="A rippled plain around one narrow funnel."),
    Benchmark(name="himmelblau", title="Himmelblau (2-D)", code=7, value=himmelblau,
              dimensions=2, most_dimensions=None, box=(-6, 6), goal=1e-6, precision=1e-24,
              optima=((3.0, 2.0), (-2.805118086952745, 3.131312518250573),
                      (-3.779310253377747, -3.283185991286169),
                      (3.584428340330492, -1.848126526964404)),
              latex=r"(x_1^2 + x_2 - 11)^2 + (x_1 + x_2^2 - 7)^2",
              sought="any of four equally low points",
              about="Four equally good minima: does the swarm split, or agree?"),
    Benchmark(name="decoy", title="Decoy (2-D)", code=8, value=decoy,
              dimensions=2, most_dimensions=None, box=(-10, 10), goal=1e-6, optima=((1.5, 1.5),),
              latex=r"\min\left(8\,\|x - (1.5, 1.5)\|^2,\ 1 + 0.05\,\|x + (4, 3)\|^2\right)",
              precision=1e-24, sought="the deeper of two basins",
              about="A broad, shallow basin lures the swarm from a narrow, deep one."),
)
# fmt: on
