"""From text, as typed or pasted, to numbers, names and signs."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from sipso.problems.formula import latex
from sipso.problems.formula.hints import instead
from sipso.problems.formula.source import Source
from sipso.problems.formula.tree import UNARY, FormulaError

# fmt: off
ALIASES = {
    "log": "ln", "fabs": "abs", "absolute": "abs", "sgn": "sign", "arcsin": "asin",
    "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "power": "pow", "product": "prod",
    "minimum": "min", "maximum": "max", "π": "pi", "ceiling": "ceil", "numel": "len",
    "length": "len", "total": "sum", "abs2": "square", "amin": "min", "amax": "max",
    "average": "mean", "fsum": "sum", "pmin": "min", "pmax": "max",
}
FUNCTIONS = (
    *UNARY, "pow", "mod", "atan2", "min", "max", "sum", "prod", "mean", "norm", "len", "square",
    "hypot", "dot",
)
# fmt: on
OPENING, CLOSING = ("(", "["), (")", "]", "‖)")
_SIGNS = str.maketrans("−–—‐×·⋅∙∗•÷∕⁄∣", "----******///|")
_KINDS = {"**": "^", "%%": "%", "{": "(", "}": ")", ";": ",", "Σ": "∑", "Π": "∏", "...": "…"}
_KINDS |= {":=": "=", "<-": "=", "⋯": "…"}
_COMMAND_KINDS = dict.fromkeys(FUNCTIONS, "name") | {"≤": "?", "<": "?"}


def _set_as(tag: str) -> str:
    blocks = (*range(0xB2, 0xBA), *range(0x2B0, 0x2E5), *range(0x1D2C, 0x1DC0))
    characters = map(chr, (*blocks, *range(0x2070, 0x20A0), 0x2C7C))
    return "".join(c for c in characters if unicodedata.decomposition(c).startswith(tag))


_RAISED, _LOWERED = _set_as("<super>"), _set_as("<sub>")
_TOKEN = re.compile(
    rf"""(?P<space>[\s\u200b\u2061\u2062\ufeff]+ | \.(?=\() | {latex.LAYOUT})
    |(?P<module>(?:np|numpy|math|jnp|torch)\.(?:linalg\.)?)
    |(?P<styled>{latex.STYLED})
    |(?P<command>{latex.COMMAND})
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)
    |(?P<name>seq_(?:along|len) | as\.(?:numeric|double)
        | (?:sum|prod|product|min|max)(?=_)
        | [a-z][a-z0-9]*(?:_(?:[0-9]+|i)|[₀-₉ᵢ]+(?![{_LOWERED}]))? | (?-i:π))
    |(?P<raised>[{_RAISED}]+)
    |(?P<lowered>[{_LOWERED}]+)
    |(?P<sign>\*\*|%%|:=|<-|->|\.\.\.|\.[-+*/^]|[-+*/^%(){{}}\[\],;|=:_√@.…⋯]|(?-i:[Σ∑Π∏]))""",
    re.VERBOSE | re.IGNORECASE,
)
_FACTOR = re.compile(r"pi|x_?[0-9]+|x_i|[xyz]|[ijk](?=x)")


class Token(NamedTuple):
    kind: str  # "number", "name", "end", the sign itself, or "?" for one that is not read
    text: str
    at: int
    written: str = ""  # before case and aliases were levelled, with its np. or its \
    name: str = ""  # as a statement would set it. np.e has none.

    @property
    def cased(self) -> str:
        """The text as a sum's index, which keeps its case, since d may count up to D."""
        return self.written if self.written.lower() == self.text != "i" else self.text


def partner(tokens: list[Token], at: int, step: int = 1) -> int | None:
    """The other half of the bracket at `at`, looking ahead or, with a step of -1, back."""
    level = 0
    for place in range(at, len(tokens) if step > 0 else -1, step):
        level += (tokens[place].kind in OPENING) - (tokens[place].kind in CLOSING)
        if not level:
            return place
    return None


def spelled(tokens: list[Token]) -> str:
    """The tokens as text for patterns to match, with a space before and after each."""
    return (
        "".join(f" {t.text if t.kind in ('name', 'number', '?') else t.kind}" for t in tokens) + " "
    )


def _plain(character: str) -> str:
    """Turn a styled character, like 𝑥, into one plain character, so that positions hold."""
    simple = unicodedata.normalize("NFKC", character)
    return simple if len(simple) == 1 and character not in _RAISED + _LOWERED else character


