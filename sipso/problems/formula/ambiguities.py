"""Spellings that would read without trouble, but that mean something else where they come from."""

import re

from sipso.problems.formula.dialect import Dialect
from sipso.problems.formula.tokens import CLOSING, FUNCTIONS, Token, partner, spelled
from sipso.problems.formula.tree import FormulaError

_SIGNS = ("+", "-")
_OPERAND_ENDS = ("name", "number", *CLOSING)


def _kinds(tokens: list[Token], at: int, count: int) -> list[str]:
    return [token.kind for token in tokens[at : at + count]]


def _gap(text: str, before: Token, after: Token) -> str:
    return text[before.at + len(before.written or before.text) : after.at]


def _percent(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    before, sign, after = tokens[max(0, at - 1)], *tokens[at : at + 2]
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


def _root(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    """The ambiguity in √a²+b, if any: copying a root loses the bar that shows its extent."""
    squared = _kinds(tokens, at + 1, 3) == ["name", "^", "number"]
    if squared and tokens[at + 4].kind in _SIGNS:
        return "√a²+b could be √(a²+b) or √(a²)+b. Add brackets"
    return None


def _power(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    """The ambiguity in -x^2 or a^b^c, if any. A spreadsheet negates before it raises. It also
    raises from the left, and so does MATLAB."""
    if not (dialect.spreadsheet or dialect.matlab) or not at:
        return None
    start = at - 1
    if tokens[start].kind in CLOSING:
        start = partner(tokens, start, -1) or 0
        start -= bool(start) and tokens[start - 1].text in (*FUNCTIONS, "x", "pi")
    before = "".join(
        "a" if t.kind in _OPERAND_ENDS else t.kind for t in tokens[max(0, start - 30) : start]
    )
    if re.search(r"\^[-+]*$", before):
        where = "a spreadsheet" if dialect.spreadsheet else "MATLAB"
        return f"a^b^c is (a^b)^c in {where}, and a^(b^c) elsewhere. Write the one meant"
    if dialect.spreadsheet and re.search(r"(^|[^a])-\+*$", before):
        return "-x^2 is (-x)^2 in a spreadsheet, and -(x^2) elsewhere. Write the one meant"
    return None


def _new_line(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    before, token = tokens[max(0, at - 1)], tokens[at]
    joined = before.kind in _OPERAND_ENDS and before.text not in FUNCTIONS
    if (
        joined
        and not {"for", "in"} & {token.text, before.text}
        and "\n" in _gap(text, before, token)
    ):
        return "this line could be a new formula or a factor. Leave it out, or write *"
    return None


def _latex_function(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    name = tokens[at].text
    if name not in FUNCTIONS or not tokens[at].written.startswith("\\"):
        return None
    end = partner(tokens, at + 1) if tokens[at + 1].kind == "(" else None
    if not end:
        return None
    if tokens[at + 1].text == "{" and tokens[at + 2].kind != "(" and tokens[end + 1].kind == "^":
        return f"this could be {name}(a)^2 or {name}(a^2), since braces do not show. Write one"
    if name == tokens[at + 2].text == "abs" and partner(tokens, at + 3) == end - 1:
        return "||x|| could be norm(x) or abs(x). Write one"
    return None


def _fallen_power(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    """The ambiguity in sin 2 x or log 2 x, if any, which is how sin² x and log₂ x get copied."""
    token = tokens[at]
    if token.text not in FUNCTIONS or token.written.startswith("\\"):
        return None
    if _kinds(tokens, at + 1, 2) != ["number", "name"]:
        return None
    figure, factor = tokens[at + 1 : at + 3]
    gap, name, n = _gap(text, figure, factor), token.text, figure.text[:9]
    if n.isdigit() and gap and (factor.text != "pi" or "\u2061" in gap):
        other = f"ln(a)/ln({n})" if name == "ln" else f"{name}(a)^{n}"
        return f"{name} {n} a could be {name}({n}*a) or {other}. Write the one meant"
    return None


def _coordinate(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    if not tokens[at].text.startswith("x") or dialect.is_code:
        return None
    rest = spelled(tokens[at : at + 7])
    if re.match(r" x \^ \( \( ([0-9]+|i) \) \) ", rest):
        return "x⁽¹⁾ could be a power or the coordinate x1. Write x^1 or x1"
    figure = at and tokens[at - 1].kind == "number"
    if figure and rest.startswith(" x10 ^ ") and " x9 " not in spelled(tokens):
        return "2x10^3 could be 2*10^3 or 2*x_10^3. Write the one meant"
    # x_{i+1} is copied as xi+1. That is likely where x_i follows, or a limit leaves room.
    if re.match(" xi [-+] 1 ", rest) and tokens[at + 2].at == tokens[at + 1].at + 1:
        room = re.search(r" \^ \( [nd] - 1 \) | i = 2 ", spelled(tokens))
        if rest.startswith(" xi + 1 - xi ") or (room and " x _ ( i " not in spelled(tokens)):
            sign = tokens[at + 1].kind
            return f"x_i{sign}1 could be x_{{i{sign}1}} or x_i {sign} 1. Write the one meant"
    return None


def _entry(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    if not at or tokens[at - 1].kind not in CLOSING:
        return None
    start = partner(tokens, at - 1, -1)
    limit = start and tokens[start - 1].kind in ("^", "_")
    if not limit and re.match(r" \[ (- )?[0-9]+ \] ", spelled(tokens[at : at + 4])):
        return "(a)[0] could be a product or an entry of a. Write *, or put the subscript on x"
    return None


def _capital_pi(tokens: list[Token], at: int, dialect: Dialect, text: str) -> str | None:
    token, after = tokens[at : at + 2]
    if "∏" in (token.written or token.text) or "prod" in token.written or after.kind != "name":
        return None
    if after.text == "x" or (at and tokens[at - 1].kind == "number"):
        return "Π could be the number pi or a product. Write pi, or prod(…)"
    return None


_CHECKS = {
    "%": [_percent],
    "√": [_root],
    "^": [_power],
    "[": [_entry],
    "∏": [_capital_pi],
    "name": [_new_line, _latex_function, _fallen_power, _coordinate],
}


def refuse_ambiguities(tokens: list[Token], dialect: Dialect, text: str) -> None:
    for at, token in enumerate(tokens):
        for check in _CHECKS.get(token.kind, ()):
            if problem := check(tokens, at, dialect, text):
                raise FormulaError(f"this is ambiguous: {problem}", text, token.at)
