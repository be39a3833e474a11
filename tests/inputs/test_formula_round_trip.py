"""A random tree, written in each language or as it is shown, reads back to the same values."""

import random

import numpy as np
import pytest

from sipso.problems.formula.parser import parse
from sipso.problems.formula.typeset import plain, typeset
from tests.inputs.dialects import LANGUAGES, evaluate, grow
from tests.inputs.formulas import POINT, value


def samples(language, count=150):
    """Texts and their values. Trees with no value, or at the mercy of rounding, are passed over."""
    dice = random.Random(7)
    while count:
        tree = "+", grow(dice, 3, bool(language.fold)), ("x", 1)
        with np.errstate(all="ignore"):
            expected, beside = evaluate(tree, POINT), evaluate(tree, POINT * (1 + 1e-13))
        if abs(expected) < 1e6 and abs(expected - beside) < 1e-10:
            count -= 1
            yield language.write(tree), pytest.approx(expected, rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("name", LANGUAGES)
def test_a_tree_reads_back(name):
    for text, expected in samples(LANGUAGES[name]):
        assert value(text) == expected, text


@pytest.mark.parametrize("name", ["numpy", "spreadsheet"])
def test_what_is_shown_reads_back(name):
    for text, expected in samples(LANGUAGES[name]):
        formula = parse(text)
        assert parse(plain(formula)) == formula, text
        assert value(typeset(formula)) == expected, text
