"""Reading what repeats: ∑ and ∏ with their limits and their extent, loops and ranges."""

from functools import partial

from sipso.problems.formula.coordinates import Coordinates
from sipso.problems.formula.dialect import Dialect, partner
from sipso.problems.formula.scope import Scope, linear
from sipso.problems.formula.tokens import FUNCTIONS, Token
from sipso.problems.formula.tree import FIRST, Node, Place, Span, counted, number

RANGES = ("arange", "range", "seqalong", "seqlen")
_OPS = {"min": "lowest", "max": "highest", "∑": "sum", "∏": "prod"}


def _is_whole_constant(node: Node) -> bool:
    return linear(node) is not None and not node.varies


class Series(Coordinates):
    def __init__(self, text: str, dialect: Dialect, zero: bool) -> None:
        super().__init__(text, dialect, zero)
        # Where each ∑'s term ends, so that reading ahead is not repeated at every level.
        self.ends: dict[int, int] = {}

    def close(self, token: Token, name: str, body: Node) -> Node:
        """Ends the innermost scope, and gives sum, mean, norm or the like of its terms."""
        scope = self.scopes.pop()
        span = scope.span(body, partial(self.fail, token=token))
        if name == "len":
            if not body.varies:
                raise self.fail("only a vector has a length, as in len(x)", token)
            return counted(span.length)
        in_code = self.dialect.spreadsheet or self.uses.keys() & {"round", "square"}
        single = not body.varies and any(n.op in ("coordinate", "last") for n in body.walk(False))
        doubtful = in_code or token.kind not in ("∑", "∏")
        if doubtful and single and not scope.named and name in ("sum", "prod", "norm"):
            raise self.fail(
                f"this is ambiguous: {name} of one number could take it once, or once for each "
                f"coordinate. Leave {name} out, or give it limits",
                token,
            )
        if name == "mean":
            return Node("/", (Node("sum", (body,), span=span), counted(span.length)))
        if name == "norm":
            return Node("sqrt", (Node("sum", (Node("^", (body, number(2))),), span=span),))
        return Node(_OPS.get(name, name), (body,), span=span)

    def big_operator(self, token: Token) -> Node:
        """∑ takes the product after it, as far as its factors depend on the index."""
        name = _OPS.get(token.kind, token.text)
        scope = self._limits()
        self.scopes.append(scope)
        start, bracketed = self.next, self.token.kind in ("(", "[")
        self.depth -= bracketed  # ∑(…) is one level, like sum(…)
        body = self.signed()
        self.depth += bracketed
        # With no limits, ∏(…) is complete in itself, like prod(…).
        complete = bracketed and not scope.named
        raised = complete and self.next > (partner(self.tokens, start) or start) + 1
        kept, end, uses = body, self.next, dict(self.uses)
        last = "*"
        if complete and len(self.scopes) > 1:  # in sum(∑(x)*x), the last x is the outer sum's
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
        return self.close(token, name, kept)

    def _before_big_operator(self) -> bool:
        skip = int(self.token.kind in ("*", "/"))
        token = self.ahead(skip)
        limited = token.text in ("sum", "prod") and self.ahead(skip + 1).kind == "_"
        return limited or token.kind in ("∑", "∏")

    def _index(self) -> str:
        token = self.take("name")
        taken = (*FUNCTIONS, *self.letters, "x", "pi")
        if not token or token.text in taken:
            raise self.fail("write the index as a letter such as i", token)
        return token.cased

    def _limits(self) -> Scope:
        """_{i=1}^{n}, _i or nothing."""
        if not self.take("_"):
            return Scope()
        bracket = self.take("(")
        scope = Scope(self._index(), named=True)
        first = self.limit() if bracket and self.take("=") else None
        if bracket:
            self.expect(")")
        if first is None and self.token.kind != "^":
            return scope
        if not self.take("^"):
            raise self.fail("the upper limit is missing, as in sum_{i=1}^{n}")
        loose = self.token.kind != "("
        scope.limits = Span(first or FIRST, self.limit(short=True))
        if loose and self.token.kind in ("+", "-") and self.ahead().kind == "number":
            raise self.fail("this is ambiguous: write the limit as ^{n-1}, or as ^{n} before a -1")
        return scope

    def loop(self, name: str) -> tuple[Scope, int] | None:
        """Reads ahead to a call's `for i in …` or `, {i, 1, n}`, and says where that ends."""
        start, commas, loops = self.next, self.own(","), self.own("for")
        if loops:
            self.next = loops[0] + 1
            scope = self._for()
        elif name in ("sum", "prod") and commas and self.tokens[commas[0] + 1].text == "{":
            self.next = commas[0] + 2
            scope = self._iterator()
        else:
            return None
        end, self.next = self.next, start
        return scope, end

    def _for(self) -> Scope:
        index = self._index()
        if self.token.text not in ("in", "="):
            raise self.fail("write a loop as: for i in range(n)")
        self.next += 1
        if self.token.text == "x" and self.ahead().kind in (")", "]"):
            self.next += 1
            return Scope("", Span(FIRST, Place(1, 0)), named=True, each=index)
        if self.token.text in ("range", "arange"):
            self.next += 1
            return Scope(index, self.range("range"), named=True, origin=0)
        first = self.limit()
        self.expect(":")
        return Scope(index, Span(first, self.limit()), named=True, origin=1)

    def _iterator(self) -> Scope:
        index = self._index()
        self.expect(",")
        first, last = FIRST, self.limit()
        if self.take(","):
            first, last = last, self.limit()
        self.expect(")")
        return Scope(index, Span(first, last), named=True)

    def range(self, name: str) -> Span:
        """After one of the RANGES."""
        if not self.take("("):
            raise self.fail("a range needs brackets, as in arange(1, n+1)")
        if name == "seqalong" and self.token.text == "x":
            self.next += 1
            span = Span(FIRST, Place(1, 0))
        elif name in ("seqalong", "seqlen"):
            span = Span(FIRST, self.limit())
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
        """What brackets hold, which may be a range, as in (1:n)."""
        if not self.own(":") or self.own("for"):
            return self.enclosed()
        if self.own("+", "-"):
            raise self.fail("this is ambiguous: is 1:n-1 1:(n-1) or (1:n)-1? Add brackets", token)
        first = self.limit()
        self.expect(":")
        return self.counting(token, Span(first, self.limit()))
