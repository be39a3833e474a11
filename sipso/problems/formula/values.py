"""What a name stands for: a tree, which takes its place wherever the name is used."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from sipso.problems.formula.scope import Scope, linear
from sipso.problems.formula.statements import Function
from sipso.problems.formula.tree import (
    ALL,
    LISTS,
    REDUCTIONS,
    Node,
    Place,
    Span,
    counted,
    number,
    shifted,
)


def _with_i(node: Node, change: Callable[[Node], Node]) -> Node:
    """Apply `change` to each part that reads i: a subscript, a list, or i plus a whole number."""
    if not node.varies:
        return node
    if node.op in ("i", "element", *LISTS) or _is_i_plus(node):
        return change(node)
    arguments = []
    for argument in node.args:
        arguments.append(_with_i(argument, change))
    return Node(node.op, tuple(arguments))


def _is_i_plus(node: Node) -> bool:
    return node.size == 3 and node.args[0].op == "i" and _added(node) is not None


def _added(node: Node) -> int | None:
    found = linear(node)
    return found.place.shift if found and found.steps == 1 and not found.place.slope else None


def moved(node: Node, by: int) -> Node:
    """The tree with i + by in place of i."""

    def change(part: Node) -> Node:
        if part.op in ("element", *LISTS):
            return Node(part.op, part.args, part.value + by)
        return shifted(Node("i"), (_added(part) or 0) + by)

    return _with_i(node, change) if by else node


def term(node: Node, i: Place) -> Node:
    """The tree with a given number in place of i."""

    def change(part: Node) -> Node:
        at = i.moved(int(part.value))
        if part.op in LISTS:
            return part.args[at.shift]
        if part.op == "element":
            return (
                Node("last", value=at.shift) if at.slope else Node("coordinate", value=at.shift - 1)
            )
        return counted(i.moved(_added(part) or 0))

    return _with_i(node, change)


def in_dimensions(node: Node, size: int) -> Node:
    """The tree with `size` in place of D."""
    if node.op == "D":
        return number(size)
    if node.op == "last":
        return Node("coordinate", value=size - 1 + node.value)
    arguments = []
    for argument in node.args:
        arguments.append(in_dimensions(argument, size))
    span = node.span.at(size) if node.op in REDUCTIONS else node.span
    return Node(node.op, tuple(arguments), node.value, span)


@dataclass(frozen=True, eq=False)
class Number:
    node: Node
    owner: Scope | None = None  # the loop whose i it reads
    is_parameter: bool = False


@dataclass(frozen=True, eq=False)
class Vector:
    """A vector, whose entries are the node's values as i runs over the span."""

    node: Node
    span: Span
    loose: bool = False  # it comes from a bare x, so it may as well be one number
    kind: str = "array"  # in Python also "list", "generator", or "floats" from np.zeros
    memory: object = field(default_factory=object)  # shared by an array and its slices

    def starting(self, first: int | None = None) -> "Vector":
        """The same entries, with i counting from `first`: by default from 1, or from D."""
        if first is None:
            first = 0 if self.span.first.slope else 1
        by = self.span.first.shift - first
        return replace(self, node=moved(self.node, by), span=self.span.moved(-by)) if by else self

    def i_at(self, place: Place) -> Place:
        """The value of i at the entry with this place, counted from 1."""
        first = self.span.first
        return Place(first.slope + place.slope, first.shift + place.shift - 1)

    def entry(self, place: Place) -> Node:
        return term(self.node, self.i_at(place))

    def has(self, place: Place) -> bool:
        """Whether it has an entry at this place, given enough dimensions."""
        return Place(0, 1) <= place <= self.span.length


@dataclass(frozen=True, eq=False)
class Closure:
    function: Function
    names: "Names"
    defaults: "Names" = field(default_factory=dict)  # where they are worked out in advance


@dataclass(frozen=True)
class Unreadable:
    problem: str


Value = Number | Vector
Names = dict[str, Number | Vector | Closure | Unreadable]
POINT = Vector(Node("element"), ALL, loose=True)
