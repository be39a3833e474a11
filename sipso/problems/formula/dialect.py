"""What a formula's language adds around the mathematics, and which language that shows."""

import re
from dataclasses import dataclass
from itertools import pairwise

from sipso.problems.formula.source import MATLAB, PYTHON, Source
from sipso.problems.formula.statements import (
    Function,
    Result,
    Statement,
    names_set,
    tokens_read,
    walk,
)
from sipso.problems.formula.tokens import CLOSING, FUNCTIONS, Token, partner, spelled
from sipso.problems.formula.tree import FormulaError

_METHOD = (
    r" \. (?:(?P<name>sum|prod|mean|min|max) \( \)|size|shape \[ (?:0|1|- 1) \]"
    r"|(?P<same>(?:copy|flatten|ravel) \( \)|astype \( float \))) "
)
_IDLE_ARGUMENT = r" (?:, )?(?:axis = (?:0|1|- 1)|dtype = (?:float|float64|double)) (?=\))"


@dataclass(frozen=True)
class Dialect:
    words: str  # of all expressions, spelled
    set_names: set[str]
    language: str  # where its statements show one
    is_program: bool  # it has several statements
    is_code: bool  # a program in a language, where nothing stands side by side
    zero: bool  # x0 or x[0] appears
    python: bool
    from_one: bool  # R, Julia or MATLAB
    rows: bool = False  # NumPy with a point a row
    matlab: bool = False
    spreadsheet: bool = False
    carets: bool = False  # its powers have ^, as in no language that counts from 0


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Strip a final full stop or comma, and the braces of Wikipedia's {\\displaystyle …}."""
    start, end = 0, len(tokens)
    for _ in range(3):
        while end > start and tokens[end - 1].kind in (".", ","):
            end -= 1
        if end > start and tokens[start].text == "{" and partner(tokens, start) == end - 1:
            start, end = start + 1, end - 1
    return tokens[start:end]


def _without_lone_braces(tokens: list[Token]) -> list[Token]:
    """Remove the braces around a styled name, as in {\\mathbf {x}} and {\\mathrm {e}}."""
    kept: list[Token] = []
    for token in tokens:
        kept.append(token)
        if len(kept) > 2 and (kept[-3].text, token.text) == ("{", "}"):
            styled = kept[-2].kind == "name" and kept[-2].written.endswith("}")
            if styled and (len(kept) == 3 or kept[-4].kind in ("(", ",", "+", "-", "*")):
                kept[-3:] = [kept[-2]]
    return kept


def subscripts_first(tokens: list[Token]) -> list[Token]:
    """Put subscripts before powers: x^2_i becomes x_i^2. The same goes for a sum's limits."""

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


def _without_idle_arguments(tokens: list[Token], source: Source) -> list[Token]:
    """Remove arguments such as an axis, which change nothing for one point at a time."""
    kept, at = list[Token](), 0
    while at < len(tokens):
        token, rest = tokens[at], spelled(tokens[at : at + 6])
        if idle := re.match(_IDLE_ARGUMENT, rest):
            at += len(idle[0].split())
            continue
        if source.language == MATLAB and rest.startswith(" , 2 ) "):
            called = (partner([*kept, tokens[at + 2]], len(kept), -1) or 0) - 1
            if called >= 0 and kept[called].text in ("sum", "prod", "mean", "size"):
                kept[called] = kept[called]._replace(text=kept[called].text.replace("size", "len"))
                at += 2
                continue
        kept.append(token)
        at += 1
    return kept


def _methods_as_calls(tokens: list[Token]) -> list[Token]:
    """Rewrite methods as calls: (x**2).sum() as sum(x**2), and x.size as len(x)."""
    done: list[Token] = []
    at = 0
    while at < len(tokens):
        token = tokens[at]
        method = token.kind == "." and done and re.match(_METHOD, spelled(tokens[at : at + 6]))
        start = _start_of_operand(done) if method else None
        if not method or start is None:
            done.append(token)
            at += 1
            continue
        if not method["same"]:
            place = done[start].at
            call = Token("name", method["name"] or "len", place, "np."), Token("(", "(", place)
            done[start:] = [*call, *done[start:], Token(")", ")", token.at)]
        at += len(method[0].split())
    return done


