"""Python's calls, and what its loops run over."""

import ast
import re
from dataclasses import replace

from sipso.errors import quoted, suggestion
from sipso.problems.formula.arithmetic import FILLED
from sipso.problems.formula.calls import OVER_ALL
from sipso.problems.formula.hints import instead
from sipso.problems.formula.python_expressions import MODULES, PythonExpressions, may_be_whole
from sipso.problems.formula.python_syntax import NotPython
from sipso.problems.formula.scope import Scope
from sipso.problems.formula.series import folded
from sipso.problems.formula.tokens import FUNCTIONS
from sipso.problems.formula.tree import FIRST, FormulaError, Node, Place, Span, number
from sipso.problems.formula.values import Closure, Names, Number, Value, Vector

_VIEWS = ("asarray", "asanyarray", "atleast_1d", "ravel", "float", "float64", "double")
_COPIES = ("array", "flatten", "astype", "copy", "list", "tuple", "tolist")
_FLOAT = r"(\w+\.)?(float(64)?|double)"


class PythonCalls(PythonExpressions):
    stars: tuple[str, ...] = ()  # the modules of `from … import *`

    def called(self, node: ast.Call) -> Value:
        function, arguments, path = node.func, node.args, self.path(node.func)
        found = self.names.get(word := getattr(function, "id", ""))
        if isinstance(found, Closure):
            named: Names = {one.arg or "**": self.lowered(one.value) for one in node.keywords}
            values = list(map(self.lowered, arguments))
            return self.apply(self.code.token(function), found, values, named)
        if not path and isinstance(function, ast.Attribute):  # a method
            path, arguments = f"numpy.{function.attr}", [function.value, *arguments]
        elif not path and (not word or (found and word not in FUNCTIONS)):
            raise self.code.fail("this is no function. Is a * missing?", node, NotPython)
        module, _, word = (path or word).rpartition(".")
        if module and not re.fullmatch(f"{MODULES}|statistics", module):
            raise self.code.fail(f"{path} is not read{instead(word)}", node)
        for one in node.keywords:
            idle = one.arg == "dtype" and re.fullmatch(_FLOAT, self.code.written(one.value))
            if not (idle or (one.arg == "axis" and self.is_point_axis(one.value))):
                raise self.code.unread(one, f"the named argument {self.code.written(one)}")
        if word in ("range", "arange") and arguments is node.args:
            return replace(self._range(node), kind="list" if word == "range" else "array")
        if word in (*_VIEWS, *_COPIES):
            return self._conversion(node, word, arguments)
        if word.removesuffix("_like") in FILLED:
            return self._blank(node, word, self._only(node, word, arguments))
        return self._mathematical(node, module, word, arguments)

    def _only(self, node: ast.Call, word: str, arguments: list[ast.expr]) -> ast.expr:
        if len(arguments) != 1:
            problem = f"{word} is read with one argument: no axis, start or the like"
            raise self.code.fail(f"{problem}; got {len(arguments)}", node)
        return arguments[0]

    def _conversion(self, node: ast.Call, word: str, arguments: list[ast.expr]) -> Value:
        typed = len(arguments) == 2 and re.fullmatch(_FLOAT, self.code.written(arguments[1]))
        value = self.lowered(self._only(node, word, arguments[:1] if typed else arguments))
        if isinstance(value, Number):
            return value
        if "list" in word or word == "tuple":
            self.refuse_rows(node, value)
            return Vector(value.node, value.span, kind="list")
        kind = value.kind if word == "copy" else "array"
        return replace(value, kind=kind, memory=value.memory if word in _VIEWS else object())

    def _blank(self, node: ast.Call, word: str, size: ast.expr) -> Vector:
        """Read zeros(n), ones_like(x) or the like."""
        like = self.lowered(size) if word.endswith("_like") else None
        length = like.span.length if isinstance(like, Vector) else self.whole(size).place
        self.need(length)
        entry, whole = number(FILLED[word.removesuffix("_like")]), like and may_be_whole(like.node)
        return Vector(entry, Span(FIRST, length), kind="array" if whole else "floats")

    def _mathematical(
        self, node: ast.Call, module: str, word: str, arguments: list[ast.expr]
    ) -> Value:
        token = self.code.token(node, word)
        if (name := token.text) not in FUNCTIONS:
            hint = instead(word) or suggestion(word, FUNCTIONS)
            problem = f"{quoted(word)} is not a function that is read{hint}"
            factor = re.match("(?i).$|[xyz]|pi|seq", word)  # as in y(1 - x) or xsin(x)
            raise self.code.fail(problem, node, NotPython if factor else FormulaError)
        of_numpy = any("math" not in one for one in ([module] if module else self.stars))
        pairwise = name in ("min", "max") and len(arguments) > 1
        if name in OVER_ALL and not pairwise:
            return self._reduction(node, name, self._only(node, word, arguments), of_numpy)
        values = list(map(self.lowered, arguments))
        if name == "dot" and len(values) == 2:
            return self.dot(node, *values)
        if pairwise and not (word.endswith("imum") and len(values) == 2):
            if of_numpy and isinstance(values[1], Number) and may_be_whole(values[1].node):
                problem = "the second argument could be an axis or a number to compare"
                remedy = f"Write {name}(x) for the first, or {name}imum(a, b) for the second"
                raise self.code.fail(f"this is ambiguous: {problem}. {remedy}", node)
            if any(isinstance(one, Vector) and not one.loose for one in values):
                problem = f"{word} does not compare entry by entry. Write np.{name}imum(a, b)"
                raise self.code.fail(problem, node)
        if pairwise:
            return self.combined(node, lambda *nodes: folded(name, list(nodes)), *values)
        if (module or "".join(self.stars[-1:])) == "math":  # whose log takes a base
            token = token._replace(written=f"math.{word}")
        return self.combined(node, lambda *nodes: self._applied(token, name, list(nodes)), *values)

    def _reduction(self, node: ast.Call, name: str, argument: ast.expr, of_numpy: bool) -> Value:
        self.summed |= of_numpy
        if isinstance(argument, ast.List | ast.Tuple) and argument.elts and name != "len":
            # Unlike a list that is kept, these may read a loop's variable.
            nodes = [self.use(self.code.token(one), self.lowered(one)) for one in argument.elts]
            return self.single(folded(name, nodes))
        value = self.lowered(argument)
        if not of_numpy:
            self.refuse_rows(node, value)
        if isinstance(value, Number) and name != "len":
            self.summed = True
            return self.single(Node("abs", (value.node,))) if name == "norm" else value
        return self.over_all(node, name, value)

    def _range(self, node: ast.Call) -> Vector:
        if len(node.args) not in (1, 2):
            raise self.code.fail("a range takes one or two limits, and no step", node)
        *start, stop = (self.whole(limit).place for limit in node.args)
        span = Span(start[0] if start else Place(0, 0), stop.moved(-1))
        self.need(self.span_of(self.code.token(node), Scope(limits=span), Node("i")).length)
        return Vector(Node("i"), span)

    def columns(self, head: ast.comprehension) -> tuple[Scope, dict[str, Vector]]:
        """Read a head like `i, v in enumerate(x)`: its scope, and the values of each name."""
        names, columns = self.code.targets(head.target), self._run_through(head.iter)
        if len(columns) != len(names):
            raise self.fail(f"{len(names)} names are given {len(columns)} values", names[0])
        scope = Scope("", columns[0].span, named=True, origin=0)
        return scope, {token.name: column for token, column in zip(names, columns)}

    def _run_through(self, node: ast.expr) -> list[Vector]:
        """The vectors that a loop runs through, which all share one span."""
        match node:
            case ast.Call(ast.Name("range" | "zip" | "enumerate" as word)) if word in self.names:
                pass
            case ast.Call(ast.Name("range") | ast.Attribute(ast.Name("np"), "arange"), _, []):
                return [self._range(node)]
            case ast.Call(ast.Name("zip"), [_, _, *_] as parts, []):
                return self._zipped(node, parts)
            case ast.Call(ast.Name("enumerate"), [values, *starts], named):
                columns, starts = self._run_through(values), starts + [k.value for k in named]
                first = self.whole(starts[0]).place if starts else Place(0, 0)
                if first.slope or columns[0].span.first.slope:
                    raise self.code.fail("enumerate must count from a number and the start", node)
                columns = [column.starting(first.shift) for column in columns]
                return [Vector(Node("i"), columns[0].span), *columns]
        if isinstance(found := self.lowered(node), Number):
            raise self.code.fail("a vector or a range is needed here", node)
        self.refuse_rows(node, found)
        if found.node.offsets():
            self.uses.setdefault("vector", self.code.token(node))
        return [found.starting()]

    def _zipped(self, node: ast.expr, parts: list[ast.expr]) -> list[Vector]:
        columns = [column.starting() for part in parts for column in self._run_through(part)]
        spans = [column.span for column in columns]
        if any(span.length.slope for span in spans):  # then lists settle the dimensions
            spans = [column.span for column in columns if not column.node.lists()]
        if len({(span.first, span.last.slope) for span in spans}) > 1:
            problem = "which of these vectors is shortest depends on the dimensions"
            raise self.code.fail(problem, node)
        every = Node("min", tuple(column.node for column in columns))
        span = self.span_of(self.code.token(node), Scope(limits=min(spans), origin=0), every)
        return [replace(column, span=span) for column in columns]
