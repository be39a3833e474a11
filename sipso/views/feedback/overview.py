"""The teacher's page: who needs attention, and then everyone, with a link to each one's page."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote

from sipso.runs.settings import function_label
from sipso.views.axes import short
from sipso.views.feedback.marks import Standing
from sipso.views.feedback.markup import bullets, counted, document, escaped
from sipso.views.ranking import OWES, median_text, place_text
from sipso.views.tables import Table, percent

_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")  # Windows has no files of these names
_LONGEST_WORD, _LONGEST_CAUSE = 50, 300


def page_paths(students: Iterable[str]) -> dict[str, str]:
    """Each student's file. Where two names give one word, both get a digest of the name, so that
    a late hand-in never takes over another student's file."""
    words = {student: _word(student) for student in students}
    uses = Counter(words.values())
    for student, word in words.items():
        if uses[word] > 1 or _DEVICE.fullmatch(word):
            words[student] += "_" + hashlib.sha256(ascii(student).encode()).hexdigest()[:6]
    return {student: f"feedback/{word}.html" for student, word in words.items()}


def _word(student: str) -> str:
    name = unicodedata.normalize("NFKC", student).casefold()
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in name)
    return "_".join(kept.split())[:_LONGEST_WORD] or "student"


def overview_page(everyone: Sequence[Standing], table: Table, paths: Mapping[str, str]) -> str:
    rows_of = Counter(one.marked.student for one in everyone if one.marked)

    def who(one: Standing) -> str:
        if not one.marked:
            return escaped(one.contender)
        student = one.marked.student
        which = f" <small>{escaped(one.contender)}</small>" * (rows_of[student] > 1)
        return f'<a href="{quote(paths[student])}">{escaped(student)}</a>{which}'

    def box(title: str, lines: list[tuple[Standing, str]], tone: str = "") -> str:
        items = bullets(f"{who(one)}: {escaped(_cut(text))}" for one, text in lines)
        return f'<div class="boxed {tone}"><h3>{title} ({len(lines)})</h3>{items}</div>' * bool(
            lines
        )

    ranked = [one for one in everyone if not one.cause]
    theirs = [(one, one.marked) for one in everyone if one.marked]
    once = {row.name: (one, row) for one, row in theirs}.values()  # a rule may have several kc
    attention = (
        box("Not ranked", [(one, one.cause) for one in everyone if one.cause], "bad")
        + box(OWES.capitalize(), [(one, _fall(one)) for one, _ in theirs if one.owes])
        + box("With notices", [(one, " ".join(row.notices)) for one, row in once if row.notices])
    ) or "<p>Nobody: every rule was ranked, and none has a notice.</p>"
    placed = len({row.student for one, row in theirs if not one.cause})
    body = (
        f'<section class="sheet"><p>{counted(len(paths), "student")}: {placed:,} with a place, '
        f"{len(paths) - placed:,} without. A name opens that student's page. This page names "
        "everyone, so keep it to yourself.</p></section>"
        f'<section class="sheet"><h2>Who needs your attention</h2>{attention}</section>'
    )
    if ranked:
        body += (
            f'<section class="sheet"><h2>Ranking</h2>{_ranking(ranked, list(map(who, ranked)))}'
            f"<p><small>{escaped(table.about)}</small></p></section>"
        )
    return document("The class's hand-ins", body)


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_CAUSE else text[:_LONGEST_CAUSE] + "…"


def _fall(one: Standing) -> str:
    place, shifted = (place_text(one.cells[name]) for name in ("place", "shifted_place"))
    return f"place {place}, but place {shifted} with the optimum shifted."


def _tags(one: Standing) -> str:
    notices = len(one.marked.notices) if one.marked else 0
    words = ["centre bias"] * one.owes + [counted(notices, "notice")] * bool(notices)
    return "".join(f' <span class="tag">{word}</span>' for word in words)


def _ranking(ranked: list[Standing], names: list[str]) -> str:
    rows = [one.cells for one in ranked]
    columns = {
        "place": [place_text(row["place"]) for row in rows],
        "student": [name + _tags(one) for name, one in zip(names, ranked)],
        "level with": [row["level_with"] or "–" for row in rows],
        "mean rank": [f"{row['mean_rank']:.2f}" for row in rows],
        "success rate": [percent(row["success"]) for row in rows],
    }
    for function in (name.removesuffix("_median") for name in rows[0] if name.endswith("_median")):
        columns[function_label(function)] = [median_text(function, row) for row in rows]
    if "centre_ratio" in rows[0]:
        columns["centre ratio"] = [short(row["centre_ratio"], 2) for row in rows]
        columns["shifted place"] = [place_text(row["shifted_place"]) for row in rows]
    kinds = ["" if name in ("student", "level with") else ' class="number"' for name in columns]

    def line(tag: str, cells: Iterable[str], built_in: bool = False) -> str:
        inside = "".join(f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in zip(kinds, cells))
        return f'<tr class="built-in">{inside}</tr>' if built_in else f"<tr>{inside}</tr>"

    body = "\n".join(
        line("td", row, not one.marked) for one, *row in zip(ranked, *columns.values())
    )
    head = f"<thead>{line('th', columns)}</thead>"
    return f'<div class="wide" tabindex="0"><table>{head}<tbody>{body}</tbody></table></div>'
