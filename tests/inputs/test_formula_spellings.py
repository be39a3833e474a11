"""Formulas as they are pasted from other places: each reads right, or is refused with its cause."""

import numpy as np
import pytest
from numpy import cos, e, exp, log, pi, sin, sqrt

from sipso.errors import InputError
from sipso.problems.formula.parser import parse
from sipso.problems.formula.typeset import plain, typeset
from tests.inputs.formulas import POINT, value

v, (x, y, z), i, n = POINT, POINT[:3], np.arange(1, 6), 5
SPHERE = np.sum(v**2)
RASTRIGIN = 10 * n + np.sum(v**2 - 10 * cos(2 * pi * v))
ROSENBROCK = np.sum(100 * (v[1:] - v[:-1] ** 2) ** 2 + (1 - v[:-1]) ** 2)
GRIEWANK = 1 + SPHERE / 4000 - np.prod(cos(v / sqrt(i)))
DIXON_PRICE = (x - 1) ** 2 + np.sum(i[1:] * (2 * v[1:] ** 2 - v[:-1]) ** 2)
SHUBERT = np.sum(i * cos((i + 1) * x + i))

PRINT = [
    ("∑(xᵢ + 3)²", np.sum((v + 3) ** 2)),
    ("(∑xᵢ)²", v.sum() ** 2),
    ("sum(x + 3)^2", np.sum(v + 3) ** 2),
    ("∑ᵢ₌₁ⁿ i xᵢ⁴", np.sum(i * v**4)),
    ("∑[100(xᵢ₊₁ − xᵢ²)² + (1 − xᵢ)²]", ROSENBROCK),
    ("∑ xᵢ²/4000 − ∏ cos(xᵢ/√i) + 1", GRIEWANK),
    ("∑(xᵢ+1)(xᵢ−1)", SPHERE - n),
    ("sum(∑(x)*x)", v.sum() ** 2),
    ("∑ xᵢ² + 1", SPHERE + 1),
    ("∏(xᵢ + 1)²", np.prod(v + 1) ** 2),
    ("‖x − 1‖₂² + xₙ", np.sum((v - 1) ** 2) + v[-1]),
    ("⌊y⌋ + ⌈x⌉ + e⁻ˣ", -1 + exp(-x)),
    ("cos 2πx sin²y + log₂ x.", cos(2 * pi * x) * sin(y) ** 2 + np.log2(x)),
    ("exp[−x] √2y", exp(-x) * sqrt(2) * y),
    ("x(1-x) + x(y+1) + x(2.5)", x * (1 - x) + x * (y + 1) + x * 2.5),
    ("xx + yy", x * x + y * y),
    ("||x| - |y|| + 2|x|y + 3|y|", 0.6 + 2 * x * y + 3.9),
]
LATEX = [
    (r"{\displaystyle f({\boldsymbol {x}})=\sum _{i=1}^{n}x_{i}^{2}}", SPHERE),
    (r"\sum^{n}_{i=1} x^2_i", SPHERE),
    (r"\sum_{i=0}^{n-1} (i+1) x_i^2", np.sum(i * v**2)),
    (r"(x_1-1)^2+\sum_{k=2}^d k(2x_k^2-x_{k-1})^2", DIXON_PRICE),
    (r"\sum_{d=1}^{D} 10^{6(d-1)/(D-1)} x_d^2", np.sum(1e6 ** ((i - 1) / 4) * v**2)),
    (r"\sum_{n=1}^{N} x_n/N", v.mean()),
    (r"\sum_{i=1}^{2} x_i", x + y),
    (r"\sum_{i=1}^{5} i\cos((i+1)x+i)", SHUBERT),
    (r"\sum_{i=1}^n x_i \sum_{j=1}^n x_j^2", v.sum() * SPHERE),
    (r"1+\frac{1}{4000}\sum_i x_i^2-\prod_i\cos\left(\frac{x_i}{\sqrt i}\right)", GRIEWANK),
    (r"-\sum_{i=1}^d\sin(x_i)\sin^{20}(\frac{ix_i^2}{\pi})", -sin(v) @ sin(i * v**2 / pi) ** 20),
    (r"\max_i |x_i| + \|\mathbf{x}\|^2_2", 2.1 + SPHERE),
    (r"\max_{1 \le i \le n} |x_i|", 2.1),
    (r"\sum_{1 \leq i < n} x_i x_{i+1}", v[1:] @ v[:-1]),
    ("∏_{2 ≤ j ≤ 3} x_j + min_{0 < k <= D} x_k", y * z + y),
    (r"\max_{i=1,\ldots,n} x_i + \sum_{i=2,3,\dots,n} x_i", z + v[1:].sum()),
    (r"\sum_i \sin(x_i) \sin^{2m}(i x_i^2/\pi), m = 2", sin(v) @ sin(i * v**2 / pi) ** 4),
    (r"\cos^m x + \log_b(x), m = 3, b = 5", cos(x) ** 3 + log(x) / log(5)),
    (r"\frac12 x^2 + \sqrt[3]{y} + \log_{3}(x)", x**2 / 2 + np.cbrt(y) + log(x) / log(3)),
    (r"\mathrm{e}^{-x}\cdot\min\left\{y, 0\right\} + 2\times10^{-3}", exp(-x) * y + 0.002),
    (r"\begin{align} f(x,y) &= \sin x\cos y \end{align}", sin(x) * cos(y)),
    (r"$x{2} + \bigl|y\bigr|$", 2 * x + 1.3),
]
MATLAB = [
    ("x(2)", y),
    ("fun = @(p) p(1)^2 - p(3);", x**2 - z),
    ("x(end) - x(end-1)", v[-1] - v[-2]),
    ("x(:,1).*x(:,2)./2.^x(:,3)", x * y / 2**z),
    ("sum(x(2:end-1))", v[1:-1].sum()),
    ("sum((2:n).*x(2:end))", i[1:] @ v[1:]),
    ("sum(x(i)*x(i+1))", v[1:] @ v[:-1]),
    ("sum(x.^2)/4000 - prod(cos(x./sqrt(1:numel(x)))) + 1", GRIEWANK),
    ("norm([x(1)-1, x(2)])", np.hypot(x - 1, y)),
]
PYTHON = [
    ("def f(x):\n    return 10*x.size + np.sum(x**2 - 10*np.cos(2*np.pi*x))", RASTRIGIN),
    ("lambda a, b: a - b", x - y),
    ("x[-1] - x[0] + x[len(x)-2]", v[-1] - x + v[-2]),
    ("x[..., 0] * x[:, 1]", x * y),
    ("np.abs(x).max() + x[1:].mean()", 2.1 + v[1:].mean()),
    ("np.sum(x[2:] * x[:-2]) + np.dot(x[1:], x[:-1])", v[2:] @ v[:-2] + v[1:] @ v[:-1]),
    ("(x[0]-1)**2 + np.sum(np.arange(2, n+1) * (2*x[1:]**2 - x[:-1])**2)", DIXON_PRICE),
    ("sum([t**2 for t in x])", SPHERE),
    ("sum(i*x[i] for i in range(len(x)))", (i - 1) @ v),
    ("sum(100*(x[i+1]-x[i]**2)**2 + (1-x[i])**2 for i in range(n-1))", ROSENBROCK),
    ("np.sum(np.maximum(x, 0)) + math.log(x[0], 2)", 3.2 + np.log2(x)),
]
OTHERS = [
    ("f[x_, y_] := Sin[x]^2 E^y + Log[2, x]", sin(x) ** 2 * e**y + np.log2(x)),
    ("Sum[x[[i]]^2, {i, 1, n}]", SPHERE),
    ("Sum[i Cos[(i + 1) x + i], {i, 5}]", SHUBERT),
    ("=1-x^2+SUM(x;y)*PI()", 1 - x**2 + (x + y) * pi),
    ("=LOG(x)+LOG(x,2)+LN(x)", np.log10(x) + np.log2(x) + log(x)),
    ("function(x) sum(100*(x[-1]-x[-n]^2)^2 + (1-x[-n])^2)", ROSENBROCK),
    ("x[1]^2 - x[2]", x**2 - y),
    ("sum(xx^4) + length(xx)", np.sum(v**4) + n),
    ("f(x) = sum(cos.(2π .* x))", np.sum(cos(2 * pi * v))),
]


