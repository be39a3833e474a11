"""Reading what repeats: ∑ and ∏ with their limits and their extent, loops and ranges."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial, reduce

from sipso.problems.formula.coordinates import LETTERS, Coordinates
from sipso.problems.formula.dialect import Dialect
from sipso.problems.formula.scope import Scope, linear
from sipso.problems.formula.source import MATLAB, R
from sipso.problems.formula.tokens import FUNCTIONS, Token, partner, spelled
from sipso.problems.formula.tree import ALL, FIRST, LAST, Node, Place, Span, counted, number
from sipso.problems.formula.values import Number, Value, Vector, term

RANGES = ("arange", "range", "seq", "seqalong", "seqlen")
_OPS = {"min": "lowest", "max": "highest"}
_SIGNS = {"∑": "sum", "∏": "prod"}
_BOTH_LIMITS = "write both limits, as in 1 ≤ i ≤ n"
_REACH = (
    "{0} takes in the power or factor after its brackets, so {0}(a)^b is read as {1}(a^b). "
    "An earlier release read it as {1}(a)^b. Write one of those to be sure."
)
_SHORTER = (
    "A slice such as x[:-1] is read with its own length. An earlier release counted all the "
    "coordinates here. For that, write x in its place."
)


def folded(name: str, arguments: list[Node]) -> Node:
    """The tree for the sum, mean, norm or the like of single numbers."""
    if name == "norm":
        return Node("sqrt", (folded("sum", [Node("^", (a, number(2))) for a in arguments]),))
    if name == "mean":
        return Node("/", (folded("sum", arguments), number(len(arguments))))
    op = {"sum": "+", "prod": "*"}.get(name, name)
    return reduce(lambda a, b: Node(op, (a, b)), arguments)


def _is_whole_constant(node: Node) -> bool:
    return linear(node) is not None and not node.varies


class Series(Coordinates):
    def __init__(self, text: str, dialect: Dialect, zero: bool) -> None:
        super().__init__(text, dialect, zero)
        self.least = 0  # the dimensions that Python's slices need
        self.size = 0  # the dimensions, where unpacking or a list has settled them

    def fix_size(self, token: Token, size: int) -> None:
        if self.size not in (0, size) or size < 2:
            raise self.fail(f"this needs {size} coordinates, unlike the rest", token)
        self.size = size

    def span_of(self, token: Token, scope: Scope, body: Node) -> Span:
        span = scope.span(body, partial(self.fail, token=token))
        if lists := body.lists():
            last = min(len(one.args) - 1 - int(one.value) for one in lists)
            if span.last.slope:
                self.fix_size(token, last - span.last.shift)
                span = span.at(self.size)
            first = span.first.shift
            if (
                span.first.slope
                or span.last.shift > last
                or any(first + one.value < 0 for one in lists)
            ):
                raise self.fail("this runs outside a list", token)
            if span.length.shift < 1:
                raise self.fail(f"there is nothing from {span.first} to {span.last}", token)
        return span

    def value(self, apart: bool = False) -> Value:
        """Read an expression that may be a vector. In a loop it is one term, unless `apart`."""
        token, outer = self.token, self.scopes[-1] if self.scopes else None
        if outer and outer.named and not apart:
            return Number(self.enclosed(), outer)
        self.scopes.append(Scope(is_open=True))
        return self.gathered(token, self.range_or_expression(token))

    def gathered(self, token: Token, node: Node) -> Value:
        """End the innermost scope. Return a vector if any was used in it, or else a number."""
        scope = self.scopes.pop()
        if not (scope.vectors or scope.whole or node.varies):
            return Number(node)
        if scope.vectors == [Span(FIRST, Place(0, 0))]:  # an empty list, for a loop to fill
            return Vector(node, scope.vectors[0])
        loose = scope.whole and not scope.vectors and not scope.counts
        return Vector(node, self.span_of(token, scope, node), loose)

    def vector(self) -> Vector:
        token, found = self.token, self.value(apart=True)
        if not isinstance(found, Vector):
            raise self.fail("a vector or a range is needed here", token)
        return found

    def close(self, token: Token, name: str, body: Node) -> Node:
        """End the innermost scope, and return the sum, mean, norm or the like of its terms."""
        scope = self.scopes.pop()
        single = not (body.varies or scope.vectors or scope.named)
        if name == "len":
            if single:
                raise self.fail("only a vector has a length, as in len(x)", token)
            length = self.span_of(token, scope, body).length
            if length != LAST:
                self.changed[_SHORTER] = None
            return counted(length)
        adds = name in ("sum", "prod", "norm")
        if (
            single
            and self.dialect.language
            and token.kind not in _SIGNS
            and (adds or self.dialect.is_program)
        ):
            return Node("abs", (body,)) if name == "norm" else body
        in_code = self.dialect.spreadsheet or self.uses.keys() & {"round", "square"}
        single = single and any(n.op in ("coordinate", "last") for n in body.walk(False))
        ambiguous = in_code or token.kind not in _SIGNS
        if ambiguous and single and adds:
            raise self.fail(
                f"this is ambiguous: {name} of one number could take it once, or once for each "
                f"coordinate. Leave {name} out, or give it limits",
                token,
            )
        if Span(FIRST, LAST.moved(-1)) in scope.vectors and set(body.offsets()) == {0}:
            self.changed[_SHORTER] = None
        return self.reduced(token, name, scope, body)

    def reduced(self, token: Token, name: str, scope: Scope, body: Node) -> Node:
        span = self.span_of(token, scope, body)
        if body.offsets():
            self.uses.setdefault("vector", token)
        if body.lists():  # the machine has none, so the terms are written out
            self.spend(body.size * span.length.shift)
            rounds = range(span.first.shift, span.last.shift + 1)
            return folded(name, [term(body, Place(0, i)) for i in rounds])
        if name == "mean":
            return Node("/", (Node("sum", (body,), span=span), counted(span.length)))
        if name == "norm":
            return Node("sqrt", (Node("sum", (Node("^", (body, number(2))),), span=span),))
        return Node(_OPS.get(name, name), (body,), span=span)

    def big_operator(self, token: Token) -> Node:
        """Read a ∑ or ∏. It takes the product after it, as far as the factors use its index."""
        name, scope, outer = _SIGNS.get(token.kind, token.text), self._limits(), self.names
        self.scopes.append(scope)
        if scope.named:  # its index hides a name that was set above
            self.names = {k: value for k, value in outer.items() if k != scope.index}
        try:
            return self._term(token, name, scope)
        finally:
            self.names = outer

    def _term(self, token: Token, name: str, scope: Scope) -> Node:
        start, bracketed = self.next, self.token.kind in ("(", "[")
        self.depth -= bracketed  # ∑(…) is one level, like sum(…)
        body = self.signed()
        self.depth += bracketed
        # With no limits, ∏(…) is complete in itself, like prod(…).
        complete = bracketed and not scope.named
        raised = complete and self.next > (partner(self.tokens, start) or start) + 1
        kept, end, uses = body, self.next, dict(self.uses)
        last = "*"
        if complete and self.sums > 1:  # in sum(∑(x)*x), the last x is the outer sum's
            self.ends[start] = end
        while self.next != self.ends.get(start) and not self._before_big_operator():
            if not (sign := self.joining_sign(last)):
                break
            factor, last = self.signed(), sign
            body = Node(sign, (body, factor))
            if factor.varies or not (complete or kept.varies):
                kept, end, uses, complete = body, self.next, dict(self.uses), False
        # What is left over multiplies a sum alike from inside and from outside.
        if kept is not body and not complete and (name != "sum" or last == "%"):
            raise self.fail(
                f"this is ambiguous: is {name} a*b {name}(a*b) or {name}(a)*b? Add brackets",
                self.tokens[end],
            )
        self.next = self.ends[start] = end
        self.uses = uses
        if name == "prod" and complete and raised and _is_whole_constant(kept.args[1]):
            # ∏(x)² is the same either way, but for rounding, and stored runs have this one.
            return Node("^", (self.close(token, name, kept.args[0]), kept.args[1]))
        if self.tokens[start].kind == "(" and not scope.named and (raised or not complete):
            self.changed[_REACH.format("∑" if name == "sum" else "∏", name)] = None
        return self.close(token, name, kept)

    def _before_big_operator(self) -> bool:
        skip = int(self.token.kind in ("*", "/"))
        token = self.ahead(skip)
        limited = token.text in ("sum", "prod") and self.ahead(skip + 1).kind == "_"
        return limited or token.kind in ("∑", "∏")

    def _index(self) -> str:
        token = self.take("name")
        if not token or token.text in (*FUNCTIONS, *LETTERS, "pi"):
            raise self.fail("write the index as a letter such as i", token)
        return token.cased

    def _limits(self) -> Scope:
        """Read a sum's limits: _{i=1}^{n}, _{1 ≤ i ≤ n}, _{i=1,…,n}, _i or nothing."""
        if not self.take("_"):
            return Scope()
        bracket = self.take("(")
        if bracket and self.own("≤", "<"):
            if self.token.text in ("i", "j", "k"):
                raise self.fail(_BOTH_LIMITS)
            lowest = self.limit().moved(self._gap())
            index, gap = self._index(), self._gap()
            span = Span(lowest, self.limit().moved(-gap))
            self.expect(")")
            return Scope(index, span, named=True)
        scope = Scope(self._index(), named=True)
        first = self.limit() if bracket and self.take("=") else None
        rest = spelled(self.tokens[self.next : self.next + 5])
        if first and (dots := re.match(rf" (, ({first.moved(1)} , )?)?… (, )?", rest)):
            self.next += len(dots[0].split())
            scope.limits = Span(first, self.limit())
        if bracket:
            self.expect(")")
        if scope.limits or (first is None and self.token.kind != "^"):
            return scope
        if not self.take("^"):
            raise self.fail("the upper limit is missing, as in sum_{i=1}^{n}")
        loose = self.token.kind != "("
        scope.limits = Span(first or FIRST, self.limit(short=True))
        if loose and self.token.kind in ("+", "-") and self.ahead().kind == "number":
            raise self.fail("this is ambiguous: write the limit as ^{n-1}, or as ^{n} before a -1")
        return scope

    def _gap(self) -> int:
        """Read ≤, <= or <, and return the least gap between the whole numbers on its sides."""
        if self.token.text not in ("≤", "<"):
            raise self.fail(_BOTH_LIMITS)
        self.next += 1
        return int(self.ahead(-1).text == "<" and not self.take("="))

    def looped(self, name: str) -> Node | None:
        """Read the term before a `for i in …` or `, {i, 1, n}`, if any. Its scope is left open."""
        start, commas, loops = self.next, self.own(","), self.own("for")
        if len(loops) > 1:
            raise self.fail("a second for is not read. Nest two sums", self.tokens[loops[1]])
        if loops:
            self.next = loops[0] + 1
            scope, columns = self.loop_head()
        elif name in ("sum", "prod") and commas and self.tokens[commas[0] + 1].text == "{":
            self.next = commas[0] + 2
            scope = self._iterator()
            columns = {scope.index: Vector(Node("i"), ALL)}
        else:
            return None
        end, self.next = self.next, start
        with self.within(scope, columns):
            body = self.enclosed()
        if self.next != (loops or commas)[0]:
            self.expect("for")
        self.next = end
        return body

    @contextmanager
    def within(self, scope: Scope, columns: dict[str, Vector]) -> Iterator[None]:
        """Gives a loop's names their entries while its term is read. The scope is left open."""
        outer = self.names
        self.scopes.append(scope)
        self.names = outer | {k: Number(column.node, scope) for k, column in columns.items()}
        try:
            yield
        finally:
            self.names = outer

    def loop_head(self) -> tuple[Scope, dict[str, Vector]]:
        """Read a head like `i in 1:n` or `v in x`: its scope, and the values of its name."""
        index, dialect, origin = self.take("name"), self.dialect, None
        if not index or self.token.text not in ("in", "="):
            raise self.fail("write a loop with one name, as in: for i in range(n)")
        self.next += 1
        if self.token.text in ("range", "arange") or dialect.python:
            origin = 0
        if self.own(":") or (origin is None and (dialect.from_one or dialect.matlab)):
            origin = 1
        if self.token.text in ("range", "arange") and self.take("name"):
            values = Vector(Node("i"), self.range("range"))
        elif self.own(":") and dialect.language != R:
            values = Vector(Node("i"), self._from_to())
        else:
            values = self.vector()
        name = index.name if values.node.op == "i" else ""
        return Scope(name, values.span, named=True, origin=origin), {index.name: values}

    def _iterator(self) -> Scope:
        index = self._index()
        self.expect(",")
        first, last = FIRST, self.limit()
        if self.take(","):
            first, last = last, self.limit()
        self.expect(")")
        return Scope(index, Span(first, last), named=True)

    def range(self, name: str) -> Span:
        """Read the arguments that follow one of the RANGES, as a span."""
        if not self.take("("):
            raise self.fail("a range needs brackets, as in arange(1, n+1)")
        if name == "seqalong":
            span = Span(FIRST, self.vector().span.length)
        elif name in ("seq", "seqlen"):
            span = Span(FIRST, self.limit())
            if name == "seq" and self.take(","):
                span = Span(span.last, self.limit())
        else:
            first, stop = Place(0, 0), self.limit()
            if self.take(","):
                first, stop = stop, self.limit()
            span = Span(first, stop.moved(-1))
        if self.token.kind == ",":
            raise self.fail("a range cannot have a step")
        self.expect(")")
        return span

    def range_or_expression(self, token: Token) -> Node:
        """Read what brackets hold, which may be a range, as in (1:n)."""
        colons, commas = self.own(":"), self.own(",")
        if not colons or self.own("for") or (commas and commas[0] < colons[0]):
            return self.enclosed()
        if self.own("+", "-") and self.dialect.language != MATLAB:
            raise self.fail("this is ambiguous: is 1:n-1 1:(n-1) or (1:n)-1? Add brackets", token)
        return self.counting(token, self._from_to())

    def _from_to(self) -> Span:
        first = self.limit()
        self.expect(":")
        span = Span(first, self.limit())
        if self.token.kind == ":":
            raise self.fail("a range cannot have a step")
        return span
