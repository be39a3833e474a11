"""Reading names: coordinates, their subscripts and slices, a sum's index, and constants."""

import re

from sipso.errors import quoted, suggestion
from sipso.problems.formula.cursor import Cursor
from sipso.problems.formula.dialect import Dialect
from sipso.problems.formula.hints import instead
from sipso.problems.formula.latex import BOLD
from sipso.problems.formula.scope import Linear, Scope, linear
from sipso.problems.formula.source import MATLAB
from sipso.problems.formula.tokens import FUNCTIONS, Token, partner, spelled
from sipso.problems.formula.tree import FIRST, LAST, FormulaError, Node, Place, Span, counted
from sipso.problems.formula.values import POINT, Number, Unreadable, Value, Vector, moved

LETTERS = {"x": 0, "y": 1, "z": 2}
_CONSTANTS = {"pi": "pi", "e": "e", "d": "D", "n": "D"}
SUBSCRIPT = "a subscript must be a number, or like i, i+1, n or n-1"
INNER_SUM = "an inner sum cannot depend on the index of an outer one"
_XX = "xx is read as the vector x. An earlier release read it as x*x. Write x or x*x to be sure."
_ROUND = (
    "x(2) is read as the coordinate x2, and x(i) as x_i. An earlier release read them as "
    "products. Write x2 or x*2 to be sure."
)
_PLAIN_INDEX = r" x \( (: , )?([1-9][0-9]*|[ijk]|end( - [0-9]+)?) \) | x \( [^()]*: "


