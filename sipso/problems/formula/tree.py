"""A formula as read: a tree of allowed operations."""

from collections.abc import Iterator
from dataclasses import dataclass

from sipso.errors import InputError

MAX_LENGTH, MAX_DEPTH, MAX_OPERATIONS = 600, 24, 300

# fmt: off
UNARY = (
    "abs", "sqrt", "exp", "ln", "log10", "log2", "floor", "ceil", "round", "sign",
    "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
)
# fmt: on
REDUCTIONS = ("sum", "prod", "lowest", "highest")


class FormulaError(InputError):
    """Knows where in the text the trouble is."""

    def __init__(self, problem: str, text: str, at: int) -> None:
        super().__init__(problem, text, at)
        self.problem, self.text, self.at = problem, text, at

    def pointer(self) -> str:
        """Two lines: the text around the place, and a caret under it."""
        start = max(0, self.at - 30)
        line = "".join(c if c.isprintable() else " " for c in self.text[start : self.at + 30])
        return f"{line}\n{' ' * (self.at - start)}^"

    def __str__(self) -> str:
        return f"formula, at character {self.at + 1}: {self.problem}\n{self.pointer()}"


@dataclass(frozen=True)
class Node:
    """Leaves: number, pi, e, D, i, coordinate (which, from 0) and element (x at i + value)."""

    op: str
    args: tuple["Node", ...] = ()
    value: float = 0

    def walk(self, into_reductions: bool = True) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            if into_reductions or node.op not in REDUCTIONS:
                waiting.extend(node.args)

    def offsets(self) -> tuple[int, int]:
        """For a reduction: how far back and ahead of i its terms look."""
        seen = [int(n.value) for n in self.args[0].walk(False) if n.op == "element"]
        return -min([0, *seen]), max([0, *seen])


@dataclass(frozen=True)
class Formula:
    root: Node
    letters: bool  # its coordinates were x, y and z rather than x1, x2, …

    @property
    def scalable(self) -> bool:
        """It sums or multiplies over all coordinates, however many."""
        return any(node.op in REDUCTIONS for node in self.root.walk())

    @property
    def least_dimensions(self) -> int:
        """Never under two, which a picture needs."""
        nodes = list(self.root.walk())
        named = [int(node.value) + 1 for node in nodes if node.op == "coordinate"]
        spans = [sum(node.offsets()) + 1 for node in nodes if node.op in REDUCTIONS]
        return max([2, *named, *spans])
