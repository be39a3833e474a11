"""Whether a rule is one of the two whose stability is known, however it is arranged.

Both are multiplied out, and compared term by term.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import permutations
from typing import Literal

from sipso.problems.formula.tree import Node, TooLarge

Form = Literal["single", "fully"]
Terms = dict[tuple[str, ...], Fraction]  # the sorted factors of each, and its coefficient
_MOST = 64  # terms. No arrangement that a person would write comes near it.


class _Other(Exception):
    """Raised when the rule is not a short polynomial."""


def _collected(terms: list[tuple[tuple[str, ...], Fraction]]) -> Terms:
    found: Terms = defaultdict(Fraction)
    for factors, coefficient in terms:
        found[tuple(sorted(factors))] += coefficient
    if len(found) > _MOST:
        raise _Other
    return {factors: coefficient for factors, coefficient in found.items() if coefficient}


def _averaged(factors: tuple[str, ...]) -> tuple[str, ...]:
    """The factors of a term's mean over the informers. Those that all share move outside it."""
    inside = [name for name in factors if name == "q" or name.startswith("each")]
    outside = (name for name in factors if name not in inside)
    return (*outside, f"mean({', '.join(inside)})") if inside else factors


def _name(leaf: Node) -> str:
    return f"{leaf.op}{leaf.value or ''}"


def _terms(node: Node) -> Terms:
    if node.op == "number":
        return _collected([((), Fraction(node.value))])
    if not node.args:
        return {(_name(node),): Fraction(1)}
    a, b = [*(list(_terms(argument).items()) for argument in node.args), []][:2]
    if node.op == "+":
        return _collected(a + b)
    if node.op in ("-", "neg"):
        plus, minus = (a, b) if node.op == "-" else (b, a)
        return _collected(plus + [(factors, -c) for factors, c in minus])
    if node.op == "*" and len(a) * len(b) <= _MOST:
        return _collected([(f + g, c * d) for f, c in a for g, d in b])
    if node.op == "/" and [factors for factors, _ in b] == [()]:
        return _collected([(factors, c / b[0][1]) for factors, c in a])
    if node.op == "mean":
        return _collected([(_averaged(factors), c) for factors, c in a])
    raise _Other


def _with_inertia(*pulls: tuple[int, tuple[str, ...]]) -> Terms:
    return _collected([(factors, Fraction(sign)) for sign, factors in ((1, ("w", "v")), *pulls)])


def form_of(root: Node, sets_x: bool) -> Form | None:
    try:
        terms = _terms(Node("-", (root, Node("x"))) if sets_x else root)
    except (_Other, TooLarge):
        return None
    names = {name for factors in terms for name in factors}
    uniform = {_name(node) for node in root.walk() if node.op in ("r", "rand")} & names
    for one, other in permutations(uniform) if len(uniform) == 2 else ():
        pulls = (("c1", one, "p"), ("c2", other, "g" if "g" in names else "l"))
        if terms == _with_inertia(*((1, f) for f in pulls), *((-1, (*f[:2], "x")) for f in pulls)):
            return "single"
    for draw in {_name(node) for node in root.walk() if node.op == "each rand"}:
        ends = [
            (s, _averaged((c, draw, z))) for c in ("c1", "c2") for s, z in ((1, "q"), (-1, "x"))
        ]
        if terms == _with_inertia(*ends):
            return "fully"
    return None
