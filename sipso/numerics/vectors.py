"""Eight numbers that kernels treat as one: `a * x + b` on vectors is one instruction each.

LLVM will not vectorise a 30-coordinate loop well, nor a sum at all without fastmath. With vectors
the width and the order of every sum are ours, so each processor gets its fastest instructions
and all get the same bits. Rows are padded with zeros to a whole number of vectors.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from sipso.numerics.jit import Floats, inline

VECTOR_SIZE = 8
Vector: TypeAlias = Any  # exists in compiled code only


def rows(count: int, dimensions: int) -> Floats:
    """Zeroed rows, padded to whole vectors and starting on a cache line."""
    width = -(-dimensions // VECTOR_SIZE) * VECTOR_SIZE
    memory = np.zeros(count * width + VECTOR_SIZE)
    skip = -memory.__array_interface__["data"][0] % 64 // 8
    return memory[skip : skip + count * width].reshape(count, width)


def padded(values: Floats) -> Floats:
    """A copy of a row or of a table of rows, laid out as `rows` does."""
    table = np.atleast_2d(values)
    out = rows(*table.shape)
    out[:, : table.shape[1]] = table
    return out if values.ndim == 2 else out[0]


class _Vector(types.Type):
    def __init__(self, scalar: Any, element: Any) -> None:
        self.scalar, self.llvm = scalar, ir.VectorType(element, VECTOR_SIZE)
        super().__init__(f"vector({scalar})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


_REALS = _Vector(types.float64, ir.DoubleType())
_WORDS = _Vector(types.uint64, ir.IntType(64))
_FLAGS = _Vector(types.boolean, ir.IntType(1))


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), VECTOR_SIZE)(order))


def _spread(context: Any, builder: Any, value: Any, kind: Any, vector: _Vector) -> Any:
    if isinstance(kind, _Vector):
        return value
    scalar = context.cast(builder, value, kind, vector.scalar)
    one = builder.insert_element(vector.llvm(None), scalar, ir.IntType(32)(0))
    return _shuffle(builder, one, one, [0] * VECTOR_SIZE)


def _define(symbol: Callable[..., Any], emit: dict[_Vector, str]) -> None:
    """Teach Numba a binary operator on vectors. A plain number stands for eight of itself."""
    compares = symbol in (operator.lt, operator.gt, operator.ne)

    def typer(left: Any, right: Any) -> _Vector | None:
        vector = left if isinstance(left, _Vector) else right
        return (_FLAGS if compares else vector) if vector in emit else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = next(kind for kind in signature.args if isinstance(kind, _Vector))
        pair = [_spread(context, builder, *each, vector) for each in zip(values, signature.args)]
        if compares:
            return builder.fcmp_ordered(emit[vector], *pair)
        return getattr(builder, emit[vector])(*pair)

    type_callable(symbol)(lambda _: typer)
    for operands in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(symbol, *operands)(lower)


for _symbol in (operator.add, operator.iadd):
    _define(_symbol, {_REALS: "fadd", _WORDS: "add"})
for _symbol in (operator.mul, operator.imul):
    _define(_symbol, {_REALS: "fmul", _WORDS: "mul"})
_define(operator.sub, {_REALS: "fsub"})
_define(operator.truediv, {_REALS: "fdiv"})
_define(operator.lt, {_REALS: "<"})
_define(operator.gt, {_REALS: ">"})
_define(operator.ne, {_REALS: "!="})
_define(operator.xor, {_WORDS: "xor"})
_define(operator.and_, {_WORDS: "and_"})
_define(operator.or_, {_WORDS: "or_", _FLAGS: "or_"})
_define(operator.rshift, {_WORDS: "lshr"})
_define(operator.lshift, {_WORDS: "shl"})


def _primitive(result: Any, emit: Callable[..., Any], count: int) -> Any:
    """A function of `count` arguments whose body is `emit(context, builder, types, *values)`."""

    def typed(*kinds: Any) -> Any:
        return result(*kinds), lambda context, builder, _, v: emit(context, builder, kinds, *v)

    # Numba reads the number of arguments from the signature.
    by_count: dict[int, Any] = {
        1: lambda _, a: typed(a),
        2: lambda _, a, b: typed(a, b),
        3: lambda _, a, b, c: typed(a, b, c),
    }
    return intrinsic(by_count[count])


def _address(context: Any, builder: Any, kinds: Any, row: Any, at: Any) -> Any:
    data = context.make_array(kinds[0])(context, builder, row).data
    return builder.bitcast(builder.gep(data, [at]), _REALS.llvm.as_pointer())


def _load(context: Any, builder: Any, kinds: Any, row: Any, at: Any) -> Any:
    return builder.load(_address(context, builder, kinds, row, at), align=8)


def _store(context: Any, builder: Any, kinds: Any, row: Any, at: Any, value: Any) -> Any:
    builder.store(value, _address(context, builder, kinds, row, at), align=8)
    return context.get_dummy_value()


def _where(context: Any, builder: Any, kinds: Any, flags: Any, *choices: Any) -> Any:
    pair = [_spread(context, builder, *each, _REALS) for each in zip(choices, kinds[1:])]
    return builder.select(flags, *pair)


def _each(function: str) -> Any:
    def emit(_: Any, builder: Any, __: Any, value: Any) -> Any:
        shape = ir.FunctionType(_REALS.llvm, [_REALS.llvm])
        name = f"llvm.{function}.v{VECTOR_SIZE}f64"
        return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), [value])

    return _primitive(_REALS, emit, 1)


def _fold(instruction: str) -> Any:
    def emit(_: Any, builder: Any, __: Any, value: Any) -> Any:
        for half in (4, 2, 1):
            other = _shuffle(builder, value, value, [at ^ half for at in range(VECTOR_SIZE)])
            value = getattr(builder, instruction)(value, other)
        return builder.extract_element(value, ir.IntType(32)(0))

    return _primitive(types.float64, emit, 1)


def _counting(vector: _Vector, instruction: str) -> Any:
    def emit(context: Any, builder: Any, kinds: Any, first: Any) -> Any:
        start = _spread(context, builder, first, kinds[0], vector)
        return getattr(builder, instruction)(start, vector.llvm(list(range(VECTOR_SIZE))))

    return _primitive(vector, emit, 1)


load = _primitive(_REALS, _load, 2)  # load(row, d) is row[d : d + 8]
store = _primitive(types.none, _store, 3)  # store(row, d, vector)
where = _primitive(_REALS, _where, 3)  # as numpy.where
magnitude = _each("fabs")
root = _each("sqrt")
floor = _each("floor")
rounded = _each("rint")  # a half goes to the even number
total = _fold("fadd")
product = _fold("fmul")
count_from = _counting(_REALS, "fadd")  # d, d + 1, … d + 7
words_from = _counting(_WORDS, "add")  # the same, as unsigned integers
fill = _primitive(_REALS, lambda c, b, kinds, value: _spread(c, b, value, kinds[0], _REALS), 1)
from_bits = _primitive(_REALS, lambda _, b, __, words: b.bitcast(words, _REALS.llvm), 1)
to_bits = _primitive(_WORDS, lambda _, b, __, reals: b.bitcast(reals, _WORDS.llvm), 1)
head = _primitive(types.float64, lambda _, b, __, x: b.extract_element(x, ir.IntType(32)(0)), 1)
# slide(a, b) is a[1:] followed by b[0]: each number's right-hand neighbour.
slide = _primitive(
    _REALS, lambda _, b, __, x, y: _shuffle(b, x, y, [*range(1, VECTOR_SIZE + 1)]), 2
)


@inline
def clip(x: Vector, low: Vector, high: Vector) -> Vector:
    x = where(x > high, high, x)
    return where(x < low, low, x)
