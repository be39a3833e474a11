import math
import random
from math import cos, e, exp, pi, sin

import numpy as np
import pytest

from sipso.errors import InputError
from sipso.problems.formula.parser import parse
from sipso.problems.formula.tree import UNARY
from sipso.problems.formula.typeset import typeset
from sipso.problems.problem import built_in
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run

x, y = 0.7, -1.3


def value(text, point=(x, y)):
    """Through the settings, as a page or a command reads it."""
    settings = Settings.read({"formula": text, "dimensions": len(point)})
    return settings.problem().values(np.array([point]))[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x^2 + y^2", x**2 + y**2),
        ("(1-x)**2 + 100*(y-x^2)^2", (1 - x) ** 2 + 100 * (y - x**2) ** 2),
        ("x1 - x_2", x - y),
        ("x_{1} - X2", x - y),
        ("x₁ − x₂", x - y),
        ("x[0] - x[1]", x - y),
        ("x0 - x1", x - y),
        ("np.sin(x) + Sin(y) + math.pi", sin(x) + sin(y) + pi),
        ("ln(x) + log(x) + log10(100)", 2 * math.log(x) + 2),
        ("f(x,y) = 2x + 3 y", 2 * x + 3 * y),
        ("g(a, b) = a - 2b", x - 2 * y),
        ("f(x1, x2) = x1x2", x * y),
        ("z = xy(x+1)(y-1)", x * y * (x + 1) * (y - 1)),
        ("𝑓(𝑥, 𝑦) = 𝑥² − 2π × 𝑦⁻¹", x**2 - 2 * pi / y),
        ("10cos(2πx) + xsin(y)", 10 * cos(2 * pi * x) + x * sin(y)),
        ("-x^2", -(x**2)),
        ("2^3^x", 2 ** (3**x)),
        ("2^-x * 3", 2**-x * 3),
        ("x - y - 1", x - y - 1),
        ("x / y / 2", x / y / 2),
        ("1e-3x + 2e + .5", 1e-3 * x + 2 * e + 0.5),
        ("e^{-x} + exp(y)", exp(-x) + exp(y)),
        ("|x - |y|| + √(x)", abs(x - abs(y)) + x**0.5),
        ("sin²(x) + cos^2(x)", 1),
        ("max(x^2,1) + min(x, y, 0) + pow(x, 3) + y % 1", 1 + y + x**3 + y % 1),
        ("sum(i * x_i^4) + prod(x) + D", x**4 + 2 * y**4 + x * y + 2),
        ("sum((x - mean(x))^2)", (x - y) ** 2 / 2),
        ("max(abs(x)) + np.linalg.norm(x) + x1", 1.3 + math.hypot(x, y) + x),
        ("\u200bx\u00a0+\ny\t", x + y),
    ],
)
def test_as_people_type_it(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize("name", UNARY)
def test_each_function_is_numpys(name):
    numpy_name = {"ln": "log", "round": "rint"}.get(name, name)
    assert value(f"{name}(x)") == pytest.approx(getattr(np, numpy_name)(x))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("sum(x^2 - 10*cos(2*pi*x) + 10)", "rastrigin"),
        ("sum(100*(x[1:] - x[:-1]**2)**2 + (1 - x[:-1])**2)", "rosenbrock"),
        ("Σ(100(x_i - x_{i-1}^2)^2 + (x_{i-1} - 1)^2)", "rosenbrock"),
        ("sum(x^2)/4000 - prod(cos(x/sqrt(i))) + 1", "griewank"),
        ("-20exp(-0.2sqrt(mean(x^2))) - exp(sum(cos(2pi x))/len(x)) + 20 + e", "ackley"),
    ],
)
def test_the_benchmarks_can_be_typed(text, name):
    point = np.linspace(-2, 3, 11)
    assert value(text, point) == pytest.approx(built_in(name, 11).values(point[None])[0])


