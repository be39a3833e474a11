"""Reading a formula. Nothing in the text is ever run as code.

The reader's parts, each built on the one before, are in cursor.py, coordinates.py, series.py,
calls.py, arithmetic.py and program.py. Python goes through `ast` instead, in python_syntax.py,
python_expressions.py, python_calls.py and python_program.py. Here the reader is chosen, and finds
the function that is meant, and its point.
"""

import ast
import re
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from sipso.errors import InputError
from sipso.problems.formula.coordinates import LETTERS
from sipso.problems.formula.dialect import prepared, python_dialect, read_dialect, shows_python
from sipso.problems.formula.program import Program
from sipso.problems.formula.python_expressions import CaretIsPower
from sipso.problems.formula.python_program import PythonProgram
from sipso.problems.formula.python_syntax import Code, NotPython
from sipso.problems.formula.scope import CountsFromZero
from sipso.problems.formula.source import Source, read_source
from sipso.problems.formula.statements import (
    Assign,
    Function,
    Result,
    Statement,
    names_set,
    split,
    tokens_read,
)
from sipso.problems.formula.tokens import FUNCTIONS, spelled, tokenize
from sipso.problems.formula.tree import REDUCTIONS, Formula, FormulaError, Node, TooLarge
from sipso.problems.formula.values import POINT, Closure, Names, Number, Value, in_dimensions

# The first release knew none of these, so it cannot have read such a text otherwise.
_NEWER = r"[@;\\\n]|<-|->|\b(end|numel|length|lambda|def|function|for|where)\b"

# What the reader of mathematics cannot follow: blocks, zip, enumerate and imports that rename.
_ONLY_PYTHON = r"(?m)^\s*(def|for)\b.*:\s*\n(?!\s*return)|\b(zip|enumerate)\(|\bfrom\b.*\bas\b"


class _Parser(Program):
    def read(self, statements: list[Statement]) -> Formula:
        try:
            value = self._outermost(statements)
            root = self.use(self.statement, value)
            root = in_dimensions(root, self.size) if self.size else root
        except TooLarge as error:
            raise self.fail(str(error), self.statement) from None
        self.check_names()
        self._refuse_lost_line_break(statements[-1], root)
        if not any(node.op in ("coordinate", "last", "element") for node in root.walk()):
            raise InputError("formula must use a coordinate: x and y, x1 and x2, or sum(x^2)")
        listed = [token.text for token in self.parameters]
        letters = self.uses.keys() <= {"x", "letter"} and not Formula(root, False).scalable
        letters &= len(listed) < 2 or listed == list(LETTERS)[: len(listed)]
        if Formula(root, False).scalable:
            for name in ("n", "N", "d", "D", "dim"):
                if isinstance(held := self.names.get(name), Number) and held.node.op == "number":
                    self.notices[f"{name} does not set the dimensions: that is a setting."] = None
        changed = [] if re.search(_NEWER, self.text) else list(self.changed)
        formula = Formula(root, letters, (*self.notices, *changed), self.size, self.least)
        self._refuse_further_coordinates(formula)
        return formula

    def _outermost(self, statements: list[Statement]) -> Value:
        if main := self._main(statements):
            self.run(statements)
            closure = self.names[main.token.name]
            if not isinstance(closure, Closure):
                raise self.fail("this function's name is given another value later", main.token)
            self.parameters = [token for token in main.parameters if token.name != "self"]
            main = replace(main, parameters=self.parameters)
            return self.enter(closure, self._point(main), outermost=True)
        if not statements:
            raise FormulaError("the formula is empty", self.text, 0)
        value = self.run(statements, outermost=True)
        if value is None:
            raise self.fail("the last line must give the formula's value", statements[-1].token)
        return value

    def _main(self, statements: list[Statement]) -> Function | None:
        """The function that nothing calls."""
        calls = [
            {a.name for a, b in pairwise(tokens_read([one])) if b.kind == "("} for one in statements
        ]
        unused = [
            one
            for at, one in enumerate(statements)
            if isinstance(one, Function)
            and not any(one.token.name in c - {""} for c in (*calls[:at], *calls[at + 1 :]))
        ]
        beside: list[Statement] = [
            *unused[1:],
            *(one for one in statements if isinstance(one, Result)),
        ]
        if unused and beside:
            problem = "this and the function above or below it could each be the formula"
            raise self.fail(f"this is ambiguous: {problem}. Leave one out", beside[0].token)
        return unused[0] if unused else None

    def _point(self, function: Function) -> Names:
        """Bind a function's parameters: several are the coordinates, and one is the whole point."""
        names: Names = {}
        for at, token in enumerate(function.parameters):
            # In print, x2 is the second coordinate wherever the head lists it.
            numbered = re.fullmatch("x[0-9]+", token.text) and not self.dialect.language
            if token.text == "x" and at:
                raise self.fail("x is the first coordinate, so list it first", token)
            if token.text == "x" or (len(function.parameters) == 1 and self._is_point(function)):
                names[token.name] = POINT
            elif len(function.parameters) > 1 and not numbered:
                names[token.name] = Number(Node("coordinate", value=at), is_parameter=True)
        return names

    def _is_point(self, function: Function) -> bool:
        """Whether the one parameter is the whole point. Not so in f(p) = x1 + x2 or f(y) = y^2."""
        name, own = function.parameters[0].text, names_set(function.body)
        tokens = tokens_read(function.body)
        if self.dialect.is_code:
            return True
        others = spelled([t for t in tokens if t.text != name and t.name not in own])
        words = spelled(tokens)
        vector = re.search(rf" {name} (\[ [-:0-9]|\( [0-9]+ \))", words) or (
            self.dialect.language
            and re.search(" (sum|prod|mean|norm|len|dot) | (min|max) [^,]*$", words)
        )
        alone = name not in FUNCTIONS and not re.search(" ([xyz]|xi|x[0-9]+) ", others)
        return alone and (bool(vector) or name not in LETTERS)

    def _refuse_lost_line_break(self, last: Statement, root: Node) -> None:
        """Refuse what may be two lines that a one-line field has joined, like n = 4 (x-1)^n."""
        sets_size = isinstance(last, Assign) and last.token.text in ("n", "d")
        scales = any(node.op in ("D", *REDUCTIONS) for node in root.walk())
        if sets_size and scales and self.spaced_factor:
            raise self.fail(
                f"this is ambiguous: it could be a factor, or follow {last.token.name}'s value. "
                "Write *, or start a new line",
                self.spaced_factor,
            )

    def _refuse_further_coordinates(self, formula: Formula) -> None:
        count = len(self.parameters) if len(self.parameters) > 1 else self.size
        if count and formula.least_dimensions > max(count, 2):
            raise self.fail(
                f"the function has {count} coordinates, but uses number "
                f"{formula.least_dimensions}. Is a ^ missing, as in x12 for x1^2?",
                self.furthest[1] or self.statement,
            )