def _start_of_operand(tokens: list[Token]) -> int | None:
    if tokens[-1].kind not in CLOSING:
        return len(tokens) - 1 if tokens[-1].kind == "name" else None
    start = partner(tokens, len(tokens) - 1, -1)
    called = start and tokens[start - 1].kind == "name" and tokens[start - 1].text != "return"
    return start - 1 if start and called else start


def settled_xx(tokens: list[Token], text: str) -> list[Token]:
    """Decide whether xx is x times x, or the vector, as in common listings of test functions."""
    doubled = [t for t in tokens if t.text == "xx"]
    if not doubled:
        return tokens
    words = spelled(tokens)
    reduces = re.search(" (sum|prod|mean|norm|len|∑|∏) | (min|max) [^,]*$", words)
    if re.search(r" xx (\[|\( ([0-9]+|i) [):])| len \( xx ", words) or (
        reduces and " xx ^ " in words and " x " not in words
    ):
        return [t._replace(text="x") if t.text == "xx" else t for t in tokens]
    if " xx ^ " in words or (reduces and " x " not in words):
        problem = "this is ambiguous: xx could be the vector or a product. Write x, or x*x"
        raise FormulaError(problem, text, doubled[0].at)
    split: list[Token] = []
    for t in tokens:
        split += [Token("name", "x", t.at + k, "", "x") for k in (0, 1)] if t.text == "xx" else [t]
    return split


def with_commas(tokens: list[Token], text: str, dialect: Dialect) -> list[Token]:
    """Insert the commas that a list leaves out: MATLAB's [1 -2] has two entries."""
    done: list[Token] = []
    opened: list[str] = []  # for each open bracket, the sign between its entries, if it is a list
    for at, token in enumerate(tokens):
        if opened and opened[-1] and token.kind != "end":
            last, after = tokens[at - 1], tokens[at + 1]
            gap = text[last.at + len(last.written or last.text) : token.at]
            sign = token.kind in ("+", "-") and after.at == token.at + 1
            starts = sign or token.kind in ("name", "number", "(", "[")
            if gap and starts and last.kind in ("name", "number", *CLOSING):
                done.append(Token(",", ";" if "\n" in gap else ",", last.at))
        done.append(token)
        if token.kind in ("(", "["):
            figures = re.match(r" \[ ([-+,] |[0-9.][^ ]* )+\] ", spelled(tokens[at : at + 60]))
            listed = dialect.language == MATLAB or (figures and not dialect.language and not at)
            opened.append("," * bool(token.text == "[" and listed))
        elif token.kind in CLOSING and opened:
            opened.pop()
    return done


def without_number(tokens: list[Token], text: str) -> tuple[list[Token], str]:
    """Strip an expression's full stop and equation number. Return the rest, and that number."""
    *body, end = tokens
    found = re.search(r" (\S+) \( ([1-9][0-9]*(?:\.[0-9]+)?(?: [a-c])?) \) $", spelled(body[-5:]))
    if found:
        at = len(body) - 2 - len(found[2].split())
        last, bracket = body[at - 1 : at + 1]
        gap = text[last.at + len(last.written or last.text) : bracket.at]
        stop = last.kind in (",", ".") or (last.text.endswith(".") and gap)
        operand = last.kind in ("name", "number", "|", "‖", *CLOSING) and last.text not in FUNCTIONS
        apart = re.search(r"\s{3}|[\t\n\u2003]|quad", gap)
        if bracket.text == "(" and not bracket.written and (stop or (operand and apart)):
            return [*_unwrapped(body[:at]), end], found[2].replace(" ", "")
    return [*_unwrapped(body), end], ""


def prepared(tokens: list[Token], source: Source) -> list[Token]:
    """A whole text's tokens, ready to be split into statements."""
    *body, end = _methods_as_calls(_without_idle_arguments(tokens, source))
    body = _unwrapped(_without_lone_braces(body))
    return [*body[bool(body) and body[0].text == "=" :], end]


