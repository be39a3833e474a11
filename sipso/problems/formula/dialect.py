"""What a formula's language adds around the mathematics, and which language that shows."""

import re
from dataclasses import dataclass
from itertools import takewhile

from sipso.problems.formula.tokens import FUNCTIONS, Token
from sipso.problems.formula.tree import FormulaError

OPENING, CLOSING = ("(", "["), (")", "]", "‖)")

# These match `_shape`: one character a token.
_LIST = r"(?P<names>(?:[n#,_…]|_\([n#]\))*)"
_HEADS = [
    re.compile(pattern)
    for pattern in (
        rf"n(?:_n|_\([n#]\))?(?:[(\[]{_LIST}[)\]])?=",  # f(x, y) =, y <-, f[x_] :=
        rf"[@F]\({_LIST}\)",  # @(x), function(x)
        rf"L{_LIST}:",
        rf"D[n_]+\({_LIST}\):",
        r"\(?(?P<names>n(?:,n)*)\)?>",  # x ->
        r"R",
    )
]
_SHAPES = {"function": "F", "lambda": "L", "def": "D", "return": "R"}
_METHODS = ("sum", "prod", "mean", "min", "max")


@dataclass(frozen=True)
class Dialect:
    tokens: list[Token]  # of the mathematics alone
    names: list[Token]  # of the head's list of variables
    zero: bool  # x0 or x[0] appears
    python: bool
    from_one: bool  # R, Julia or MATLAB
    matlab: bool
    spreadsheet: bool


def partner(tokens: list[Token], at: int, step: int = 1) -> int | None:
    """The other half of the bracket at `at`, looking ahead or, with a step of -1, back."""
    level = 0
    for place in range(at, len(tokens) if step > 0 else -1, step):
        level += (tokens[place].kind in OPENING) - (tokens[place].kind in CLOSING)
        if not level:
            return place
    return None


def spelled(tokens: list[Token]) -> str:
    """For patterns: a space before and after each token."""
    return "".join(f" {t.text if t.kind in ('name', 'number') else t.kind}" for t in tokens) + " "


