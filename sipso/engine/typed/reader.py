"""From a rule's text to a `Rule`. Nothing in the text is ever run as code.

words.py makes its tokens, names.py says what they stand for, and parser.py builds its trees.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from sipso.engine.typed.assembler import GIVEN, Part, assemble
from sipso.engine.typed.forms import Form, form_of
from sipso.engine.typed.names import Line
from sipso.engine.typed.parser import Parser
from sipso.engine.typed.typeset import typeset
from sipso.engine.typed.words import Words
from sipso.errors import quoted
from sipso.problems.formula.dialect import prepared
from sipso.problems.formula.source import Source, read_source
from sipso.problems.formula.statements import split
from sipso.problems.formula.tree import FormulaError, Node

MAX_LENGTH = 2_000
_ONE_STEP = "Write only one particle's step: the swarm repeats it for each particle and coordinate"
_UNREAD = dict.fromkeys(("for", "while", "def", "function", "return", "end"), _ONE_STEP)
_UNREAD |= dict.fromkeys(("if", "else", "elif", *"<>≤≥?"), "Write a choice with min, max or sign")
_UNREAD["%"] = "Start a comment with #, and write a remainder as mod(a, b)"
_UNREAD[":"] = "Leave out slices and ranges"


class RuleError(FormulaError):
    subject = "rule"


@dataclass(frozen=True)
class Rule:
    text: str
    latex: tuple[str, ...] = field(compare=False)  # as it was read, a line a statement
    reads: frozenset[str] = field(compare=False)  # of x v p l g q w c1 c2 t k
    form: Form | None = field(compare=False)  # if it is a standard rule, with the sliders' numbers
    notices: tuple[str, ...] = field(compare=False)
    parts: tuple[Part, ...] = field(compare=False, repr=False)

    def cost(self, informers: float) -> int:
        """Operations for one coordinate in one step, counted as a formula's are."""
        *sums, last = (len(part.instructions) for part in self.parts)
        return last + round(informers * (sum(sums) + len(sums)))

    def __reduce__(self) -> tuple[Any, ...]:
        return read_rule, (self.text,)


@lru_cache(maxsize=256)
def read_rule(text: str) -> Rule:
    try:
        return _read(text)
    except FormulaError as error:  # to show the text with its comments and its own lines
        problem = re.sub(r"\b(a|the|new) formula\b", r"\1 rule", error.problem)
        raise RuleError(problem, text, error.at) from None


def _source(text: str) -> Source:
    """Mathematics, whatever language it came from. A line that starts with a sign goes on."""
    if len(text) > MAX_LENGTH:
        problem = f"a rule may have at most {MAX_LENGTH:,} characters; got {len(text):,}"
        raise FormulaError(problem, text, MAX_LENGTH)
    text = re.sub(r"(?m)(?:^|(?<=;))[ \t]*//.*", lambda found: " " * len(found[0]), text)
    source = read_source(text)
    joined = re.sub(r"\n(?=\s*[-−–+])", " ", source.text)
    return Source(joined, "", source.names)


def _read(text: str) -> Rule:
    source = _source(text)
    words = Words(source)
    for token in words.tokens:
        if token.text in _UNREAD:
            problem = f"{token.text} is not read. {_UNREAD[token.text]}"
            raise FormulaError(problem, text, token.at)
        if token.kind == "?":
            raise FormulaError(f"{quoted(token.text)} has no meaning here", text, token.at)
    parser = Parser(source.text, words)
    parser.read(split(prepared(words.tokens, source), source))
    root, sets_x = _result(parser)
    reads = frozenset(node.op for node in root.walk()) & frozenset(GIVEN)
    notices = dict.fromkeys((*parser.notices, *_notices(parser.lines, root, sets_x)))
    return Rule(
        text, typeset(parser.lines), reads, form_of(root, sets_x), tuple(notices),
        assemble(root, sets_x),
    )  # fmt: skip


def _result(parser: Parser) -> tuple[Node, bool]:
    """The new v or, if it is not just x + v, the new x."""
    if not parser.lines:
        raise FormulaError("the rule is empty", parser.text, 0)
    last, latest = parser.lines[-1], {line.name: line for line in parser.lines}
    if last.name not in ("x", "v"):
        raise parser.fail("the last line must set v or x, as in v = w*v + …", last.target)
    if last.name == "v" and "x" in latest:
        problem = "x moves after v is set. Put this line last, or leave it out"
        raise parser.fail(problem, latest["x"].target)
    if last.name == "x" and "v" in latest and last.value.op == "+":
        step = latest["v"].value
        if last.value.args in ((Node("x"), step), (step, Node("x"))):
            return step, False
    return last.value, last.name == "x"


def _notices(lines: list[Line], root: Node, sets_x: bool) -> Iterator[str]:
    nodes = list(root.walk())
    ops = {node.op for node in nodes}
    used = {len(lines) - 1}
    for at, line in reversed(list(enumerate(lines))):
        if at in used:
            used |= {int(node.value) for node in line.tree.walk() if node.op == "line"}
        else:
            yield f"The value given to {line.target.text} is never used."
    if sets_x and "v" in ops and any(line.name == "v" for line in lines):
        yield "The last line is not x = x + v, so the next step's v is the step that x took."
    if {"total", "k"} <= ops:
        yield "k counts a particle's links, and it may inform itself too. mean(…) allows for that."
    for node in (node for node in nodes if node.op == "/" and node.args[1].op == "number"):
        if node.args[1].value >= 20 and any(part.op == "t" for part in node.args[0].walk()):
            yield "t is the share of the run that has passed, from 0 to 1. It counts no iterations."
