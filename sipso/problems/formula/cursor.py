"""The reader's place among the tokens, and what all its parts share."""

from abc import ABC, abstractmethod

from sipso.errors import quoted
from sipso.problems.formula.dialect import CLOSING, OPENING, Dialect
from sipso.problems.formula.hints import instead
from sipso.problems.formula.tokens import Token
from sipso.problems.formula.tree import FormulaError, Node

CLOSER = {"(": ")", "[": "]", "|": "|", "‖": "‖"}


class Cursor(ABC):
    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text, self.dialect, self.tokens = text, dialect, list(dialect.tokens)
        self.next = self.depth = 0
        self.bar = ""  # the | or ‖ that is open, and so closes rather than starts a factor

    @abstractmethod
    def expression(self) -> Node: ...

    @abstractmethod
    def signed(self) -> Node:
        """One factor, with its sign and its power."""

    @abstractmethod
    def atom(self) -> Node: ...

    @property
    def token(self) -> Token:
        return self.tokens[self.next]

    def ahead(self, steps: int = 1) -> Token:
        return self.tokens[min(self.next + steps, len(self.tokens) - 1)]

    def fail(self, problem: str, token: Token | None = None) -> FormulaError:
        return FormulaError(problem, self.text, (token or self.token).at)

    def take(self, *kinds: str) -> Token | None:
        if self.token.kind not in kinds:
            return None
        self.next += 1
        return self.tokens[self.next - 1]

    def expect(self, kind: str) -> None:
        if self.take(kind):
            return
        self.refuse_decimal_comma(self.next)
        if self.token.kind == "end":
            raise self.fail(f"a closing {kind} is missing")
        if self.token.kind == "number":
            raise self.fail("a sign such as * or ^ is missing before this number")
        if self.token.kind in (".", "@"):
            raise self.fail(
                f"{quoted(self.token.text)} has no meaning here{instead(self.token.text)}"
            )
        if self.token.kind == "=":
            raise self.fail("a formula is one expression, with no = but that of f(x) = in front")
        if self.token.text == ";":
            raise self.fail("a formula is one expression, so write it without this ;")
        raise self.fail(f"{quoted(self.token.text)} does not belong here")

    def enclosed(self, bar: str = "") -> Node:
        outer, self.bar = self.bar, bar
        node = self.expression()
        self.bar = outer
        return node

    def starts_factor(self) -> bool:
        """A factor follows with no sign before it."""
        kind = self.token.kind
        if kind in ("|", "‖"):
            return kind != self.bar
        if kind == "name":
            return self.token.text != "for"
        return kind in ("(", "[", "√", "root", "frac", "∑", "∏")

    def joining_sign(self, last: str) -> str | None:
        """The sign, written or not, before a product's next factor."""
        if sign := self.take("*", "/", "%"):
            return sign.kind
        if not self.starts_factor():
            return None
        if last != "*":
            raise self.fail("this is ambiguous: is 1/2x (1/2)*x or 1/(2*x)? Add brackets")
        return "*"

    def own(self, *texts: str) -> list[int]:
        """Where the open bracket has these tokens, those of inner brackets aside."""
        found, level = [], 0
        for at in range(self.next, len(self.tokens)):
            token = self.tokens[at]
            level += (token.kind in OPENING) - (token.kind in CLOSING)
            if level < 0:
                break
            if token.text in texts and not level:
                found.append(at)
        return found

    def refuse_decimal_comma(self, at: int) -> None:
        if self.tokens[at].text != "," or not at:
            return
        before, comma, after = self.tokens[at - 1 : at + 2]
        touching = before.at + len(before.text) == comma.at == after.at - 1
        if touching and before.kind == after.kind == "number":
            raise self.fail(
                f"this comma is ambiguous. For a decimal, write {before.text}.{after.text}; "
                "between arguments, put a space after it",
                comma,
            )
