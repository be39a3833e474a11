"""From Python's expressions to trees, with Python's own meaning or a refusal."""

import ast
import builtins
import re
import sys
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

from sipso.problems.formula.coordinates import INNER_SUM, SUBSCRIPT, from_end
from sipso.problems.formula.dialect import Dialect
from sipso.problems.formula.hints import instead
from sipso.problems.formula.program import Program
from sipso.problems.formula.python_syntax import Code, NotPython
from sipso.problems.formula.scope import Linear, Scope, linear
from sipso.problems.formula.tokens import FUNCTIONS, Token
from sipso.problems.formula.tree import FIRST, LISTS, FormulaError, Node, Place, Span, number
from sipso.problems.formula.values import POINT, Closure, Number, Unreadable, Value, Vector

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Pow: "^"}
_UNREAD = {ast.FloorDiv: "//", ast.BitAnd: "&", ast.BitOr: "|", ast.LShift: "<<", ast.RShift: ">>"}
_JOINS = (
    "Python's + and * join and repeat lists, which is not read. For arithmetic, write "
    "np.array([…]); for max(a + [0]), write max(max(a), 0)"
)
_KEEP_WHOLE = {"number", "i", "D", "before", "neg", "abs", "min", "max", "sum", "prod", *"+-*%^"}
_UNIMPORTED = {"np": "numpy", "numpy": "numpy", "math": "math", "jnp": "numpy", "torch": "torch"}
# Those whose functions mean what ours of the same name do.
MODULES = r"((jax|autograd)\.)?(numpy|scipy|torch|cupy|pylab|sympy)(\.linalg)?|(numpy\.)?math"


class CaretIsPower(Exception):
    """Raised where Python's ^ would fail, so that the text is read again with ** for it."""


@dataclass(frozen=True)
class Imported(Unreadable):
    path: str


def may_be_whole(node: Node) -> bool:
    """Whether Python might hold this value as an int."""
    parts = list(node.walk())
    rounds = any(part.op in ("floor", "ceil", "round", *LISTS) for part in parts)
    return rounds or all(part.op in _KEEP_WHOLE and part.value % 1 == 0 for part in parts)