def read_dialect(tokens: list[Token], statements: list[Statement], source: Source) -> Dialect:
    every, language, set_names = list(walk(statements)), source.language, names_set(statements)
    heads = [one.parameters for one in every if isinstance(one, Function)]
    steps = [one for one in every if not isinstance(one, Function)]
    is_program = len(steps) > 1
    assigns = bool(heads) and any(not isinstance(one, Result) for one in steps)
    # A subscript shows the language, whichever vector it is on.
    own = {"xx", *set_names, *(head[0].name for head in heads if len(head) == 1)}
    read = tokens_read(statements)
    words = spelled(
        [
            a._replace(text="x") if a.name in own and b.kind in ("(", "[", "_") else a
            for a, b in pairwise([*read, *read[-1:]])
            if a.text != "x0" or a.name not in set_names or not is_program
        ]
    )
    listed = spelled([token for head in heads for token in head])
    written = " ".join(t.written[:40] or t.text for t in tokens if t.name not in set_names)
    carets = any(t.text == "^" for t in tokens) and "**" not in source.text
    surely_python = language == PYTHON and not carets
    return Dialect(
        words,
        set_names if is_program else set(),
        language,
        is_program,
        is_code=bool(language) and (is_program or assigns),
        zero=bool(re.search(r" (x0|x \[ ([:…] , )?0 \]|x _ \( 0 \)) ", listed + words)),
        carets=carets,
        python=surely_python
        or bool(
            re.search(r"\b(np|numpy|jnp|torch|math)\.|\b(lambda|len|range)\b", written)
            or re.search(r" \. (sum|prod|mean|min|max|size|shape) ", spelled(tokens))
            or re.search(r" x \[ (: , )?(0 |: [^\],]|[^\],]+ : \]|[^\],]+ : - )", words)
        ),
        from_one=not surely_python
        and bool(re.search(r"<-|->|\.\^|\b(function|length|numel|end|seq_\w+)\b", written)),
        matlab=bool(
            language == MATLAB
            or re.search(r"\.[*/^]|@|\bnumel\b", written)
            or (all(len(h) < 2 for h in heads) and re.search(r" x \( ([0-9]+|end) [):]", words))
        ),
        spreadsheet=bool(re.match(r" (\( )*= ", spelled(tokens[:4]))) or "PI ( )" in written,
    )


def shows_python(source: Source) -> bool:
    """Whether the text shows a sign of Python. Without one, x^2 and x(2) are mathematics."""
    signs = re.search(
        r"[A-Za-z)\]]\.[a-z]|\b(for|return|list|array|axis)\b|\[\s*:\s*,", source.text
    )
    lists = re.search(r"\*\*|\[0\]", source.text) and re.search(r"\W\s*\[[^]]*,", source.text)
    others = source.language or re.search(r"\b(length|numel)\(", source.text)
    return source.language == PYTHON or bool((signs or lists) and not others)


def python_dialect(statements: list[Statement], source: Source, powers: bool) -> Dialect:
    """The dialect of Python text. With ^ for `powers`, an x[1] and no other sign of Python, it may
    as well count from 1."""
    text, set_names = source.text, names_set(statements)
    steps = [one for one in walk(statements) if not isinstance(one, Function)]
    from_zero = r"\*\*|\.[a-z]|\b(lambda|len|range|enumerate)\b|\[\s*0\s*\]|\[[^]]*:"
    return Dialect(
        "",
        set_names if len(steps) > 1 else set(),
        PYTHON,
        is_program=len(steps) > 1,
        is_code=len(steps) > 1,
        zero=bool(re.search(r"\bx(_?0\b|\[0\])", text)) and "x0" not in set_names,
        python=True,
        rows=bool(re.search(r"axis\s*=\s*1|shape\[1\]|\[\s*:\s*,", text)),
        from_one=powers and "^" in text and "[1]" in text and not re.search(from_zero, text),
    )
