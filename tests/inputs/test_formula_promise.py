"""Formulas that a release read right keep their dimensions and their bits. Add; never renew."""

import hashlib
import json

import numpy as np
import pytest

from sipso.problems.formula.parser import parse
from sipso.problems.formula.tree import UNARY, number
from sipso.problems.formula.typeset import plain
from sipso.runs.settings import Settings
from tests.harness import ROOT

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
# From release 6100825.
PINNED += [
    ("∑(xᵢ + 3)²", 2, 7, "341adfb67ecf"),
    ("Σ(x)^2/3", 2, 7, "6ede031af4d3"),
    ("∑ᵢ₌₁ⁿ i xᵢ²", 2, 7, "cd10e7307a04"),
    ("∑(xᵢ+1)(xᵢ−1)", 2, 7, "efee0857ccd7"),
    ("sum(∑(x)*x)", 2, 7, "24cb15877221"),
    ("‖x − 1‖₂² + xₙ", 2, 7, "d1ac75c9ebaa"),
    ("⌊y⌋/3 + ⌈x⌉.", 2, 2, "3e55a8fe0a96"),
    ("xx + yy/3", 2, 2, "fae4eec74d5e"),
    (r"{\displaystyle f({\boldsymbol {x}})=\sum _{i=1}^{n}x_{i}^{2}}", 2, 7, "6ace0ad402f4"),
    (r"\sum_{i=0}^{n-1} (i+1) x_i^2", 2, 7, "cd10e7307a04"),
    (r"(x_1-1)^2+\sum_{k=2}^d k(2x_k^2-x_{k-1})^2", 2, 7, "3a1039731c99"),
    (r"\sum_{n=1}^{N} x_n/N", 2, 7, "969bdc4f38b0"),
    (r"\sum_{i=1}^{5} i((i+1)x+i)", 2, 2, "c3d14f450088"),
    (r"f(x_1,\dots,x_n) = \max_i |x_i| + x_n/3", 2, 7, "3e8837f20b00"),
    (r"\begin{align} f(x,y) &= \frac{x}{3}y \end{align}", 2, 2, "f2693fef555e"),
    (r"f_{1}(x) = \frac12 x_1 x_2", 2, 2, "c3fc5cc5f643"),
    ("f(x1, x2) = x1x2/3", 2, 2, "fc3dd8357434"),
    ("z = f(x, y) = x/y", 2, 2, "51a8680d6f4b"),
    ("y = x^2 + y/3", 2, 2, "e691b53f3676"),
    ("d = sqrt(x^2 + y^2)", 2, 2, "ad404455d4be"),
    ("n = sum(x)/n", 2, 7, "969bdc4f38b0"),
    ("F(X, Y) = x/3 + Y", 2, 2, "9f1187bc05e0"),
    ("f(A, B) = a/b", 2, 2, "51a8680d6f4b"),
    ("f(y) = y/3", 2, 2, "0bbd5126b0d9"),
    ("f(t) = t^2/3", 2, 2, "a0649652549f"),
    ("f(p) = x1/x2", 2, 2, "51a8680d6f4b"),
    ("f(x) = x/y", 2, 2, "51a8680d6f4b"),
    ("f(y, z) = y/z", 2, 2, "51a8680d6f4b"),
    ("f(x, n) = x/n", 2, 2, "51a8680d6f4b"),
    ("f(x; a) = x/3", 2, 2, "30955c5cb189"),
    ("f(u, v, w) = u(1 - v)/w", 3, 3, "b3319fef4d16"),
    ("(x + 1)(3) + y(x)", 2, 2, "d2a290b9ab9e"),
    ("x^2 +\ny/3", 2, 2, "e691b53f3676"),
    ("f(x, y) = x^2\n  - y/3", 2, 2, "2fe4d43e355d"),
    ("z = x^2\n  + y/3", 2, 2, "e691b53f3676"),
    ("f =\n(x + 1)\n(y + 2)", 2, 2, "72a9c6919b4d"),
    ("sum(x^2\n - x/3)", 2, 7, "bfe138018da6"),
    ("x(2)/x(1)", 2, 2, "affc4d76bc82"),
    ("fun = @(p) p(1)^2 - p(3);", 3, 3, "17098d5c68e9"),
    ("@(x, y) x.*y./3", 2, 2, "fc3dd8357434"),
    ("x(end) - x(end-1)/3", 2, 7, "68622b235210"),
    ("x(:,1).*x(:,2)", 2, 2, "531bd21e56af"),
    ("sum((2:n).*x(2:end))", 2, 7, "51eaae306ca0"),
    ("y = sum(x(i)*x(i+1));", 2, 7, "9e6463a54ad4"),
    ("sum(x./sqrt(1:numel(x)))", 2, 7, "98282ccc4a2c"),
    ("norm([x(1)-1, x(2)])", 2, 2, "c9a037044181"),
    ("def f(x):\n    return 10*x.size + np.sum(x**2)", 2, 7, "b94b88a2a874"),
    ("def f(v): return v[0]/v[-1]", 2, 7, "6a9e5f9337ed"),
    ("def f(x, y):\nreturn x/y", 2, 2, "51a8680d6f4b"),
    ("def f(x): return x[1]^2/x[2]", 2, 2, "a6cf1d8af2c8"),
    ("def f(x):\n    return (x[0]**2\n        + x[1]/3)", 2, 2, "e691b53f3676"),
    ("def f(x):\n    return x[0] + \\\n        x[1]/3", 2, 2, "c91cc8c7459c"),
    ("return x[0] % 3 + x[1]", 2, 2, "3cfd1b4231c7"),
    ("f = lambda a, b: a - b/3", 2, 2, "bcafbb2bc774"),
    ("lambda y: y/3", 2, 2, "0bbd5126b0d9"),
    ("lambda z: z[0]/z[1]", 2, 2, "51a8680d6f4b"),
    ("x[..., 0] * x[:, 1]", 2, 2, "531bd21e56af"),
    ("np.abs(x).max() + x[1:].mean()", 2, 7, "ee098bace7b1"),
    ("np.sum(x[2:] * x[:-2]) + np.dot(x[1:], x[:-1])", 3, 7, "4b8ea813ebeb"),
    ("np.sum(np.arange(2, n+1) * x[1:])", 2, 7, "51eaae306ca0"),
    ("sum([t**2 for t in x])/x.shape[0]", 2, 7, "b3845ba761a1"),
    ("sum(xi/3 for xi in x)", 2, 7, "11bf7df4c656"),
    ("sum(i*x[i] for i in range(len(x)))", 2, 7, "6f950a4afde3"),
    ("sum(x[k+1]/x[k] for k in range(n-1))", 2, 7, "7f1167cab29d"),
    ("sum(x[i]/i for i in 1:n-1)", 2, 7, "8668176a2f4e"),
    ("np.sum(x[-2:]) + np.sum(x[:3])", 3, 7, "94c8e4a0e487"),
    ("max([x[0], x[1], 0.1])", 2, 2, "11f49271b469"),
    ("function(x) sum(100*(x[-1]-x[-n]^2)^2)", 2, 7, "0b057d05151d"),
    ("f <- function(p) {\n  return(p[1]/p[2])\n}", 2, 2, "51a8680d6f4b"),
    ("function(x) { y <- sum(x^2)/length(x) }", 2, 7, "b3845ba761a1"),
    ("y <- sum(xx^2)/d", 2, 7, "b3845ba761a1"),
    ("x[1]^2 - x[2]", 2, 2, "2e4e3836da79"),
    ("sum(seq_along(x)*x)", 2, 7, "b0c45c6eab5f"),
    ("f[x_, y_] := x^2/y", 2, 2, "a6cf1d8af2c8"),
    ("Sum[x[[i]]^2/i, {i, 1, n}]", 2, 7, "3e604fb776ce"),
    ("(x, y) -> x/y", 2, 2, "51a8680d6f4b"),
    ("x -> sum(x.^2)", 2, 7, "6ace0ad402f4"),
    ("=1-x^2+SUM(x;y)*PI()", 2, 2, "771b7b198609"),
    ("=POWER(x;2)/y", 2, 2, "a6cf1d8af2c8"),
]
# The last bit of these is the platform's, so the order of their operations is pinned.
READINGS = [
    ("cos 2πx sin²y + log₂ x", "f(x, y) = cos(2*pi*x)*sin(y)^2 + log2(x)"),
    ("exp[−x] √2y", "f(x, y) = exp(-x)*sqrt(2)*y"),
    ("Σ(x^2)^0.5", "f(x) = sum_(i=1)^(D) [(x_i^2)^0.5]"),
    (
        "∑ xᵢ²/4000 − ∏ cos(xᵢ/√i) + 1",
        "f(x) = (sum_(i=1)^(D) [x_i^2])/4000 - prod_(i=1)^(D) [cos(x_i/sqrt(i))] + 1",
    ),
    (r"\sqrt[3]{y} + \log_{3}(x)", "f(x, y) = sign(y)*abs(y)^(1/3) + ln(x)/ln(3)"),
    ("math.log(x[0], 2) + np.e**x[1]", "f(x) = log2(x1) + e^x2"),
    ("=LOG(x)+LN(y)", "f(x, y) = log10(x) + ln(y)"),
    ("f[x_, y_] := Sin[x]^2 E^y", "f(x, y) = sin(x)^2*e^y"),
    ("f(x) = sum(cos.(2π .* x))", "f(x) = sum_(i=1)^(D) [cos(2*pi*x_i)]"),
    ("hypot(x, y) + atan2(y, x)", "f(x, y) = sqrt(x^2 + y^2) + atan2(y, x)"),
]
# Python, and texts that are half Python, in the columns of PINNED.
PYTHON = json.loads((ROOT / "tests/data/release-d61be22/formulas.json").read_text("utf-8"))
INEXACT = {*UNARY, "atan2"} - {"abs", "sqrt", "floor", "ceil", "round", "sign"}


def fingerprint(text):
    """The columns of PINNED. Where the last bit is the platform's, the digest is the reading's."""
    settings, formula = Settings.read({"formula": text, "dimensions": 7}), parse(text)
    points = (np.arange(50 * settings.size).reshape(50, -1) * 37 % 101 - 50.5) / 7
    inexact = any(
        node.op in INEXACT or (node.op == "^" and node.args[1] != number(2))
        for node in formula.root.walk()
    )
    data = plain(formula).encode() if inexact else settings.problem().values(points).tobytes()
    own = Settings.read({"formula": text}).size
    return [own, settings.size, hashlib.sha256(data).hexdigest()[:12]]


@pytest.mark.parametrize(("text", "own", "asked", "digest"), PINNED + PYTHON)
def test_a_released_formula_gives_the_same_bits(text, own, asked, digest):
    assert fingerprint(text) == [own, asked, digest]


@pytest.mark.parametrize(("text", "reading"), READINGS)
def test_a_released_formula_keeps_its_operations(text, reading):
    assert plain(parse(text)) == reading
