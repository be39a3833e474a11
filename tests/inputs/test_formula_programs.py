"""Formulas of several statements give the true value, or a refusal with its cause and its line."""

import json
import random
import re
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest

from sipso.errors import InputError
from sipso.lessons.reader import lesson_files, read_lesson
from sipso.problems.formula.parser import parse
from sipso.problems.formula.typeset import plain, typeset
from sipso.problems.problem import built_in
from tests.inputs.formulas import POINT, by_python, points_for, value
from tests.inputs.pasted_formulas import OTHERS, PYTHON, REFUSED, ROWS


@pytest.mark.parametrize("text", PYTHON, ids=range(len(PYTHON)))
def test_python_gives_what_python_gives(text):
    formula = parse(text)
    for point in points_for(formula):
        assert value(text, point) == pytest.approx(by_python(text, point), rel=1e-9)
    assert value(typeset(formula), point) == pytest.approx(value(text, point))
    assert parse(plain(formula)).root == formula.root


@pytest.mark.parametrize("text", ROWS)
def test_a_point_a_row(text):
    assert value(text) == pytest.approx(by_python(text, POINT[None])[0])


@pytest.mark.parametrize("change", [("\n", "\r\n"), ("\n", "\n    "), (" ", "\xa0")])
def test_as_editors_and_pages_hand_it_over(change):
    for text in PYTHON:
        assert parse(text.replace(*change).strip()) == parse(text), text


@pytest.mark.parametrize(("equals", "text"), OTHERS, ids=range(len(OTHERS)))
def test_matlab_r_and_print(equals, text):
    v, w = POINT, 1 + (POINT - 1) / 4
    levy = np.sin(np.pi * w[0]) ** 2 + (w[-1] - 1) ** 2 * (1 + np.sin(2 * np.pi * w[-1]) ** 2)
    levy += np.sum((w[:-1] - 1) ** 2 * (1 + 10 * np.sin(np.pi * w[:-1] + 1) ** 2))
    known = {"v": v, "i": np.arange(1, 6), "levy": levy, **dict(zip("xyz", v))}
    for name in ("ackley", "rosenbrock", "griewank", "sphere"):
        known[name] = built_in(name, 5).values(v[None])[0]
    expected = pytest.approx(eval(equals, vars(np) | known))  # noqa: S307
    assert value(text) == expected and value(typeset(parse(text))) == expected


@pytest.mark.parametrize(("fault", "text"), REFUSED, ids=range(len(REFUSED)))
def test_a_refusal_names_its_cause_and_its_line(fault, text):
    line, cause = fault.split(" ", 1)
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        parse(text)
    assert caught.value.pointer().startswith(f"line {line}: ")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n = 4 (x-1)^n + y^n", "start a new line"),
        ("D = 2 sum(x**2)", "start a new line"),
        ("function(x) { n <- length(x) sum(x^2)/n }", "or a line break"),
        ("(x + y)^2 (3)", "equation's number"),
        ("x^2 + y^2 [3]", "equation's number"),
        ("f(x1,x2)=x12+x22", "has 2 coordinates, but uses number 22"),
        ("f(x, y) = x + y + z", "z is not among"),
        ("def f(p): a, b = p; return a + p[2]", "has 2 coordinates"),
        ("a = 0,5; a*x", "comma is ambiguous"),
    ],
)
def test_one_line_that_would_be_misread(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    "text",
    [
        "a = x\n" + "a = a*a\n" * 400 + "a",
        "a = x\n" + "a = -a\n" * 400 + "a",
        "g0(t) = t\n" + "".join(f"g{k + 1}(t) = g{k}(g{k}(t))\n" for k in range(20)) + "g20(x)",
        "g(t) = h(t)\nh(t) = g(t)\ng(x)",
        "def f(x):\n" + "".join(f"{' ' * k} for i in range(9999):\n" for k in range(9))
        + " " * 10 + "x = x\n return x[0]",
        "a=" * 1900 + "x",
        "lambda:" * 500 + "x",
        "sum(v for v in " + "zip(" * 700 + "x" + ")" * 701,
    ],
    ids=range(8),
)  # fmt: skip
def test_what_would_blow_up_is_refused(text):
    with pytest.raises(InputError, match=r"at most|too long|lambda within"):
        parse(text)


