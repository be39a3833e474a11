"""Random trees, their values by NumPy, and how each language would write them.

A tree is a tuple: an operation and its arguments. Nothing here comes from the reader.
"""

from dataclasses import dataclass, field

import numpy as np

FUNCTIONS = {"sin": np.sin, "cos": np.cos, "exp": np.exp, "abs": np.abs, "sqrt": np.sqrt}
FUNCTIONS |= {"ln": np.log, "tanh": np.tanh}
OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
FOLDS = {"sum": np.sum, "prod": np.prod}
SUM, PRODUCT, POWER, ATOM = range(4)


def grow(dice, depth, folds, leaves=(("x", 1), ("x", 2), ("x", 3))):
    """A fold is (name, body, pairs). With pairs it runs to D - 1, and may use the next entry."""
    if depth == 0 or dice.random() < 0.1:
        constant = dice.choice([("number", 2), ("number", 0.5), ("number", 10), ("pi",)])
        return dice.choice([constant, dice.choice(leaves), dice.choice(leaves)])

    def child():
        return grow(dice, depth - 1, folds, leaves)

    kind = dice.choices(["binary", "power", "call", "neg", "fold"], [6, 2, 3, 1, 3 * folds])[0]
    if kind == "binary":
        return dice.choice("+-**/"), child(), child()
    if kind == "power":
        return "^", child(), dice.choice([("number", 2), ("number", 3), child()])
    if kind == "call":
        return dice.choice(list(FUNCTIONS)), child()
    if kind == "neg":
        return "neg", child()
    pairs = dice.random() < 0.5
    inner = (("each", 0), ("each", 1)) if pairs else (("each", 0), ("i",))
    body = dice.choice("+-*"), grow(dice, depth - 1, False, inner), ("each", 0)
    return dice.choice(list(FOLDS)), body, pairs


def evaluate(tree, x, count=0):
    op, *args = tree
    if op in FOLDS:
        return FOLDS[op](evaluate(args[0], x, len(x) - args[1]))
    leaves = {
        "number": lambda: np.float64(args[0]),
        "pi": lambda: np.float64(np.pi),
        "x": lambda: x[args[0] - 1],
        "each": lambda: x[args[0] : args[0] + count],
        "i": lambda: np.arange(1.0, count + 1),
    }
    if op in leaves:
        return leaves[op]()
    apply = (FUNCTIONS | OPERATIONS | {"neg": np.negative, "^": np.power})[op]
    return apply(*(evaluate(a, x, count) for a in args))


@dataclass
class Language:
    """Patterns for `str.format`. Brackets are written only where the language needs them."""

    whole: str
    coordinates: list
    call: str
    names: dict = field(default_factory=dict)
    fences: dict = field(default_factory=dict)
    group: str = "({})"
    times: str = "*"
    divide: str = "/"
    power: str = "{}^{}"
    pi: str = "pi"
    fold: str = ""  # of the name, the body and the last index
    entries: tuple = ()  # x_i over all, x_i and x_(i+1) over pairs, and i
    side_by_side: bool = False
    chains_powers: bool = True
    negates_first: bool = False

    def write(self, tree):
        return self.whole.format(self._text(tree, False)[0])

    def _text(self, tree, pairs):
        op, *args = tree

        def part(at, least=SUM):
            text, binds = self._text(args[at], pairs)
            return text if binds >= least else self.group.format(text)

        if op in ("number", "pi"):
            return (str(args[0]) if args else self.pi), ATOM
        if op == "x":
            return self.coordinates[args[0] - 1], ATOM
        if op in ("each", "i"):
            return self.entries[pairs + args[0] if args else 3], ATOM
        if op in FOLDS:
            text, binds = self._text(args[0], args[1])
            big = "_" in self.fold  # a ∑ has limits, and no brackets of its own
            text = self.group.format(text) if big and binds == SUM else text
            last = "n-1" if args[1] else "n"
            return self.fold.format(self.names.get(op, op), text, last), SUM if big else ATOM
        if op in self.fences:
            return self.fences[op].format(*map(part, range(len(args)))), POWER
        if op in FUNCTIONS:
            return self.call.format(self.names.get(op, op), part(0)), ATOM
        if op == "neg":
            return f"-{part(0, ATOM if self.negates_first else POWER)}", SUM
        if op in ("+", "-"):
            return f"{part(0)} {op} {part(1, PRODUCT)}", SUM
        if op == "^":
            least = SUM if "{{" in self.power else POWER if self.chains_powers else ATOM
            return self.power.format(part(0, ATOM), part(1, least)), POWER
        left, right = part(0, PRODUCT), part(1, POWER)
        bare = self.side_by_side and not right[0].isdigit() and not right.startswith(r"\frac")
        sign = self.divide if op == "/" else " " if bare and "/" not in left else self.times
        return left + sign + right, PRODUCT


