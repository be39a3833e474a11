"""What a sum runs over: from its limits, its slices or its subscripts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from sipso.errors import InputError
from sipso.problems.formula.tree import FIRST, LAST, MAX_LIMIT, Node, Place, Span


class CountsFromZero(Exception):
    """Raised when a sum's limits reach x_0, so that the formula is read again, counting from 0."""


class Linear(NamedTuple):
    """A subscript or a limit: steps × i + place."""

    steps: int
    place: Place


def linear(node: Node) -> Linear | None:
    """Read a sum or difference of whole numbers, i and D. Return None for any other node."""
    totals, waiting = {"i": 0, "D": 0, "number": 0}, [(node, 1)]
    while waiting:
        node, sign = waiting.pop()
        if node.op in ("+", "-"):
            waiting += [(node.args[0], sign), (node.args[1], sign if node.op == "+" else -sign)]
        elif node.op == "neg":
            waiting.append((node.args[0], -sign))
        elif node.op in ("i", "D"):
            totals[node.op] += sign
        elif node.op == "number" and node.value % 1 == 0 and node.value < 100_000:
            totals["number"] += sign * int(node.value)
        else:
            return None
    return Linear(totals["i"], Place(totals["D"], totals["number"]))


@dataclass
class Scope:
    """One sum, product or the like, while its terms are read."""

    index: str = "i"
    limits: Span | None = None
    named: bool = False  # the formula names the index itself
    norm: bool = False
    is_open: bool = False  # no sum, but the right side of an assignment, which may be a vector
    is_loop: bool = False  # a for statement
    may_write_out: bool = False  # that loop, should it fail as a sum
    filled: dict[str, Node] = field(default_factory=dict)  # by that loop, an entry a round
    counts: bool = False  # i is among its terms
    origin: int | None = None  # what its x[i] counts from, where the loop shows that
    vectors: list[Span] = field(default_factory=list)  # slices and ranges, which i counts through
    whole: bool = False  # a bare x is among its terms

    def span(self, body: Node, fail: Callable[[str], InputError]) -> Span:
        offsets = body.offsets()
        if self.limits:
            span = self.limits
        elif self.vectors:
            spans = self.vectors + [Span(FIRST, LAST)] * self.whole
            if body.lists():  # beside x, a list settles the dimensions
                spans = [other for other in spans if other.length.slope] or spans
            span = spans[0]
            for other in spans:
                if other.length != span.length:
                    raise fail(
                        f"these vectors differ in length: {span.length} and {other.length} "
                        "values, in D dimensions"
                    )
                if other != span:
                    raise fail("slices from the start and from the end cannot share a sum")
        else:
            span = Span(FIRST.moved(-min([0, *offsets])), LAST.moved(-max([0, *offsets])))
        first, last = span
        if span.length.slope < 0 or (span.length.slope == 0 and span.length.shift < 1):
            raise fail(f"there is nothing from {first} to {last}")
        if max(abs(first.shift), abs(last.shift)) > MAX_LIMIT:
            raise fail(f"a limit may be at most {MAX_LIMIT:,}")
        for offset in offsets:
            if last.slope and last.shift + offset > 0:
                raise fail(f"this runs past the last coordinate, to number {last.moved(offset)}")
            if not first.slope and first.shift + offset < 1:
                if self.limits and self.origin is None and first.shift + offset == 0:
                    raise CountsFromZero(fail("this starts before the first coordinate"))
                raise fail("this starts before the first coordinate")
        return span
