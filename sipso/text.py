"""Text as people save it, and users' text kept harmless on its way out."""

import codecs
import csv
import re
from collections import Counter
from typing import NamedTuple

from sipso.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp1252"]
_SEPARATORS = ("\t", ";", ",", "|", " ")
# A comment, or a whole cell in quotes, which may run over several lines.
_QUOTED = re.compile(r'(?m)^[#%] .*|(?<![^\n,;\t|])"(?!\n)[^"]*(?:""[^"]*)*"(?![^\n,;\t| ])')
_BREAK = "\x01"  # stands for a line break in a cell; `decode` lets none through


class Row(NamedTuple):
    line: int
    cells: list[str]


def decode(data: bytes) -> tuple[str, str | None]:
    """The text with plain line ends and, if its code page had to be guessed, the guess."""
    encoding, guess = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8"), None
    head = data[:400]
    if encoding == "utf-8" and head.count(0) > len(head) // 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError("this is not a text file, or it is cut short") from None
        guess = _code_page(data)
        text = data.decode(guess, errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if re.search(r"[\0-\x08]", text):
        raise InputError("this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n"), guess


def _code_page(data: bytes) -> str:
    mended = data.decode(errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", mended)) > 2 * mended.count("\ufffd"):
        return "utf-8"  # with a few damaged bytes
    # Detectors go wrong on a few accents, so one is used only for whole words beyond ASCII.
    if not re.search(rb"[\x80-\xff]{4}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data[:100_000], cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def split_table(text: str, hashes: bool = False) -> tuple[list[Row], str]:
    """Split text into rows, without blank lines and comments. Also return the separator.

    `hashes` keeps the lines that start with #, for a caller to whom they may be more than comments.
    """
    lines, number = [], 1
    for line in _QUOTED.sub(lambda cell: cell[0].replace("\n", _BREAK), text).split("\n"):
        start = line.lstrip(' \t"')[:1]
        if line.strip(' \t,;|"\xa0') and start != "%" and (hashes or start != "#"):
            lines.append((number, line, start == "#"))
        number += 1 + line.count(_BREAK)
    plain = [line for _, line, hashed in lines if not hashed]
    declared = re.fullmatch(r'"?sep=(.)"?', plain[0].strip(" "), re.I) if plain else None
    if declared:
        lines, separator = [entry for entry in lines if entry[1] != plain[0]], declared[1]
    else:
        separator = _separator(plain[:200] or [line for _, line, _ in lines[:200]])
    rows = []
    for number, line, hashed in lines:
        cells = _cells(line, separator)
        if cells and not cells[-1].endswith("\n"):
            broken = _BREAK in line
            rows.append(
                Row(number, [c.replace(_BREAK, "\n").strip() for c in cells] if broken else cells)
            )
        elif cells and not hashed:
            raise InputError(f"line {number} opens a quote and does not close it")
    return rows, separator


def _separator(lines: list[str]) -> str:
    """The first separator that splits most lines, unless a later one gives more even rows."""
    alike = {}
    for separator in _SEPARATORS[:-1]:
        widths = [n for line in lines if (n := len(_cells(line, separator))) > 1]
        if 2 * len(widths) >= max(1, len(lines)):
            alike[separator] = Counter(widths).most_common(1)[0][1]
    return next((s for s in alike if alike[s] >= 0.7 * max(alike.values())), " ")


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        tag = re.match(r"\s*\S+\s+#\w", line)  # as the second word, it is a name
        kept = max(tag.end() if tag else 0, line.rfind('"'))
        line = " ".join((line[:kept] + re.sub(r"\s[#%].*", "", line[kept:])).split())
    try:
        cells = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True), [])
    except (csv.Error, ValueError) as error:
        raise InputError(f"a line cannot be split into cells: {error}") from None
    return [cell.strip(" \t\xa0") for cell in cells]  # only an open quote keeps the line's end


def number(cell: str) -> float | None:
    """A cell's number, with a decimal point or comma; None if it holds none."""
    plain = cell.strip().replace("−", "-").replace(",", ".")
    if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?", plain, re.I):
        return float(plain)
    return None


def for_csv(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    risky = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if risky and number(text) is None else text


def for_markdown(text: str) -> str:
    """Escape Markdown, so that text shows as it is: no link, image, emoji, formula or emphasis."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    # Streamlit finds addresses and :codes: after unescaping; a word joiner hides them.
    return re.sub(r"(\\[:@]|www)(?=\S)", "\\1\u2060", escaped)
