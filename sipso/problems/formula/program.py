"""Following statements. Nothing is worked out: a name stands for a tree, and a loop for a sum."""

from collections.abc import Sequence

from sipso.problems.formula.arithmetic import Arithmetic
from sipso.problems.formula.scope import Linear, Scope
from sipso.problems.formula.source import MATLAB
from sipso.problems.formula.statements import (
    Assign,
    Expression,
    Fill,
    Function,
    Loop,
    Result,
    Statement,
    names_set,
    walk,
)
from sipso.problems.formula.tokens import Token
from sipso.problems.formula.tree import FIRST, FormulaError, Node, Place, number
from sipso.problems.formula.values import (
    Closure,
    Names,
    Number,
    Unreadable,
    Value,
    Vector,
)

# What a loop can do to a running total: the signs, what joins its terms, and its neutral start.
_TOTALS = {
    "sum": (("+", "-"), number(0)),
    "prod": (("*", "/"), number(1)),
    "max": (("max",), None),
    "min": (("min",), None),
}


def _term(node: Node, total: Node, signs: tuple[str, ...]) -> Node | None:
    """The t of total + t, however the sum is bracketed, or the like for other signs."""
    if node.op not in signs:
        return None
    (left, right), joins = node.args, node.op == signs[0]
    if left is total:
        inverse = Node("neg", (right,)) if node.op == "-" else Node("/", (number(1), right))
        return right if joins else inverse
    if right is total and joins:
        return left
    if inner := _term(left, total, signs):
        return Node(node.op, (inner, right))
    inner = _term(right, total, signs) if joins else None
    return inner and Node(node.op, (left, inner))