@pytest.mark.parametrize(
    ("text", "message", "at"),
    [
        ("0,5*x", r"ambiguous.*0\.5", 1),
        ("sin(1,5x)", "comma is ambiguous", 5),
        ("max(0,5,x)", "comma is ambiguous", 5),
        ("sum(x^2) + x", "x stands both", 11),
        ("sum(x^2 + y^2)", "x stands both", 10),
        ("x + x2", "x1 or the whole vector", 0),
        ("x[1] + x[2]", "from 0 or from 1", 0),
        ("1/2x", r"1/\(2\*x\)", 3),
        ("sin^-1(x)", "ambiguous", 4),
        ("x + sqr(y)", "Did you mean 'sqrt'", 4),
        ("max x", "needs brackets", 0),
        ("(x + 1", r"closing \) is missing", 6),
        ("x + * y", "missing before", 4),
        ("x 2", "a sign such as", 2),
        ("i * x", "inside sum", 0),
        ("pow(x)", "two arguments", 0),
        ("1e999 x", "too large", 0),
        ("", "empty", 0),
        ("__import__('os')", "has no meaning", 11),
        ("x.real", "x.real is not read", 0),
        ("(" * 30 + "x" + ")" * 30, "at most 24 deep", 24),
    ],
)
def test_an_error_names_its_cause_and_place(text, message, at):
    with pytest.raises(InputError, match=message) as caught:
        parse(text)
    assert caught.value.at == at


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ({"formula": "x+" * 2000 + "x"}, "at most 4,000 characters"),
        ({"formula": "x" * 400}, "200 operations in a chain"),
        ({"formula": "+".join(["x" * 30] * 20)}, "at most 1,000 numbers"),
        ({"formula": "9^9^9^9"}, "must use a coordinate"),
        ({"formula": "x999"}, "dimensions must be between 2 and 300"),
        ({"formula": "sum(x) + x5", "dimensions": 3}, "between 5 and"),
        ({"formula": f"sum({'x+' * 50}x)", "dimensions": 300}, "operations for one point"),
        ({"formula": "x+y", "bounds": "0:1,0:1,0:1"}, "3 pairs, for 2 dimensions"),
    ],
)
def test_limits(words, message):
    with pytest.raises(InputError, match=message):
        Settings.read(words, on_page=True)


def test_towers_and_poles_give_floats():
    assert value("x + 9^9^9^9") == value("x/0") == math.inf
    assert math.isnan(value("sqrt(y)")) and math.isnan(value("max(ln(y), 1)"))


def test_maximising_keeps_the_users_sign():
    words = {"formula": "3 - (x-1)^2 - y^2", "maximize": True, "goal": 2.999}
    outcome = make_run(Settings.read(words))
    assert outcome.best_value == pytest.approx(3) and outcome.steps_to_goal > 0


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("-x^2 + 2*3/y", r"f(x, y) = -{x}^{2} + \frac{2 \cdot 3}{y}"),
        ("(-x)^2 - (y - 1)", r"f(x, y) = {\left(-x\right)}^{2} - \left(y - 1\right)"),
        ("f(x,y,z,w) = x + w", r"f(\mathbf{x}) = x_{1} + x_{4}"),
        ("sum(x[i+1]*1e-9)", r"\sum_{i=1}^{D-1} \left[x_{i+1} \cdot 1 \times 10^{-9}\right]"),
    ],
)
def test_typesetting_shows_the_reading(text, latex):
    assert typeset(parse(text)).endswith(latex)


def test_any_text_gives_a_value_or_our_own_error():
    names = "x y z x1 x0 x_ x[ x_i i e pi D a d ı ſ sin( sum( max( mean( pow( len("
    signs = "1 0 2.5 1e9 + - * / ^ ** % ( ( ) ) ] { } | , : = ² ⁻ √ π Σ f(x,y)= f(a,b,c,d)="
    pasted = r"x( x(2) x[1:] end xx ∑ ᵢ ‖ .^ ; @(x) for in range( .sum() \frac \sqrt \sin \left|"
    pieces = [*names.split(), *signs.split(), *pasted.split(), r"\sum_{i=1}^", " "]
    dice, read = random.Random(1), 0
    for _ in range(8_000):
        parts = dice.choices(pieces, k=dice.randint(1, 7))
        parts += [chr(dice.randrange(0x2500))] * (dice.random() < 0.1)
        try:
            settings = Settings.read({"formula": "".join(parts)}, on_page=True)
        except InputError as error:
            assert str(error)
            continue
        read += 1
        latex = typeset(parse(settings.formula))
        assert latex.count("{") == latex.count("}") and "$" not in latex
        assert settings.problem().values(np.full((1, settings.size), 0.3)).shape == (1,)
    assert read > 130
