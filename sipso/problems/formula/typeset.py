"""How a formula was read, as LaTeX or as plain text. None of the user's text is copied in."""

from collections.abc import Callable

from sipso.problems.formula.tree import REDUCTIONS, Formula, Node, Place

# How tightly text binds. _OPEN ends in a ∑, which would seem to take in a factor after it.
_SUM, _OPEN, _PRODUCT, _POWER, _ATOM = range(5)
_LEAVES = {"pi": r"\pi", "e": "e", "D": "D", "i": "i"}
_FENCES = {
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor"),
    "ceil": (r"\left\lceil ", r"\right\rceil"),
    "sqrt": (r"\sqrt{", "}"),
}
_BIG = {"sum": r"\sum", "prod": r"\prod", "lowest": r"\min", "highest": r"\max"}
_NAMES = {"log10": r"\log_{10}", "log2": r"\log_{2}"}
_COORDINATES = ("coordinate", "last", "element")
# Sets a language's own leaves and functions, given their arguments. None for any other node.
Symbols = Callable[[Node, list[str]], str | None]


def typeset(formula: Formula) -> str:
    head = ", ".join("xyz"[: formula.least_dimensions]) if formula.letters else r"\mathbf{x}"

    def coordinate(node: Node, _: list[str]) -> str | None:
        if node.op == "coordinate" and formula.letters:
            return "xyz"[int(node.value)]
        return f"x_{{{_subscript(node)}}}" if node.op in _COORDINATES else None

    return f"f({head}) = {as_latex(formula.root, coordinate)}"


def as_latex(node: Node, symbols: Symbols) -> str:
    return _latex(node, symbols)[0]


def plain(formula: Formula) -> str:
    """The formula as one line of text, which reads back to the same values."""
    head = ", ".join("xyz"[: formula.least_dimensions]) if formula.letters else "x"

    def coordinate(node: Node, _: list[str]) -> str | None:
        return _plain_coordinate(node, formula.letters) if node.op in _COORDINATES else None

    return f"f({head}) = {as_plain(formula.root, coordinate)}"


def as_plain(node: Node, symbols: Symbols) -> str:
    return _plain(node, symbols)[0]


def _digits(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _subscript(node: Node) -> str:
    if node.op == "coordinate":
        return str(int(node.value) + 1)
    if node.op == "last":
        return str(Place(1, int(node.value)))
    return f"i{int(node.value):+d}" if node.value else "i"


def _plain_coordinate(node: Node, letters: bool) -> str:
    if node.op == "coordinate":
        return "xyz"[int(node.value)] if letters else f"x{_subscript(node)}"
    return f"x_({_subscript(node)})" if node.value else f"x_{_subscript(node)}"


def _plain(node: Node, symbols: Symbols) -> tuple[str, int]:
    op, parts = node.op, []
    for argument in node.args:
        parts.append(_plain(argument, symbols))
    if own := symbols(node, [text for text, _ in parts]):
        return own, _ATOM
    if not parts:
        return _digits(node.value) if op == "number" else op, _ATOM

    def part(index: int, least: int = _SUM) -> str:
        text, binds = parts[index]
        return text if binds >= least else f"({text})"

    if op in ("+", "-"):
        return f"{part(0)} {op} {part(1, _OPEN)}", _SUM
    if op == "neg":  # -(x^2), which a spreadsheet reads alike
        return f"-{part(0, _ATOM)}", _SUM
    if op in ("*", "/"):
        least = _SUM if node.args[0].op == "neg" else _PRODUCT
        return f"{part(0, least)}{op}{part(1, _POWER)}", _SUM if part(0)[0] == "-" else _PRODUCT
    if op == "^":
        return f"{part(0, _ATOM)}^{part(1, _ATOM)}", _POWER
    if op in REDUCTIONS:
        first, last = node.span
        return f"{_BIG[op][1:]}_(i={first})^({last}) [{part(0)}]", _OPEN
    return f"{'mod' if op == '%' else op}({', '.join(text for text, _ in parts)})", _ATOM


def _leaf(node: Node) -> tuple[str, int]:
    if node.op in _LEAVES:
        return _LEAVES[node.op], _ATOM
    digits, _, exponent = _digits(node.value).partition("e")
    return (rf"{digits} \times 10^{{{int(exponent)}}}", _PRODUCT) if exponent else (digits, _ATOM)


def _latex(node: Node, symbols: Symbols) -> tuple[str, int]:
    """A node's LaTeX, and how tightly that binds."""
    op, parts = node.op, []
    for argument in node.args:
        parts.append(_latex(argument, symbols))
    if own := symbols(node, [text for text, _ in parts]):
        return own, _POWER if parts else _ATOM
    if not parts:
        return _leaf(node)

    def part(index: int, least: int = _SUM) -> str:
        text, binds = parts[index]
        return text if binds >= least else rf"\left({text}\right)"

    if op in ("+", "-"):
        return f"{part(0)} {op} {part(1, _OPEN)}", _SUM
    if op == "neg":
        return f"-{part(0, _OPEN)}", _SUM
    if op == "*":
        signed = node.args[0].op == "neg" and not part(0).endswith(r"\right]")
        left, right = part(0, _SUM if signed else _PRODUCT), part(1, _OPEN)
        # Side by side, 2 and 3 would be 23, and x and (1 + 2) a subscript.
        dotted = right.lstrip("{")[0].isdigit() or right.startswith(r"\frac")
        dotted = dotted or (left[-1] in "xyz" and right.lstrip("{").startswith(r"\left("))
        binds = _OPEN if parts[1][1] == _OPEN else _PRODUCT
        return left + (r" \cdot " if dotted else r"\,") + right, _SUM if signed else binds
    if op == "/":
        return rf"\frac{{{part(0)}}}{{{part(1)}}}", _PRODUCT
    if op == "%":
        return rf"\left({part(0, _POWER)} \bmod {part(1, _POWER)}\right)", _ATOM
    if op == "^":
        subscripted = not node.args[0].args and "_" in part(0)  # its power goes above the subscript
        base = part(0) if subscripted else f"{{{part(0, _ATOM)}}}"
        return f"{base}^{{{part(1)}}}", _POWER
    if op == node.args[0].op == "abs":  # two bars side by side would look like a norm
        return rf"\left|\left({part(0)}\right)\right|", _ATOM
    if op in _FENCES:
        return _FENCES[op][0] + part(0) + _FENCES[op][1], _ATOM
    if op in REDUCTIONS:
        first, last = node.span
        return rf"{_BIG[op]}_{{i={first}}}^{{{last}}} \left[{part(0)}\right]", _OPEN
    name = _NAMES.get(op, rf"\operatorname{{{op}}}")
    return rf"{name}\left({', '.join(text for text, _ in parts)}\right)", _POWER
