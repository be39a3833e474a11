"""Reading names: coordinates, their subscripts and slices, a sum's index, and constants."""

import re

from sipso.errors import quoted, suggestion
from sipso.problems.formula.cursor import Cursor
from sipso.problems.formula.dialect import Dialect, partner, spelled
from sipso.problems.formula.hints import instead
from sipso.problems.formula.latex import BOLD
from sipso.problems.formula.scope import Linear, Scope, linear
from sipso.problems.formula.tokens import FUNCTIONS, Token
from sipso.problems.formula.tree import FIRST, LAST, FormulaError, Node, Place, Span, shifted

LETTERS = {"x": 0, "y": 1, "z": 2}
_CONSTANTS = {"pi": "pi", "e": "e", "d": "D", "n": "D"}
_SUBSCRIPT = "a subscript must be a number, or like i, i+1, n or n-1"
_PLAIN_INDEX = r" x \( (: , )?([1-9][0-9]*|[ijk]|end( - [0-9]+)?) \) | x \( [^()]*: "


class Coordinates(Cursor):
    def __init__(self, text: str, dialect: Dialect, zero: bool) -> None:
        super().__init__(text, dialect)
        self.origin = 0 if zero else 1
        self.uses: dict[str, Token] = {}  # the first use of each way to name a coordinate
        self.scopes: list[Scope] = []
        self.in_subscript = False
        self.words = spelled(self.tokens)
        self.letters = LETTERS
        names = [token.text for token in dialect.names]
        if len(names) > 1 and names != list("xyz")[: len(names)]:
            self.letters = {name: at for at, name in enumerate(names) if len(name) == 1}
            self.letters.pop("i", None)
            if self.letters.get("x"):
                raise self.fail("x is the first coordinate, so list it first", dialect.names[0])

    def check_names(self) -> None:
        uses = self.uses
        clash = uses.get("x") or uses.get("letter")
        if clash and "round" in uses:
            raise self._index_or_product(uses["round"])
        if clash and "vector" in uses:
            raise self.fail(
                "this is ambiguous: x stands both for one coordinate and, in a sum, for the "
                "whole vector. Name single coordinates x1, x2, …",
                clash,
            )
        if "x" in uses and "numbered" in uses:
            problem = "this is ambiguous: x could be x1 or the whole vector. Write x1, or sum(x)"
            raise self.fail(problem, uses["x"])

    def name(self, token: Token) -> Node:
        name = token.text
        if any(token.cased == scope.each for scope in self.scopes):
            self._scope(token, token.cased)
            return self._element(token, 0)
        if name == "i" or any(token.cased == scope.index for scope in self.scopes):
            self._scope(token, token.cased)
            return Node("i")
        if name == "xi":
            return self._indexed(token, self._scope(token, "i"), 0, self.origin)
        if name == "x" and (self.token.kind in ("[", "_") or self._is_round_index(token)):
            return self._subscript(token)
        if name == "x" and self._is_vector(token):
            self.scopes[-1].whole = True
            return self._element(token, 0)
        if name in self.letters:
            if name != "x" and self.token.kind in ("(", "[") and len(self.dialect.names) < 2:
                self._refuse_other_vector(token)
            self.uses.setdefault("x" if name == "x" else "letter", token)
            return Node("coordinate", value=self.letters[name])
        cell = self.dialect.spreadsheet and token.written[0] == "X" and " x1 " not in self.words
        if re.fullmatch("x[0-9]{1,5}", name) and not cell:
            return self._single(token, Place(0, int(name[1:])), self.origin)
        if name == "end" and self.in_subscript:
            return Node("D")
        if name in _CONSTANTS:
            if name == "pi" and (self.token.kind, self.ahead().kind) == ("(", ")"):
                self.next += 2
            return Node(_CONSTANTS[name])
        if re.fullmatch("[A-Z][0-9]+", token.written):
            problem = f"{token.written} names a cell. Put x, y, z or x1, x2, … in place of cells"
            raise self.fail(problem, token)
        if token.written in ("T", "Tx") and self.ahead(-2).kind in ("^", "("):
            raise self.fail(f"a transpose is not read{instead('ᵀ')}", token)
        hint = instead(name) or suggestion(name, (*FUNCTIONS, "log", "pi"))
        if not hint and len(name) > 2 and self.token.kind in ("(", "["):
            raise self.fail(f"{quoted(name)} is not a function that is read", token)
        hint = hint or ". Coordinates are x, y, z or x1, x2, …, and a parameter needs its value"
        raise self.fail(f"unknown name {quoted(name)}{hint}", token)

    def _is_vector(self, token: Token) -> bool:
        """Whether a bare x is each coordinate in turn, rather than the first."""
        limits = self.scopes[-1].limits if self.scopes else None
        if self.scopes and not limits:
            return True
        if limits and limits.last.slope:
            raise self.fail("this is ambiguous: x could be x_i or x1. Write the one meant", token)
        if BOLD.match(token.written) and len(self.dialect.names) < 2 and " y " not in self.words:
            raise self.fail("a bold x is the whole vector: write x1, sum(x^2) or norm(x)", token)
        return False

    def _scope(self, token: Token, index: str) -> Scope:
        if not any(index in (scope.index, scope.each) for scope in self.scopes):
            raise self.fail(
                "i counts coordinates, so it belongs inside sum(…) or prod(…). "
                "A ∑ ends at the next + or -, so put its terms in brackets",
                token,
            )
        *outer, scope = self.scopes
        borrowed = not scope.named and any(s.named and s.index == index for s in outer)
        if borrowed or index not in (scope.index, scope.each):
            raise self.fail("an inner sum cannot depend on the index of an outer one", token)
        return scope

    def _element(self, token: Token, offset: int) -> Node:
        self.uses.setdefault("vector", token)
        return Node("element", value=offset)

    def _indexed(self, token: Token, scope: Scope, offset: int, origin: int) -> Node:
        """Without limits, i runs over whatever coordinates there are, so no origin matters."""
        if scope.norm and len(self.scopes) > 1:
            problem = "this norm could be abs(x_i) or norm(x). Write the one meant"
            raise self.fail(f"this is ambiguous: {problem}", token)
        return self._element(token, offset + 1 - origin if scope.limits else offset)

    def _single(self, token: Token, place: Place, origin: int) -> Node:
        place = place.moved(1 - origin)
        self.uses.setdefault("numbered", token)
        if place.slope == 1 and place.shift <= 0:
            return Node("last", value=place.shift)
        if place.slope:
            raise self.fail("there is no such coordinate", token)
        if place.shift < 1:
            raise self.fail(f"coordinates count from {origin}", token)
        return Node("coordinate", value=place.shift - 1)

    def _inside(self) -> list[Token]:
        return self.tokens[self.next + 1 : partner(self.tokens, self.next) or self.next]

    def _refuse_other_vector(self, token: Token) -> None:
        if re.fullmatch(" [0-9]+ ", spelled(self._inside())):
            name, which = token.text, self.ahead().text
            raise self.fail(
                f"this is ambiguous: it could be {name}*{which} or an entry of a vector {name}. "
                f"Write {name}*{which}, or call the vector x",
                token,
            )

    def _index_or_product(self, token: Token) -> FormulaError:
        start = self.tokens.index(token) + 1
        inside = "".join(t.text for t in self.tokens[start + 1 : partner(self.tokens, start)])[:30]
        return self.fail(
            f"this is ambiguous: x({inside}) could be the coordinate x_({inside}) or the "
            f"product x*({inside}). Write the one meant",
            token,
        )

    def _is_round_index(self, token: Token) -> bool:
        """MATLAB's x(2) and x(i+1), but not the product x(1-x)."""
        if self.token.kind != "(" or self.token.text == "{" or len(self.dialect.names) > 1:
            return False
        inside = spelled(self._inside())
        if re.match(r" [^()]*(:|\bend\b)| [0-9]+ : ", inside):
            return True
        if re.fullmatch(" [0-9]+ , [0-9]+ ", inside) and self.ahead().text != "0":
            return True
        indices = "|".join({"i", *(scope.index.lower() for scope in self.scopes)})
        whole = rf"( ([0-9]+|{indices}|[nd]|len \( x \)|[-+*()]))+ "
        if not re.fullmatch(whole, inside) or inside.startswith(" - "):
            return False
        if re.search(_PLAIN_INDEX, self.words) and inside != " 0 ":
            return True
        if re.fullmatch(r" [nd] \+ [0-9]+ | [0-9]+ [-+] [nd] ", inside):
            return False  # no coordinate has that number
        raise self._index_or_product(token)

    def whole_number(self, problem: str, short: bool = False) -> Linear:
        """A subscript or a limit. A short one is a single token or a bracket."""
        start = self.token
        if self.in_subscript:
            raise self.fail(problem)
        # A subscript is no level of nesting, and never holds another.
        depth, self.depth, self.in_subscript = self.depth, 0, True
        if short and start.kind == "name":
            self.next += 1
            found = linear(self.name(start))
        else:
            found = linear(self.atom() if short else self.enclosed())
        self.depth, self.in_subscript = depth, False
        if found is None or found.steps not in (0, 1) or abs(found.place.slope) > 1:
            raise self.fail(problem, start)
        return found

    def limit(self, short: bool = False) -> Place:
        start, problem = self.token, "a limit must be a whole number, or like n or n-1"
        steps, place = self.whole_number(problem, short)
        if steps or place.slope < 0:
            raise self.fail(problem, start)
        return place

    def _bracket_origin(self, token: Token, single: bool) -> int:
        dialect = self.dialect
        if dialect.zero or (dialect.python and not dialect.from_one):
            return 0
        if dialect.from_one and not dialect.python:
            return 1
        for scope in self.scopes:
            if scope.origin is not None:
                return scope.origin
        # No language that counts from 0 writes a power with ^.
        carets = any(t.text == "^" for t in self.tokens) and "**" not in self.text
        if single and carets and " x [ 1 ] " in self.words and not dialect.python:
            return 1
        raise self.fail(
            "this is ambiguous: brackets could count from 0 or from 1, as in NumPy or in R. "
            "Write x1, x2, …, x_n, or a slice as x[1:] or x(2:end)",
            token,
        )

    def _subscript(self, token: Token) -> Node:
        """x_{i-1}, x[0], x[1:], x(2), x(2:end), x[[1]] or x[:, 0]."""
        if self.take("_"):
            if self.token.kind not in ("(", "name", "number"):
                raise self.fail("write a subscript as x_1, x_i or x_{i+1}")
            return self._entry(token, self.whole_number(_SUBSCRIPT, short=True), self.origin)
        closers = [")"] if self.token.kind == "(" else ["]"]
        self.next += 1
        if closers == ["]"] and self.take("["):
            closers.append("]")
        square = closers == ["]"]
        self.uses.setdefault("round" if closers == [")"] else "square", token)
        if self.token.kind in (":", "…") and self.ahead().kind == ",":  # a point a row
            self.next += 2
        if self.own(","):
            raise self.fail("x takes one subscript, as in x(2) or x[0]", token)
        if self.own(":"):
            node = self._slice(token, square)
        else:
            found = self.whole_number(_SUBSCRIPT)
            node = self._bracketed(token, found) if square else self._entry(token, found, 1)
        for closer in closers:
            self.expect(closer)
        return node

    def _entry(self, token: Token, found: Linear, origin: int) -> Node:
        if not found.steps:
            return self._single(token, found.place, origin)
        if found.place.slope or abs(found.place.shift) > 999:
            raise self.fail(_SUBSCRIPT, token)
        return self._indexed(token, self.scopes[-1], found.place.shift, origin)

    def _bracketed(self, token: Token, found: Linear) -> Node:
        place = found.place
        if found.steps:
            origin = self.scopes[-1].origin
            if origin is None:
                origin = 0 if self.dialect.python else self.origin
            return self._entry(token, found, origin)
        negative = place.slope < 0 or (place.slope == 0 and place.shift < 0)
        origin = self._bracket_origin(token, single=not negative)
        if not negative:
            return self._single(token, place, origin)
        if origin == 0 and not place.slope:
            return self._single(token, Place(1, place.shift), 0)
        if origin == 1 and place in (Place(0, -1), Place(-1, 0)):  # R leaves that one out
            rest = Span(FIRST, LAST.moved(-1)) if place.slope else Span(FIRST.moved(1), LAST)
            return self._element(token, self.vector(token, rest))
        raise self.fail(_SUBSCRIPT, token)

    def _slice(self, token: Token, square: bool) -> Node:
        if len(self.own(":")) > 1:
            raise self.fail("a slice cannot have a step", token)
        start = None if self.token.kind == ":" else self.limit()
        self.expect(":")
        loose = self.own("+", "-") and not self.own("end")
        stop = None if self.token.kind in (")", "]") else self.limit()
        numpy = square and (start is None or stop is None or (not stop.slope and stop.shift < 0))
        if numpy or (square and self._bracket_origin(token, single=False) == 0):
            first = FIRST if start is None else _from_end(start).moved(1)
            last = LAST if stop is None else _from_end(stop)
        elif start is None and stop is None:
            first, last = FIRST, LAST
        elif start is None or stop is None:
            raise self.fail("write a slice as x(2:end) or x[1:]", token)
        elif square and loose and start != FIRST:
            raise self.fail("this is ambiguous: is 2:n-1 2:(n-1) or (2:n)-1? Add brackets", token)
        else:
            first, last = start, stop
        return self._element(token, self.vector(token, Span(first, last)))

    def vector(self, token: Token, span: Span) -> int:
        """Lets i count through a slice or a range, and gives its values' distance from i."""
        if not self.scopes or self.scopes[-1].limits:
            raise self.fail("this is a vector, so it belongs inside sum(…) or prod(…)", token)
        offset = span.first.shift - (0 if span.first.slope else 1)
        self.scopes[-1].vectors.append(Span(span.first.moved(-offset), span.last.moved(-offset)))
        return offset

    def counting(self, token: Token, span: Span) -> Node:
        """The vector 1:n, or arange(1, n+1)."""
        return shifted(Node("i"), self.vector(token, span))


def _from_end(place: Place) -> Place:
    return Place(1, place.shift) if not place.slope and place.shift < 0 else place
