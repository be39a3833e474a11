"""Reading a formula by recursive descent. Nothing in the text is ever run as Python."""

import math
import re
from functools import lru_cache, reduce

from sipso.errors import InputError, quoted, suggestion
from sipso.problems.formula.tokens import FUNCTIONS, Token, tokenize
from sipso.problems.formula.tree import (
    MAX_DEPTH,
    MAX_OPERATIONS,
    UNARY,
    Formula,
    FormulaError,
    Node,
)

_CONSTANTS = {"pi": "pi", "e": "e", "d": "D", "n": "D"}
_LETTERS = {"x": 0, "y": 1, "z": 2}
_TWO_ARGUMENTS = {"pow": "^", "mod": "%", "atan2": "atan2"}
_HEAD = re.compile(r"(?:n|n\(n(?:,n)*\))=")  # over token kinds: f =, f(x) =, f(x, y) =
_SLICES = {"1:": 1, ":-1": 0}  # NumPy's way to write neighbours


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, tokenize(text)
        self.next = self.depth = self.reducing = self.bars = 0
        self.letters = _LETTERS
        self.uses: dict[str, Token] = {}  # the first use of each way to name a coordinate
        self.origin = 0 if self._counts_from_zero() else 1

    @property
    def token(self) -> Token:
        return self.tokens[self.next]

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
        if self._decimal_comma(self.next):
            raise self._comma_error(self.next)
        if self.token.kind == "end":
            raise self.fail(f"a closing {kind} is missing")
        if self.token.kind == "number":
            raise self.fail("a sign such as * or + is missing before this number")
        raise self.fail(f"{quoted(self.token.text)} does not belong here")

    def read(self) -> Formula:
        self._head()
        root = self._sum()
        self.expect("end")
        nodes = list(root.walk())
        if len(nodes) > MAX_OPERATIONS:
            raise InputError(
                f"formula must have at most {MAX_OPERATIONS} numbers, names and operations; "
                f"got {len(nodes)}"
            )
        self._check_names()
        if not any(node.op in ("coordinate", "element") for node in nodes):
            raise InputError("formula must use a coordinate: x and y, x1 and x2, or sum(x^2)")
        return Formula(root, self.uses.keys() <= {"x", "letter"} and self.letters == _LETTERS)

    def _counts_from_zero(self) -> bool:
        return bool(re.search(r"(^| )(x0|x \[ 0 \])( |$)", " ".join(t.text for t in self.tokens)))

    def _head(self) -> None:
        head = _HEAD.match("".join("#" if t.kind == "number" else t.kind[0] for t in self.tokens))
        if head:
            self.next = head.end()
            names = [t.text for t in self.tokens[2 : self.next] if t.kind == "name"]
            if len(names) > 1 and names != list("xyz")[: len(names)]:
                self.letters = {name: at for at, name in enumerate(names) if len(name) == 1}
                self.letters.pop("i", None)
                if self.letters.get("x"):
                    raise self.fail("x is the first coordinate, so list it first", self.tokens[2])

    def _check_names(self) -> None:
        uses = self.uses
        clash = uses.get("x") or uses.get("letter")
        if clash and "vector" in uses:
            raise self.fail(
                "this is ambiguous: x stands both for one coordinate and, in a sum, for the "
                "whole vector. Name single coordinates x1, x2, …",
                clash,
            )
        if "x" in uses and "numbered" in uses:
            problem = "this is ambiguous: x could be x1 or the whole vector. Write x1, or sum(x)"
            raise self.fail(problem, uses["x"])
        if "bracket" in uses and self.origin:
            problem = "this is ambiguous: brackets could count from 0 or from 1. Write x1, x2, …"
            raise self.fail(problem, uses["bracket"])

    def _decimal_comma(self, at: int) -> bool:
        if self.tokens[at].kind != "," or not at:
            return False
        before, comma, after = self.tokens[at - 1 : at + 2]
        touching = before.at + len(before.text) == comma.at == after.at - 1
        return touching and before.kind == after.kind == "number"

    def _comma_error(self, at: int) -> FormulaError:
        before, comma, after = self.tokens[at - 1 : at + 2]
        return self.fail(
            f"this comma is ambiguous. For a decimal, write {before.text}.{after.text}; "
            "between arguments, put a space after it",
            comma,
        )

    def _sum(self) -> Node:
        node = self._product()
        while sign := self.take("+", "-"):
            node = Node(sign.kind, (node, self._product()))
        return node

    def _product(self) -> Node:
        node, last = self._signed(), "*"
        while True:
            if sign := self.take("*", "/", "%"):
                last = sign.kind
            elif self.token.kind in ("name", "(", "[", "√") or (
                self.token.kind == "|" and not self.bars
            ):
                if last != "*":
                    raise self.fail("this is ambiguous: is 1/2x (1/2)*x or 1/(2*x)? Add brackets")
            else:
                return node
            node = Node(last, (node, self._signed()))

    def _signed(self) -> Node:
        """Every way of nesting passes through here."""
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.fail(f"a formula may nest at most {MAX_DEPTH} deep")
        if sign := self.take("+", "-"):
            node = self._signed() if sign.kind == "+" else Node("neg", (self._signed(),))
        elif self.take("√"):
            node = Node("sqrt", (self._signed(),))
        else:
            node = self._atom()
            if self.take("^"):
                node = Node("^", (node, self._signed()))
        self.depth -= 1
        return node

    def _atom(self) -> Node:
        if token := self.take("number"):
            if math.isinf(float(token.text)):
                raise self.fail("this number is too large", token)
            return Node("number", value=float(token.text))
        if token := self.take("(", "[", "|"):
            outer, self.bars = self.bars, token.kind == "|"
            node = self._sum()
            self.expect({"(": ")", "[": "]", "|": "|"}[token.kind])
            self.bars = outer
            return Node("abs", (node,)) if token.kind == "|" else node
        if token := self.take("name"):
            return self._call(token) if token.text in FUNCTIONS else self._name(token)
        if self.token.kind == "end":
            raise self.fail("the formula ends too soon" if self.next else "the formula is empty")
        raise self.fail(f"a number or a name is missing before {quoted(self.token.text)}")

    def _name(self, token: Token) -> Node:
        name = token.text
        if name == "x" and self.token.kind in ("[", "_"):
            return self._subscript(token)
        if name in ("i", "xi") or (name == "x" and self.reducing):
            return self._element(token, 0) if name != "i" else self._in_reduction(token, Node("i"))
        if name in self.letters:
            self.uses.setdefault("x" if name == "x" else "letter", token)
            return Node("coordinate", value=self.letters[name])
        if re.fullmatch("x[0-9]{1,5}", name):
            return self._numbered(token, int(name[1:]))
        if name in _CONSTANTS:
            return Node(_CONSTANTS[name])
        hint = (
            suggestion(name, (*FUNCTIONS, "log", "pi")) or ". Coordinates are x, y, z or x1, x2, …"
        )
        raise self.fail(f"unknown name {quoted(name)}{hint}", token)

    def _numbered(self, token: Token, number: int) -> Node:
        if number < self.origin:
            raise self.fail("coordinates count from 1", token)
        self.uses.setdefault("numbered", token)
        return Node("coordinate", value=number - self.origin)

    def _in_reduction(self, token: Token, node: Node) -> Node:
        if not self.reducing:
            raise self.fail("i counts coordinates, so it belongs inside sum(…) or prod(…)", token)
        return node

    def _element(self, token: Token, offset: int) -> Node:
        self.uses.setdefault("vector", token)
        return self._in_reduction(token, Node("element", value=offset))

    def _subscript(self, token: Token) -> Node:
        """x[0], x[i+1], x[1:], x_{2} or x_{i-1}."""
        bracket = self.take("[")
        if not bracket and not (self.take("_") and self.take("(")):
            raise self.fail("write a subscript as x_1, x_i or x_{i+1}")
        inside = ""
        while part := self.take("number", "name", "+", "-", ":"):
            inside += part.text
        self.expect("]" if bracket else ")")
        if inside in _SLICES:
            return self._element(token, _SLICES[inside])
        if re.fullmatch("i([-+][0-9]{1,3})?", inside):
            return self._element(token, int(inside[1:] or 0))
        if not re.fullmatch("[0-9]{1,5}", inside):
            raise self.fail("a subscript must be a number, i, or like i+1", token)
        if bracket:
            self.uses.setdefault("bracket", token)
        return self._numbered(token, int(inside))

    def _call(self, token: Token) -> Node:
        name, power = token.text, None
        if self.take("^"):  # sin²(x)
            if self.token.kind != "number":
                raise self.fail(f"this is ambiguous: write {name}(x)^-1, or name the inverse")
            power = self._atom()
        if not self.take("("):
            raise self.fail(f"{name} needs brackets, as in {name}(x)", token)
        commas = self._commas()
        several = name in ("min", "max", *_TWO_ARGUMENTS)
        for at in commas:
            if self._decimal_comma(at) and not (several and len(commas) == 1):
                raise self._comma_error(at)
        over_all = name not in (*UNARY, *_TWO_ARGUMENTS) and not commas
        outer, self.bars = self.bars, 0
        self.reducing += over_all
        arguments = [self._sum()]
        while self.take(","):
            arguments.append(self._sum())
        self.expect(")")
        self.reducing -= over_all
        self.bars = outer
        wanted = 2 if name in _TWO_ARGUMENTS else 1
        if len(arguments) != wanted and name not in ("min", "max"):
            amount = "two arguments" if wanted == 2 else "one argument"
            raise self.fail(f"{name} takes {amount}; got {len(arguments)}", token)
        node = _applied(name, arguments)
        return Node("^", (node, power)) if power else node

    def _commas(self) -> list[int]:
        """Where the open call's own commas are."""
        found, level = [], 0
        for at in range(self.next, len(self.tokens)):
            kind = self.tokens[at].kind
            level += (kind in ("(", "[")) - (kind in (")", "]"))
            if level < 0:
                break
            if kind == "," and not level:
                found.append(at)
        return found


def _applied(name: str, arguments: list[Node]) -> Node:
    first = arguments[0]
    if name in ("min", "max") and len(arguments) > 1:
        return reduce(lambda a, b: Node(name, (a, b)), arguments)
    if name == "len":
        return Node("D")
    if name == "mean":
        total = Node("sum", (first,))
        count = Node("-", (Node("D"), Node("number", value=sum(total.offsets()))))
        return Node("/", (total, count if any(total.offsets()) else Node("D")))
    if name == "norm":
        return Node("sqrt", (Node("sum", (Node("^", (first, Node("number", value=2))),)),))
    renamed = {"min": "lowest", "max": "highest", **_TWO_ARGUMENTS}
    return Node(renamed.get(name, name), tuple(arguments))


@lru_cache(maxsize=128)
def parse(text: str) -> Formula:
    return _Parser(text).read()
