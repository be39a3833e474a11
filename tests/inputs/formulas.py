"""What the tests of formulas share."""

import numpy as np

from sipso.problems.formula.parser import parse
from sipso.problems.problem import typed

POINT = np.array([0.7, -1.3, 2.1, 0.4, -0.9])


def value(text, point=POINT):
    point = np.array(point, dtype=float)
    formula, ones = parse(text), np.ones(len(point))
    assert formula.least_dimensions <= len(point)
    return typed(formula, -ones, ones, None, False).values(point[None])[0]
