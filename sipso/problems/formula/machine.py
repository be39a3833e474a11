"""The stack machine that runs a formula inside the compiled engine."""

import math

import numpy as np

from sipso.numerics.jit import Floats, inline, routine

# An instruction is a row (code, argument). The first five push a value.
NUMBER, COORDINATE, ELEMENT, INDEX, RECALL, KEEP, START, NEXT = range(8)
ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, MODULO, LESSER, GREATER, ATAN2 = range(8, 17)
NEGATE, SQUARE, ABS, SQRT, EXP, LN, LOG10, LOG2, FLOOR, CEIL, ROUND, SIGN = range(17, 29)
SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH = range(29, 38)


@inline
def _binary(code: int, a: float, b: float) -> float:
    if code == ADD:
        return a + b
    if code == SUBTRACT:
        return a - b
    if code == MULTIPLY:
        return a * b
    if code == DIVIDE:
        return a / b
    if code == POWER:
        return math.pow(a, b)
    if code == MODULO:
        return a % b
    if code == LESSER:
        return float(np.minimum(a, b))
    if code == GREATER:
        return float(np.maximum(a, b))
    return math.atan2(a, b)


@inline
def _unary(code: int, a: float) -> float:
    if code == NEGATE:
        return -a
    if code == SQUARE:
        return a * a
    if code == ABS:
        return abs(a)
    if code == SQRT:
        return math.sqrt(a)
    if code == EXP:
        return math.exp(a)
    if code == LN:
        return math.log(a)
    if code == LOG10:
        return math.log10(a)
    if code == LOG2:
        return math.log2(a)
    if code == FLOOR:
        return float(np.floor(a))
    if code == CEIL:
        return float(np.ceil(a))
    if code == ROUND:
        return float(np.rint(a))
    return float(np.sign(a))


@inline
def _trigonometric(code: int, a: float) -> float:
    if code == SIN:
        return math.sin(a)
    if code == COS:
        return math.cos(a)
    if code == TAN:
        return math.tan(a)
    if code == ASIN:
        return math.asin(a)
    if code == ACOS:
        return math.acos(a)
    if code == ATAN:
        return math.atan(a)
    if code == SINH:
        return math.sinh(a)
    if code == COSH:
        return math.cosh(a)
    return math.tanh(a)


@routine
def execute(program: Floats, memory: Floats, x: Floats) -> float:
    """Run a program at the point x, and return its value. The first half of `memory` holds the kept
    values, and the second holds the stack except its top."""
    top, depth = 0.0, len(program)
    at = loop = i = 0
    while at < len(program):
        code, argument = int(program[at, 0]), program[at, 1]
        if code <= RECALL:
            memory[depth] = top
            depth += 1
            if code == NUMBER:
                top = argument
            elif code == COORDINATE:
                top = x[int(argument)]
            elif code == ELEMENT:
                top = x[i + int(argument)]
            else:
                top = i + 1.0 if code == INDEX else memory[int(argument)]
        elif code == KEEP:
            memory[int(argument)] = top
        elif code == START:
            i, loop = int(argument), at
        elif code == NEXT:
            i += 1
            at = loop if i < argument else at
        elif code < NEGATE:
            depth -= 1
            top = _binary(code, memory[depth], top)
        else:
            top = _unary(code, top) if code < SIN else _trigonometric(code, top)
        at += 1
    return top
