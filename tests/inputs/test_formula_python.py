"""Python gives Python's own value, or a refusal that names the construct and its line."""

import random
import re
import sys
import warnings
from collections import Counter

import numpy as np
import pytest

from sipso.errors import InputError
from sipso.problems.formula.parser import parse
from tests.inputs.formulas import POINT, by_python, points_for, value
from tests.inputs.python_programs import program


def stop_growth(frame, event, _):
    """A loop that lengthens its own list would never end, and would fill the memory."""
    if frame.f_code.co_filename != "<string>":
        return None
    if any(isinstance(held, list) and len(held) > 99 for held in frame.f_locals.values()):
        raise OverflowError
    return stop_growth


def sound_value(text, point):
    """Python's, unless it has none, or is at the mercy of rounding."""
    tracer = sys.gettrace()
    sys.settrace(stop_growth)
    try:
        with np.errstate(all="raise"), warnings.catch_warnings(action="error"):
            own, *beside = (float(by_python(text, point * k)) for k in (1, 1 + 1e-12, 1 - 1e-12))
    except Exception:
        return None
    finally:
        sys.settrace(tracer)
    return own if beside == pytest.approx([own, own], rel=1e-8) and abs(own) < 1e9 else None


def outcome(text):
    try:
        points = points_for(parse(text))
    except InputError:
        runs = any(sound_value(text, POINT[:size]) is not None for size in (2, 3, 5))
        return "refused" if runs else "fails in Python"
    known = [(point, own) for point in points if (own := sound_value(text, point)) is not None]
    if any(value(text, point) != pytest.approx(own, rel=1e-7, abs=1e-9) for point, own in known):
        return "misread"
    return "read" if known else "fails in Python"


def test_generated_programs_give_what_python_gives():
    counts = Counter()
    for seed in range(500):
        text = program(random.Random(seed))
        counts[outcome(text)] += 1
        assert not counts["misread"], text
    assert counts["read"] > 150 and counts["read"] > 1.5 * counts["refused"], counts


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("return max([v - 5 for v in x] + [0])", "join and repeat lists"),
        ("return max(x + [0])", "join and repeat lists"),
        ("return max(2 * list(x))", "join and repeat lists"),
        ("return max(2**1 * [x[0]])", "join and repeat lists"),
        ("w = [1, 2]; w += x; return sum(w)", "join and repeat lists"),
        ("return x[0] // 2", "// is not read"),
        ("return (2 ^ 3) * x[0]", "^ is xor"),
        ("return math.floor(x[0]) ^ 2", "^ is xor"),
        ("return 0 < x[0] < 1", "a comparison"),
        ("return x[0] or 1", "and or or"),
        ("return sum(x, 1)", "sum is read with one argument"),
        ("return np.max(x[0], 0)", "could be an axis"),
        ("return sum(max(list(x), [1, 2]))", "np.maximum"),
        ("return max(x, key=abs)", "key=abs"),
        ("return np.sum(np.array(x, dtype=int))", "dtype=int"),
        ("return sum({x[0], x[1]})", "a set"),
        ("return np.sum([x**k for k in range(3)])", "one number or the whole vector"),
        ("return sum(v for v in x if v)", "if is not read"),
        ("return np.random.power(2) * x[0]", "numpy.random.power"),
        ("z = x[1:]; z += 1; return np.sum(x)", "may share this array"),
        ("z = np.asarray(x); z *= 2; return np.sum(x)", "may share this array"),
        ("g = (v for v in x); return sum(g) + sum(g)", "used up"),
        ("a = 1; g = (a*v for v in x); a = 2; return sum(g)", "this generator"),
        ("from scipy.constants import e; return e * x[0]", "scipy.constants.e"),
        ("from cmath import *; return abs(sqrt(x[0]))", "* from cmath"),
        ("assert not x.sort(); return x[0]", "assert is not read"),
        ("return x[0]; x = 2", "after return"),
        ("ü = 1; return ü + x[0] + 1j", "1j is not read"),
    ],
)
def test_a_refusal_names_the_construct(lines, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        parse(f"def f(x):\n    # as Python has it\n    {lines}\n")
    assert caught.value.pointer().startswith("line 3: ")


def test_a_refusal_points_at_its_place():
    for text in ("def f(x):\r\n\tü = 2; return ü^x[0] + ?x[1] // 2", "def f(x):\nreturn 1 + ?q"):
        with pytest.raises(InputError) as caught:
            parse(text.replace("?", ""))
        assert caught.value.at == text.index("?")


def test_lists_show_python_without_a_def():
    with pytest.raises(InputError, match="join and repeat lists"):
        parse("w = [1, 2] + [3, 4]; sum(w * x**2)")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("f(x) = sum(i*v for i, v in enumerate(x))", "sum((i - 1)*x)"),
        ("sum(100(b - a^2) for a, b in zip(x, x[1:]))", "sum(100*(x_{i+1} - x_i^2))"),
        ("(x^2).sum() / x[1]", "sum(x^2) / x2"),
        ("z = np.sin(x)\n(y + 1)", "sin(x)*(y + 1)"),
    ],
)
def test_half_python_is_mathematics(text, meant):
    assert value(text) == pytest.approx(value(meant))


@pytest.mark.parametrize(
    "result",
    [
        "-" * 3900 + "x",
        "+" * 900 + "x[0]",
        "(" * 1900 + "x" + ")" * 1900,
        "x+" * 1900 + "x",
        "x" + "[0]" * 1200,
        "x" + ".T" * 1900,
        "2**" * 1200 + "x",
        "x[0]\0",
        "x[0] + \ud800",
        "9" * 3900 + "*x",
        "np.sum(x, axis=0x" + "f" * 3900 + ")",
        "1if x else 2",
        "'\\d' + x",
        "f'{x!r:{x}}'",
    ],
    ids=range(14),
)
def test_pythons_own_failures_stay_inside(result, recwarn):
    with pytest.raises(InputError):
        parse(f"def f(x):\n    a = 1\n    return {result}")
    assert not recwarn


def test_a_docstring_with_latex_warns_of_nothing(recwarn):
    assert value('def f(x):\n    """\\sum_i x_i"""\n    return sum(x)') == pytest.approx(
        POINT.sum()
    )
    assert not recwarn


def test_nothing_is_run(tmp_path):
    mark = tmp_path / "mark"
    with pytest.raises(InputError, match="'open' is not a function that is read"):
        parse(f"def f(x, a=open({str(mark)!r}, 'w')):\n    return x[0]")
    assert not mark.exists()


@pytest.mark.parametrize("demo", ["    print(x)\n", "if __name__ == '__main__':\n    f([1])\n"])
def test_a_demo_beside_the_function_is_named(demo):
    parts = ("    return sum(x)\n", demo)
    with pytest.raises(InputError, match=r"(print\(x\)|__name__.*) is not read. Write the func"):
        parse("def f(x):\n" + "".join(sorted(parts)))
