"""From a formula's tree to the machine's program."""

import math

import numpy as np

from sipso.numerics.jit import Floats
from sipso.problems.formula import machine as m
from sipso.problems.formula.tree import REDUCTIONS, UNARY, Formula, Node

# fmt: off
CODES = {
    "+": m.ADD, "-": m.SUBTRACT, "*": m.MULTIPLY, "/": m.DIVIDE, "^": m.POWER, "%": m.MODULO,
    "min": m.LESSER, "max": m.GREATER, "atan2": m.ATAN2, "neg": m.NEGATE, "number": m.NUMBER,
    "coordinate": m.COORDINATE, "element": m.ELEMENT, "i": m.INDEX,
    **{name: getattr(m, name.upper()) for name in UNARY},
}
_FOLDS = {
    "sum": (0.0, m.ADD), "prod": (1.0, m.MULTIPLY),
    "lowest": (math.inf, m.LESSER), "highest": (-math.inf, m.GREATER),
}
# fmt: on
_TWO = Node("number", value=2)


def assemble(formula: Formula, dimensions: int, negate: bool = False) -> Floats:
    """Turn a formula into a program. Each sum is computed once, before its use, so nesting never
    multiplies the cost."""
    constants = {"pi": math.pi, "e": math.e, "D": dimensions}
    program: list[tuple[int, float]] = []

    def code(node: Node) -> list[tuple[int, float]]:
        if node.op in constants:
            return [(m.NUMBER, constants[node.op])]
        if node.op == "last":
            return [(m.COORDINATE, dimensions - 1 + node.value)]
        if node.op == "^" and node.args[1] == _TWO:
            return [*code(node.args[0]), (m.SQUARE, 0)]
        body = []
        for argument in node.args:
            body += code(argument)
        if node.op not in REDUCTIONS:
            return [*body, (CODES[node.op], node.value)]
        (start, fold), slot = _FOLDS[node.op], len(program)
        first, final = (place.at(dimensions) for place in node.span)
        program.extend([(m.NUMBER, start), (m.START, first - 1), *body, (fold, 0)])
        program.extend([(m.NEXT, final), (m.KEEP, slot)])
        return [(m.RECALL, slot)]

    last = code(formula.root)
    return np.array(program + last + [(m.NEGATE, 0)] * negate, dtype=float)


def cost(formula: Formula, dimensions: int) -> int:
    """The number of operations in one evaluation."""
    sums = [node for node in formula.root.walk() if node.op in REDUCTIONS]
    in_sums = sum(
        (len(list(node.args[0].walk(False))) + 1) * node.span.length.at(dimensions) for node in sums
    )
    return len(list(formula.root.walk(False))) + in_sums
