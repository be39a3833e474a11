"""Reading a rule's statements: the formulas' arithmetic, with draws and sums over informers."""

import re

from sipso.engine.typed.names import Names
from sipso.engine.typed.words import POINTS
from sipso.problems.formula.statements import Assign, Statement
from sipso.problems.formula.tokens import FUNCTIONS, OPENING, Token, partner, spelled
from sipso.problems.formula.tree import Node, TooLarge, number

_DRAWS = ("rand", "randn", "uniform", "normal")
_ACROSS = ("norm", "len", "dot", "prod")
_ALONE = "a rule works on each coordinate alone"
# What programs give a draw for the shape of its array.
_SHAPE = re.compile(r"( \*)? \S+ \. (shape( \[ [01] \])?|size)| (size|len) \( \S+ \)")
_SIZE = re.compile(r"( (size =|\w+|[(),\[\]]))* ")
_RANGE = re.compile(r"(?i) ([ab]|[lu]b|lo|hi|mu|μ|σ|sd|std|\S*(min|max|low|high|upper|mean)\S*) ")


class Parser(Names):
    def read(self, statements: list[Statement]) -> None:
        self.targets = [t for one in statements if isinstance(one, Assign) for t in one.targets]
        for statement in statements:
            self.statement = statement.token
            if not isinstance(statement, Assign):
                problem = "each line must give a name its value, as in v = w*v + …"
                raise self.fail(problem, statement.token)
            try:
                self._follow(statement)
            except TooLarge as error:
                raise self.fail(str(error), statement.token) from None

    def _follow(self, assign: Assign) -> None:
        trees = []
        shared = len(assign.values) < len(assign.targets)  # r1, r2 = rand(2)
        for expression in assign.values * (len(assign.targets) if shared else 1):
            if len(expression) == 1:
                raise self.fail("a value is missing here", expression[0])
            own = [t for t in expression if t.name and t.name in {a.name for a in assign.targets}]
            if own and len(assign.targets) > 1:
                raise self.fail("this is set on the same line. Give each name a line", own[0])
            with self.reading(expression):
                trees.append(self.expression())
        if shared and trees[0].op not in _DRAWS:
            raise self.fail(f"{len(trees)} names are given one value", assign.token)
        for target, tree in zip(assign.targets, trees):
            self.assign(target, tree)

    def atom(self) -> Node:
        if token := self.take("∑"):
            if self.token.kind in ("_", "^"):
                problem = "a sum runs over the informers. Write sum(…) or mean(…), with no limits"
                raise self.fail(problem)
            self.indices.append(token.name)
            close = partner(self.tokens, self.next) if self.token.kind == "(" else None
            if close and not token.name and self.tokens[close + 1].kind == "^":
                raise self.fail("this is ambiguous: write sum(a^2) or sum(a)^2", token)
            return self._summed(token, "total", self._product())
        if self.token.kind in ("‖", "∏"):
            raise self.fail(f"this is not read: {_ALONE}. For its size, write abs(…)")
        return super().atom()

    def _named(self, token: Token) -> Node:
        word, called = self.word[token], self.token.kind == "("
        is_function = token.text in FUNCTIONS and token not in self.word
        if not is_function and (node := self.quantity(token)):
            self._refuse_copied_index(token, node)
            if node.op == "r" and word.spelling.startswith("rand") and called:
                self.next += 2 * (self.ahead().kind == ")")
            if node.op == "pi" and called:
                self.next += 2 * (self.ahead().kind == ")")
            return node
        if word.meaning in _DRAWS and (self.token.kind in OPENING or word.meaning[0] == "r"):
            return self._draw(token, word.meaning)
        if token.text.lower() in ("clip", "clamp") and called:
            value, low, high = self._arguments_of(token, 3)
            return Node("min", (Node("max", (value, low)), high))
        if not is_function:
            raise self.unknown(token)
        if token.text in ("sum", "mean"):
            self.indices.append("")
            [body] = self._arguments_of(token, 1)
            return self._summed(token, "mean" if token.text == "mean" else "total", body)
        if token.text in _ACROSS:
            raise self.fail(f"{token.text} is not read: {_ALONE}", token)
        if token.text in ("min", "max") and not (called and self._has_commas()):
            raise self.fail(f"{_ALONE}, so write {token.text}(a, b)", token)
        return self.call(token)

    def _refuse_copied_index(self, token: Token, node: Node) -> None:
        """Refuse a `pi` that could be p_i, which loses its underscore when copied from a page."""
        if node.op != "pi" or token.written.lower() != "pi":
            return
        pulls = self.token.kind == "-" and self.word[self.ahead()].meaning == "x"
        if pulls or any(one.written.lower() in ("xi", "vi") for one in self.word):
            raise self.fail("this is ambiguous: pi could be p_i or π. Write the one meant", token)

    def _has_commas(self) -> bool:
        self.next += 1
        found = bool(self.own(","))
        self.next -= 1
        return found

    def _arguments_of(self, token: Token, *counts: int) -> list[Node]:
        if not (bracket := self.take("(", "[")):
            raise self.fail(f"{token.text} needs brackets, as in {token.text}(…)", token)
        found = [] if self.token.kind == ")" else [self.enclosed()]
        while found and len(found) < max(counts) and self.take(","):
            found.append(self.enclosed())
        if self.token.kind == "," and self.word[token].meaning in _DRAWS:
            self.refuse_decimal_comma(self.next)
            self._skip_size(token, bracket)
        if self.token.kind == "," or len(found) not in counts:
            wanted = ("one argument", "two arguments", "three arguments")[max(counts) - 1]
            raise self.fail(f"{token.text} takes {wanted}", token)
        self.expect(")" if bracket.kind == "(" else "]")
        return found

    def _is_size(self, tokens: list[Token]) -> bool:
        """Whether the tokens are an array's size: they name no value, and are not a range."""
        words = _SHAPE.sub(" n", spelled(tokens))
        figures = re.findall(" ([0-9]+)(?= )", words)
        if not _SIZE.fullmatch(words) or _RANGE.search(words) or words.count(",") > 2:
            return False
        valued = {t.text for t in tokens if self.word[t].meaning not in ("", "normal")}
        valued |= {"t", "iteration", "0", *(target.text for target in self.targets)}
        return not valued & set(words.split()) and (len(figures) < 2 or set(figures) == {"1"})

    def _skip_size(self, token: Token, bracket: Token) -> None:
        """Skip a draw's size, up to its closing bracket. Refuse anything else there."""
        end = partner(self.tokens, self.tokens.index(bracket)) or len(self.tokens) - 1
        if not self._is_size(self.tokens[self.next : end]):
            raise self.fail(
                "this is ambiguous: it could be a size, a range or a factor. Write rand(), "
                "uniform(a, b) or rand()*(…)",
                token,
            )
        if end > self.next:
            self.notices["A draw's size is left out: each coordinate has a draw of its own."] = None
        self.next = end

    def _draw(self, token: Token, kind: str) -> Node:
        normal, inside = kind in ("randn", "normal"), spelled(self._inside())
        draw, bracket = self.fresh("randn" if normal else "rand"), self.token
        if kind.startswith("rand") and bracket.kind != "(":
            return draw
        if (kind.startswith("rand") and inside != " 0 , 1 ") or inside.startswith(" size = "):
            self.expect("(")
            self._skip_size(token, bracket)
            self.expect(")")
            return draw
        a, b = self._arguments_of(token, 0, 2) or (number(0), number(1))
        if token.text == "N" and b != number(1):
            problem = "N(a, b) could have the variance b or the standard deviation b"
            raise self.fail(f"this is ambiguous: {problem}. Write a + b*randn()", token)
        spread = b if normal or a == number(0) else Node("-", (b, a))
        draw = draw if spread == number(1) else Node("*", (spread, draw))
        return draw if a == number(0) else Node("+", (a, draw))

    def _summed(self, token: Token, op: str, body: Node) -> Node:
        self.indices.pop()
        used = {node.op for node in self.written_out(body).walk()}
        if "q" not in used and used & set(POINTS):
            raise self.fail(
                "this runs over the informers, not over the coordinates or the swarm, so it needs "
                "q, each informer's best",
                token,
            )
        return Node(op, (body,))
