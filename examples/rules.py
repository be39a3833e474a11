"""Three published methods as rules. Try: sipso --rules examples/rules.py"""

from typing import Any

import numpy as np


def clpso(swarm: Any) -> np.ndarray:
    """Comprehensive learning PSO: each coordinate learns from another particle's best point.

    Liang, Qin, Suganthan and Baskar (2006). A particle picks its teachers anew once its own best
    has not improved for seven iterations. Our walls stand in for their rule at the box's edge.
    """
    (n, d), rng, memory = swarm.positions.shape, swarm.rng, swarm.memory
    values, rows, columns = swarm.own_best_values, np.arange(n), np.arange(d)
    idle = np.where(values < memory.get("values", -np.inf), 0, memory.get("idle", 7) + 1)
    chance = 0.05 + 0.45 * np.expm1(10 * rows / (n - 1)) / np.expm1(10)
    learns = rng.random((n, d)) < chance[:, None]
    learns[rows, rng.integers(d, size=n)] |= ~learns.any(axis=1)  # in one coordinate at least
    a, b = (rows[:, None] + rng.integers(1, n, (2, n, d))) % n  # two others, of which the better
    picked = np.where(learns, np.where(values[a] < values[b], a, b), rows[:, None])
    teachers = np.where(idle[:, None] >= 7, picked, memory.get("teachers", picked))
    memory.update(values=values, idle=idle * (idle < 7), teachers=teachers)
    pull = 1.49445 * rng.random((n, d)) * (swarm.own_bests[teachers, columns] - swarm.positions)
    most = 0.2 * (swarm.high - swarm.low)
    step = (0.9 - 0.5 * swarm.progress) * swarm.velocities + pull
    return swarm.positions + step.clip(-most, most)


def grey_wolf(swarm: Any) -> np.ndarray:
    """Grey wolf optimiser: close in on the three best points so far.

    Mirjalili, Mirjalili and Lewis (2014). Its steps scale with the distance from the origin, which
    flatters it where the optimum lies there: shift the function to see.
    """
    kept, kept_values = swarm.memory.get("leaders", (swarm.positions[:0], swarm.fitness[:0]))
    points, values = np.vstack([kept, swarm.positions]), np.r_[kept_values, swarm.fitness]
    best = np.argsort(values, kind="stable")[:3]
    swarm.memory["leaders"] = points[best], values[best]
    leaders, a = points[best, None], 2 * (1 - swarm.progress)
    r1, r2 = swarm.rng.random((2, len(best), *swarm.positions.shape))
    return (leaders - a * (2 * r1 - 1) * abs(2 * r2 * leaders - swarm.positions)).mean(axis=0)


def evolution_strategy(swarm: Any) -> np.ndarray:
    """(μ/μ, λ) evolution strategy: draw around the mean of the best quarter.

    Each point carries its own step size, which is selected with it (Beyer and Schwefel, 2002).
    """
    (n, d), rng = swarm.positions.shape, swarm.rng
    parents = np.argsort(swarm.fitness, kind="stable")[: max(1, n // 4)]
    size = swarm.memory.get("sizes", np.full(n, 0.1))[parents].mean()
    sizes = swarm.memory["sizes"] = size * np.exp(rng.standard_normal(n) / np.sqrt(2 * d))
    steps = sizes[:, None] * (swarm.high - swarm.low) * rng.standard_normal((n, d))
    return swarm.positions[parents].mean(axis=0) + steps
