"""From a rule's text to a `Rule`. Nothing in the text is ever run as code.

words.py makes its tokens, names.py says what they stand for, and parser.py builds its trees.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from sipso.engine.typed.assembler import GIVEN, Part, assemble
from sipso.engine.typed.forms import Form, form_of
from sipso.engine.typed.names import Line
from sipso.engine.typed.parser import Parser
from sipso.engine.typed.typeset import name_of, plain, plain_term, typeset
from sipso.engine.typed.words import POINTS, SLIDERS, Words, meaning_of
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
_EITHER_SIGN = "For either sign by chance, write + sign(rand() - 0.5)*(…)"
_PLUS_OR_MINUS = re.compile(r"[±∓]|\+/-|-/\+|\\(?:pm|mp)(?![a-z])")
_MEMBER = re.compile(r"(?:[^\W\d]\w*(?:\[\w*\]|\(\w*\))*(?:\.|->))+([^\W\d]\w*)")


class RuleError(FormulaError):
    subject = "rule"


@dataclass(frozen=True)
class Rule:
    text: str
    lines: tuple[Line, ...] = field(compare=False, repr=False)  # the statements
    result: int = field(compare=False)  # the line that gives the new v, or else the new x
    reads: frozenset[str] = field(compare=False)  # of the names that a rule is given, like x and w
    form: Form | None = field(compare=False)  # if it is a standard rule, with the sliders' numbers
    notices: tuple[str, ...] = field(compare=False)  # on its text; checks.py tries what it does
    parts: tuple[Part, ...] = field(compare=False, repr=False)

    @cached_property
    def latex(self) -> tuple[str, ...]:
        """The rule as it was read, in LaTeX, with a line for each statement."""
        return typeset(self.lines)

    @property
    def plain(self) -> str:
        """The rule as it was read, in one line of plain text."""
        return plain(self.lines)

    @cached_property
    def nodes(self) -> tuple[tuple[str, Node], ...]:
        """Each node of the lines in use, with its line's name. A whole comes before its parts."""
        found = []
        for line in self.used_lines:
            waiting = [line.tree]
            while waiting:
                found.append((name_of(line), node := waiting.pop()))
                waiting += reversed(node.args)
        return tuple(found)

    @property
    def used_lines(self) -> list[Line]:
        return [self.lines[at] for at in _needed_by(self.result, self.lines)]

    def made_of(self, node: Node) -> frozenset[str]:
        """The operations and given names in one of its `nodes`, through earlier lines too."""
        return self._made_of[id(node)]

    @cached_property
    def _made_of(self) -> dict[int, frozenset[str]]:
        found: dict[int, frozenset[str]] = {}
        for line in self.used_lines:
            for node in reversed(list(line.tree.walk())):
                parts = (self.lines[int(node.value)].tree,) if node.op == "line" else node.args
                found[id(node)] = frozenset({node.op}).union(*(found[id(one)] for one in parts))
        return found

    def term(self, node: Node) -> str:
        """One of its `nodes` as plain text, short enough for a message."""
        text = plain_term(node, self.lines)
        return text if len(text) <= 50 else f"{text[:49]}…"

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
    """Prepare a rule's text to be read as mathematics, whatever language it came from. A line
    continues after dots, or if the next starts with a sign."""
    if len(text) > MAX_LENGTH:
        problem = f"a rule may have at most {MAX_LENGTH:,} characters; got {len(text):,}"
        raise FormulaError(problem, text, MAX_LENGTH)
    text = re.sub(r"(?m)(?:^|(?<=;))[ \t]*//.*", lambda found: " " * len(found[0]), text)
    source = read_source(text)
    goes_on = r"\n(?=\s*[-−–+])|(?:\.{3}|…)[^\S\n]*(?:%.*)?\n"
    joined = re.sub(goes_on, lambda found: " " * len(found[0]), source.text)
    return Source(joined, "", source.names)


def _read(text: str) -> Rule:
    source = _source(text)
    if either := _PLUS_OR_MINUS.search(source.text):
        raise FormulaError(f"{either[0]} is not read. {_EITHER_SIGN}", text, either.start())
    words = Words(source)
    for token in words.tokens:
        if token.text in _UNREAD:
            problem = f"{token.text} is not read. {_UNREAD[token.text]}"
            raise FormulaError(problem, text, token.at)
        if token.kind == "?":
            raise FormulaError(f"{quoted(token.text)} has no meaning here", text, token.at)
    parser = Parser(source.text, words)
    try:
        parser.read(split(prepared(words.tokens, source), source))
    except FormulaError as error:
        raise _member_at(error.at, words) or error from None
    lines, result = tuple(parser.lines), _result(parser)
    root, sets_x = lines[result].value, lines[result].name == "x"
    reads = frozenset(node.op for node in root.walk()) & frozenset(GIVEN)
    notices = dict.fromkeys((*parser.notices, *_notices(lines, result, words)))
    form, parts = form_of(root, sets_x), assemble(root, sets_x)
    return Rule(text, lines, result, reads, form, tuple(notices), parts)


def _member_at(at: int, words: Words) -> FormulaError | None:
    """The error for a dotted name like my.v or rnd.nextDouble, if one is at this place."""
    word = next((w for w in _MEMBER.finditer(words.plain) if w.start() <= at < w.end()), None)
    dots = (token.at for token in words.tokens if token.kind in (".", "->"))
    if not word or not any(word.start() < dot < word.end() for dot in dots):
        return None
    meant = meaning_of(word[1].replace("_", ""))
    if all(map(meaning_of, word[0].split("."))) and "rand" not in meant:
        remedy = "Write * for a product"
    elif meant in (*POINTS, *SLIDERS):
        remedy = f"Write {meant} alone"
    elif re.search("(?i)gauss|normal", word[1]):
        remedy = "For a normal draw, write randn()"
    elif re.search("(?i)r(a?nd|ng)|next|unif", word[0]):
        remedy = "For a draw between 0 and 1, write rand()"
    else:
        remedy = "Write a name with no dot, like x, v, p or g"
    return FormulaError(f"{quoted(word[0])} is not read. {remedy}", words.plain, word.start())


def _result(parser: Parser) -> int:
    """The index of the line that sets the new v or, if x is not just x + v, the new x."""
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
            return parser.lines.index(latest["v"])
    return len(parser.lines) - 1


def _needed_by(last: int, lines: Sequence[Line]) -> list[int]:
    """The indices of line `last` and of the lines that it needs, in order."""
    used = {last}
    for at in reversed(range(last + 1)):
        if at in used:
            used |= {int(node.value) for node in lines[at].tree.walk() if node.op == "line"}
    return sorted(used)


def _notices(lines: Sequence[Line], result: int, words: Words) -> Iterator[str]:
    ops, used = {node.op for node in lines[result].value.walk()}, _needed_by(len(lines) - 1, lines)
    for at, line in enumerate(lines):
        if at not in used:
            yield f"The value given to {line.target.text} is never used."
    if both := re.search(r"\+-|-\+", words.plain):
        yield f"{both[0]} is read as a minus. {_EITHER_SIGN}."
    if lines[result].name == "x" and "v" in ops and any(line.name == "v" for line in lines):
        yield "The last line is not x = x + v, so the next step's v is the step that x took."
