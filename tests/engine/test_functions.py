from dataclasses import replace

import numpy as np
import pytest
from numpy import cos, e, exp, pi, sqrt

from sipso import Swarm
from sipso.errors import InputError
from sipso.problems.catalog import BENCHMARKS, benchmark
from sipso.problems.problem import built_in


def index(x):
    return np.arange(1, len(x) + 1)


PLAIN = {
    "rosenbrock": lambda x: sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2),
    "sphere": lambda x: sum(x**2),
    "schwefel222": lambda x: sum(abs(x)) + np.prod(abs(x)),
    "rastrigin": lambda x: sum(x**2 - 10 * cos(2 * pi * x) + 10),
    "griewank": lambda x: sum(x**2) / 4000 - np.prod(cos(x / sqrt(index(x)))) + 1,
    "ackley": lambda x: 20 + e - 20 * exp(-0.2 * sqrt(np.mean(x**2))) - exp(cos(2 * pi * x).mean()),
}
NOISE_FREE = [name for name, entry in BENCHMARKS.items() if name != "quartic" and entry.movable]


@pytest.mark.parametrize(
    ("name", "point", "value"),
    [
        ("f1", [0, 0, 0], 2),
        ("f1", [-1.2, 1], 24.2),
        ("f2", [3, 4], 25),
        ("f3", [-2, 3], 11),
        ("f5", [0.5, 1], 21.25),
        ("f6", [pi, 0], 2 + pi**2 / 4000),
        ("f8", [1, 1], 20 - 20 * exp(-0.2)),
        ("himmelblau", [0, 0], 170),
        ("decoy", [-4, -3], 1),
    ],
)
def test_known_points(name, point, value):
    assert built_in(name, len(point)).values(np.array([point]))[0] == pytest.approx(value, 1e-14)


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("size", [2, 7, 8, 9, 16, 17, 30])
@pytest.mark.parametrize("shrink", [1, 1e-2])
def test_equal_to_numpy_at_any_dimension(name, size, shrink):
    problem = built_in(name, size)
    points = shrink * np.random.default_rng(size).uniform(problem.low, problem.high, (20, size))
    np.testing.assert_allclose(problem.values(points), list(map(PLAIN[name], points)), rtol=1e-11)


def test_quartic_adds_fresh_uniform_noise():
    point = np.linspace(-1, 1, 30)
    noise = built_in("f4").values(np.tile(point, (2000, 1))) - sum(index(point) * point**4)
    assert -1e-9 < noise.min() < 0.01 and 0.99 < noise.max() < 1
    assert noise.mean() == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("name", NOISE_FREE)
@pytest.mark.parametrize("shifted", [False, True])
@pytest.mark.parametrize("rotated", [False, True])
def test_the_marked_optima_are_zeros_in_the_box(name, shifted, rotated):
    for seed in range(10):
        problem = built_in(name, None, seed, shifted, rotated)
        assert len(problem.optima)
        assert np.abs(problem.values(problem.optima)).max() < 1e-12


def test_a_shift_stays_within_four_fifths_and_follows_the_seed():
    shifts = np.array([built_in("f2", None, seed, True).optima[0] for seed in range(40)])
    assert 75 < np.abs(shifts).max() <= 80
    assert len(np.unique(shifts[:, 0])) == 40


def test_a_rotation_keeps_lengths_and_changes_the_landscape():
    points = np.random.default_rng(0).uniform(-5, 5, (9, 30))
    turned = {name: built_in(name, None, 3, rotated=True).values(points) for name in ("f2", "f5")}
    np.testing.assert_allclose(turned["f2"], (points**2).sum(axis=1))
    assert not np.allclose(turned["f5"], built_in("f5").values(points))


def test_slices_are_the_function_on_a_plane():
    problem, centre, axes = built_in("f1", 5, 2, True, True), np.arange(5.0), np.eye(5)[[3, 1]]
    grid = problem.slices(centre[None], axes, np.array([[2.0, 0.5]]), 3)[0]
    corner = centre + 2 * axes[0] - 0.5 * axes[1]
    np.testing.assert_allclose([grid[1, 1], grid[0, 2]], problem.values(np.array([centre, corner])))


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'rastrigin'"):
        benchmark("rastrigen")


def test_a_function_that_was_not_compiled_is_no_perfect_score(monkeypatch):
    monkeypatch.setitem(BENCHMARKS, "new", replace(BENCHMARKS["sphere"], name="new", code=99))
    with pytest.raises(NotImplementedError, match="not in the catalog"):
        Swarm("new").step()
    with pytest.raises(NotImplementedError, match="not in the catalog"):
        built_in("new", 2).slices(np.zeros((1, 2)), np.eye(2), np.ones((1, 2)), 4)
