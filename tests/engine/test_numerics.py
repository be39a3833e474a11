import numpy as np
import pytest
from numba import njit
from scipy import stats

from sipso.numerics import elementary
from sipso.numerics.stream import MOVE, START, Key, branch, iteration_key, normal, uniforms

ULP = np.finfo(float).eps
DICE = np.random.default_rng(1)


def compiled(function):
    return njit(lambda values: np.array([function(value) for value in values]))


def test_versine_is_within_a_few_ulp():
    turns = np.r_[DICE.uniform(-100, 100, 20_000), np.geomspace(1e-140, 0.5, 500)]
    exact = 2 * np.sin(np.pi * (turns - np.rint(turns))) ** 2
    np.testing.assert_allclose(compiled(elementary.versine)(turns), exact, rtol=8 * ULP)


def test_exp_is_within_a_few_ulp_and_exact_at_zero():
    values = np.r_[0, DICE.uniform(-700, 700, 10_000), DICE.uniform(-1, 1, 10_000)]
    found = compiled(elementary.exp)(values)
    np.testing.assert_allclose(found, np.exp(values), rtol=3 * ULP)
    assert found[0] == 1


def test_log_is_within_a_few_ulp():
    values = np.r_[np.exp(DICE.uniform(-700, 700, 10_000)), DICE.uniform(0.5, 2, 10_000)]
    np.testing.assert_allclose(compiled(elementary.log)(values), np.log(values), rtol=4 * ULP)


@pytest.fixture(scope="module")
def draws():
    """[seed, iteration, particle, term, dimension]"""
    return np.array([[uniforms(s, MOVE, t, (12, 6, 12)) for t in range(12)] for s in range(12)])


def test_draws_are_uniform(draws):
    assert draws.min() >= 0 and draws.max() < 1
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.001


@pytest.mark.parametrize("axis", range(5))
@pytest.mark.parametrize("lag", [1, 2])
def test_neighbouring_draws_are_independent(draws, axis, lag):
    along = np.moveaxis(draws, axis, 0)
    counts = np.histogram2d(along[:-lag].ravel(), along[lag:].ravel(), 8)[0]
    assert stats.chi2_contingency(counts).pvalue > 0.001


def test_a_draw_does_not_depend_on_how_many_are_asked_for():
    many = uniforms(7, START, 3, (9, 4, 20))
    assert np.array_equal(uniforms(7, START, 3, (1, 2, 5), first=6)[0], many[6, :2, :5])


def test_normal_draws_are_normal():
    sample = compiled(nth_normal)(np.arange(20_000))
    assert stats.kstest(sample, "norm").pvalue > 0.001


@njit
def nth_normal(d):
    return normal(branch(iteration_key(Key(1), MOVE, 1), 0), 0, d)
