"""What the feedback's files share: their look, and students' text made harmless."""

import html
import re
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from sipso.views.player.export import page

_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
# Control characters, and what UTF-8 or a workbook's XML cannot hold.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    plain = _COLOUR_CODES.sub("", re.sub(r"\r\n?", "\n", text))
    return _UNPRINTABLE.sub("\ufffd", plain)


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def escaped(text: str) -> str:
    return html.escape(printable(text))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def bullets(items: Iterable[str]) -> str:
    """A list of items that are HTML already."""
    return "<ul>" + "".join(f"<li>{item}</li>" for item in items) + "</ul>"


@cache
def _styles() -> str:
    return Path(__file__).with_name("feedback.css").read_text(encoding="utf-8")


def document(title: str, body: str, player: Mapping[str, Any] | None = None) -> str:
    title = one_line(title)
    main = f'<main id="feedback"><h1>{html.escape(title)}</h1>\n{body}</main>'
    return page(title, f"<style>{_styles()}</style>\n{main}", player, "file.js")
