"""The reader's place among the tokens, and what all its parts share."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from sipso.errors import quoted
from sipso.problems.formula.ambiguities import refuse_ambiguities
from sipso.problems.formula.dialect import (
    Dialect,
    settled_xx,
    subscripts_first,
    with_commas,
    without_number,
)
from sipso.problems.formula.hints import instead
from sipso.problems.formula.source import R
from sipso.problems.formula.tokens import CLOSING, FUNCTIONS, OPENING, Token, partner, spelled
from sipso.problems.formula.tree import MAX_DEPTH, MAX_OPERATIONS, FormulaError, Node, TooLarge
from sipso.problems.formula.values import Closure, Names, Number, Value, Vector

CLOSER = {"(": ")", "[": "]", "|": "|", "‖": "‖"}
_MAX_EFFORT = 60_000  # tokens read and nodes copied, which loops and calls multiply


def _is_in_subscript(tokens: list[Token], at: int) -> bool:
    start = partner([*tokens[:at], Token(")", ")", 0)], at, -1)
    return bool(start and tokens[start - 1].kind == "_")


class Cursor(ABC):
    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text, self.dialect = text, dialect
        self.statement = Token("end", "", 0)  # the first token of the one being read
        self.tokens = [self.statement]
        self.next = self.depth = self.calls = self.effort = 0
        self.bar = ""  # the | or ‖ that is open, and so closes rather than starts a factor
        # Where each ∑'s term ends, so that reading ahead is not repeated at every level.
        self.ends: dict[int, int] = {}
        self.names: Names = {}
        self.parameters: list[Token] = []  # of the function that is the formula
        self.spaced_factor: Token | None = None  # the first that follows a space and no sign
        self.notices: dict[str, None] = {}
        self.changed: dict[str, None] = {}  # notices on what the first release read otherwise

    @contextmanager
    def reading(self, tokens: list[Token]) -> Iterator[None]:
        """Make these tokens the expression being read, which must be read to its end. Each vector
        in it is treated as x, and keeps its own name."""
        if len(tokens) > 2 * MAX_OPERATIONS:
            raise TooLarge
        self.spend(len(tokens))
        for at, token in enumerate(tokens):
            if token.text in ("≤", "<") and _is_in_subscript(tokens, at):
                continue
            if token.kind == "?" or token.text in ("if", "else"):
                problem = f"{quoted(token.text)} has no meaning here{instead(token.text)}"
                raise self.fail(problem, token)
        if not self.dialect.is_code:
            tokens, figure = without_number(tokens, self.text)
            if figure:
                self.notices[f"({figure}) is taken for the equation's number, and left out."] = None
        if self.dialect.is_program or self.dialect.is_code:
            tokens = with_commas(tokens, self.text, self.dialect)
        tokens = [
            token._replace(text="x") if isinstance(self.bound(token, after), Vector) else token
            for token, after in zip(tokens, [*tokens[1:], tokens[-1]])
        ]
        if "xx" not in self.names:
            tokens = settled_xx(tokens, self.text)
        tokens = subscripts_first(tokens)
        refuse_ambiguities(tokens, self.dialect, self.text)
        outer = self.tokens, self.next, self.bar, self.ends
        self.tokens, self.next, self.bar, self.ends = tokens, 0, "", {}
        try:
            yield
            self.expect("end")
        finally:
            self.tokens, self.next, self.bar, self.ends = outer

    def bound(self, token: Token, after: Token) -> object:
        """What a statement has set this name to, or None."""
        if not token.name:
            return None
        found = self.names.get(token.name) or self.names.get(self._parameter_for(token))
        if isinstance(found, Closure):
            return found if after.kind == "(" else None
        # R calls sum(…) and c(…) although sum and c hold numbers.
        calls = token.name in (*FUNCTIONS, "c", "length") and after.kind == "("
        if calls and (
            self.dialect.language == R or (isinstance(found, Number) and token.name != "c")
        ):
            return None
        return found

    def _parameter_for(self, token: Token) -> str:
        """The parameter that a name means. In print their case may differ: F(A, B) = a + b."""
        listed = (one.name for one in self.parameters if one.text == token.text)
        name = "" if self.dialect.is_program else next(listed, "")
        if name and token.text[0] not in "xyz" and any(t.name == name for t in self.tokens):
            problem = f"{token.name} could be {name} or a parameter. Write {name}, or a value"
            raise self.fail(f"this is ambiguous: {problem}", token)
        return name

    def spend(self, effort: int) -> None:
        self.effort += effort
        if self.effort > _MAX_EFFORT:
            raise TooLarge("this takes too long to write out. Use fewer rounds, calls or names")

    @abstractmethod
    def apply(self, token: Token, closure: Closure, arguments: list[Value], named: Names) -> Value:
        """Call a function that the formula defines."""

    @abstractmethod
    def expression(self) -> Node: ...

    @abstractmethod
    def signed(self) -> Node:
        """Read one factor, with its sign and its power."""

    @abstractmethod
    def atom(self) -> Node: ...

    @property
    def token(self) -> Token:
        return self.tokens[self.next]

    def ahead(self, steps: int = 1) -> Token:
        return self.tokens[max(-1, min(self.next + steps, len(self.tokens) - 1))]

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
            raise self.fail("= follows a name at the start of a line. An equation is not read")
        if self.token.text == ";":
            raise self.fail("this ; lies within brackets")
        raise self.fail(f"{quoted(self.token.text)} does not belong here")

    def descend(self) -> None:
        """Go one level deeper, or refuse. Every way of nesting passes through here."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.fail(f"a formula may nest at most {MAX_DEPTH} deep")

    def enclosed(self, bar: str = "") -> Node:
        outer, self.bar = self.bar, bar
        node = self.expression()
        self.bar = outer
        return node

    def starts_factor(self) -> bool:
        """Whether a factor follows with no sign before it."""
        kind = self.token.kind
        if kind in ("|", "‖"):
            return kind != self.bar
        if kind == "name":
            return self.token.text != "for"
        return kind in ("(", "[", "√", "root", "frac", "∑", "∏")

    def joining_sign(self, last: str) -> str | None:
        """Read the sign, written or implied, before a product's next factor, if one follows."""
        if sign := self.take("*", "/", "%"):
            return sign.kind
        if not self.starts_factor():
            return None
        if self.dialect.is_code:
            raise self.fail("a sign such as * is missing before this, or a line break")
        if last != "*":
            raise self.fail("this is ambiguous: is 1/2x (1/2)*x or 1/(2*x)? Add brackets")
        if self.text[self.token.at - 1].isspace():
            self.spaced_factor = self.spaced_factor or (None if self.depth else self.token)
            rest = spelled(self.tokens[self.next : self.next + 4])
            if re.fullmatch(r" [(\[] [1-9][0-9.]* [)\]] end ", rest) and self.token.text != "{":
                problem = (
                    "this could be a factor or the equation's number. Write *, or leave it out"
                )
                raise self.fail(f"this is ambiguous: {problem}")
        return "*"

    def own(self, *texts: str) -> list[int]:
        """The indices of these tokens in the rest of the open bracket, but not in inner ones."""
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
