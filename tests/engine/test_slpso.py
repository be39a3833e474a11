import math

import numpy as np
import pytest
from numba import njit

import sipso
from sipso.engine import slpso
from sipso.numerics.stream import CHOICE, DEAL, MOVE, uniforms


@pytest.mark.parametrize(
    ("rank", "period", "chance"),
    [(0, 10, 0.05), (25, 6.639, 0.336), (35, 2.073, 0.793), (49, 1, 0.998)],
)
def test_worked_rank_constants(rank, period, chance):
    assert slpso.rank_constants(rank, 50) == pytest.approx((period, chance), abs=5e-4)


def test_worked_flag_counts():
    assert [slpso.flag_count(t, 50) for t in (0.05, 0.1, 0.2, 0.3, 0.4)] == [0, 4, 27, 46, 49]


def test_worked_shares():
    s, progress, wins, tries = np.array([[0.4, 0.3, 0.2, 0.1], [0, 3, 1, 0], [0, 1, 2, 0], [2] * 4])
    njit(slpso.update_shares)(s, progress, wins, tries, (0.5,) * 4, 4)
    assert s == pytest.approx([0.16638, 0.41181, 0.36837, 0.05344], abs=5e-6)


def plain_slpso(f, x, v, seed, budget, wall):
    """The algorithm as its documentation reads, on the engine's draws. `f` raises at the budget."""
    n, size = x.shape
    value = np.array([f(point) for point in x])
    p, p_value = x.copy(), value.copy()
    abest, abest_value = x[value.argmin()].copy(), value.min()
    s, flagged, failures = np.tile([1 / 3, 1 / 3, 1 / 3, 0], (n, 1)), np.zeros(n, bool), np.zeros(n)
    tries, wins, progress = counters = np.zeros((3, n, 4))
    e = np.exp(-((1.6 * np.arange(n) / n) ** 4))

    def shuffled(draws):
        order = []
        for i, u in enumerate(draws[0]):
            order.append(i)
            order[i], order[int(u * (i + 1))] = order[int(u * (i + 1))], i
        return np.array(order)

    for sweep in range(1, budget):
        periods, chances, flags, order = map(shuffled, uniforms(seed, DEAL, sweep, (4, 1, n)))
        period, chance = np.maximum(1, 10 * e[periods]), np.maximum(0.05, 1 - e[chances])
        now = flags < int(n * (1 - math.exp(-100 * (f.calls / budget) ** 3)))
        s[now & ~flagged], counters[:, now & ~flagged], failures[now & ~flagged] = 0.25, 0, 0
        s[~now, 3] = 0
        s[flagged & ~now] /= s[flagged & ~now].sum(axis=1, keepdims=True)
        flagged, speed = now, np.abs(v).mean(axis=0)
        for i in order:
            dice, u = (uniforms(seed, kind, sweep, (1, 3, size), i)[0] for kind in (CHOICE, MOVE))
            r = 3 + flagged[i]
            if failures[i] >= period[i]:
                a, own = dice[0, :r], s[i, :r]
                q = a * progress[i, :r] / (progress[i, :r].sum() or 1)
                q += (1 - a) * wins[i, :r] / np.maximum(tries[i, :r], 1)
                q += np.where((wins[i, :r] == 0) & (own == own.max()), 0.9, 1) * own
                s[i, :r], counters[:, i], failures[i] = 0.01 + (1 - r * 0.01) * q / q.sum(), 0, 0
            o = min(np.searchsorted(s[i, :r].cumsum(), dice[1, 0], "right"), r - 1)
            target = abest if o == 3 else p[i]
            if o == 2:
                other = (i + 1 + int(dice[1, 1] * (n - 1))) % n
                i, target = (other, p[i]) if p_value[i] < p_value[other] else (i, p[other])
            if o == 1:
                new = x[i] + speed * np.sqrt(-2 * np.log(1 - u[0])) * np.cos(2 * np.pi * u[1])
            else:
                w = 0.9 - 0.5 * f.calls / budget
                v[i] = (w * v[i] + 1.496 * u[0] * (target - x[i])).clip(-wall, wall)
                new = x[i] + v[i]
            x[i] = np.where(np.abs(new) > wall, x[i] + u[2] * (np.sign(new) * wall - x[i]), new)
            before, value[i] = value[i], f(x[i])
            tries[i, o] += 1
            failures[i] += 1
            if value[i] < before:
                wins[i, o], failures[i] = wins[i, o] + 1, 0
                progress[i, o] += before - value[i]
                for d in np.flatnonzero(dice[2] < chance[i]):
                    trial = np.where(np.arange(size) == d, x[i], abest)
                    if (found := f(trial)) < abest_value:
                        abest, abest_value = trial, found
            if value[i] < p_value[i]:
                p[i], p_value[i] = x[i], value[i]
            if value[i] < abest_value:
                abest, abest_value = x[i].copy(), value[i]


class Recorded:
    def __init__(self, budget):
        self.points, self.calls, self.budget = [], 0, budget

    def __call__(self, x):
        if self.calls == self.budget:
            raise StopIteration
        self.points.append(x.copy())
        self.calls += 1
        return float((x**2 - 3 * np.cos(3 * x)).sum())


@pytest.mark.parametrize("seed", [1, 2])
def test_the_engine_evaluates_the_points_of_the_plain_algorithm(seed):
    ours, plain = Recorded(1000), Recorded(1000)
    swarm = sipso.Swarm(
        ours, [(-5, 5)] * 6, algorithm="slpso", particles=10, iterations=99, seed=seed
    )
    with pytest.raises(StopIteration):
        plain_slpso(plain, swarm.positions, swarm.velocities, seed, 1000, 5)
    swarm.step(99)
    np.testing.assert_allclose(ours.points, plain.points, atol=1e-8)
