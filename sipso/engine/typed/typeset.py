"""How a rule was read, as LaTeX. Of the user's text, only a name's letters and digits get in."""

import re

from sipso.engine.typed.names import Line
from sipso.engine.typed.words import GREEK
from sipso.problems.formula.tree import Node
from sipso.problems.formula.typeset import as_latex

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


def typeset(lines: list[Line]) -> tuple[str, ...]:
    names = [line.name if line.name in ("x", "v") else line.target.text for line in lines]
    names = [line.name if line.name.endswith("_old") else n for line, n in zip(lines, names)]

    def symbols(node: Node, arguments: list[str]) -> str | None:
        if node.op in _SUMS:
            return rf"{_SUMS[node.op]} \left[{arguments[0]}\right]"
        if node.op == "old":
            return _symbol(f"{node.args[0].op}_old")
        if node.op in ("line", "r"):
            return _symbol(f"r{node.value}" if node.op == "r" else names[int(node.value)])
        if node.args or node.op in ("number", "pi"):
            return None
        return _DRAWS.get(node.op) or _symbol(node.op)

    return tuple(
        _symbol(name)
        + (r" \leftarrow " if name in ("x", "v") else " = ")
        + as_latex(line.tree, symbols)
        for name, line in zip(names, lines)
    )