_CAPITALS = {name: name.title() for name in FUNCTIONS} | {"ln": "Log"}
LANGUAGES = {
    "print": Language(
        "f(x) = {}.",
        ["x₁", "x₂", "x₃"],
        "{}({})",
        {"sum": "∑", "prod": "∏"},
        {"sqrt": "√({})"},
        times=" · ",
        pi="π",
        fold="{0}_(i=1)^({2}) {1}",
        entries=("xᵢ", "xᵢ", "xᵢ₊₁", "i"),
        side_by_side=True,
        chains_powers=False,
    ),
    "latex": Language(
        r"{{\displaystyle f(\mathbf {{x}} )={}}}",
        ["x_{1}", "x_2", "x_{3}"],
        r"\{} \left({}\right)",
        fences={"sqrt": r"\sqrt{{{}}}", "abs": r"\left|{}\right|", "/": r"\frac{{{}}}{{{}}}"},
        group=r"\left({}\right)",
        times=r" \cdot ",
        power="{}^{{{}}}",
        pi=r"\pi ",
        fold=r"\{0} _{{i=1}}^{{{2}}}{1}",
        entries=("x_{i}", "x_i", "x_{i+1}", "i"),
        side_by_side=True,
    ),
    "matlab": Language(
        "f = @(x) {};",
        ["x(1)", "x(2)", "x(3)"],
        "{}({})",
        {"ln": "log"},
        times=".*",
        divide="./",
        power="{}.^{}",
        fold="{}({})",
        entries=("x", "x(1:end-1)", "x(2:end)", "(1:numel(x))"),
        chains_powers=False,
    ),
    "numpy": Language(
        "lambda x: {}",
        ["x[0]", "x[1]", "x[2]"],
        "np.{}({})",
        {"ln": "log"},
        power="{}**{}",
        pi="np.pi",
        fold="np.{}({})",
        entries=("x", "x[:-1]", "x[1:]", "np.arange(1, len(x) + 1)"),
    ),
    "r": Language(
        "f <- function(x) {}",
        ["x[1]", "x[2]", "x[3]"],
        "{}({})",
        {"ln": "log"},
        fold="{}({})",
        entries=("x", "x[-length(x)]", "x[-1]", "seq_along(x)"),
    ),
    "mathematica": Language(
        "f[x_] := {}",
        ["x[[1]]", "x[[2]]", "x[[3]]"],
        "{}[{}]",
        _CAPITALS | {"sum": "Sum", "prod": "Product"},
        pi="Pi",
        fold="{}[{}, {{i, 1, {}}}]",
        entries=("x[[i]]", "x[[i]]", "x[[i + 1]]", "i"),
        side_by_side=True,
    ),
    "spreadsheet": Language(
        "={}",
        ["x", "y", "z"],
        "{}({})",
        {name: name.upper() for name in FUNCTIONS},
        pi="PI()",
        chains_powers=False,
        negates_first=True,
    ),
}
