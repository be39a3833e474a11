from itertools import pairwise

import numpy as np

import sipso


def test_kc_follows_the_stated_rule():
    history = sipso.Swarm("f8", kc="adaptive", seed=1, history=True).step(1500).history
    gains = np.r_[np.inf, -np.diff(history["best_value"][::25])]
    expected = [2]
    for before, gain in pairwise(gains):
        expected.append(min(max(expected[-1] + (-1 if 0 < gain < before / 2 else 1), 2), 14))
    assert history["kc"].tolist() == np.repeat(expected, 25)[:1501].tolist()
    assert {-1, 1} <= set(np.diff(expected))


def test_the_objectives_offset_and_scale_change_nothing():
    def thresholds(scale, offset):
        def objective(x):
            return offset + scale * (x**2 - 10 * np.cos(2 * np.pi * x)).sum(axis=0)

        swarm = sipso.Swarm(
            objective, [(-5, 5)] * 30, kc="adaptive", seed=3, vectorized=True, history=True
        )
        return swarm.step(400).history["kc"].tolist()

    assert thresholds(1, 0) == thresholds(1e-9, 0) == thresholds(7, -5000) == thresholds(1, 300)
    assert len(set(thresholds(1, 0))) > 2