def test_a_changed_function_is_pythons_or_refused():
    """Swaps a word or a sign, or drops or repeats a line. Whatever still runs must agree."""
    dice, agreed = random.Random(2), 0
    for _ in range(1250):
        text = "\n" + dice.choice(PYTHON)
        parts = re.split(r"(\n.*)" if (lines := dice.random() < 0.2) else r"(\w+|[-+*/]+)", text)
        at = dice.randrange(1, len(parts), 2)
        parts[at] = parts[at] * dice.choice([0, 2]) if lines else dice.choice(parts[1::2])
        text = "".join(parts)
        try:
            point = points_for(parse(text))[-1]
        except InputError:
            continue
        try:
            with np.errstate(all="raise"):
                expected, beside = (float(by_python(text, point * k)) for k in (1, 1 + 1e-13))
        except Exception:
            continue
        if expected == pytest.approx(beside, rel=1e-9):  # else it is at the mercy of rounding
            assert value(text, point) == pytest.approx(expected, rel=1e-6), text
            agreed += 1
    assert agreed > 100


@pytest.mark.parametrize(
    ("text", "ways"),
    [
        ("Σ(x^2)^0.5", ("sum(a^b)", "sum(a)^b")),
        ("∏(x)^0.5", ("prod(a^b)", "prod(a)^b")),
        ("Σ(2)*x", ("power or factor",)),
        ("x(1) + x(2)", ("x2", "x*2")),
        ("sum(xx^2)", ("the vector x", "x*x")),
        ("sum(x[:-1])", ("own length", "write x")),
        ("x1/len(x[1:])", ("own length", "write x")),
        ("n = 30; 10*n + sum(x^2)", ("n does not set the dimensions",)),
        ("x^2 + y^2   (3)", ("(3) is taken for the equation's number",)),
    ],
)
def test_a_notice_says_how_to_write_each_reading(text, ways):
    (notice,) = parse(text).notices
    assert all(way in notice for way in ways)


@pytest.mark.parametrize(
    "text",
    [
        "sum(x^2)^0.5",
        "(Σ(x^2))^0.5",
        "Σ(x^2)/2",
        "∏(x)²",
        "∑ xᵢ²",
        "@(x) x(2)",
        "sum(x[1:]*x[:-1])",
    ],
)
def test_no_notice_where_the_releases_agree(text):
    assert not parse(text).notices


def test_the_command_prints_a_notice(command):
    said = command("run", "--formula", "Σ(x^2)^0.5", "--iterations", "2")
    assert "An earlier release read it as sum(a)^b" in said.stderr


def test_a_study_and_a_lesson_keep_the_lines(command, tmp_path):
    text = (
        'def f(x):\n    """Low, at "1"."""\n    n = 2  # its power\n    return sum((x - 1)**n) - 3'
    )
    words = ["study", "--formula", text, "--algorithms", "gpso", "--runs", "2", "--out", tmp_path]
    assert "2 of them new" in command(*words).output
    assert "0 of them new" in command(*words).output
    assert json.dumps(text) in (tmp_path / "manifest.json").read_text("utf-8")
    assert pd.read_csv(tmp_path / "runs.csv")["best_value"].tolist() == pytest.approx([-3, -3])

    ours = next(iter(lesson_files().values())).read_text("utf-8")
    lesson = re.sub("link: .*", f"link: /?{urlencode({'formula': text})}", ours)
    (tmp_path / "lesson.md").write_text(lesson, "utf-8")
    assert read_lesson(tmp_path / "lesson.md").params["formula"] == text
