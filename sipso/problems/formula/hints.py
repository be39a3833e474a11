"""What to write instead, for signs and functions that people paste but that are not read."""

_DOT = "For a dot product, write sum(x*x)"
_BOUNDS = "Conditions are not read. Give a range as bounds, and a choice with min, max or sign"
_DEGREES = "Angles are in radians: write 30*pi/180"
_RUNNING = "An inner sum cannot depend on the index of an outer one"
_ALONE = "Write the function alone"

# fmt: off
_INSTEAD = {
    ("'", "ᵀ", "@", r"\top"): _DOT,
    (*"<>≤≥∈", r"\ge", r"\geq", r"\in", "if", "else", "where", "ifelse"): _BOUNDS,
    ("°", r"\circ", "sind", "cosd", "tand", "radians"): _DEGREES,
    (*"½⅓⅔¼¾", r"\over"): "Write a fraction as (1/2)",
    (r"\infty", "∞", "inf"): "For the largest coordinate, write max(abs(x))",
    ("minimize", "minimise", "argmin", "print", "disp", "optim", "fminsearch"): _ALONE,
    ("maximize", "maximise", "argmax"): "Write the function alone, and set maximize",
    ("cumsum", "cumprod"): _RUNNING,
    ("//",): "Write floor(a/b)",
    ("map", "filter", "reduce"): "Write [… for v in x]",
    ("while",): "Use assignments, for loops and return",
    ("diff",): "Write x_{i+1} - x_i, or x[1:] - x[:-1]",
    ("size", "shape"): "The number of dimensions is n",
    ("matrix", "reshape", "repmat", "outer", "eye"): "Matrices are not read",
    ("sumsq",): "Write sum(x^2), or x^2 + y^2",
    ("int", "fix", "trunc"): "Write floor(a) to round down, or sign(a)*floor(abs(a)) towards 0",
    ("rem", "fmod"): "Write sign(a)*mod(abs(a), abs(b))",
    ("log1p",): "Write ln(1 + a)",
    ("exp2",): "Write 2^a",
    ("expm1",): "Write exp(a) - 1",
    ("lg",): "Write log10 or log2",
    ("cbrt",): r"Write \sqrt[3]{a}",
    ("cot", "sec", "csc", r"\cot", r"\sec", r"\csc"): "Write 1/tan(a), 1/cos(a) or 1/sin(a)",
    ("sinc",): "Write sin(a)/a or sin(pi*a)/(pi*a)",
    ("asinh", "arcsinh"): "Write ln(a + sqrt(a^2 + 1))",
    ("acosh", "arccosh"): "Write ln(a + sqrt(a^2 - 1))",
    ("atanh", "arctanh"): "Write ln((1 + a)/(1 - a))/2",
    ("rand", "randn", "random"): "A formula cannot draw random numbers",
}
# fmt: on


def instead(word: str) -> str:
    """A hint on what to write instead of a word, to end a message with, or ""."""
    return next((f". {hint}" for words, hint in _INSTEAD.items() if word in words), "")
