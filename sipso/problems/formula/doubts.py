"""Spellings that would read without trouble, but that mean something else where they come from."""

import re

from sipso.problems.formula.dialect import CLOSING, Dialect, partner
from sipso.problems.formula.tokens import FUNCTIONS, Token
from sipso.problems.formula.tree import FormulaError

_SIGNS = ("+", "-")
_OPERAND_ENDS = ("name", "number", *CLOSING)


def refuse_doubts(dialect: Dialect, text: str) -> None:
    for at, token in enumerate(dialect.tokens):
        check = _CHECKS.get(token.kind)
        if check and (problem := check(dialect, text, at)):
            raise FormulaError(f"this is ambiguous: {problem}", text, token.at)


def _kinds(dialect: Dialect, at: int, count: int) -> list[str]:
    return [token.kind for token in dialect.tokens[at : at + count]]


def _gap(text: str, before: Token, after: Token) -> str:
    return text[before.at + len(before.written or before.text) : after.at]


def _percent(dialect: Dialect, text: str, at: int) -> str | None:
    before, sign, after = dialect.tokens[max(0, at - 1)], *dialect.tokens[at : at + 2]
    if sign.text == "%%":
        return "a*b %% c is a*mod(b, c) in R, and mod(a*b, c) with %. Write mod(…)"
    if dialect.matlab:
        return "% could start a comment, as in MATLAB, or be mod(a, b). Leave it out, or write mod"
    figure = before.kind == "number" and not _gap(text, before, sign)
    adds = after.kind in ("+", "*", "/", ")", "end") or (
        after.kind == "-" and _gap(text, sign, after)
    )
    if dialect.spreadsheet or (figure and adds):
        return "% could be per cent or a remainder. Write /100, or mod(a, b)"
    return None


def _root(dialect: Dialect, text: str, at: int) -> str | None:
    """Copying a printed root loses the bar that shows how far it reaches."""
    squared = _kinds(dialect, at + 1, 3) == ["name", "^", "number"]
    if squared and dialect.tokens[at + 4].kind in _SIGNS:
        return "√a²+b could be √(a²+b) or √(a²)+b. Add brackets"
    return None


def _name(dialect: Dialect, text: str, at: int) -> str | None:
    tokens = dialect.tokens
    token = tokens[at]
    before = tokens[max(0, at - 1)]
    joined = before.kind in _OPERAND_ENDS and before.text not in FUNCTIONS and token.text != "for"
    if joined and "\n" in _gap(text, before, token):
        return "this line could be a new formula or a factor. Leave it out, or write *"
    if token.text not in FUNCTIONS:
        return None
    name = token.written.lstrip("\\") if token.text == "ln" else token.text
    if token.written.startswith("\\"):
        braced = tokens[at + 1].text == "{" and tokens[at + 2].kind != "("
        end = partner(tokens, at + 1) if braced else None
        if end and tokens[end + 1].kind == "^":
            return f"this could be {name}(a)^2 or {name}(a^2), since braces do not show. Write one"
    elif _kinds(dialect, at + 1, 2) == ["number", "name"]:
        # A page's sin² x and log₂ x are copied as sin 2 x and log 2 x.
        figure, factor = tokens[at + 1 : at + 3]
        gap = _gap(text, figure, factor)
        if figure.text.isdigit() and gap and (factor.text != "pi" or "\u2061" in gap):
            n = figure.text[:9]
            other = f"ln(a)/ln({n})" if token.text == "ln" else f"{name}(a)^{n}"
            return f"{name} {n} a could be {name}({n}*a) or {other}. Write the one meant"
    return None


def _power(dialect: Dialect, text: str, at: int) -> str | None:
    """A spreadsheet negates before it raises. It raises from the left, and so does MATLAB."""
    if not (dialect.spreadsheet or dialect.matlab) or not at:
        return None
    tokens, start = dialect.tokens, at - 1
    if tokens[start].kind in CLOSING:
        start = partner(tokens, start, -1) or 0
        start -= bool(start) and tokens[start - 1].text in (*FUNCTIONS, "x", "pi")
    before = "".join("a" if t.kind in _OPERAND_ENDS else t.kind for t in tokens[:start])
    if re.search(r"\^[-+]*$", before):
        where = "a spreadsheet" if dialect.spreadsheet else "MATLAB"
        return f"a^b^c is (a^b)^c in {where}, and a^(b^c) elsewhere. Write the one meant"
    if dialect.spreadsheet and re.search(r"(^|[^a])-\+*$", before):
        return "-x^2 is (-x)^2 in a spreadsheet, and -(x^2) elsewhere. Write the one meant"
    return None


_CHECKS = {"%": _percent, "√": _root, "name": _name, "^": _power}
