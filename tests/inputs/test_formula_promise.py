"""Formulas that a release read right keep their dimensions and their bits. Add; never renew."""

import hashlib

import numpy as np
import pytest

from sipso.settings import Settings

# From release 1796472: a formula, its own dimensions, those it takes when asked for 7, and a
# digest of its values. They use only operations that every processor rounds alike.
PINNED = [
    ("(1-x)^2 + 100*(y-x^2)^2", 2, 2, "0c0ef1ac96cd"),
    ("x(1-x) + 2xy - z/3", 3, 3, "3470a7b6edbc"),
    ("f(x,y,z) = x(2) + y", 2, 2, "87fd9456bc1f"),
    ("g(a, b, c) = a b - c/7", 3, 3, "e2cd251dffdb"),
    ("x0/3 - x[2]*x1", 3, 3, "7ffc53d20902"),
    ("x_{4} - 0.1x₁² + |x2|", 4, 4, "6748e39ceb18"),
    ("-x**2 * pi + e/y", 2, 2, "a8701ba45a88"),
    ("x^2/3", 2, 2, "a0649652549f"),
    ("len(x)*x1 + D", 2, 2, "7fb48878e48e"),
    ("sum(x)^2/3 + prod(x)", 2, 7, "daf58a5b585d"),
    ("∑(x^2)/4000 - ∏(x + 0.1)² + 1", 2, 7, "8d70820df317"),
    ("Σ(x_i - x_{i-1}^2)*0.1", 2, 7, "f60edb3cb756"),
    ("sum(100*(x[1:] - x[:-1]**2)**2 + (1 - x[:-1])**2)", 2, 7, "b448c8da4561"),
    ("x[0]**2 + 1e6*np.sum(x[1:]**2)", 2, 7, "d493729ba0ce"),
    ("sum(i*x[i+2]*x[i-1])", 4, 7, "a185df55b916"),
    ("mean((x_{i+1} - mean(x))^2) + norm(x - 0.1)", 2, 7, "172b99e29945"),
    ("max(abs(x))/min(x) + max(x1, x3, 0.1)", 3, 7, "bc4fe3c9dc9a"),
]


@pytest.mark.parametrize(("text", "own", "asked", "digest"), PINNED)
def test_a_released_formula_gives_the_same_bits(text, own, asked, digest):
    settings = Settings.read({"formula": text, "dimensions": 7})
    assert (Settings.read({"formula": text}).size, settings.size) == (own, asked)
    points = (np.arange(50 * asked).reshape(50, -1) * 37 % 101 - 50.5) / 7
    assert hashlib.sha256(settings.problem().values(points).tobytes()).hexdigest()[:12] == digest
