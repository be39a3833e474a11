"""A formula's tree as LaTeX, to show how it was read. None of the user's text is copied in."""

from sipso.problems.formula.tree import REDUCTIONS, Formula, Node

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_LEAVES = {"pi": r"\pi", "e": "e", "D": "D", "i": "i"}
_FENCES = {
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "sqrt": (r"\sqrt{", "}"),
}
_BIG = {"sum": r"\sum", "prod": r"\prod", "lowest": r"\min", "highest": r"\max"}
_NAMES = {"log10": r"\log_{10}", "log2": r"\log_{2}"}


def typeset(formula: Formula) -> str:
    head = ", ".join("xyz"[: formula.least_dimensions]) if formula.letters else r"\mathbf{x}"
    return f"f({head}) = {_latex(formula.root, formula.letters)[0]}"


def _leaf(node: Node, letters: bool) -> tuple[str, int]:
    if node.op == "coordinate":
        return "xyz"[int(node.value)] if letters else f"x_{{{int(node.value) + 1}}}", _ATOM
    if node.op == "element":
        return f"x_{{i{int(node.value):+d}}}" if node.value else "x_i", _ATOM
    if node.op != "number":
        return _LEAVES[node.op], _ATOM
    digits, _, exponent = f"{node.value:.15g}".partition("e")
    return (rf"{digits} \times 10^{{{int(exponent)}}}", _PRODUCT) if exponent else (digits, _ATOM)


def _latex(node: Node, letters: bool) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    if not node.args:
        return _leaf(node, letters)
    op, parts = node.op, []
    for argument in node.args:
        parts.append(_latex(argument, letters))

    def part(index: int, least: int = _SUM) -> str:
        text, binds = parts[index]
        return text if binds >= least else rf"\left({text}\right)"

    if op in ("+", "-"):
        return f"{part(0)} {op} {part(1, _PRODUCT)}", _SUM
    if op == "neg":
        return f"-{part(0, _PRODUCT)}", _SUM
    if op == "*":
        right = part(1, _PRODUCT)
        sign = r" \cdot " if right[0].isdigit() or right.startswith(r"\frac") else r"\,"
        leading = node.args[0].op == "neg"
        return part(0, _SUM if leading else _PRODUCT) + sign + right, _SUM if leading else _PRODUCT
    if op == "/":
        return rf"\frac{{{part(0)}}}{{{part(1)}}}", _PRODUCT
    if op == "%":
        return rf"{part(0, _POWER)} \bmod {part(1, _POWER)}", _SUM
    if op == "^":
        return f"{{{part(0, _ATOM)}}}^{{{part(1)}}}", _POWER
    if op in _FENCES:
        return _FENCES[op][0] + part(0) + _FENCES[op][1], _ATOM
    if op in REDUCTIONS:
        back, ahead = node.offsets()
        last = f"D-{ahead}" if ahead else "D"
        return rf"{_BIG[op]}_{{i={back + 1}}}^{{{last}}} \left[{part(0)}\right]", _PRODUCT
    name = _NAMES.get(op, rf"\operatorname{{{op}}}")
    return rf"{name}\left({', '.join(text for text, _ in parts)}\right)", _POWER
