"""A formula as read: a tree of allowed operations."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sipso.errors import InputError

MAX_LENGTH, MAX_DEPTH, MAX_OPERATIONS, MAX_LIMIT = 4_000, 24, 1_000, 10_000
MAX_HEIGHT = 200  # of a tree, which is walked by recursion

# fmt: off
UNARY = (
    "abs", "sqrt", "exp", "ln", "log10", "log2", "floor", "ceil", "round", "sign",
    "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
)
# fmt: on
REDUCTIONS = ("sum", "prod", "lowest", "highest")
LISTS = ("array", "list")  # a list is Python's own


class FormulaError(InputError):
    """An error in a formula, with its place in the text."""

    subject = "formula"

    def __init__(self, problem: str, text: str, at: int) -> None:
        super().__init__(problem, text, at)
        self.problem, self.text, self.at = problem, text, at

    def _line(self) -> tuple[str, int, str]:
        """The error's line, its column, and a name like "line 2" if there are other lines."""
        text = self.text.replace("\r\n", " \n").replace("\r", "\n")
        at = min(self.at, len(text.rstrip()))
        above, start = text.count("\n", 0, at), text.rfind("\n", 0, at) + 1
        name = f"line {above + 1}" if "\n" in text.strip() else ""
        return text.split("\n")[above], at - start, name

    def pointer(self) -> str:
        """Two lines: the text around the place, and a caret under it."""
        line, at, name = self._line()
        start, label = max(at - 30, min(at, len(line) - len(line.lstrip()))), name and f"{name}: "
        shown = "".join(c if c.isprintable() else " " for c in line[start : at + 30])
        return f"{label}{shown}\n{' ' * (len(label) + at - start)}^"

    def __str__(self) -> str:
        _, at, name = self._line()
        place = f"character {at + 1}{name and ' of '}{name}"
        return f"{self.subject}, at {place}: {self.problem}\n{self.pointer()}"


class TooLarge(InputError):
    """A formula is too large. It is raised while the tree is built, since names that use names can
    double it with each line."""

    def __str__(self) -> str:
        return super().__str__() or (
            f"written out, a formula may have at most {MAX_OPERATIONS:,} numbers, names and "
            f"operations, and {MAX_HEIGHT} operations in a chain"
        )


class Place(NamedTuple):
    """A whole number that may move with the dimensions: slope × D + shift."""

    slope: int
    shift: int

    def at(self, dimensions: int) -> int:
        return self.slope * dimensions + self.shift

    def moved(self, by: int) -> "Place":
        return Place(self.slope, self.shift + by)

    def __str__(self) -> str:
        if not self.slope:
            return str(self.shift)
        return f"D{self.shift:+d}" if self.shift else "D"


class Span(NamedTuple):
    """A range of whole numbers that includes both its ends."""

    first: Place
    last: Place

    @property
    def length(self) -> Place:
        return Place(self.last.slope - self.first.slope, self.last.shift - self.first.shift + 1)

    def moved(self, by: int) -> "Span":
        return Span(self.first.moved(by), self.last.moved(by))

    def at(self, dimensions: int) -> "Span":
        return Span(Place(0, self.first.at(dimensions)), Place(0, self.last.at(dimensions)))


FIRST, LAST = Place(0, 1), Place(1, 0)
ALL = Span(FIRST, LAST)


@dataclass(frozen=True)
class Node:
    """A node of a tree. Leaves are number, pi, e, D, i, and three kinds of coordinate.

    They are coordinate (which, from 0), last (x at D + value) and element (x at i + value).
    While a formula is read there are also LISTS, which give their argument at i + value.
    """

    op: str
    args: tuple["Node", ...] = ()
    value: float = 0
    span: Span = ALL  # what a reduction's i runs over
    size: int = field(init=False, compare=False, repr=False)
    height: int = field(init=False, compare=False, repr=False)
    varies: bool = field(init=False, compare=False, repr=False)  # with the i of the sum around it

    def __post_init__(self) -> None:
        size, height, varies = 1, 0, self.op in ("i", "element", *LISTS)
        for argument in self.args:
            size, height = size + argument.size, max(height, argument.height + 1)
            varies = varies or (argument.varies and self.op not in REDUCTIONS)
        if size > MAX_OPERATIONS or height > MAX_HEIGHT:
            raise TooLarge
        self.__dict__.update(size=size, height=height, varies=varies)

    def walk(self, into_reductions: bool = True) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            if into_reductions or node.op not in REDUCTIONS:
                waiting.extend(node.args)

    def offsets(self) -> list[int]:
        """The offsets from i of the elements in this node, except those in inner reductions."""
        return [int(node.value) for node in self.walk(False) if node.op == "element"]

    def lists(self) -> list["Node"]:
        return [node for node in self.walk(False) if node.op in LISTS]


def number(value: float) -> Node:
    return Node("number", value=value)


def shifted(node: Node, by: int) -> Node:
    return Node("+" if by > 0 else "-", (node, number(abs(by)))) if by else node


def counted(place: Place) -> Node:
    if place.slope:
        return shifted(Node("D"), place.shift)
    return number(place.shift) if place.shift >= 0 else Node("neg", (number(-place.shift),))


def _needs(node: Node) -> Iterator[int]:
    """Numbers of dimensions below which a coordinate would be missing, or a reduction empty."""
    if node.op == "coordinate":
        yield int(node.value) + 1
    elif node.op == "last":
        yield 1 - int(node.value)
    elif node.op in REDUCTIONS:
        first, last = node.span
        if node.span.length.slope:
            yield 1 - node.span.length.shift
        for offset in node.args[0].offsets():
            if first.slope:
                yield 1 - first.shift - offset
            if not last.slope:
                yield last.shift + offset


@dataclass(frozen=True)
class Formula:
    root: Node
    letters: bool  # its coordinates were x, y and z rather than x1, x2, …
    notices: tuple[str, ...] = field(default=(), compare=False)  # on how it was read
    size: int = 0  # the dimensions, where its statements fix them
    least: int = field(default=0, compare=False)  # the dimensions that its slices need

    @property
    def scalable(self) -> bool:
        """Whether it uses the last coordinate, however many there are."""
        return any(
            node.op == "last" or (node.op in REDUCTIONS and node.span.last.slope)
            for node in self.root.walk()
        )

    @property
    def least_dimensions(self) -> int:
        """The fewest dimensions that it needs. It is at least two, which a picture needs."""
        needs = (need for node in self.root.walk() for need in _needs(node))
        return max(2, self.size, self.least, *needs)
