"""How a rule was read, as LaTeX or as plain text. Of the user's text, only its names get in."""

import re
from collections.abc import Sequence

from sipso.engine.typed.names import Line
from sipso.engine.typed.words import GREEK
from sipso.problems.formula.tree import Node
from sipso.problems.formula.typeset import as_latex, as_plain

_DRAWS = {"rand": "U(0, 1)", "randn": "N(0, 1)"}
_DRAWS |= {"each rand": "U_q(0, 1)", "each randn": "N_q(0, 1)"}
_SUMS = {"total": r"\sum_q", "mean": r"\operatorname*{mean}_q"}


def _letters(text: str, font: str) -> str:
    if not text.isascii():
        return "".join(rf"\{GREEK[c]} " if c in GREEK else rf"\text{{{c}}}" for c in text)
    return text if len(text) < 2 or text.isdigit() else rf"\{font}{{{text}}}"


def _symbol(name: str) -> str:
    stem, *lowered = re.findall(r"[^\W\d_]+|\d+", name)
    script = f"_{{{_letters(','.join(lowered), 'mathrm')}}}" if lowered else ""
    return _letters(stem, "mathit") + script


def name_of(line: Line) -> str:
    """The name that a line sets, as it is shown."""
    return line.name if line.name in ("x", "v") or line.name.endswith("_old") else line.target.text


def _name(node: Node, lines: Sequence[Line]) -> str | None:
    """The name that a node is shown by, or None if it is not a name."""
    if node.op == "old":
        return f"{node.args[0].op}_old"
    if node.op in ("line", "r"):
        return f"r{node.value}" if node.op == "r" else name_of(lines[int(node.value)])
    return None if node.args or node.op in ("number", "pi", *_DRAWS) else node.op


def typeset(lines: Sequence[Line]) -> tuple[str, ...]:
    def symbols(node: Node, arguments: list[str]) -> str | None:
        if node.op in _SUMS:
            return rf"{_SUMS[node.op]} \left[{arguments[0]}\right]"
        name = _name(node, lines)
        return _symbol(name) if name else _DRAWS.get(node.op)

    return tuple(
        _symbol(name_of(line))
        + (r" \leftarrow " if line.name in ("x", "v") else " = ")
        + as_latex(line.tree, symbols)
        for line in lines
    )


def plain_term(node: Node, lines: Sequence[Line]) -> str:
    """A part of one of these lines, as one would type it."""

    def symbols(node: Node, arguments: list[str]) -> str | None:
        if node.op in _DRAWS:
            return f"{node.op.removeprefix('each ')}()"
        return f"sum({arguments[0]})" if node.op == "total" else _name(node, lines)

    return as_plain(node, symbols)


def plain(lines: Sequence[Line]) -> str:
    return "; ".join(f"{name_of(line)} = {plain_term(line.tree, lines)}" for line in lines)
