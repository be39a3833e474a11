"""What the tests of formulas share."""

import inspect
import math

import numpy as np

from sipso.problems.formula.parser import parse
from sipso.problems.problem import typed

POINT = np.array([0.7, -1.3, 2.1, 0.4, -0.9])


def value(text, point=POINT):
    point = np.array(point, dtype=float)
    formula, ones = parse(text), np.ones(len(point))
    assert formula.least_dimensions <= len(point)
    return typed(formula, -ones, ones, None, False).values(point[None])[0]


def by_python(text, point):
    names = {"np": np, "math": math, "njit": lambda function: function}
    exec(text, names)  # noqa: S102, as the texts are our own
    needed = [p for p in inspect.signature(names["f"]).parameters.values() if p.default is p.empty]
    return names["f"](*point) if len(needed) > 1 else names["f"](point.copy())


def points_for(formula):
    least = formula.least_dimensions
    sizes = range(least, least + 3 * formula.scalable + 1)
    return [np.resize(POINT, size) for size in sizes]