class Program(Arithmetic):
    def run(self, statements: Sequence[Statement], outermost: bool = False) -> Value | None:
        """Follow statements, and return the last one's value. For the `outermost` block that is the
        formula's value, which must be one number."""
        value: Value | None = None
        for at, statement in enumerate(statements):
            self.statement, last, value = statement.token, at == len(statements) - 1, None
            single = isinstance(statement, Assign) and len(statement.targets) == 1
            if isinstance(statement, Result):
                if not last:
                    raise self._not_last(statement, statements[at + 1])
                value = self.evaluate(statement.value, outermost)
            elif isinstance(statement, Assign) and single and last and outermost:
                value = self.evaluate(statement.values[0], outermost)
            elif isinstance(statement, Assign):
                value = self._assign(statement)
            elif isinstance(statement, Loop):
                value = self._loop(statement)
            elif isinstance(statement, Function):
                self._define(statement)
            else:
                self._fill(statement)
        return value

    def evaluate(self, expression: Expression, outermost: bool = False) -> Value:
        with self.reading(expression):
            return Number(self.expression()) if outermost else self.value()

    def _not_last(self, result: Result, after: Statement) -> FormulaError:
        if isinstance(after, Result) and after.token.kind in ("+", "-"):
            problem = "this line starts afresh, so its sign joins nothing. Put it on the line above"
            return self.fail(problem, after.token)
        if result.token.text == "return":
            return self.fail(
                "this comes after return, so it never counts. Leave it out", after.token
            )
        if isinstance(after, Result) and not self.dialect.language:
            problem = "this could be a new formula or a factor. Leave it out, or write *"
            return self.fail(f"this is ambiguous: {problem}", after.token)
        problem = (
            "this gives no name a value, and is not the last line. Leave it out, or put it last"
        )
        return self.fail(problem, result.token)

    def _assign(self, assign: Assign) -> Value | None:
        values, count = [self.evaluate(value) for value in assign.values], len(assign.targets)
        if len(values) < count:
            values = self._unpacked(assign.token, values[0], count)
        self.names.update(zip((target.name for target in assign.targets), values))
        return values[0] if count == 1 else None

    def _unpacked(self, token: Token, vector: Value, count: int) -> list[Value]:
        length = vector.span.length if isinstance(vector, Vector) else FIRST
        if not isinstance(vector, Vector) or (not length.slope and length.shift != count):
            raise self.fail(f"{count} names need {count} values; got {length}", token)
        if length.slope:
            self.fix_size(token, count - length.shift)
        self.uses.setdefault("numbered", token)
        return [Number(vector.entry(Place(0, at + 1))) for at in range(count)]

    def _define(self, function: Function) -> None:
        name = function.token.name
        if isinstance(self.names.get(name), Number | Vector):
            raise self._no_entry(function.token)
        # MATLAB's @(x) keeps the values of its moment. Elsewhere a function sees later ones.
        at_once = self.dialect.language == MATLAB and len(function.body) == 1
        self.names[name] = Closure(function, dict(self.names) if at_once else self.names)

    def apply(self, token: Token, closure: Closure, arguments: list[Value], named: Names) -> Value:
        needed = [one.name for one in closure.function.parameters]
        names = needed + [one.token.name for one in closure.function.defaults]
        given, count = dict(zip(names, arguments)) | named, len(arguments) + len(named)
        if len(given) < count or not set(needed) <= given.keys() <= set(names):
            raise self.fail(f"{token.name} takes ({', '.join(names)}), unlike this call", token)
        self.descend()
        self.calls += 1
        value = self.enter(closure, given)
        self.calls, self.depth = self.calls - 1, self.depth - 1
        return value

    def enter(self, closure: Closure, arguments: Names, outermost: bool = False) -> Value:
        function, outer = closure.function, self.names
        self.names = {k: v for k, v in closure.names.items() if v is not closure} | arguments
        try:
            self.run([one for one in function.defaults if one.token.name not in arguments])
            value = self.run(function.body, outermost)
        finally:
            self.names = outer
        if value is None:
            raise self.fail("this function gives no value. End it with one", function.token)
        return value

    def head(self, loop: Loop) -> tuple[Scope, dict[str, Vector]]:
        with self.reading(loop.head):
            return self.loop_head()

    def subscript(self, expression: Expression) -> Linear:
        with self.reading(expression):
            return self.whole_number("write the subscript as i, i+1 or the like")

    def _loop(self, loop: Loop) -> Value | None:
        """Read a loop as a sum or the like. If it is none, write out a loop of fixed length."""
        for statement in walk(loop.body):
            if isinstance(statement, Result | Function):
                raise self.fail("a loop may only give names their values", statement.token)
        scope, columns = self.head(loop)
        length, fills = next(iter(columns.values())).span.length, Fill in map(type, walk(loop.body))
        scope.may_write_out = not (length.slope or length.shift < 1 or fills)
        before = dict(self.names), dict(self.uses), len(self.scopes), self.depth, self.calls
        try:
            return self._as_totals(loop, scope, columns)
        except FormulaError:
            if not scope.may_write_out:
                raise
        names, self.uses, scopes, self.depth, self.calls = before
        del self.scopes[scopes:]
        self.names.clear()  # functions hold this very dict
        self.names.update(names)
        for at in range(1, length.shift + 1):
            self.spend(len(loop.head) + 1)
            self.names |= {k: Number(column.entry(Place(0, at))) for k, column in columns.items()}
            self.run(loop.body)
        return None

    def _as_totals(self, loop: Loop, scope: Scope, columns: dict[str, Vector]) -> Value | None:
        """Read a loop as running totals. Its body is read once, with a placeholder for what each
        name held in the round before."""
        before, changed = dict(self.names), sorted(names_set(loop.body) - columns.keys())
        marks = {name: Node("before") for name in changed if isinstance(before.get(name), Number)}
        for name in changed:
            unset = Unreadable(f"{name} needs one number as its value before the loop")
            self.names[name] = Number(marks[name]) if name in marks else unset
        for fill in (one for one in walk(loop.body) if isinstance(one, Fill)):
            self._begin_filling(fill, scope)
        scope.is_loop = True
        self.scopes.append(scope)
        self.names |= {name: Number(column.node, scope) for name, column in columns.items()}
        self.run(loop.body)
        self.scopes.pop()

        def looks_back(node: Node) -> bool:
            self.spend(node.size)
            return any(
                part is mark
                for part in node.walk()
                if part.op == "before"
                for mark in marks.values()
            )

        totals: list[Value] = []
        for name in (*changed, *columns):
            after, start = self.names[name], before.get(name)
            self.names[name] = Unreadable(
                f"{name} is read after its loop, where only a running sum or product is kept"
            )
            if name in marks and isinstance(after, Number) and isinstance(start, Number):
                for kind, (signs, neutral) in _TOTALS.items():
                    if (body := _term(after.node, marks[name], signs)) and not looks_back(body):
                        node = self.reduced(loop.token, kind, scope, body)
                        if start.node != neutral:
                            node = Node(signs[0], (start.node, node))
                        totals.append(Number(node, start.owner))
                        self.names[name] = totals[-1]
                        break
                else:
                    if looks_back(after.node):
                        raise self._recurrence(loop, name)
        for name, node in scope.filled.items():
            if looks_back(node) or name in changed:
                raise self._recurrence(loop, name)
            kind = getattr(before.get(name), "kind", "array")
            self.names[name] = Vector(
                node, self.span_of(loop.token, scope, node), kind=kind
            ).starting()
        return totals[0] if len(totals) == 1 else None

    def _recurrence(self, loop: Loop, name: str) -> FormulaError:
        last = [s for s in walk(loop.body) if s.token.name == name or name in names_set([s])][-1]
        return self.fail(
            f"{name} depends on the loop's earlier rounds. A loop over the coordinates may only "
            "add up or multiply terms that stand alone",
            last.token,
        )

    def _no_entry(self, token: Token) -> FormulaError:
        return self.fail(
            "entries are set only by a loop that fills a new vector, as in w[i] = … after "
            "w = zeros(n)",
            token,
        )

    def _begin_filling(self, fill: Fill, scope: Scope) -> None:
        name, held = fill.token.name, self.names.get(fill.token.name)
        length = held.span.length if isinstance(held, Vector) else Place(0, 0)
        fresh = not held.node.varies if isinstance(held, Vector) else held is None and name != "x"
        room = scope.limits.length if scope.limits and fill.subscript is not None else None
        if not fresh or length not in (Place(0, 0), room):
            raise self._no_entry(fill.token)
        self.names[name] = Unreadable(
            f"{name} is read in the loop that fills it. Give the entry a name of its own"
        )

    def _fill(self, fill: Fill) -> None:
        scope, token = self.scopes[-1] if self.scopes else Scope(), fill.token
        # Only the loop that is open alone: a name that it fills is unreadable meanwhile.
        filling = isinstance(self.names.get(token.name), Unreadable)
        if not (filling and scope.limits and [s.is_loop for s in self.scopes].count(True) == 1):
            raise self._no_entry(token)
        first = scope.limits.first
        if fill.subscript is not None:
            steps, place = self.subscript(fill.subscript)
            origin = 0 if self.dialect.python else 1
            if not steps or place.slope or first.moved(place.shift) != Place(0, origin):
                raise self._no_entry(token)
        scope.filled[token.name] = self.use(token, self.evaluate(fill.value))