class _PythonParser(PythonProgram, _Parser):
    def _is_point(self, function: Function) -> bool:
        """Whether the one parameter is the whole point. Not so in lambda y: y/3."""
        vector = re.search(r"[@\[]|\b(sum|prod|mean|norm|len|dot|max|min|size)\b", self.text)
        return bool(vector) or self.dialect.is_code or function.parameters[0].text not in "yz"


@lru_cache(maxsize=128)
def parse(text: str) -> Formula:
    try:
        return _read(text)
    except FormulaError as error:  # to show the text with its comments and its own lines
        raise FormulaError(error.problem, text, error.at) from None


def _read(text: str) -> Formula:
    source = read_source(text)
    if not shows_python(source):
        return _read_shared(source)
    try:
        return _read_python(text, source, powers=not source.language and "**" not in source.text)
    except NotPython as fault:
        if re.search(_ONLY_PYTHON, source.text):
            raise
        try:
            return _read_shared(source)
        except FormulaError as error:  # the reader that got further knows the cause
            raise max(error, fault, key=lambda one: one.at) from None


def _read_python(text: str, source: Source, powers: bool) -> Formula:
    try:
        code = Code(text, powers)
        for line in code.module.body[1:]:
            fresh = isinstance(line, ast.Expr) and not line.col_offset and not source.language
            if fresh and code.written(line)[0] in "+-*([":
                problem = "this could go on with the line above. Join the two, or write return"
                raise code.fail(f"this is ambiguous: {problem}", line, NotPython)
        statements = code.block(code.module.body)
        return _PythonParser(code, python_dialect(statements, source, powers)).read(statements)
    except CaretIsPower:
        return _read_python(text, source, powers=True)
    except RecursionError:
        raise FormulaError(str(TooLarge()), text, 0) from None


def _read_shared(source: Source) -> Formula:
    tokens = tokenize(source)
    statements = split(prepared(tokens, source), source)
    dialect = read_dialect(tokens, statements, source)
    try:
        return _Parser(source.text, dialect, dialect.zero).read(statements)
    except CountsFromZero as reason:
        try:
            return _Parser(source.text, dialect, zero=True).read(statements)
        except (CountsFromZero, InputError):
            raise reason.args[0] from None
