"""Reading an expression by recursive descent."""

import math

from sipso.errors import quoted
from sipso.problems.formula.calls import Calls
from sipso.problems.formula.cursor import CLOSER
from sipso.problems.formula.scope import Scope
from sipso.problems.formula.series import RANGES
from sipso.problems.formula.source import MATLAB, PYTHON, R
from sipso.problems.formula.tokens import FUNCTIONS, Token
from sipso.problems.formula.tree import FIRST, Node, Place, Span, number
from sipso.problems.formula.values import Closure, Value, Vector

_SAME = ("array", "asarray", "float", "double", "as.numeric", "as.double")
FILLED = {"zeros": 0, "empty": 0, "numeric": 0, "ones": 1}
_FLAT = "a list holds single numbers. Matrices are not read"


class Arithmetic(Calls):
    def expression(self) -> Node:
        node = self._product()
        while sign := self.take("+", "-"):
            node = Node(sign.kind, (node, self._product()))
        return node

    def _product(self) -> Node:
        node, last = self.signed(), "*"
        while sign := self.joining_sign(last):
            token, factor = self.ahead(-1), self.signed()
            vectors = self.scopes and self.scopes[-1].vectors and node.varies and factor.varies
            if vectors and self.dialect.language == MATLAB and self._is_matrix_sign(token):
                problem = f"between vectors, MATLAB's {sign} is for matrices. Write .{sign} and sum"
                raise self.fail(problem, token)
            node, last = Node(sign, (node, factor)), sign
        return node

    def _is_matrix_sign(self, token: Token) -> bool:
        """Whether this is code's * or /, and not .* or ./, whose dot goes to the number in 2.*x."""
        return self.dialect.is_code and self.text[token.at - 1] != "." and token.text in ("*", "/")

    def signed(self) -> Node:
        self.descend()
        if sign := self.take("+", "-"):
            node = self.signed() if sign.kind == "+" else Node("neg", (self.signed(),))
        elif self.take("√"):
            node = Node("sqrt", (self.signed(),))
        else:
            node = self.atom()
            if self.take("^"):
                node = Node("^", (node, self.signed()))
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if token := self.take("number"):
            if math.isinf(float(token.text)):
                raise self.fail("this number is too large", token)
            return number(float(token.text))
        if token := self.take("(", "["):
            node = self._listed(token) if self._is_list(token) else self.range_or_expression(token)
            self.expect(CLOSER[token.kind])
            return node
        if token := self.take("|", "‖"):
            return self._between_bars(token)
        if token := self.take("∑", "∏"):
            if (self.token.kind, self.ahead().kind, self.ahead(2).kind) == ("^", "number", "("):
                return self.call(token._replace(text="sum" if token.kind == "∑" else "prod"))
            return self.big_operator(token)
        if token := self.take("frac"):
            self._refuse_mixed_number(token)
            return Node("/", (self._latex_argument(), self._latex_argument()))
        if self.take("root"):
            return self._root()
        if token := self.take("name"):
            return self._named(token)
        if self.token.kind == "end":
            raise self.fail("the formula ends too soon" if self.next else "the formula is empty")
        if self.token.kind == "…":
            raise self.fail("terms cannot be left out with dots. Write sum(…) or prod(…)")
        if self.next and self.token.kind == self.ahead(-1).kind == "/":
            raise self.fail("// is not read. Write floor(a/b), or leave the comment out")
        raise self.fail(f"a number or a name is missing before {quoted(self.token.text)}")

    def _named(self, token: Token) -> Node:
        name, found = token.text, self.bound(token, self.token)
        if isinstance(found, Closure):
            self.next += 1
            if self.own("="):
                raise self.fail(f"give {token.name} its arguments in order, with no names", token)
            arguments = [] if self.token.kind == ")" else [self.value()]
            while self.take(","):
                arguments.append(self.value())
            self.expect(")")
            return self.use(token, self.apply(token, found, arguments, {}))
        if found is not None:
            return self.name(token)
        if name in RANGES:
            return self.counting(token, self.range(name))
        combines = name == "c" and self.dialect.language == R
        if (combines or name in _SAME) and (bracket := self.take("(")):
            listed = combines and (self.own(",") or self.token.kind == ")")
            node = self._listed(bracket) if listed else self.range_or_expression(token)
            self.expect(")")
            return node
        if name in (*FILLED, "rep") and self.take("("):
            return self._filled(token)
        return self.call(token) if name in FUNCTIONS else self.name(token)

    def _filled(self, token: Token) -> Node:
        """Read zeros(n), ones(1, n) or rep(0.5, n)."""
        name = token.text
        node = self.enclosed() if name == "rep" else number(FILLED[name])
        if name == "rep":
            self.expect(",")
        sides = [self.limit()]
        if self.dialect.language == MATLAB:
            sides.append(self.limit() if self.take(",") else sides[0])
        self.expect(")")
        if node.varies or (len(sides) > 1 and FIRST not in sides):
            raise self.fail("matrices are not read", token)
        return self.use(token, Vector(node, Span(FIRST, max(sides))))

    def _is_list(self, bracket: Token) -> bool:
        """Whether a bracket opens a list. In print it only groups, and a comma may be decimal."""
        dialect = self.dialect
        lists = dialect.language != PYTHON and (dialect.language or dialect.is_program)
        has_entries = self.token.kind == "]" or self.own(",", ";")
        return bool(lists and bracket.text == "[" and has_entries)

    def _listed(self, bracket: Token) -> Node:
        """Read a list, like [1, 2] or c(1, 2)."""
        if self.own(",") and self.own(";"):
            raise self.fail(_FLAT, bracket)
        entries = []
        while self.token.kind not in (")", "]"):
            entries.append(self.value(apart=True))
            if not self.take(","):
                break
        return self.use(bracket, self.listed(bracket, entries))

    def listed(self, bracket: Token, entries: list[Value]) -> Vector:
        if any(isinstance(one, Vector) and not one.loose for one in entries):
            raise self.fail(_FLAT, bracket)
        outer, self.scopes = self.scopes, []
        try:
            nodes = tuple(self.use(bracket, one) for one in entries)
        finally:
            self.scopes = outer
        node = Node("array", nodes, value=-1) if nodes else number(0)
        return Vector(node, Span(FIRST, Place(0, len(nodes))))

    def _between_bars(self, token: Token) -> Node:
        if token.kind == "‖":
            self.scopes.append(Scope(norm=True))
        doubled = self.token.kind == "|" and self.token.at == token.at + 1
        start = self.next
        node = self.enclosed(token.kind)
        self.expect(token.kind)
        if token.kind == "‖":
            self.only_euclidean()
            return self.close(token, "norm", node)
        if doubled and node.op == "abs" and self.uses.keys() <= {"x", "vector"}:
            raise self.fail("this is ambiguous: ||x|| could be norm(x) or abs(x). Write one", token)
        self._refuse_nested_bars(start)
        return Node("abs", (node,))

    def _refuse_nested_bars(self, start: int) -> None:
        """Refuse bars that may be nested: |2|x|-1| would be read as the product |2|·x·|-1|."""
        later = self.own("|")
        if not later or not self.starts_factor() or self.token.kind == "|":
            return
        before, after = self.tokens[later[0] - 1], self.tokens[later[0] + 1]
        figures = all(token.kind != "name" for token in self.tokens[start : self.next])
        closes = before.kind in ("name", "number", ")") and not self.bar
        if closes and (figures or after.kind in ("+", "-")):
            problem = "|a|b|c| could be abs(a)*b*abs(c) or abs(a*abs(b)*c). Write the one meant"
            raise self.fail(f"this is ambiguous: {problem}", self.tokens[start - 1])

    def _refuse_mixed_number(self, token: Token) -> None:
        shape = [t.kind for t in self.tokens[max(0, self.next - 2) : self.next + 6]]
        whole = self.next < 3 or self.tokens[self.next - 3].kind not in ("^", "_")
        if whole and shape == ["number", "frac", "(", "number", ")", "(", "number", ")"]:
            raise self.fail("this is ambiguous: 2½ could be 2 + 1/2 or 2 * 1/2. Add a sign", token)

    def _latex_argument(self) -> Node:
        """Read a LaTeX command's argument: a group in braces, or one character."""
        token = self.token
        if token.kind == "(":
            return self.atom()
        short = token.kind == "name" and token.text not in (*FUNCTIONS, *RANGES)
        if token.kind == "number":
            short = len(token.text) == 1
        if not short or (token.text == "x" and self.ahead().kind in ("(", "[")):
            raise self.fail("put this in braces, as in \\frac{1}{2} or \\sqrt{x}")
        return self.atom()

    def _root(self) -> Node:
        if not self.take("["):
            return Node("sqrt", (self._latex_argument(),))
        degree = self.enclosed()
        self.expect("]")
        inside, exponent = self._latex_argument(), Node("/", (number(1), degree))
        if degree.op != "number" or degree.value % 2 != 1:
            return Node("^", (inside, exponent))
        # An odd root of a negative number is negative, where a power would have no value.
        return Node("*", (Node("sign", (inside,)), Node("^", (Node("abs", (inside,)), exponent))))
