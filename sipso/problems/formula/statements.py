"""From tokens to statements, as MATLAB, R and print set them out.

Expressions stay lists of tokens, so nothing here knows what a name means.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from sipso.problems.formula.hints import instead
from sipso.problems.formula.source import MATLAB, PYTHON, Source
from sipso.problems.formula.tokens import CLOSING, FUNCTIONS, OPENING, Token, partner, spelled
from sipso.problems.formula.tree import MAX_DEPTH, FormulaError

Expression = list[Token]  # the last is of the kind "end"


@dataclass(frozen=True)
class Assign:
    token: Token
    targets: list[Token]
    values: list[Expression]  # one for each target, or one vector for them all


@dataclass(frozen=True)
class Fill:
    """A statement that sets an entry: w[i] = …, or w.append(…), which has no subscript."""

    token: Token
    subscript: Expression | None
    value: Expression


@dataclass(frozen=True)
class Result:
    token: Token
    value: Expression


@dataclass(frozen=True)
class Loop:
    token: Token
    head: Expression  # i in range(n)
    body: list["Statement"]
    targets: tuple[Token, ...] = ()  # where the head is Python's


@dataclass(frozen=True)
class Function:
    token: Token  # its name, if it has one
    parameters: list[Token]  # those without a default
    defaults: list[Assign]
    body: list["Statement"]


Statement = Assign | Fill | Result | Loop | Function

# Patterns match a shape: one character a token.
_MARKS = {"function": "F", "def": "D", "return": "R", ";": ";", "->": ">"}
_LISTED = r"((?:[n#,;_…]|_\([n#]\))*)"
_PRINTED_HEAD = re.compile(rf"n(?:_n|_\([n#]\))?(?:[(\[]{_LISTED}[)\]])?=|\(?(n(?:,n)*)\)?>")
_TARGETS = re.compile(r"n(?:_n)?=|n(?:,n)+=|[(\[]n(?:,n)+[)\]]=")
_UPDATE = re.compile(r"n[-+*/^]=")
_CLAUSE = re.compile(r"n(?:_n)?=")
_WHERE = re.compile(r"n(?:_n|(?:,n)+)?=")
_OPERAND_ENDS = ("name", "number", "|", "‖", ".", "?", *CLOSING)
_ENDS = ("end", "endfor", "endif", "endfunction")
_UNREAD = ("while", "else", "try", "switch", "repeat", "break", "continue", "global")


def walk(statements: Sequence[Statement]) -> Iterator[Statement]:
    for statement in statements:
        yield statement
        if isinstance(statement, Function):
            yield from statement.defaults
        if isinstance(statement, Function | Loop):
            yield from walk(statement.body)


def tokens_read(statements: Sequence[Statement]) -> list[Token]:
    """The tokens of all expressions in these statements."""
    found: list[Token] = []
    for one in walk(statements):
        if isinstance(one, Assign):
            found += [token for value in one.values for token in value]
        elif not isinstance(one, Function):
            found += one.head if isinstance(one, Loop) else one.value
    return found


def names_set(statements: Sequence[Statement]) -> set[str]:
    assigns = (one for one in walk(statements) if isinstance(one, Assign | Loop))
    return {target.name for one in assigns for target in one.targets}


def _parts(tokens: list[Token]) -> list[list[Token]]:
    """Split the tokens at the commas that are outside all brackets."""
    parts: list[list[Token]] = [[]]
    level = 0
    for token in tokens:
        level += (token.kind in OPENING) - (token.kind in CLOSING)
        if token.kind == "," and not level:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _ended(tokens: list[Token], at: int = 0) -> Expression:
    if tokens:
        at = tokens[-1].at + len(tokens[-1].written or tokens[-1].text)
    return [*tokens, Token("end", "", at)]


def _in_order(clauses: list[Statement]) -> list[Statement]:
    """Order the clauses after `where`, so that each comes after those that it uses."""
    needs = [(one, {t.name for t in tokens_read([one])}, names_set([one])) for one in clauses]
    ordered = []
    while needs:
        waiting = {name for _, _, sets in needs for name in sets}
        ready = next(
            (k for k, (_, reads, sets) in enumerate(needs) if not reads & waiting - sets), 0
        )
        ordered.append(needs.pop(ready)[0])
    return ordered


class _Splitter:
    def __init__(self, tokens: list[Token], source: Source) -> None:
        self.tokens, self.source, self.language = tokens, source, source.language
        self.at = self.depth = 0
        self.given = 0  # how many arguments a MATLAB function needs, where it tests nargin
        kinds = {"number": "#", "name": "n"}
        marks = _MARKS | ({"lambda": "L"} if self.language == PYTHON else {})
        self.shape = "".join(
            marks.get(t.text) or kinds.get(t.kind, t.kind if len(t.kind) == 1 else "?")
            for t in tokens
        )

    @property
    def token(self) -> Token:
        return self.tokens[self.at]

    def fail(self, problem: str, token: Token | None = None) -> FormulaError:
        return FormulaError(problem, self.source.text, (token or self.token).at)

    def take(self, *texts: str) -> bool:
        found = self.token.text in texts
        self.at += found
        return found

    def match(self, pattern: re.Pattern[str] | str) -> re.Match[str] | None:
        return re.compile(pattern).match(self.shape, self.at)

    def starts_line(self) -> bool:
        return "\n" in self.source.text[self.tokens[self.at - 1].at : self.token.at]

    def block(self, ends: Callable[[], bool] = lambda: False) -> list[Statement]:
        statements: list[Statement] = []
        while True:
            while self.take(";") or (self.language == MATLAB and self.take(",")):
                pass
            if self.token.kind == "end" or ends():
                return statements
            start = self.at
            statements += self.statement()
            if self.at == start:
                raise self.fail(f"this {self.token.text} closes nothing")

    def statement(self) -> list[Statement]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.fail(f"a formula may nest at most {MAX_DEPTH} deep")
        statements = self._function() or self._keyword() or self._with_clauses(self._simple())
        self.depth -= 1
        return statements

    def _keyword(self) -> list[Statement]:
        token = self.token
        if self.take("for"):
            return [self._loop(token)]
        if self.take("if"):
            return self._defaults_by_nargin(token)
        if token.name in _UNREAD and not self.match("n="):
            raise self.fail(f"{token.name} is not read. Use assignments, for loops and return")
        return [Result(token, self.expression())] if self.take("return") else []

    def _simple(self) -> list[Statement]:
        token = self.token
        if self.match(_UPDATE):
            sign, self.at = self.tokens[self.at + 1], self.at + 3
            *value, end = self.expression(token)
            added = [token, sign, Token("(", "(", sign.at), *value, Token(")", ")", end.at), end]
            return [Assign(token, [token], [added])]
        if (found := self.match(_TARGETS)) and self._is_target(found):
            return self._assignment(found.end())
        close = partner(self.tokens, self.at + 1) if self.match(r"n[(\[]") else None
        if close and self.tokens[close + 1].kind == "=":
            subscript, self.at = self.tokens[self.at + 2 : close], close + 2
            return [Fill(token, _ended(subscript, token.at), self.expression(token))]
        return [Result(token, self.expression())]

    def _is_target(self, found: re.Match[str]) -> bool:
        return found[0] != "n_n=" or self.tokens[self.at + 2].text == "i"

    def _assignment(self, after: int) -> list[Statement]:
        token, listed = self.token, self.tokens[self.at : after]
        names = takewhile(lambda t: t.kind != "_", listed)
        targets, self.at = [t for t in names if t.kind == "name"], after
        if len(targets) > 1:
            parts = _parts(self.expression(token)[:-1])
            if len(parts) not in (1, len(targets)):
                raise self.fail(f"{len(targets)} names are given {len(parts)} values", token)
            return [Assign(token, targets, [_ended(part, token.at) for part in parts])]
        if not (self.match(r"[FL@]|n=") or self.match(_PRINTED_HEAD)):
            return [Assign(token, targets, [self.expression(token)])]
        *before, last = self.statement()
        if isinstance(last, Function):
            return [*before, replace(last, token=token)]
        return [*before, last, Assign(token, targets, [_ended([last.token])])]  # a = b = 0

    def _clause(self) -> tuple[int, bool]:
        """How many tokens lead to a further name = value, and whether `where` is among them."""
        words = [t.text for t in self.tokens[self.at : self.at + 2]]
        lead = int(words[0] == ",")
        joiner = words[lead] if words[lead] in ("where", "with", "and") else ""
        lead += bool(joiner)
        where = joiner in ("where", "with")
        found = lead and (_WHERE if where else _CLAUSE).match(self.shape, self.at + lead)
        return (lead, where) if found else (0, False)

    def _with_clauses(self, statements: list[Statement]) -> list[Statement]:
        lead, where = self._clause()
        if not where and not isinstance(statements[-1], Result):
            self.at += lead
            return statements
        clauses: list[Statement] = []
        while lead:
            self.at += lead
            clauses += self._simple()
            lead, _ = self._clause()
        return [*_in_order(clauses), *statements]

    def expression(self, target: Token | None = None) -> Expression:
        start, opened = self.at, list[Token]()
        while self.token.kind != "end" and (opened or not self._ends(start, target)):
            if self.token.kind in OPENING:
                opened.append(self.token)
            elif self.token.kind in CLOSING and opened:
                opened.pop()
            self.at += 1
        if opened and "\n" in self.source.text[opened[0].at :].rstrip():
            raise self.fail("this bracket is never closed", opened[0])
        return _ended(self.tokens[start : self.at], self.token.at)

    def _ends(self, start: int, target: Token | None) -> bool:
        token = self.token
        if token.text in (";", "}") or self._clause()[0]:
            return True
        if self.language == MATLAB and token.text in (",", *_ENDS):
            return True
        if self.at == start or not self.starts_line():
            return False
        last = self.tokens[self.at - 1]
        calls = last.text in FUNCTIONS and last.name not in self.source.names
        if calls or last.kind not in _OPERAND_ENDS or token.kind in ("*", "/", "^", "%", "=", "_"):
            return False
        if self.language or (token.kind in ("name", "number") and token.name):
            return True
        return token.kind == "number" or (target is not None and self._is_apart(start, target))

    def _is_apart(self, start: int, target: Token) -> bool:
        """Whether a line that starts with a sign or a bracket is separate from the line above."""
        if self.token.kind == "+":
            return False
        used = any(token.name == target.name for token in self.tokens[self.at :])
        if used and target.text not in ("x", "y", "z"):
            return True
        varies = re.search(" ([xyz]|xi|x[0-9]+) ", spelled(self.tokens[start : self.at]))
        if not used and (varies or target.text == "f"):
            return False
        raise self.fail(
            "this is ambiguous: this line could go on with the one above, or start afresh. "
            "Join the two, or end the upper one with ;"
        )

    def _bracketed(self) -> list[Token]:
        close = partner(self.tokens, self.at) if self.token.text == "(" else None
        if close is None:
            raise self.fail("a list in round brackets is missing here, or is never closed")
        inside, self.at = self.tokens[self.at + 1 : close], close + 1
        return inside

    def _up_to_colon(self, token: Token) -> list[Token]:
        start = self.at
        while self.token.kind != ":":
            if self.token.kind == "end" or self.starts_line():
                raise self.fail(f"the : that ends this {token.text} is missing", token)
            self.at = (partner(self.tokens, self.at) or self.at) + 1
        self.at += 1
        return self.tokens[start : self.at - 1]

    def _braced(self) -> list[Statement]:
        """Read a block of R: statements in braces, or a single one."""
        token = self.token
        if not self.take("{"):
            return self.statement()
        body = self.block(lambda: self.token.text == "}")
        if not self.take("}"):
            raise self.fail("this bracket is never closed", token)
        return body

    def _up_to_end(self, token: Token) -> list[Statement]:
        """Read a block of MATLAB, up to its `end`. A function needs none."""
        body = self.block(lambda: self.token.text in (*_ENDS, "function"))
        if not self.take(*_ENDS) and token.text != "function":
            raise self.fail(f"the end of this {token.text} is missing", token)
        return body

    def _loop(self, token: Token) -> Loop:
        head = _ended(self._bracketed()) if self.token.text == "(" else self.expression()
        body = self._up_to_end(token) if self.language == MATLAB else self._braced()
        return Loop(token, head, body)

    def _defaults_by_nargin(self, token: Token) -> list[Statement]:
        """Read `if nargin < 2`, MATLAB's way to write a default. Refuse any other condition."""
        test = spelled(self.expression()[:-1]).replace("( ", "").replace(") ", "")
        found = re.fullmatch(r" nargin (?:< ([2-9])|= = 1) ", test)
        if not found:
            raise self.fail(f"if has no meaning here{instead('if')}", token)
        self.given = min(self.given or 9, int(found[1] or 2) - 1)
        return self._up_to_end(token)

    def _function(self) -> list[Statement]:
        token = self.token
        if self.match(r"Dn\("):
            name, self.at = self.tokens[self.at + 1], self.at + 2
            listed = self._bracketed()
            self._up_to_colon(token)  # past the type of its value
            self.take("return")  # Python with more than this one line is for `ast` alone
            return [self._defined(name, listed, [Result(self.token, self.expression())])]
        if self.match(r"[F@]\("):
            self.at += 1
            listed = self._bracketed()
            return [self._defined(token, listed, self._braced())]
        if self.match("L") and self.take("lambda"):
            listed = self._up_to_colon(token)
            return [self._defined(token, listed, self.statement())]
        if self.take("function"):
            return [self._matlab_function(token)]
        return self._printed_function()

    def _matlab_function(self, token: Token) -> Function:
        found = self.match(r"(?:n|\[n[n,]*\])=n")
        if not found:
            raise self.fail("write the first line as function y = f(x)", token)
        output = self.tokens[self.at + (self.token.kind == "[")]
        name, self.at, self.given = self.tokens[found.end() - 1], found.end(), 0
        listed, body = self._bracketed(), self._up_to_end(token)
        if body and body[-1].token.text == "return":
            body.pop()
        if output.name not in names_set(body):
            raise self.fail(f"the output {output.name} is never set", output)
        function = self._defined(name, listed, [*body, Result(output, _ended([output]))])
        return replace(function, parameters=function.parameters[: self.given or None])

    def _printed_function(self) -> list[Statement]:
        """Read a function like f(x, y) =, f[x_] := or x ->. Within code, w(i) = sets an entry."""
        token, found = self.token, self.match(_PRINTED_HEAD)
        plain = (target := self.match(_TARGETS)) and self._is_target(target)
        if not found or plain or (self.depth > 1 and self.language and not found[2]):
            return []
        group, names = 2 if found[2] else 1, []
        if re.fullmatch("n_?([,;]n_?)*", found[group] or ""):
            # What follows the ; of f(x; a) is no coordinate.
            listed = takewhile(lambda t: t.text != ";", self.tokens[slice(*found.span(group))])
            names = [t for t in listed if t.kind == "name"]
        self.at = found.end()
        body = self.statement()
        if isinstance(body[-1], Function):  # f(x) = f(x, y) = …
            return [replace(body[-1], parameters=body[-1].parameters or names)]
        return [Function(token._replace(name="") if found[2] else token, names, [], body)]

    def _defined(self, name: Token, listed: list[Token], body: list[Statement]) -> Function:
        parameters, defaults = [], []
        for part in filter(None, _parts(listed)):
            first, kinds = part[0], [token.kind for token in part]
            if first.kind in ("*", "^", "/", "…"):
                continue
            if "=" in kinds and part[-1].name in ("None", "NULL"):
                continue
            if first.kind != "name" or kinds[1:2] not in ([], [":"], ["="]):
                raise self.fail("write a parameter as a name, or as name = value", first)
            if "=" in kinds:
                value = _ended(part[kinds.index("=") + 1 :], first.at)
                defaults.append(Assign(first, [first], [value]))
            else:
                parameters.append(first)
        return Function(name, parameters, defaults, body)


def split(tokens: list[Token], source: Source) -> list[Statement]:
    return _Splitter(tokens, source).block()
