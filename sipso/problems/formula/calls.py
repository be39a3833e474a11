"""Reading a function and its arguments."""

import re

from sipso.problems.formula.cursor import CLOSER
from sipso.problems.formula.scope import Scope
from sipso.problems.formula.series import Series, folded
from sipso.problems.formula.source import R
from sipso.problems.formula.tokens import FUNCTIONS, Token, partner, spelled
from sipso.problems.formula.tree import UNARY, FormulaError, Node, number
from sipso.problems.formula.values import Number

_TWO_ARGUMENTS = {"pow": "^", "mod": "%", "atan2": "atan2", "hypot": "hypot", "dot": "*"}
_FENCING = ("sqrt", "abs", "floor", "ceil", "round")  # print shows their reach with no brackets
_POSITIVE = ("number", "e", "i", "D", *"+*/^")  # so no power made of them marks an inverse
OVER_ALL = ("sum", "prod", "mean", "norm", "len", "min", "max")


class Calls(Series):
    def call(self, token: Token) -> Node:
        name, power, base = token.text, None, None
        if self.token.kind == "_" and name in ("sum", "prod", "min", "max"):
            under = spelled(self.tokens[self.next : self.next + 8])
            if name[0] == "m" and re.match(r" _ (\( ([^)]*[≤<] (= )?)?)?x ", under):
                raise self._goal_in_front(token)
            return self.big_operator(token)
        if name == "ln" and self.take("_"):
            base = self._script()
        if self.take("^"):  # sin²(x)
            power = self._script()
            if any(part.op not in _POSITIVE for part in power.walk()):
                raise self.fail(
                    f"this is ambiguous: write {name}(x)^-1, or name the inverse", token
                )
        if bracket := self.take("(", "["):
            node = self._bracketed_call(token, name, CLOSER[bracket.kind])
        elif name in UNARY and not (power and power.value > 9):
            node = self._applied(token, name, [self._bare_argument(token)])
        elif name in ("min", "max") and token is self.tokens[0]:
            raise self._goal_in_front(token)
        else:
            example = "a, b" if name in _TWO_ARGUMENTS else "x"
            raise self.fail(f"{name} needs brackets, as in {name}({example})", token)
        if base:
            if node.op != "ln":
                raise self.fail("this logarithm has two bases", token)
            node = _logarithm(node.args[0], base)
        return Node("^", (node, power)) if power else node

    def _goal_in_front(self, token: Token) -> FormulaError:
        name = token.text
        problem = f"{name} needs brackets, as in {name}(x). To find a function's {name}imum, "
        ending = ", and set maximize" if name == "max" else ""
        return self.fail(f"{problem}write the function alone{ending}", token)

    def _script(self) -> Node:
        """Read the 2 of log₂ or the 2m of sin²ᵐ. Refuse what may be an inverse or a derivative."""
        if isinstance(found := self.names.get(self.token.name), Number) and self.take("name"):
            return self.use(self.ahead(-1), found)
        if self.token.text == "e":
            self.next += 1
            return Node("e")
        if self.token.kind == "number" or self.token.kind == "(" != self.ahead().kind:
            return self.atom()
        raise self.fail("this is ambiguous: write sin(x)^-1, or name the inverse, as in asin(x)")

    def _bare_argument(self, token: Token) -> Node:
        """Read an argument with no brackets, as in cos 2πx: the factors up to the next function."""
        name = token.text
        if not self.starts_factor() and self.token.kind != "number":
            raise self.fail(f"{name} needs brackets, as in {name}(x)", token)
        fenced = self.token.kind != "number" and self.token.text in ("|", *FUNCTIONS)
        node = self.signed()
        while not fenced and self.token.kind == "name" and self._is_plain_factor(self.token):
            node = Node("*", (node, self.signed()))
        if self.token.kind == "*":
            ends = self.ahead().text in UNARY
        else:
            ends = self.token.kind not in ("/", "%") and (
                not self.starts_factor() or self.token.text in (*UNARY, "for")
            )
        if name in _FENCING and self.token.kind in ("+", "-"):
            raise self.fail(
                f"this is ambiguous: is {name} a+b {name}(a+b) or {name}(a)+b? Add brackets"
            )
        if not ends:
            raise self.fail(
                f"this is ambiguous: is {name} a*b {name}(a*b) or {name}(a)*b? Add brackets"
            )
        return node

    def _is_plain_factor(self, token: Token) -> bool:
        return token.text not in (*FUNCTIONS, "for", "e")

    def _bracketed_call(self, token: Token, name: str, closer: str) -> Node:
        closers = [closer]
        if name in OVER_ALL and self._holds_only_a_list():
            closers.insert(0, CLOSER[self.token.kind])
            self.next += 1
        if name in OVER_ALL and (body := self.looped(name)):
            node = self.close(token, name, body)
        else:
            node = self._arguments(token, name, listed=len(closers) > 1)
        for each in closers:
            if name == "norm" and token.written.endswith(("|", "Vert")) and self.take("‖)"):
                self.only_euclidean()
            else:
                self.expect(each)
        return node

    def only_euclidean(self) -> None:
        """Skip the 2 of ‖x‖₂, and refuse any other norm."""
        if self.take("_") and (self.token.kind not in ("number", "(") or self.atom() != number(2)):
            raise self.fail("only the 2-norm is read. Write another as sum(abs(x)) or the like")

    def _holds_only_a_list(self) -> bool:
        """Whether the call's one argument is a list, as in max([a, b]) or sum([… for …])."""
        end = partner(self.tokens, self.next) if self.token.text in ("[", "{") else None
        if end is None or self.tokens[end + 1].kind not in (")", "]"):
            return False
        self.next += 1
        listed = bool(self.own(",", "for"))
        self.next -= 1
        return listed

    def _arguments(self, token: Token, name: str, listed: bool) -> Node:
        commas = self.own(",", ";")
        if self.own("="):
            raise self.fail(f"{name} takes no named argument, so leave that out", token)
        if commas and not listed:
            self._refuse_axis(token, commas)
        several = listed or name in ("min", "max", *_TWO_ARGUMENTS)
        if not several or len(commas) > 1:
            for at in commas:
                self.refuse_decimal_comma(at)
        # A spreadsheet's SUM(a, b) adds two numbers; elsewhere b would be an axis.
        listed = listed or (self.dialect.spreadsheet and name in ("sum", "prod", "mean"))
        over_all = name == "dot" or (name in OVER_ALL and not commas)
        row = self.token.kind == "[" and self.ahead(-1).kind == "("
        if over_all:
            self.scopes.append(Scope(norm=name == "norm"))
        arguments = [self.range_or_expression(token)]
        while self.take(","):
            arguments.append(self.enclosed())
        if self.token.kind not in (")", "]", "‖)"):
            self.expect(")")
        if name == "dot":
            product = self._applied(token, name, arguments)
            if not all(argument.varies for argument in arguments):
                raise self.fail("dot takes two vectors, as in dot(x, x)", token)
            return self.close(token, "sum", product)
        if over_all:
            if row and not arguments[0].varies:
                problem = "[a b] could be a list or a product. Put commas between a list's numbers"
                raise self.fail(f"this is ambiguous: {problem}", token)
            return self.close(token, name, arguments[0])
        if name in ("min", "max") or (listed and name != "len"):
            in_loop = bool(self.scopes) and self.scopes[-1].named
            if listed and not in_loop and any(argument.varies for argument in arguments):
                raise self.fail("a list holds single numbers, such as x1 and x2", token)
            scope = self.scopes[-1] if self.scopes else None
            in_r = self.dialect.language == R and token.written in ("min", "max")
            if in_r and scope and scope.vectors and any(one.varies for one in arguments):
                raise self.fail(f"R's {name} takes all entries at once. Write p{name}", token)
            return folded(name, arguments)
        return self._applied(token, name, arguments)

    def _refuse_axis(self, token: Token, commas: list[int]) -> None:
        name, rest = token.text, spelled(self.tokens[commas[0] + 1 : commas[0] + 6])
        axis = re.match(r" (- )?[012] \) ", rest)
        numpy = re.fullmatch(r"\w+\.a?(min|max)", token.written)
        first = spelled(self.tokens[self.next : commas[0]])
        vector = re.search(r" x (?![\[(_])", first) and " y " not in self.words
        in_r = self.dialect.language == R and not token.written.startswith("p")
        if name in ("min", "max") and vector and in_r:
            problem = f"R's {name}(x, a) is {name}({name}(x), a), but elsewhere x is one number"
            raise self.fail(f"this is ambiguous: {problem}. Write that, or x1", token)
        if name in ("min", "max") and vector and ((numpy and axis) or rest.startswith(" [ ] ")):
            problem = (
                f"this is ambiguous: the last argument could be an axis or a number to compare. "
                f"Write {name}(x) for the first, or {name}imum(a, b) for the second"
            )
            raise self.fail(problem, token)
        if name in ("sum", "prod", "mean") and axis and not self.dialect.spreadsheet:
            problem = f"{name} takes one argument. Leave out an axis, and write decimals as 0.5"
            raise self.fail(problem, self.tokens[commas[0]])

    def _applied(self, token: Token, name: str, arguments: list[Node]) -> Node:
        if name == "ln" and (logarithm := self._other_base(token, arguments)):
            return logarithm
        wanted = 2 if name in _TWO_ARGUMENTS else 1
        if len(arguments) != wanted:
            amount = "two arguments" if wanted == 2 else "one argument"
            raise self.fail(f"{name} takes {amount}; got {len(arguments)}", token)
        if name == "atan2" and self.dialect.spreadsheet:
            raise self.fail(
                "this is ambiguous: a spreadsheet's ATAN2(x, y) is atan2(y, x) elsewhere. "
                "Write atan2(y, x), with no = in front and no PI()",
                token,
            )
        if name == "square":
            return Node("^", (arguments[0], number(2)))
        if name == "hypot":
            return folded("norm", arguments)
        return Node(_TWO_ARGUMENTS.get(name, name), tuple(arguments))

    def _other_base(self, token: Token, arguments: list[Node]) -> Node | None:
        """Read a logarithm that has a base, or return None. A spreadsheet's LOG has base 10, and
        languages differ on where a base goes."""
        written, count = token.written, len(arguments)
        if not written.lower().endswith("log") or count > 2:
            return None
        sheet = self.dialect.spreadsheet
        if written == "LOG" and sheet:
            return _logarithm(arguments[0], arguments[1] if count == 2 else number(10))
        if count == 2 and written.lower() == "math.log":
            return _logarithm(*arguments)
        if count == 2 and re.match(r"Log\s*\[", self.text[token.at :]):
            return _logarithm(arguments[1], arguments[0])
        if count == 2:
            problem = "log(a, b) could be ln(a)/ln(b) or ln(b)/ln(a). Write the one meant"
        elif sheet or written == "LOG":
            problem = "log could be ln or, as in a spreadsheet, log10. Write the one meant"
        else:
            return None
        raise self.fail(f"this is ambiguous: {problem}", token)


def _logarithm(argument: Node, base: Node) -> Node:
    for name, known in (("log10", number(10)), ("log2", number(2)), ("ln", Node("e"))):
        if base == known:
            return Node(name, (argument,))
    return Node("/", (Node("ln", (argument,)), Node("ln", (base,))))