class Coordinates(Cursor):
    def __init__(self, text: str, dialect: Dialect, zero: bool) -> None:
        super().__init__(text, dialect)
        self.origin = 0 if zero else 1
        self.uses: dict[str, Token] = {}  # the first use of each way to name a coordinate
        self.scopes: list[Scope] = []
        self.in_subscript = False
        self.words = dialect.words
        self.length = LAST  # of the vector whose subscript is read, which `end` stands for
        self.furthest: tuple[int, Token | None] = (0, None)  # the highest coordinate named

    @property
    def sums(self) -> int:
        """The number of sums that enclose this place."""
        return sum(not scope.is_open for scope in self.scopes)

    def check_names(self) -> None:
        uses = self.uses
        clash = uses.get("x") or uses.get("letter")
        if clash and "round" in uses:
            raise self._index_or_product(uses["round"])
        if len(self.parameters) > 1 and "letter" in uses and uses.keys() & {"vector", "square"}:
            name = uses["letter"].name
            raise self.fail(
                f"this is ambiguous: {name} could be a coordinate, or a parameter beside the "
                f"vector {self.parameters[0].name}. Give it a value, as in {name}=1",
                uses["letter"],
            )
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
        found, name = self.bound(token, self.token), token.text
        if isinstance(found, Unreadable):
            raise self.fail(found.problem, token)
        if isinstance(found, Number):
            if found.is_parameter:
                self.uses.setdefault("letter", token)
            if self.token.kind == "[" and self.dialect.language and not self._is_spaced():
                raise self.fail(f"{token.name} holds one number, so it has no entries", token)
            return self.use(token, found)
        if isinstance(found, Vector):
            return self._vector(token, found)
        if any(token.cased == scope.index and scope.named for scope in self.scopes):
            self._scope(token, token.cased)
            return Node("i")
        self._refuse_unset(token)
        point = self.names.get("x", POINT)
        if name == "i":
            self._scope(token, "i")
            return Node("i")
        if name == "x" and isinstance(point, Vector):
            if token.name == "xx":
                self.changed[_XX] = None
            return self._vector(token, point)
        if name == "xi" and isinstance(point, Vector):
            return self._indexed(token, point, self._scope(token, "i").limits, 0, self.origin)
        if name in ("y", "z"):
            if self.token.kind in ("(", "[") and len(self.parameters) < 2:
                self._refuse_other_vector(token)
            self._letter(token, "letter")
            return Node("coordinate", value=LETTERS[name])
        cell = self.dialect.spreadsheet and token.written[0] == "X" and " x1 " not in self.words
        if re.fullmatch("x[0-9]{1,5}", name) and not cell and isinstance(point, Vector):
            return self._single(token, point, Place(0, int(name[1:])), self.origin)
        if name == "end" and self.in_subscript:
            return counted(self.length)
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

    def _is_spaced(self) -> bool:
        return self.text[self.token.at - 1].isspace()

    def _refuse_unset(self, token: Token) -> None:
        """Refuse an unset name that would get its built-in meaning instead of the formula's own."""
        name, listed = token.name, [one.text for one in self.parameters]
        if name in self.dialect.set_names and token.text not in (*LETTERS, *listed):
            raise self.fail(f"{name} is used before it has a value", token)
        for other, found in self.names.items():
            if name and other.lower() == name.lower() and isinstance(found, Number | Vector):
                raise self.fail(f"{name} has no value, but {other} has. Write them alike", token)
        numbered = re.fullmatch("x[0-9]+", token.text)
        if (
            numbered
            and self.dialect.is_code
            and self.dialect.is_program
            and listed
            and token.text not in listed
        ):
            raise self.fail(f"{name} has no value in this function", token)

    def _letter(self, token: Token, use: str) -> None:
        """Record a use of x, y or z as a coordinate. Refuse one that the function does not list."""
        listed = [one.text for one in self.parameters]
        closed = len(listed) > 1 or (listed and self.dialect.language and use == "letter")
        if closed and token.text not in listed:
            problem = f"{token.name} is not among the function's variables. List it, or set it"
            raise self.fail(problem, token)
        self.uses.setdefault(use, token)

    def _vector(self, token: Token, vector: Vector) -> Node:
        if self.token.kind in ("[", "_") or self._is_round_index(token, vector):
            outer, self.length = self.length, vector.span.length
            node = self._subscript(token, vector)
            self.length = outer
            return node
        return self.use(token, vector)

    def use(self, token: Token, value: Value) -> Node:
        """Return a value's tree, and record its use in the sum that is being read."""
        self.spend(value.node.size)
        scope = self.scopes[-1] if self.scopes else None
        if isinstance(value, Number):
            if value.node.varies and value.owner is not scope:
                raise self.fail(INNER_SUM, token)
            return value.node
        if scope and not scope.limits:
            if value.loose:
                scope.whole = True
            else:
                scope.vectors.append(value.span)
            if not scope.is_open and value.node.offsets():
                self.uses.setdefault("vector", token)
            return value.node
        if not value.loose or (scope and scope.is_loop and len(self.parameters) < 2):
            raise self.fail("this is a vector, so it belongs inside sum(…) or prod(…)", token)
        if scope and scope.limits and scope.limits.last.slope:
            raise self.fail("this is ambiguous: x could be x_i or x1. Write the one meant", token)
        if BOLD.match(token.written) and len(self.parameters) < 2 and " y " not in self.words:
            raise self.fail("a bold x is the whole vector: write x1, sum(x^2) or norm(x)", token)
        self._letter(token._replace(text="x"), "x")
        return value.entry(FIRST)

    def _scope(self, token: Token, index: str) -> Scope:
        if not any(index == scope.index for scope in self.scopes):
            raise self.fail(
                "i counts coordinates, so it belongs inside sum(…) or prod(…). "
                "A ∑ ends at the next + or -, so put its terms in brackets",
                token,
            )
        *outer, scope = self.scopes
        borrowed = not scope.named and any(s.named and s.index == index for s in outer)
        if borrowed or index != scope.index:
            raise self.fail(INNER_SUM, token)
        scope.counts = True
        return scope

    def _indexed(
        self, token: Token, vector: Vector, span: Span | None, offset: int, origin: int
    ) -> Node:
        """The entry at i + offset. With no span, i covers all coordinates, so no origin matters."""
        if self.scopes[-1].norm and self.sums > 1:
            problem = "this norm could be abs(x_i) or norm(x). Write the one meant"
            raise self.fail(f"this is ambiguous: {problem}", token)
        return self.moving_entry(token, vector, span, offset + (1 - origin if span else 0))

    def moving_entry(self, token: Token, vector: Vector, span: Span | None, offset: int) -> Node:
        """The vector's entry i + offset, counted from 1, as i runs over the span."""
        if vector is not POINT:  # whose ends the sum checks
            first, last = span.moved(offset) if span else Span(FIRST, LAST)
            settles = last.slope and vector.node.lists()
            if not (vector.has(first) and (settles or vector.has(last))) or vector.span.first.slope:
                raise self.fail(f"this runs outside {token.name}", token)
        if vector.node.offsets():
            self.uses.setdefault("vector", token)
        self.spend(vector.node.size)
        return moved(vector.node, vector.i_at(Place(0, offset)).shift)

    def _single(self, token: Token, vector: Vector, place: Place, origin: int) -> Node:
        place = place.moved(1 - origin)
        if not place.slope and place.shift < 1:
            raise self.fail(f"coordinates count from {origin}", token)
        if not vector.has(place):
            what = "coordinate" if vector is POINT else f"entry of {token.name}"
            raise self.fail(f"there is no such {what}", token)
        if vector.node.offsets():
            self.uses.setdefault("numbered", token)
            if not place.slope and place.shift > self.furthest[0]:
                self.furthest = place.shift, token
        self.spend(vector.node.size)
        return vector.entry(place)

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
        found = re.match(r"[^(]*\(((?:[^()]|\([^()]*\))*)", self.text[token.at :])
        inside = "".join(found[1].split())[:30] if found else ""
        return self.fail(
            f"this is ambiguous: x({inside}) could be the coordinate x_({inside}) or the "
            f"product x*({inside}). Write the one meant",
            token,
        )

    def _is_round_index(self, token: Token, vector: Vector) -> bool:
        """Whether a round bracket is an index, as in MATLAB's x(2), and not a product, x(1-x)."""
        if self.token.kind != "(" or self.token.text == "{":
            return False
        if not vector.loose or (self.dialect.is_code and self.dialect.language == MATLAB):
            return True
        if len(self.parameters) > 1:
            return False
        inside = spelled(self._inside())
        if re.match(r" [^()]*(:|\bend\b)| [0-9]+ : ", inside):
            return True
        if re.fullmatch(" [0-9]+ , [0-9]+ ", inside) and self.ahead().text != "0":
            return True
        own = (t.text for t in self._inside() if isinstance(self.names.get(t.name), Number))
        indices = "|".join(map(re.escape, {"i", *own, *(s.index.lower() for s in self.scopes)}))
        whole = rf"( ([0-9]+|{indices}|[nd]|len \( x \)|[-+*()]))+ "
        if not re.fullmatch(whole, inside) or inside.startswith(" - "):
            return False
        if re.search(_PLAIN_INDEX, self.words) and inside != " 0 ":
            return True
        if re.fullmatch(r" [nd] \+ [0-9]+ | [0-9]+ [-+] [nd] ", inside):
            return False  # no coordinate has that number
        raise self._index_or_product(token)

    def whole_number(self, problem: str, short: bool = False) -> Linear:
        """Read a subscript or a limit. A `short` one is a single token or a bracket."""
        start = self.token
        if self.in_subscript:
            raise self.fail(problem)
        # A subscript is no level of nesting, and never holds another.
        depth, self.depth, self.in_subscript = self.depth, 0, True
        try:
            if short and start.kind == "name":
                self.next += 1
                found = linear(self.name(start))
            else:
                found = linear(self.atom() if short else self.enclosed())
        finally:
            self.depth, self.in_subscript = depth, False
        if found is None or found.steps not in (0, 1) or abs(found.place.slope) > 1:
            raise self.fail(problem, start)
        return found

    def limit(self, short: bool = False) -> Place:
        start, problem = self.token, "a limit must be a whole number, or like n or n-1"
        steps, place = self.whole_number(problem, short)
        if steps or place.slope < 0:
            raise self.fail(INNER_SUM if steps else problem, start)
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
        if single and dialect.carets and " x [ 1 ] " in self.words and not dialect.python:
            return 1
        raise self.fail(
            "this is ambiguous: brackets could count from 0 or from 1, as in NumPy or in R. "
            "Write x1, x2, …, x_n, or a slice as x[1:] or x(2:end)",
            token,
        )

    def _subscript(self, token: Token, vector: Vector) -> Node:
        """Read a subscript or slice: x_{i-1}, x[0], x[1:], x(2), x(2:end), x[[1]] or x[:, 0]."""
        if self.take("_"):
            if self.token.kind not in ("(", "name", "number"):
                raise self.fail("write a subscript as x_1, x_i or x_{i+1}")
            return self._entry(token, vector, self.origin, short=True)
        closers = [")"] if self.token.kind == "(" else ["]"]
        self.next += 1
        if closers == ["]"] and self.take("["):
            closers.append("]")
        square, own = closers == ["]"], bool(vector.node.offsets())
        if own:
            self.uses.setdefault("round" if closers == [")"] else "square", token)
        if self.token.kind in (":", "…") and self.ahead().kind == ",":  # a point a row
            self.next += 2
        if self.own(","):
            raise self.fail("x takes one subscript, as in x(2) or x[0]", token)
        if self.own(":"):
            node = self._slice(token, vector, square)
        else:
            node = self._entry(token, vector, None if square else 1)
            if closers == [")"]:
                self.changed[_ROUND] = None
        for closer in closers:
            self.expect(closer)
        return node

    def _entry(self, token: Token, vector: Vector, origin: int | None, short: bool = False) -> Node:
        """Read the subscript of one entry. `origin` is None for square brackets."""
        ranges = self.scopes[-1].vectors if self.scopes else []
        before = len(ranges)
        steps, place = self.whole_number(SUBSCRIPT, short)
        if not steps:
            if origin is None:
                return self._bracketed(token, vector, place)
            return self._single(token, vector, place, origin)
        if place.slope or abs(place.shift) > 999:
            raise self.fail(SUBSCRIPT, token)
        scope = self.scopes[-1]
        if origin is None:
            origin = scope.origin
        if origin is None:
            origin = 0 if self.dialect.python else self.origin
        span = ranges[-1] if len(ranges) > before else scope.limits  # x(k), after k = 2:n
        return self._indexed(token, vector, span, place.shift, origin)

    def _bracketed(self, token: Token, vector: Vector, place: Place) -> Node:
        negative, length = place < Place(0, 0), vector.span.length
        origin = self._bracket_origin(token, single=not negative)
        if not negative:
            return self._single(token, vector, place, origin)
        if origin == 0 and not place.slope:
            return self._single(token, vector, length.moved(place.shift), 0)
        if origin == 1 and place == Place(0, -1):  # R leaves that one out
            return self._part(token, vector, Span(FIRST.moved(1), length))
        if origin == 1 and place == Place(-length.slope, -length.shift):
            return self._part(token, vector, Span(FIRST, length.moved(-1)))
        raise self.fail(SUBSCRIPT, token)

    def _slice(self, token: Token, vector: Vector, square: bool) -> Node:
        if len(self.own(":")) > 1:
            raise self.fail("a slice cannot have a step", token)
        start = None if self.token.kind == ":" else self.limit()
        self.expect(":")
        loose, length = self.own("+", "-") and not self.own("end"), vector.span.length
        stop = None if self.token.kind in (")", "]") else self.limit()
        numpy = square and (start is None or stop is None or (not stop.slope and stop.shift < 0))
        if numpy or (square and self._bracket_origin(token, single=False) == 0):
            first = FIRST if start is None else from_end(start, length).moved(1)
            last = length if stop is None else from_end(stop, length)
        elif start is None and stop is None:
            first, last = FIRST, length
        elif start is None or stop is None:
            raise self.fail("write a slice as x(2:end) or x[1:]", token)
        elif square and loose and start != FIRST:
            raise self.fail("this is ambiguous: is 2:n-1 2:(n-1) or (2:n)-1? Add brackets", token)
        else:
            first, last = start, stop
        return self._part(token, vector, Span(first, last))

    def _part(self, token: Token, vector: Vector, span: Span) -> Node:
        if vector is not POINT and not all(map(vector.has, span)):
            raise self.fail(f"this runs outside {token.name}", token)
        return self.use(token, Vector(vector.node, Span(*map(vector.i_at, span))).starting())

    def counting(self, token: Token, span: Span) -> Node:
        """The vector 1:n, or arange(1, n+1)."""
        return self.use(token, Vector(Node("i"), span).starting())


def from_end(place: Place, length: Place) -> Place:
    return length.moved(place.shift) if not place.slope and place.shift < 0 else place
