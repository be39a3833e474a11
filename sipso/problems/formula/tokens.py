"""From text, as typed or pasted, to numbers, names and signs."""

import re
import unicodedata
from typing import NamedTuple

from sipso.errors import InputError, quoted
from sipso.problems.formula.tree import MAX_LENGTH, UNARY, FormulaError

# fmt: off
ALIASES = {
    "log": "ln", "fabs": "abs", "absolute": "abs", "sgn": "sign", "arcsin": "asin",
    "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "power": "pow", "product": "prod",
    "minimum": "min", "maximum": "max", "π": "pi", "Σ": "sum", "∑": "sum", "Π": "prod", "∏": "prod",
}
# fmt: on
FUNCTIONS = (*UNARY, "pow", "mod", "atan2", "min", "max", "sum", "prod", "mean", "norm", "len")
_SIGNS = str.maketrans("−–—‐×·⋅∙∗•÷∕⁄{}", "----******///()")
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉ᵢ"
_TOKEN = re.compile(
    rf"""(?P<space>[\s\u200b\u2061\u2062\ufeff]+ | (?:np|numpy|math)\.(?:linalg\.)?)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)
    |(?P<name>[a-z][a-z0-9]*(?:_(?:[0-9]+|i)|[{_LOWERED}]+)? | (?-i:[πΣ∑Π∏]))
    |(?P<raised>[{_RAISED}]+)
    |(?P<sign>\*\*|\.[*/^]|[-+*/^%()\[\],|=:_√])""",
    re.VERBOSE | re.IGNORECASE,
)
_FACTOR = re.compile(r"pi|x_?[0-9]+|[xyz]")


class Token(NamedTuple):
    kind: str  # "number", "name", "end" or the sign itself
    text: str
    at: int


def _plain(character: str) -> str:
    """Slides set 𝑥 in mathematical italics. One character stays one, so that places hold."""
    simple = unicodedata.normalize("NFKC", character)
    return simple if len(simple) == 1 and character not in _RAISED + _LOWERED else character


def _names(word: str, at: int) -> list[Token]:
    """One name, or the factors of a product written without signs: xy, x1x2, xsin."""
    word = ALIASES.get(word) or unicodedata.normalize("NFKC", word).lower()
    parts, start = [], 0
    while word != "xi" and (factor := _FACTOR.match(word, start)):
        parts.append(Token("name", factor[0].replace("_", ""), at + start))
        start = factor.end()
    rest = ALIASES.get(word[start:], word[start:])
    if not rest:
        return parts
    if rest in FUNCTIONS:
        return [*parts, Token("name", rest, at + start)]
    return [Token("name", word.replace("_", ""), at)]


def tokenize(text: str) -> list[Token]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"formula must have at most {MAX_LENGTH} characters; got {len(text):,}")
    plain = "".join(map(_plain, text)).translate(_SIGNS)
    tokens: list[Token] = []
    at = 0
    while at < len(plain):
        match = _TOKEN.match(plain, at)
        if not match:
            raise FormulaError(f"{quoted(text[at])} has no meaning here", text, at)
        word = match[0]
        if match.lastgroup == "number":
            tokens.append(Token("number", word, at))
        elif match.lastgroup == "name":
            tokens += _names(word, at)
        elif match.lastgroup == "raised":
            power = word.translate(str.maketrans(_RAISED, "0123456789-"))
            if not re.fullmatch("-?[0-9]+", power):
                raise FormulaError("this raised power is not a number", text, at)
            minus = [Token("-", "-", at)] * power.startswith("-")
            tokens += [Token("^", "^", at), *minus, Token("number", power.lstrip("-"), at)]
        elif match.lastgroup == "sign":
            sign = "^" if word == "**" else word[-1]
            tokens.append(Token(sign, word, at))
        at = match.end()
    return [*tokens, Token("end", "", len(text))]