def _names(word: str, at: int, written: str) -> list[Token]:
    """One name, or the factors of a product written without signs: xy, x1x2, xsin."""
    own = "" if "." in written else word
    word = unicodedata.normalize("NFKC", word).lower()
    parts, start = [], 0
    while word not in ("xi", "xx") and (factor := _FACTOR.match(word, start)):
        name = own[start : factor.end()]
        parts.append(Token("name", factor[0].replace("_", ""), at + start, written, name))
        start = factor.end()
    rest = ALIASES.get(word[start:], word[start:])
    if not rest:
        return parts
    if rest in FUNCTIONS or rest == "pi":
        return [*parts, Token("name", rest, at + start, written, own[start:])]
    return [Token("name", word.replace("_", ""), at, written, own)]


def whole_name(word: str, at: int) -> Token:
    first, *others = _names(word, at, word)
    own = others or word.endswith("_")  # lambda_ is no keyword
    return first._replace(text=word.lower() if own else first.text, name=word)


def _script(sign: str, word: str, text: str, at: int) -> list[Token]:
    """The tokens for raised or lowered characters, written as ^(…) or _(…)."""
    level = unicodedata.normalize("NFKC", word)
    if word == "ᵀ":
        raise FormulaError(f"a transpose is not read{instead(word)}", text, at)
    if sign == "^" and re.search("[a-z)][0-9]", level):
        problem = "this is ambiguous: eˣ² could be e^(x^2), e^(x*2) or e^x2. Write the one meant"
        raise FormulaError(problem, text, at)
    try:
        inside = tokenize(Source(level, "", frozenset()))[:-1]
    except FormulaError:
        inside = []
    if not inside or inside[-1].kind in ("+", "-") or any(t.kind == "?" for t in inside):
        what = "raised power" if sign == "^" else "subscript"
        raise FormulaError(f"this {what} is not a number", text, at)
    if sign == "_" or [token.kind for token in inside] not in (["number"], ["-", "number"]):
        inside = [Token("(", "(", at), *inside, Token(")", ")", at)]
    return [token._replace(at=at) for token in (Token(sign, sign, at), *inside)]


def _command(match: re.Match[str], text: str) -> list[Token]:
    command, at = match["fence"] or match[0], match.start()
    if words := latex.meaning(command, match["side"]):
        return [Token(_COMMAND_KINDS.get(w, w), w, at, match[0]) for w in words]
    name = ALIASES.get(command[1:], command[1:])
    if name not in (*FUNCTIONS, "pi"):
        problem = f"the LaTeX command {command[:30]} is not one that is read{instead(command)}"
        raise FormulaError(problem, text, at)
    return [Token("name", name, at, command)]


def levelled(text: str) -> str:
    """The text with one spelling for each letter and sign. Every character keeps its position."""
    return "".join(map(_plain, text)).translate(_SIGNS)


# Reads a language's own words: from a place, the tokens there and where they end, if it knows any.
Vocabulary = Callable[[int], tuple[list[Token], int] | None]


def tokenize(source: Source, vocabulary: Vocabulary = lambda _: None) -> list[Token]:
    text, plain = source.text, levelled(source.text)
    tokens: list[Token] = []
    at, module = 0, ""
    while at < len(plain):
        if not module and (known := vocabulary(at)):
            tokens, at = tokens + known[0], known[1]
            continue
        match, after = _TOKEN.match(plain, at), tokens[-1].kind if tokens else ""
        within = module or (match and match["module"]) or plain[at - 1 : at].isalpha()
        own = "" if within else source.name_at(plain, at)
        if own or not match:
            tokens.append(whole_name(own, at) if own else Token("?", text[at], at))
            at, module = at + (len(own) or 1), ""
            continue
        word, group = match[0], match.lastgroup
        if group == "name" and after in ("^", "_") and re.match("[ndND]i?x|[jk]x", word):
            word = word[0]  # LaTeX's ^ and _ take one letter: \sum_{i=1}^nx_i
        if group == "number" and after == "frac" and re.match("[0-9]{2}", word):
            word = word[0]  # \frac12
        written = module + text[at : at + len(word)]
        if group == "number":
            tokens.append(Token("number", word, at))
        elif group == "name":
            tokens += _names(word, at, written)
        elif group == "styled":
            tokens += _names(match["braced"] or match["bare"], at, written)
        elif group == "command":
            tokens += _command(match, text)
        elif group in ("raised", "lowered"):
            tokens += _script("^" if group == "raised" else "_", word, text, at)
        elif group == "sign":
            kind = word if word == "->" else _KINDS.get(word, word[-1])
            tokens.append(Token(kind, word, at))
        module = word if group == "module" else ""
        at += len(word)
    return [*tokens, Token("end", "", len(text))]
