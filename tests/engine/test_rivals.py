"""Differential evolution and random search."""

import numpy as np
import pytest
from scipy import optimize, stats

import sipso
from sipso.errors import InputError
from sipso.numerics.stream import CHOICE, MOVE, uniforms
from sipso.problems.problem import built_in


@pytest.mark.parametrize("algorithm", ["de", "random-search"])
def test_a_rival_starts_where_the_swarm_does_and_has_no_velocity(algorithm):
    rival = sipso.Swarm("f1", algorithm=algorithm, seed=4)
    assert np.array_equal(rival.positions, sipso.Swarm("f1", seed=4).positions)
    assert not rival.velocities.any() and not rival.step(5).velocities.any()
    assert not rival.edges.size and not rival.is_fully_informed.any()


@pytest.mark.parametrize("count", [4, 9])
def test_de_follows_its_plain_statement(count):
    swarm = sipso.Swarm("f5", algorithm="de", seed=2, particles=count, dimensions=11)
    population, values = swarm.positions, swarm.fitness
    for t in range(1, 30):
        dice, u = uniforms(2, CHOICE, t, (count, 1, 4))[:, 0], uniforms(2, MOVE, t, (count, 2, 11))
        trials = population.copy()
        for i in range(count):
            left = [j for j in range(count) if j != i]
            a, b, c = (population[left.pop(int(lot * len(left)))] for lot in dice[i, :3])
            mutant = a + 0.5 * (b - c)
            mutant = np.where(np.abs(mutant) > 5.12, 10.24 * u[i, 1] - 5.12, mutant)
            crossed = (u[i, 0] < 0.9) | (np.arange(11) == int(dice[i, 3] * 11))
            trials[i, crossed] = mutant[crossed]
        np.testing.assert_allclose(swarm.step().positions, trials, atol=1e-12)
        better = swarm.fitness < values
        population[better], values[better] = swarm.positions[better], swarm.fitness[better]
    assert swarm.best_value == values.min()


@pytest.mark.parametrize("function", ["sphere", "rastrigin"])
def test_de_ends_as_scipys_does(function):
    problem, ours, theirs = built_in(function, 6), [], []
    for seed in range(60):
        swarm = sipso.Swarm(function, algorithm="de", seed=seed, particles=24, dimensions=6)
        result = optimize.differential_evolution(
            lambda x: problem.values(x.T), list(zip(problem.low, problem.high)),
            strategy="rand1bin", mutation=0.5, recombination=0.9, updating="deferred",
            init=swarm.positions, maxiter=40, tol=0, polish=False, vectorized=True, seed=seed,
        )  # fmt: skip
        ours.append(swarm.step(40).best_value)
        theirs.append(result.fun)
    assert stats.ks_2samp(ours, theirs).pvalue > 0.05


def test_random_search_is_uniform_and_keeps_the_best():
    seen = []

    def watched(x):
        seen.append(x)
        return x[0]

    result = sipso.minimize(
        watched, [(2, 5), (-1, 0)], algorithm="random-search", maxiter=39, seed=1
    )
    points = np.array(seen)
    assert (
        len(np.unique(points, axis=0)) == result.nfev == 2000 and result.fun == points[:, 0].min()
    )
    assert stats.kstest(((points - [2, -1]) / [3, 1]).ravel(), "uniform").pvalue > 0.05


def test_de_needs_three_others():
    with pytest.raises(InputError, match="de needs at least 4 particles; got 3"):
        sipso.Swarm("f1", algorithm="de", particles=3)
