"""Textbook problems with known optima: objective, bounds, constraints, minimum. All vectorize."""

import numpy as np
from scipy.optimize import LinearConstraint, NonlinearConstraint

BOX = [(-5, 5)] * 3


def bowl(x, centre=1.0):
    return ((x - centre) ** 2).sum(axis=0)


def at_most_zero(fun):
    return NonlinearConstraint(fun, -np.inf, 0)


def _g06(x):
    return [100 - (x[0] - 5) ** 2 - (x[1] - 5) ** 2, (x[0] - 6) ** 2 + (x[1] - 5) ** 2 - 82.81]


def _g08_value(x):
    waves = np.sin(2 * np.pi * x[0]) ** 3 * np.sin(2 * np.pi * x[1])
    return -waves / (x[0] ** 3 * (x[0] + x[1]))


def _spring(x):
    d, coil, turns = x
    with np.errstate(divide="ignore"):
        shear = (4 * coil**2 - d * coil) / (12566 * (coil * d**3 - d**4)) + 1 / (5108 * d**2)
    deflection, surge = coil**3 * turns / (71785 * d**4), 140.45 * d / (coil**2 * turns)
    return [1 - deflection, shear - 1, 1 - surge, (coil + d) / 1.5 - 1]


def _vessel_cost(x):
    shell, head, r, length = x
    return (
        0.6224 * shell * r * length
        + 1.7781 * head * r**2
        + 3.1661 * shell**2 * length
        + 19.84 * shell**2 * r
    )


def _vessel(x):
    shell, head, r, length = x
    volume = np.pi * r**2 * length + 4 / 3 * np.pi * r**3
    return [0.0193 * r - shell, 0.00954 * r - head, 1_296_000 - volume, length - 240]


RISKS = np.array([0.04, 0.09, 0.16, 0.25])
KNOWN = {
    "g06": (
        lambda x: (x[0] - 10) ** 3 + (x[1] - 20) ** 3,
        [(13, 100), (0, 100)],
        at_most_zero(_g06),
        -6961.8138756,
    ),
    "g08": (
        _g08_value,
        [(0, 10)] * 2,
        at_most_zero(lambda x: [x[0] ** 2 - x[1] + 1, 1 - x[0] + (x[1] - 4) ** 2]),
        -0.0958250414,
    ),
    "spring": (
        lambda x: (x[2] + 2) * x[1] * x[0] ** 2,
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        at_most_zero(_spring),
        0.012665233,
    ),
    "vessel": (_vessel_cost, [(0, 99)] * 2 + [(10, 200)] * 2, at_most_zero(_vessel), 5885.3328),
    "portfolio": (
        lambda x: RISKS @ x**2,
        [(0, 1)] * 4,
        LinearConstraint(np.ones(4), 1, 1),
        1 / (1 / RISKS).sum(),
    ),
}
