"""Following Python's statements: imports, defaults, and names that share an array."""

import ast
import math
import re

import numpy as np

from sipso.problems.formula.python_calls import PythonCalls
from sipso.problems.formula.python_expressions import MODULES, Imported
from sipso.problems.formula.python_syntax import Parsed
from sipso.problems.formula.scope import Linear, Scope
from sipso.problems.formula.statements import Assign, Expression, Fill, Function, Loop
from sipso.problems.formula.tokens import Token
from sipso.problems.formula.tree import Node
from sipso.problems.formula.values import POINT, Closure, Names, Number, Unreadable, Value, Vector


def _tree(expression: Expression) -> ast.AST:
    assert isinstance(expression, Parsed)
    return expression.tree


class PythonProgram(PythonCalls):
    callers: tuple[Names, ...] = ()  # their names, and the defaults of what they called

    def evaluate(self, expression: Expression, outermost: bool = False) -> Value:
        value = self.lowered(tree := _tree(expression))
        if isinstance(tree, ast.AugAssign):
            self._refuse_shared(self.statement)
        loose = isinstance(value, Vector) and value.loose
        if outermost or (loose and self.scopes and len(self.parameters) > 1):
            return self.single(self.use(self.code.token(tree), value))
        return value.starting() if isinstance(value, Vector) else value

    def _refuse_shared(self, token: Token) -> None:
        """Refuse to change a shared array: in NumPy, z -= 1 changes x too if z is a view of x."""
        own = self.names.get(name := token.name)
        others = [v for k, v in self.names.items() if k != name]
        others += [v for names in self.callers for v in names.values()]
        others += [POINT] * (name != "x" and not self.parameters)
        if isinstance(own, Vector):
            shared = any(isinstance(v, Vector) and v.memory is own.memory for v in others)
            if shared and own.loose and len(self.parameters) > 1:
                self.uses.setdefault("x", token)  # so x is one number, and nothing is shared
                return
        else:  # with a point a row, a number is an array too
            nodes = [v.node for v in others if isinstance(v, Number)]
            held = own.node if isinstance(own, Number) and self.dialect.rows else Node("")
            shared = held.op in ("coordinate", "last") or any(node is held for node in nodes)
        if shared:
            problem = f"another name may share this array. Write {name} = {name} + …, or copy it"
            raise self.fail(problem, token)

    def _variable(self, token: Token) -> Value:
        """Read a variable. A generator may be read once, and only while its names are unchanged."""
        value = super()._variable(token)
        if isinstance(value, Vector) and value.kind == "generator":
            then = value.memory.items() if isinstance(value.memory, dict) else ()
            if self.scopes or self.calls or any(self.names.get(k) is not v for k, v in then):
                raise self.fail("this generator is not read here. Make it a list: […]", token)
            self.names[token.name] = Unreadable("this generator is used up. Make it a list: […]")
        return value

    def _assign(self, assign: Assign) -> Value | None:
        node = _tree(assign.values[0])
        if not isinstance(node, ast.Import | ast.ImportFrom):
            return super()._assign(assign)
        if self.scopes:
            raise self.code.unread(node, "an import within a loop")
        for alias in node.names:
            name = alias.asname or alias.name.partition(".")[0]
            path = alias.name if alias.asname else name
            if isinstance(node, ast.ImportFrom):
                path = f"{node.module}.{path}"
            if name == "*" and not re.fullmatch(f"({MODULES}|random|typing)[.][*]", path):
                raise self.code.unread(node, f"importing * from {path[:-2]}")
            if name == "*":
                self.stars += (path.removesuffix(".*"),)
                for hidden in self.names.keys() & {*dir(math), *dir(np)}:
                    del self.names[hidden]
            else:
                self.names[name] = Imported(f"{name} is imported, and is no number", path)
        return None

    def _define(self, function: Function) -> None:
        """Define a function and read its defaults. One that is no number fails only when used."""
        defaults: Names = {}
        for one in function.defaults:
            tree = _tree(one.values[0])
            if isinstance(tree, ast.Constant) and type(tree.value) not in (int, float):
                defaults[one.token.name] = Unreadable(f"{one.token.name} is not a number")
            else:
                defaults[one.token.name] = self.evaluate(one.values[0])
        self.names[function.token.name] = Closure(function, self.names, defaults)

    def enter(self, closure: Closure, arguments: Names, outermost: bool = False) -> Value:
        callers, statement = self.callers, self.statement
        self.callers += (self.names, closure.defaults)
        try:
            return super().enter(closure, closure.defaults | arguments, outermost)
        finally:
            self.callers, self.statement = callers, statement

    def head(self, loop: Loop) -> tuple[Scope, dict[str, Vector]]:
        head = _tree(loop.head)
        assert isinstance(head, ast.comprehension)
        scope, columns = self.columns(head)
        if any(column.kind == "generator" for column in columns.values()):
            raise self.fail("a loop over a generator is not read. Make it a list: […]", loop.token)
        return scope, columns

    def subscript(self, expression: Expression) -> Linear:
        return self.whole(_tree(expression), steps=True)

    def _begin_filling(self, fill: Fill, scope: Scope) -> None:
        self._refuse_shared(fill.token)
        held = self.names.get(fill.token.name)
        if isinstance(held, Vector) and held.kind == "array":  # of ints, it would cut each entry
            raise self._no_entry(fill.token)
        super()._begin_filling(fill, scope)

    def check_names(self) -> None:
        if self.xor:
            problem = "between whole numbers, Python's ^ is xor. For a power, write **"
            raise self.code.fail(problem, self.xor)
        super().check_names()
        if self.summed and self.uses.keys() == {"x"} and len(self.parameters) < 2:
            problem = "x could be one number or the whole vector. Write x[0], or sum it at once"
            raise self.fail(f"this is ambiguous: {problem}", self.uses["x"])