class PythonExpressions(Program):
    def __init__(self, code: Code, dialect: Dialect) -> None:
        super().__init__(code.text, dialect, dialect.zero)
        self.code = code
        self.xor: ast.AST | None = None  # a ^ between whole numbers
        self.summed = False  # a call would have taken in all of x, were x a vector

    @abstractmethod
    def called(self, node: ast.Call) -> Value: ...

    @abstractmethod
    def columns(self, head: ast.comprehension) -> tuple[Scope, dict[str, Vector]]: ...

    def lowered(self, node: ast.AST) -> Value:
        self.spend(1)
        value = self._lowered(node)
        if isinstance(value, Number) or not value.node.lists():
            return value
        # Written out, so that only a vector's own length can settle the dimensions.
        self.spend(value.node.size * value.span.length.shift)
        if value.node.offsets():
            self.uses.setdefault("vector", self.code.token(node))
        entries = [value.entry(Place(0, at + 1)) for at in range(value.span.length.shift)]
        listed = Node("list" if value.kind == "list" else "array", tuple(entries), -1)
        return replace(value, node=listed, span=Span(FIRST, value.span.length))

    def _lowered(self, node: ast.AST) -> Value:
        match node:
            case ast.Constant(int() | float() as value) if not isinstance(value, bool):
                if value > sys.float_info.max:
                    raise self.code.fail("this number is too large", node)
                return Number(number(float(value)))
            case ast.Name() | ast.Attribute() if path := self.path(node):
                return self._constant(node, path)
            case ast.Name():
                return self._variable(self.code.token(node))
            case ast.Set([_]) | ast.UnaryOp(ast.USub(), ast.List()):
                raise self.code.fail("only round brackets group in Python", node, NotPython)
            case ast.UnaryOp(ast.UAdd() | ast.USub() as sign, operand):
                build = (lambda a: Node("neg", (a,))) if type(sign) is ast.USub else lambda a: a
                return self.combined(node, build, self.lowered(operand))
            case ast.BinOp(left, sign, right) | ast.AugAssign(left, sign, right):
                return self._operation(node, sign, self.lowered(left), self.lowered(right))
            case ast.List(entries) | ast.Tuple(entries):
                values = list(map(self.lowered, entries))
                return replace(self.listed(self.code.token(node), values), kind="list")
            case ast.ListComp() | ast.GeneratorExp():
                return self._comprehension(node)
            case ast.Attribute(vector, "T") if not self.dialect.rows:
                return self.lowered(vector)
            case ast.Attribute(vector, "size"):
                return self.over_all(node, "len", self.lowered(vector))
            case ast.Subscript(ast.Attribute(vector, "shape"), axis) if self.is_point_axis(axis):
                return self.over_all(node, "len", self.lowered(vector))
            case ast.Subscript(vector, index):
                return self._subscripted(node, self.lowered(vector), index)
            case ast.Call():
                return self.called(node)
        raise self.code.unread(node)

    def path(self, node: ast.AST) -> str:
        """A node's dotted path, like numpy.linalg.norm, if it is a module or in one, or else ""."""
        if isinstance(node, ast.Attribute):
            return (module := self.path(node.value)) and f"{module}.{node.attr}"
        found = self.names.get(name := getattr(node, "id", ""))
        return getattr(found, "path", "") if found else _UNIMPORTED.get(name, "")

    def _constant(self, node: ast.AST, path: str) -> Number:
        module, _, name = path.rpartition(".")
        if (name in ("pi", "e") and re.fullmatch(MODULES, module)) or path == "scipy.constants.pi":
            return Number(Node(name))
        kind = NotPython if name in FUNCTIONS else FormulaError  # as in np.exp[x]
        raise self.code.fail(f"{path} is not read as a number{instead(name)}", node, kind)

    def _variable(self, token: Token) -> Value:
        found = self.names.get(token.name)
        if isinstance(found, Unreadable):
            raise self.fail(found.problem, token)
        if isinstance(found, Closure) or (not found and token.text in FUNCTIONS):
            raise NotPython(f"{token.name} needs brackets, as a function", self.text, token.at)
        if isinstance(found, Vector):
            return found
        if found and found.is_parameter:
            self.uses.setdefault("letter", token)
        if found:
            return Number(found.node, found.owner)
        try:  # Python lacks the name, but mathematics may have it: x, y, x1, n or pi.
            if token.text == "x" and "x" not in self.names:
                self._refuse_unset(token)
                return POINT
            return Number(self.name(token))
        except FormulaError as error:
            raise NotPython(*error.args) from None

    def combined(self, node: ast.AST, build: Callable[..., Node], *values: Value) -> Value:
        """Combine values entry by entry, as NumPy does."""
        token, vectors = self.code.token(node), [one for one in values if isinstance(one, Vector)]
        if not vectors or any(isinstance(one, Number) and one.node.varies for one in values):
            scope = self.scopes[-1] if vectors and self.scopes else Scope()
            over_x = scope.is_loop or (scope.limits and scope.limits.last.slope)
            if not all(one.loose for one in vectors) or (over_x and len(self.parameters) < 2):
                raise self.fail(INNER_SUM, token)
            return self.single(build(*(self.use(token, one) for one in values)))
        self.scopes.append(Scope(is_open=True))
        parts = [self.use(token, v.starting() if isinstance(v, Vector) else v) for v in values]
        return self.gathered(token, build(*parts))

    def single(self, node: Node) -> Number:
        return Number(node, self.scopes[-1] if self.scopes else None)

    def _operation(self, node: ast.AST, sign: ast.operator, left: Value, right: Value) -> Value:
        if isinstance(sign, ast.BitXor):
            if not (may_be_whole(left.node) and may_be_whole(right.node)):
                raise CaretIsPower
            self.xor = self.xor or node
            return left
        if isinstance(sign, ast.MatMult):
            return self.dot(node, left, right)
        if not (op := _SIGNS.get(type(sign))):
            written = _UNREAD[type(sign)]
            raise self.code.fail(f"{written} is not read{instead(written)}", node)
        lists = [v for v in (left, right) if isinstance(v, Vector) and v.kind == "list"]
        arrays = [v for v in (left, right) if isinstance(v, Vector) and v.kind != "list"]
        extends = isinstance(node, ast.AugAssign) and left in lists
        if alone := next((one for one in lists if one.span.length == FIRST), None):
            return self._with_list_of_one(node, op, alone, right if alone is left else left)
        if extends or (lists and not arrays and op in "+*"):
            raise self.code.fail(_JOINS, node)
        moving = {one.node.op for one in (left, right) if one.node.varies}
        if op in "+*" and moving == {"list"} and self.scopes and self.scopes[-1].may_write_out:
            raise self.code.fail("stored runs have the bits of this loop written out", node)
        return self.combined(node, lambda a, b: Node(op, (a, b)), left, right)

    def _with_list_of_one(self, node: ast.AST, op: str, alone: Vector, other: Value) -> Vector:
        """Read [0]*n, and refuse other arithmetic on a list of one entry. Where Python would not
        join or repeat it, the text may be mathematics, whose brackets only group."""
        count = linear(other.node) if op == "*" and isinstance(other, Number) else None
        if count and not count.steps and count.place > FIRST and type(node) is ast.BinOp:
            self.need(count.place)
            return Vector(alone.entry(FIRST), Span(FIRST, count.place), kind="list")
        joins = isinstance(other, Vector) if op == "+" else op == "*" and may_be_whole(other.node)
        raise self.code.fail(_JOINS, node, FormulaError if joins else NotPython)

    def dot(self, node: ast.AST, left: Value, right: Value) -> Value:
        if isinstance(left, Number) or isinstance(right, Number):
            raise self.code.fail("dot takes two vectors, as in dot(x, x)", node)
        product = self.combined(node, lambda a, b: Node("*", (a, b)), left, right)
        return self.over_all(node, "sum", product)

    def over_all(self, node: ast.AST, name: str, value: Value) -> Number:
        """The sum, the norm or the like of a vector."""
        token = self.code.token(node)
        self.scopes.append(Scope())
        return Number(self.close(token, name, self.use(token, value)))

    def _comprehension(self, node: ast.ListComp | ast.GeneratorExp) -> Vector:
        token, (head, *others) = self.code.token(node), node.generators
        if others:
            raise self.code.fail("a second for is not read. Nest two sums", others[0].target)
        if head.ifs:
            raise self.code.unread(head.ifs[0], "if")
        with self.within(*self.columns(head)):
            body = self.use(token, self.lowered(node.elt))
        span = self.span_of(token, self.scopes.pop(), body)
        if isinstance(node, ast.ListComp):
            return Vector(body, span, kind="list")
        return Vector(body, span, kind="generator", memory=dict(self.names))

    def is_point_axis(self, axis: ast.AST) -> bool:
        return self.code.written(axis) in ("-1", "1" if self.dialect.rows else "0")

    def refuse_rows(self, node: ast.AST, value: Value) -> None:
        array = isinstance(value, Vector) and value.kind == "array" and self.dialect.rows
        if array and any(part.op in ("element", "coordinate") for part in value.node.walk()):
            problem = "with a point a row, this runs over the points"
            raise self.code.fail(f"{problem}. Use x[:, 0], shape[1] or axis=1", node)

    def whole(self, node: ast.AST, steps: bool = False) -> Linear:
        """Read a limit or, if it may have `steps`, a subscript."""
        value = self.lowered(node)
        found = linear(self.use(self.code.token(node), value)) if type(value) is Number else None
        if found and found.steps and not steps:
            raise self.code.fail(INNER_SUM, node)
        if not found or found.steps not in (0, 1) or found.place.slope not in (0, 1 - found.steps):
            raise self.code.fail(SUBSCRIPT if steps else "write a limit like 5, n or n-1", node)
        return found

    def need(self, place: Place) -> None:
        """Require enough dimensions for a place to be 1 or more. In fewer, Python would cut a slice
        or wrap round."""
        self.least = max(self.least, 1 - place.shift if place.slope else 0)

    def _subscripted(self, node: ast.Subscript, vector: Value, index: ast.expr) -> Value:
        token = self.code.token(node.value, self.code.written(node.value))
        if isinstance(vector, Number):
            problem = f"{token.name} holds one number, so it has no entries"
            if len(self.parameters) > 1:
                problem += ". As a vector, it must be the only parameter without a value"
            raise self.code.fail(problem, node, NotPython)
        if vector.node.offsets():
            self.uses.setdefault("square", token)
        match index:
            case ast.Tuple([ast.Slice(None, None, None) | ast.Constant(builtins.Ellipsis), index]):
                pass
            case ast.Tuple():
                raise self.code.fail("x takes one subscript. Matrices are not read", node)
            case _:
                self.refuse_rows(node, vector)
        vector, length = vector.starting(), vector.span.length
        if isinstance(index, ast.Slice):
            return self._sliced(token, vector, index)
        if isinstance(picks := self.lowered(index), Vector):  # x[k], after k = arange(1, n)
            steps, place = linear(picks.node) or (0, FIRST)
            if steps != 1 or place.slope:
                raise self.code.fail(SUBSCRIPT, index)
            body = self.moving_entry(token, vector, picks.span, place.shift + 1)
            return Vector(body, self.span_of(token, Scope(limits=picks.span, origin=0), body))
        steps, place = self.whole(index, steps=True)
        if steps:
            span = self.scopes[-1].limits
            self.need(span.first.moved(place.shift + 1) if span else FIRST)
            return self.single(self.moving_entry(token, vector, span, place.shift + 1))
        origin = int(self.dialect.from_one)
        place = place if origin else from_end(place, length)
        self.need(place.moved(1))
        return Number(self._single(token, vector, place, origin))

    def _sliced(self, token: Token, vector: Vector, part: ast.Slice) -> Vector:
        if part.step:
            raise self.code.fail("a slice cannot have a step", part.step)
        length = vector.span.length
        start, stop = (
            from_end(self.whole(end).place, length) if end else default
            for end, default in ((part.lower, Place(0, 0)), (part.upper, length))
        )
        span = Span(start.moved(1), stop)
        if not (all(map(vector.has, span)) and span.length >= FIRST):
            raise self.fail(f"this slice is empty, or runs outside {token.name}", token)
        for place in (span.first, span.length, Span(stop, length).length):
            self.need(place)
        return replace(vector, span=Span(*map(vector.i_at, span)), loose=False).starting()
