"""Reading a formula by recursive descent. Nothing in the text is ever run as Python.

Arithmetic is here. The reader's other parts, each built on the one before, are in cursor.py,
coordinates.py, series.py and calls.py.
"""

import math
from functools import lru_cache
from itertools import islice

from sipso.errors import InputError, quoted
from sipso.problems.formula.calls import Calls
from sipso.problems.formula.coordinates import LETTERS
from sipso.problems.formula.cursor import CLOSER
from sipso.problems.formula.dialect import read_dialect
from sipso.problems.formula.doubts import refuse_doubts
from sipso.problems.formula.scope import CountsFromZero, Scope
from sipso.problems.formula.series import RANGES
from sipso.problems.formula.tokens import FUNCTIONS, Token, tokenize
from sipso.problems.formula.tree import MAX_DEPTH, MAX_OPERATIONS, Formula, Node, number


def _check_size(node: Node) -> None:
    if next(islice(node.walk(), MAX_OPERATIONS, None), None):
        raise InputError(
            f"formula must have at most {MAX_OPERATIONS} numbers, names and operations"
        )


class _Parser(Calls):
    def read(self) -> Formula:
        root = self.expression()
        self.expect("end")
        _check_size(root)
        self.check_names()
        if not any(node.op in ("coordinate", "last", "element") for node in root.walk()):
            raise InputError("formula must use a coordinate: x and y, x1 and x2, or sum(x^2)")
        letters = self.uses.keys() <= {"x", "letter"} and self.letters == LETTERS
        return Formula(root, letters and not Formula(root, False).scalable)

    def expression(self) -> Node:
        node = self._product()
        while sign := self.take("+", "-"):
            node = Node(sign.kind, (node, self._product()))
        return node

    def _product(self) -> Node:
        node, last = self.signed(), "*"
        while sign := self.joining_sign(last):
            node, last = Node(sign, (node, self.signed())), sign
        return node

    def signed(self) -> Node:
        self._descend()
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

    def _descend(self) -> None:
        """Every way of nesting passes through here."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.fail(f"a formula may nest at most {MAX_DEPTH} deep")

    def atom(self) -> Node:
        if token := self.take("number"):
            if math.isinf(float(token.text)):
                raise self.fail("this number is too large", token)
            return number(float(token.text))
        if token := self.take("(", "["):
            node = self.range_or_expression(token)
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
            if token.text in RANGES:
                return self.counting(token, self.range(token.text))
            return self.call(token) if token.text in FUNCTIONS else self.name(token)
        if self.token.kind == "end":
            raise self.fail("the formula ends too soon" if self.next else "the formula is empty")
        if self.token.kind == "…":
            raise self.fail("terms cannot be left out with dots. Write sum(…) or prod(…)")
        if self.next and self.token.kind == self.ahead(-1).kind == "/":
            raise self.fail("// is not read. Write floor(a/b), or leave the comment out")
        raise self.fail(f"a number or a name is missing before {quoted(self.token.text)}")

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
        """Bars close as soon as they can, which would make |2|x|-1| the product |2|·x·|-1|."""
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
        """A group in braces, or one character."""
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
        _check_size(inside)  # it is used twice, which nesting would multiply
        # An odd root of a negative number is negative, where a power would have no value.
        return Node("*", (Node("sign", (inside,)), Node("^", (Node("abs", (inside,)), exponent))))


@lru_cache(maxsize=128)
def parse(text: str) -> Formula:
    dialect = read_dialect(tokenize(text), text)
    refuse_doubts(dialect, text)
    try:
        return _Parser(text, dialect, dialect.zero).read()
    except CountsFromZero as reason:
        try:
            return _Parser(text, dialect, zero=True).read()
        except (CountsFromZero, InputError):
            raise reason.args[0] from None
