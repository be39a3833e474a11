"""From a rule's tree to the machine's program.

Saved links and studies depend on which of the stream's terms each draw gets. The paper's two
rules get those of the built-in ones, and r2 keeps its own when r1 is struck out.
"""

import math
from itertools import count
from typing import NamedTuple

from sipso.engine.typed import machine as m
from sipso.problems.formula import machine as f
from sipso.problems.formula.assembler import CODES
from sipso.problems.formula.tree import Node, number

SUMS = {"total": m.SUM, "mean": m.MEAN}
GIVEN = {"x": m.X, "v": m.V, "p": m.P, "l": m.L, "g": m.G, "q": m.Q}
GIVEN |= {"w": m.W, "c1": m.C1, "c2": m.C2, "t": m.T, "k": m.K}
GIVEN |= {"iteration": m.ITERATION, "iterations": m.ITERATIONS}
# A draw's value tells it from the others. That of an "r" is the number in its name.
DRAWS = {"r": m.UNIFORM, "rand": m.UNIFORM, "randn": m.NORMAL}
DRAWS |= {"each rand": m.EACH_UNIFORM, "each randn": m.EACH_NORMAL}
_CODES = CODES | GIVEN | DRAWS | {"number": m.NUMBER}
_CONSTANTS = {"pi": math.pi, "e": math.e}
_ROOM = 1 << 20  # terms for a draw that each informer makes

Instruction = tuple[int, int, float]


class Part(NamedTuple):
    """A piece of a program: a sum that is kept for later parts, or (last) the rule's value."""

    kind: int
    instructions: tuple[Instruction, ...]


def _terms(root: Node) -> dict[Node, int]:
    draws = sorted({node for node in root.walk() if node.op in DRAWS}, key=lambda n: n.value)
    each = [node for node in draws if node.op.startswith("each")]
    terms = {node: at * _ROOM for at, node in enumerate(each)}
    first = len(each) * _ROOM
    terms |= {node: first + int(node.value) - 1 for node in draws if node.op == "r"}
    taken = set(terms.values())
    for node in (node for node in draws if node not in terms):
        needs = 2 if node.op == "randn" else 1
        free = (at for at in count(first, needs) if not {at, at + needs - 1} & taken)
        terms[node] = next(free)
        taken |= {terms[node], terms[node] + needs - 1}
    return terms


def assemble(root: Node, sets_x: bool) -> tuple[Part, ...]:
    """Turn a rule's tree into a program. Each sum is a part that is computed once, before its use,
    and RECALL refers to it."""
    terms, sums, parts = _terms(root), dict[Node, int](), list[Part]()

    def code(node: Node, level: int) -> list[Instruction]:
        if node.op in _CONSTANTS:
            return [(m.NUMBER, level, _CONSTANTS[node.op])]
        if node.op == "^" and node.args[1] == number(2):
            return [*code(node.args[0], level), (f.SQUARE, level, 0)]
        if node.op in SUMS:
            if node not in sums:
                parts.append(Part(SUMS[node.op], tuple(code(node.args[0], 0))))
                sums[node] = len(parts) - 1
            return [(m.RECALL, level, sums[node])]
        body = []
        for at, argument in enumerate(node.args):
            body += code(argument, level + at)
        return [*body, (_CODES[node.op], level, terms[node] if node.op in DRAWS else node.value)]

    last = Part(m.PLACE if sets_x else m.STEP, tuple(code(root, 0)))
    return (*parts, last)