def _shape(tokens: list[Token]) -> str:
    marks = {"number": "#", "name": "n", "->": ">"}
    return "".join(
        _SHAPES.get(t.text) or marks.get(t.kind, t.kind if len(t.kind) == 1 else "?")
        for t in tokens
    )


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Without the sentence's full stop, or the braces of Wikipedia's {\\displaystyle …}."""
    while tokens and tokens[-1].kind in (".", ","):
        tokens = tokens[:-1]
    if tokens and tokens[0].text == "{" and partner(tokens, 0) == len(tokens) - 1:
        return _unwrapped(tokens[1:-1])
    return tokens


def _beheaded(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    names: list[Token] = []
    while head := next(filter(None, (h.match(_shape(tokens)) for h in _HEADS)), None):
        listed = head.groupdict().get("names")
        if listed and re.fullmatch("n_?(,n_?)*", listed):
            # What follows the ; of f(x; a) is a parameter.
            variables = takewhile(lambda t: t.text != ";", tokens[slice(*head.span("names"))])
            names = [t for t in variables if t.kind == "name"]
        tokens = _unwrapped(tokens[head.end() :])
    return tokens, names


def _without_lone_braces(tokens: list[Token]) -> list[Token]:
    """{\\mathbf {x}} and {\\mathrm {e}} are just names."""
    kept: list[Token] = []
    for token in tokens:
        kept.append(token)
        if len(kept) > 2 and (kept[-3].text, token.text) == ("{", "}"):
            styled = kept[-2].kind == "name" and kept[-2].written.endswith("}")
            if styled and (len(kept) == 3 or kept[-4].kind in ("(", ",", "+", "-", "*")):
                kept[-3:] = [kept[-2]]
    return kept


def _subscripts_first(tokens: list[Token]) -> list[Token]:
    """x^2_i is x_i^2, and the same holds for the limits of a sum."""

    def after_script(at: int) -> int:
        if at + 1 >= len(tokens):
            return len(tokens)
        return (partner(tokens, at + 1) or at + 1) + 1

    tokens = list(tokens)
    for at in range(1, len(tokens)):
        scripted = tokens[at - 1].text == "x" or tokens[at - 1].kind in ("∑", "∏", "‖", "‖)")
        if scripted and tokens[at].kind == "^":
            middle = after_script(at)
            if middle < len(tokens) and tokens[middle].kind == "_":
                end = after_script(middle)
                tokens[at:end] = tokens[middle:end] + tokens[at:middle]
    return tokens


def _methods_as_calls(tokens: list[Token]) -> list[Token]:
    """(x**2).sum() is sum(x**2), and x.size is len(x)."""
    done: list[Token] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        rest = spelled(tokens[at : at + 5]) if token.kind == "." and done else ""
        method = re.match(rf" \. (?:({'|'.join(_METHODS)}) \( \)|size|shape \[ 0 \]) ", rest)
        start = _start_of_operand(done) if method else None
        if not method or start is None:
            done.append(token)
            at += 1
            continue
        name = Token("name", method[1] or "len", token.at, "np.")
        done[start:] = [name, Token("(", "(", token.at), *done[start:], Token(")", ")", token.at)]
        at += len(method[0].split())
    return done


def _start_of_operand(tokens: list[Token]) -> int | None:
    if tokens[-1].kind not in CLOSING:
        return len(tokens) - 1 if tokens[-1].kind == "name" else None
    start = partner(tokens, len(tokens) - 1, -1)
    return start - 1 if start and tokens[start - 1].kind == "name" else start


def _renamed(tokens: list[Token], old: str) -> list[Token]:
    return [t._replace(text="x") if t.kind == "name" and t.text == old else t for t in tokens]


def _settled_xx(tokens: list[Token], text: str) -> list[Token]:
    """xx is x times x, but the usual listings of test functions call the vector so."""
    doubled = [t for t in tokens if t.text == "xx"]
    if not doubled:
        return tokens
    words = spelled(tokens)
    reduces = re.search(" (sum|prod|mean|norm|len|∑|∏) | (min|max) [^,]*$", words)
    if re.search(r" xx (\[|\( ([0-9]+|i) [):])| len \( xx ", words) or (
        reduces and " xx ^ " in words and " x " not in words
    ):
        return _renamed(tokens, "xx")
    if " xx ^ " in words or (reduces and " x " not in words):
        problem = "this is ambiguous: xx could be the vector or a product. Write x, or x*x"
        raise FormulaError(problem, text, doubled[0].at)
    split: list[Token] = []
    for t in tokens:
        split += [t._replace(text="x"), Token("name", "x", t.at + 1)] if t.text == "xx" else [t]
    return split


def read_dialect(tokens: list[Token], text: str) -> Dialect:
    *whole, end = _methods_as_calls(tokens)
    words = spelled(whole)
    body = _unwrapped(_without_lone_braces(whole))
    equals = bool(body) and body[0].text == "="
    body, names = _beheaded(body[1:] if equals else body)
    if len(names) == 1 and names[0].text not in FUNCTIONS:
        others = [t for t in body if t.text != names[0].text]
        indexed = re.search(rf" {names[0].text} (\[ [-:0-9]|\( [0-9]+ \))", spelled(body))
        alone = not re.search(" ([xyz]|xi|x[0-9]+) ", spelled(others))
        if alone and (indexed or names[0].text not in ("y", "z")):
            body = _renamed(body, names[0].text)
    body = _subscripts_first(_settled_xx(body, text))
    words += spelled(body)
    written = " ".join(t.written or t.text for t in whole)
    return Dialect(
        [*body, end],
        names,
        zero=bool(re.search(r" (x0|x \[ ([:…] , )?0 \]|x _ \( 0 \)) ", words)),
        python=bool(
            re.search(r"\b(np|numpy|jnp|torch|math)\.|\b(lambda|len|range)\b", written)
            or re.search(r" x \[ (: , )?(0 |: [^\],]|[^\],]+ : \]|[^\],]+ : - )", words)
        ),
        from_one=bool(re.search(r"<-|->|\.\^|\b(function|length|numel|end|seq_\w+)\b", written)),
        matlab=bool(
            re.search(r"\.[*/^]|@|\bnumel\b", written)
            or (len(names) < 2 and re.search(r" x \( ([0-9]+|end) [):]", words))
        ),
        spreadsheet=equals or "PI ( )" in written,
    )