@pytest.mark.parametrize(("text", "expected"), PRINT + LATEX + MATLAB + PYTHON + OTHERS)
def test_it_reads_right_and_is_shown_as_read(text, expected):
    formula = parse(text)
    assert value(text) == pytest.approx(expected)
    assert parse(plain(formula)).root == formula.root
    assert value(typeset(formula)) == pytest.approx(expected)


def test_every_slice_is_numpys_or_refused():
    ends, read = [None, *range(-3, 4)], 0
    for start in ends:
        for stop in ends:
            text = f"np.sum(x[{start}:{stop}])".replace("None", "")
            try:
                least = parse(text).least_dimensions
            except InputError:
                # Only what is empty in enough dimensions has no reading.
                assert not len(np.arange(20)[start:stop]), text
                continue
            read += 1
            for size in range(least, 9):
                point = 2.0 ** np.arange(size)
                assert value(text, point) == point[start:stop].sum(), (text, size)
    assert read > 30


@pytest.mark.parametrize(
    ("text", "one", "other"),
    [
        ("x(2) + y", "x_(2)", "x*(2)"),
        ("x(n)", "x_(n)", "x*(n)"),
        ("y(1) + x", "y*1", "entry of a vector"),
        ("sum(xx)", "the vector", "x*x"),
        ("x[1]**2 + x[2]**2", "from 0", "from 1"),
        ("sin(x)[0]", "a product", "an entry"),
        ("np.max(x, 0)", "max(x)", "maximum(a, b)"),
        ("function(x) max(x, 0)", "max(max(x), a)", "one number"),
        ("max([x(1) -x(2)])", "a list", "a product"),
        ("x(1)^2^3", "(a^b)^c", "a^(b^c)"),
        ("x.^2 % y", "comment", "mod(a, b)"),
        ("2*y %% 3", "a*mod(b, c)", "mod(a*b, c)"),
        ("=x*5%+y", "per cent", "remainder"),
        ("=EXP(-x^2)", "(-x)^2", "-(x^2)"),
        ("=ATAN2(x,y)", "ATAN2(x, y)", "atan2(y, x)"),
        ("SQRT(x)+LOG(x)", "ln", "log10"),
        ("log(x, 2)", "ln(a)/ln(b)", "ln(b)/ln(a)"),
        ("||x||^2", "norm(x)", "abs(x)"),
        (r"\left|\left|x\right|\right|", "norm(x)", "abs(x)"),
        ("∑‖xᵢ‖", "abs(x_i)", "norm(x)"),
        ("norm(x1 - x2)", "take it once", "once for each"),
        ("|2|x|-1|", "abs(a)*b*abs(c)", "abs(a*abs(b)*c)"),
        ("√x²+y²", "√(a²+b)", "√(a²)+b"),
        ("sqrt x + y", "sqrt(a+b)", "sqrt(a)+b"),
        (r"\sin x/2", "sin(a*b)", "sin(a)*b"),
        (r"\sin{x}^2", "sin(a)^2", "sin(a^2)"),
        ("sin 2 x", "sin(2*a)", "sin(a)^2"),
        ("e⁻ˣ²", "e^(x^2)", "e^(x*2)"),
        ("x^{(1)} + x^{(2)}", "a power", "the coordinate"),
        ("∑(xi+1 − xi²)²", "x_{i+1}", "x_i + 1"),
        ("1.5x10^3 y", "2*10^3", "2*x_10^3"),
        ("cos(2Πx)", "the number pi", "a product"),
        ("f(a, b) = A*a + b", "could be a", "a parameter"),
        (r"2\frac{1}{2}x", "2 + 1/2", "2 * 1/2"),
        ("x^2\ny^2", "a new formula", "a factor"),
    ],
)
def test_two_readings_are_both_shown(text, one, other):
    with pytest.raises(InputError, match="ambiguous") as caught:
        parse(text)
    assert one in caught.value.problem and other in caught.value.problem


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\sum_{i=1}^n x_i^2 - \cos(x_i)", "put its terms in brackets"),
        (r"\sum_{i=1}^n x_i x_{i+1}", "past the last coordinate"),
        (r"\sum_{i=1}^n \sum_{j=1}^n x_i x_j", "inner sum"),
        (r"\min_{x} x^2", "write the function alone"),
        (r"\min_{-5 \le x \le 5} x^2", "write the function alone"),
        (r"\sum_{i \le n} x_i", "both limits"),
        (r"\sum_{i=1, 3, \dots, n} x_i", "does not belong"),
        (r"\sin^{m}(x), m = -1", "name the inverse"),
        (r"\sin^{(2)}(x)", "name the inverse"),
        (r"\mathbf{x}^\top\mathbf{x}", "dot product"),
        ("np.sum(x[2:] * x[:-1])", "differ in length"),
        ("np.sum(x[::2])", "step"),
        ("x[:-1]", "inside sum"),
        ("np.sum(x**2, keepdims=True)", "named argument"),
        ("sum(x.^2,2)", "axis"),
        ("x(1,2)", "one subscript"),
        ("np.std(x)", "not a function that is read"),
        ("sind(x)", "radians"),
        ("x // 2", "floor"),
        ("=B2^2", "names a cell"),
        ("=X2^2+X3^2", "names a cell"),
        ("f(x; a) = a*x", "parameter needs its value"),
        ("x^2, -5 ≤ x ≤ 5", "as bounds"),
        ("x^2 + y^2 = 1", "equation is not read"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("-x(1)^2 + x(end)/2", "f(x) = -(x1^2) + x_D/2"),
        ("∑(xᵢ₊₁ − 1)²", "f(x) = sum_(i=1)^(D-1) [(x_(i+1) - 1)^2]"),
        ("2x(1-y)", "f(x, y) = 2*x*(1 - y)"),
    ],
)
def test_plain_text_spells_the_reading_out(text, shown):
    assert plain(parse(text)) == shown
