"""What is settled before tokens: a text's language, its comments, and the names that it sets."""

import re
from typing import NamedTuple

from sipso.errors import InputError
from sipso.problems.formula.tree import MAX_LENGTH

PYTHON, MATLAB, R = "Python", "MATLAB", "R"

_NAME = r"(?:[A-Za-zÀ-ÖØ-öø-ɏ_][A-Za-zÀ-ÖØ-öø-ɏ0-9_₀-₉]*|[α-ω][A-Za-z]*[0-9_₀-₉]+|[α-ω])"
_SIGNS_OF = {
    PYTHON: r"^\s*(def\s|import\s|from\s+\S+\s+import\s|for\s.*\sin\s.*:\s*$)",
    MATLAB: r"^\s*function\s[^(\n]*=|@\s*\(|(^|[;,])\s*for[\s(]+\w+\s*=",
    R: r"\bfunction\s*\(|<-|\bfor\s*\(\s*\w+\s+in\s.*\{",
}
_DOCSTRING = r"""[rR]?(?P<quotes>"{3}|'{3})[\s\S]*?(?P=quotes)"""
_LONE_STRING = r"""^[^\S\n]*(?:"[^"\n]*"|'[^'\n]*')[^\S\n]*$"""
_COMMENTS = rf"{_DOCSTRING} | {_LONE_STRING} | \#.* | ^[^\S\n]*```.*"
_PERCENT_LINES = r"^[^\S\n]*%\{\s*$[\s\S]*?^[^\S\n]*%\} | (?:^|(?<=;))[^\S\n]*%(?![^\S\n]*[0-9(]).*"
IDLE_DECORATOR = r"((numba|nb)\.)?(n?jit|staticmethod)\b"
# Lines that cannot change a value. An import that renames a function can.
_IDLE = rf"""(?:^|(?<=;))[^\S\n]*(?:
    (?:import|assert)\s[^;\n]*
    | from\s+\S+\s+import\s*(?:\((?:(?!\bas\b)[^)])*\)|(?:(?!\bas\b)[^;\n])*)
    | @{IDLE_DECORATOR}.* | (?:library|require)\(\w+\))"""


class Source(NamedTuple):
    text: str  # with blanks for all that is not read, so that places hold
    language: str  # empty for mathematics as people type it
    names: frozenset[str]  # words that the text may give a value, which stay whole: xy, x_new

    def name_at(self, text: str, at: int) -> str:
        """The one of `names` that starts at this place, or ""."""
        found = _name(self.language).match(text, at)
        if not found or found[0] in self.names:
            return found[0] if found else ""
        stem = found[0].partition("_")[0]  # w_1 is an entry of w
        return stem if stem in self.names and stem != "x" and not self.language else ""


def _name(language: str) -> re.Pattern[str]:
    return re.compile(rf"{_NAME}(?:\.[A-Za-z0-9_]+)*" if language == R else _NAME)


def _blanked(pattern: str, text: str, kept: str = "\n") -> str:
    def blanks(match: re.Match[str]) -> str:
        return "".join(c if c in kept else " " for c in match[0])

    return re.sub(pattern, blanks, text, flags=re.MULTILINE | re.VERBOSE)


def _language(text: str) -> str:
    signs = (name for name, sign in _SIGNS_OF.items() if re.search(sign, text, re.MULTILINE))
    return next(signs, PYTHON if re.search(r"\blambda\b[^=\n]*(=.*)?:", text) else "")


def _joined(text: str, language: str) -> str:
    """Join lines that end in \\ or in MATLAB's dots. Dots between two signs stand for terms."""
    text = _blanked(r"(?<!\\)\\[^\S\n]*\n", text, kept="")
    if language != MATLAB and not re.search(r"\.[*/^]|x\([0-9]", text):
        return text
    terms = r"(?<=[-+*])\s*\.\.\.\s*[+*]"
    rest = ".*" if language == MATLAB else r"[^\S\n]*"
    return re.sub(rf"({terms})|\.\.\.{rest}\n", lambda found: found[1] or " " * len(found[0]), text)


def _names(text: str, language: str) -> frozenset[str]:
    name = _name(language).pattern
    places = rf"(?<![\w.]){name}(?:\s*,\s*{name}){{0,30}}(?=\s*(?:[-+*/]?=|<-))"
    places += r"|\bfor\b[^\n=]{,200}?\bin\b"
    found = re.findall(places, text)
    if language:  # parameters too, and targets with a subscript or a type
        found += re.findall(r"(?:\bdef\b|\bfunction\b|@)[^)]*|\blambda\b[^:]*", text)
        found += re.findall(r"(?m)^[^=\n]*?(?==|<-)", text)
    names = re.findall(name, " ".join(found))
    return frozenset(names if language else (word.removesuffix("_i") for word in names))


def without_comments(text: str) -> str:
    return _blanked(_COMMENTS, text.replace("\r\n", " \n").replace("\r", "\n"))


def read_source(text: str) -> Source:
    if len(text) > MAX_LENGTH:
        raise InputError(f"formula must have at most {MAX_LENGTH:,} characters; got {len(text):,}")
    text = without_comments(text)
    bare = _blanked(_PERCENT_LINES, text)
    language = _language(bare)
    if language == MATLAB:
        text = _blanked("%.*", bare)
    elif not language:
        text = bare
    text = _joined(text, language)
    text = _blanked(_IDLE, text)
    return Source(text, language, _names(text, language))
