"""Tables as LaTeX that needs no package. Users' text stays text, in any script."""

import re
import textwrap
import unicodedata

import pandas as pd

_SIGNS = {c: "\\" + c for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": "{`}",
    "–": "--",
    "−": "$-$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "±": r"$\pm$",
    "·": r"$\cdot$",
    "×": r"$\times$",
    "σ": r"$\sigma$",
    "π": r"$\pi$",
}
# LaTeX knows these, but stops at them in its default font.
_LACKING = dict(zip("ĄąĘęĮįŲųǪǫĐđÐðŊŋ‹›‚˛", "AaEeIiUuOoDdDdNn`',,", strict=True))
_LACKING |= {"Þ": "Th", "þ": "th", "«": "``", "»": "''", "„": ",,"}
# Any other letter is printed where the document can print it, and is a question mark elsewhere.
_LETTER = (
    r"\providecommand{\sipsoletter}[1]{\ifdefined\Umathchar#1\else"
    r"\ifcsname u8:\detokenize{#1}\endcsname#1\else?\fi\fi}%"
)
_NUMBER = re.compile(r"(?<![\w.])([−+]?)(\d[\d,]*(?:\.\d+)?(?<!,)|∞)(?:e([−+-]?\d+))?(?![\w.])")
_NOTE_WIDTH = 80  # characters


def _one_line(text: str) -> str:
    return "".join(c for c in " ".join(text.split()) if c.isprintable())


def _letter(letter: str) -> str:
    plain = _SIGNS.get(letter) or _LACKING.get(letter)
    return plain or (letter if letter.isascii() else rf"\sipsoletter{{{letter}}}")


def for_latex(text: str) -> str:
    """Escape text, so that it prints as it is."""
    plain = unicodedata.normalize("NFC", _one_line(f"x{text}x")[1:-1])
    escaped = "".join(
        "-{}" if c == "-" == after else _letter(c) for c, after in zip(plain, plain[1:] + " ")
    )
    return "{}" * escaped.lstrip().startswith(("[", "*")) + escaped  # or the \\ before takes them


def number_cell(text: str) -> str:
    """Escape a cell. A number with a sign or an exponent is set as mathematics."""
    parts, done = [], 0
    for found in _NUMBER.finditer(text):
        sign, digits, exponent = found.groups()
        if not sign and not exponent:
            continue
        digits = digits.replace(",", "{,}").replace("∞", r"\infty")
        if exponent:
            power = f"10^{{{int(exponent.replace('−', '-'))}}}"
            digits = power if digits == "1" else rf"{digits}\times{power}"
        parts += [for_latex(text[done : found.start()]), f"${sign.replace('−', '-')}{digits}$"]
        done = found.end()
    return "".join([*parts, for_latex(text[done:])])


def tabular(cells: pd.DataFrame, comment: str, note: str) -> str:
    """A tabular of escaped cells, after a comment. The note is printed under it."""
    head = [for_latex(str(name)) for name in (cells.index.name or "", *cells.columns)]
    rows = [head, *([for_latex(str(name)), *row] for name, *row in cells.itertuples())]
    first, *body = (" & ".join(row) + r" \\" for row in rows)
    notes = [
        rf"\multicolumn{{{len(head)}}}{{l}}{{\footnotesize {for_latex(line)}}} \\"
        for line in textwrap.wrap(note, _NOTE_WIDTH, break_on_hyphens=False)
    ]
    frame = rf"\begin{{tabular}}{{l{'r' * cells.shape[1]}}}"
    table = "\n".join([frame, r"\hline", first, r"\hline", *body, r"\hline", *notes])
    lines = [f"% {line}" for line in textwrap.wrap(_one_line(comment), 98)]
    lines += [_LETTER] * (r"\sipsoletter" in table)
    return "\n".join([*lines, table, r"\end{tabular}", ""])
