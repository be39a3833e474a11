import dataclasses
import pickle
import random
import re

import numpy as np
import pytest

from sipso.engine.typed.examples import EXAMPLES, PAPER_HUB_RULE, PAPER_RULE
from sipso.engine.typed.reader import MAX_LENGTH, read_rule
from sipso.problems.formula.tree import FormulaError
from tests.engine.typed.flying import flight
from tests.engine.typed.test_spellings import SPELLINGS
from tests.harness import ROOT


def test_a_rule_is_a_value():
    rule = read_rule(PAPER_RULE)
    assert read_rule(PAPER_RULE) is rule
    assert {pickle.loads(pickle.dumps(rule)), rule} == {rule} != {read_rule(PAPER_HUB_RULE)}
    with pytest.raises(dataclasses.FrozenInstanceError):
        rule.text = ""


def test_it_is_typeset_as_it_was_read():
    rule = read_rule(
        "w_max = 2; chi = 1/w_max\nv(t+1) = χ sum(q) r1\nx(t+1) = v(t) + v(t+1)*randn()"
    )
    assert rule.latex == (
        r"w_{\mathrm{max}} = 2",
        r"\chi  = \frac{1}{w_{\mathrm{max}}}",
        r"v \leftarrow \chi \,\sum_q \left[q\right]\,r_{1}",
        r"x \leftarrow v_{\mathrm{old}} + v\,N(0, 1)",
    )


def test_its_plain_text_reads_back_to_the_same_program():
    for text in (*SPELLINGS.strip().split("\n\n"), *manuals_rules()):
        assert read_rule(read_rule(text).plain).parts == read_rule(text).parts, text


@pytest.mark.parametrize(
    ("text", "reads"),
    [
        (PAPER_RULE, "v x p l w c1 c2"),
        (PAPER_HUB_RULE, "v x q w c1 c2"),
        (EXAMPLES["Falling inertia"], "v x p g t c1 c2"),
        (EXAMPLES["Bare bones"], "p g"),
        ("a = c1*l; v = k; x = x + v", "k"),
        ("v = w*v; w = 2; v = w*v", "w v"),
    ],
)
def test_it_reads_only_what_the_result_depends_on(text, reads):
    assert read_rule(text).reads == set(reads.split())


@pytest.mark.parametrize(
    "text",
    [
        "v = w*v + c1*r1*(p - x) + c2*r1*(l - x)",
        "v = w*v + c2*r1*(p - x) + c1*r2*(l - x)",
        "v = w*v + c1*r1*(p - x) - c2*r2*(l - x)",
        "v = w*v + c1*randn()*(p - x) + c2*r2*(l - x)",
        "v = w*(v + c1*r1*(p - x) + c2*r2*(l - x))",
        "v = w*v + c2*r2*(l - x)",
        f"w = 0.7; {PAPER_RULE}",
        f"{PAPER_RULE}; x = x + v/2",
        f"{PAPER_RULE}; v = min(v, 1)",
        "v = w*v + mean((c1 + c2)*r1*(q - x))",
        "v = w*v + sum((c1 + c2)*rand()*(q - x))",
        "v = w*v + mean(c1*rand()*(q - x) + c2*rand()*(q - x))",
        "v = w*v + (c1 + c2)*mean(rand())*mean(q - x)",
    ],
)
def test_a_near_miss_has_no_standard_form(text):
    assert read_rule(text).form is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ω = 0.5; v = w*v", "ω is never used"),
        ("w = 0.99*w; v = w*v", "Only x and v are kept"),
        ("v = w*v; x = x + v/2", "the step that x took"),
        ("v = mean(r1*(q - x))", "one draw for all informers"),
        ("x = g +- r1*(p - x)", "read as a minus. For either sign by chance"),
        ("v = rand(1, D)", "size is left out"),
    ],
)
def test_a_likely_surprise_gets_a_notice(text, words):
    [notice] = read_rule(text).notices
    assert words in notice


def test_the_cost_counts_each_informer():
    assert read_rule("v = w*v").cost(0) == read_rule("v = w*v").cost(50) == 3
    assert [read_rule("v = v + mean(q - x)").cost(n) for n in (1, 50)] == [7, 203]
    assert read_rule("v = mean(q - mean(q))").cost(50) == 1 + 50 * (4 + 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("v = v".ljust(MAX_LENGTH + 1), "at most 2,000 characters"),
        ("v = " + "(" * 900 + "v" + ")" * 900, "nest at most"),
        ("v = " + "∑" * 900 + "q", "nest at most"),
        ("v = " + "mean(" * 300 + "q" + ")" * 300, "nest at most"),
        ("v = v" + "+v" * 900, "at most 1,000 numbers"),
        ("v = v + v\n" * 100, "a rule may have at most 1,000 numbers"),
        ("v = -v\n" * 250, "in a chain"),
    ],
    ids=range(7),
)
def test_limits(text, cause):
    with pytest.raises(FormulaError, match=cause):
        read_rule(text)


def test_the_largest_rules_are_read():
    for text in ("v = v".ljust(MAX_LENGTH), "v = -v\n" * 200, "v = v" + "+v" * 200):
        assert read_rule(text).reads == {"v"}


def mutated(count, seed):
    rng, rules = random.Random(seed), SPELLINGS.strip().split("\n\n")
    rules += [r"v = mean(q)/k + \sum_{j \in N_i} r_j p_j", "x = clip(ln(x)^p, normal(g, 2), t)"] * 5
    pieces = re.findall(r"\\?[A-Za-z]+|.", "\n".join(rules), re.DOTALL)
    for _ in range(count):
        text = re.findall(r"\\?[A-Za-z]+|.", rng.choice(rules), re.DOTALL)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text[at : at + rng.randint(0, 3)] = rng.choices(pieces, k=rng.randint(0, 2))
        yield "".join(text)


def test_any_text_flies_or_is_refused():
    flown = 0
    for text in mutated(1_000, seed=1):
        try:
            rule = read_rule(text)
        except FormulaError as error:
            assert error.text == text and 0 <= error.at <= len(text)
            continue
        assert all(line.count("{") == line.count("}") for line in rule.latex)
        run = flight(text, particles=6, size=3, network="ring")
        run.run(5)
        assert np.abs(run.flock.x).max() <= 100 and np.isfinite(run.flock.v).all(), text
        flown += 1
    assert 50 < flown < 950


def manuals_rules():
    blocks = re.findall(r"(?ms)^```rules\n(.*?)^```", (ROOT / "docs/rules.md").read_text("utf-8"))
    assert blocks
    return "".join(blocks).splitlines()


def test_the_manuals_rules_find_the_minimum():
    for text in manuals_rules():
        run = flight(text, size=2, particles=30)
        run.run(300)
        assert run.best_value < 1e-6, text
