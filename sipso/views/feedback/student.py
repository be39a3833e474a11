"""A student's page. It takes only places and medians from the others, so it names none of them."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from sipso.runs.contenders import as_contender
from sipso.runs.settings import Settings
from sipso.studies.centre import BIASED
from sipso.views.axes import short
from sipso.views.feedback.curves import YOURS, Curves
from sipso.views.feedback.marks import Marked, Standing
from sipso.views.feedback.markup import bullets, counted, document, escaped
from sipso.views.player.export import STAGE, squeezed
from sipso.views.player.scene import build_scene
from sipso.views.ranking import place_text
from sipso.views.tables import percent

_FRAMES = 150  # which keep a page small


def player_data(run: Settings) -> dict[str, Any]:
    """That run racing SIPSO, as the offline player takes it. It can be stored as JSON."""
    rival = as_contender(run, {"algorithm": "sipso"})
    detail = min(0.3, _FRAMES / max(1, run.iterations))
    scene = build_scene((run, rival), detail=detail, names=(YOURS, rival.label))
    # It waits at the start, or it would be over before the reader has scrolled to it.
    config = {"request": {"variant": "run"}, "threshold": None, "look": {"at": 0}}
    return {"configs": {"run": config}, "parts": {"scene run": squeezed(scene.content)}}


def student_page(student: str, everyone: Sequence[Standing], curves: Curves) -> str:
    rules: dict[str, tuple[Marked, list[Standing]]] = {}
    for one in everyone:
        if one.marked and one.marked.student == student:
            rules.setdefault(one.marked.name, (one.marked, []))[1].append(one)
    ranked = [one for one in everyone if not one.cause]
    parts = [
        _rule(row, own, ranked, curves, len(rules) > 1)
        for row, own in sorted(rules.values(), key=lambda rule: not rule[1][0].cause)
    ]
    flown = next((row for row, own in rules.values() if row.player and not own[0].cause), None)
    if flown:
        which = f"{escaped(flown.name)}, your best rule," if len(rules) > 1 else "your rule"
        parts.append(
            f'<section class="sheet"><h2>Watch your swarm</h2><p>Press play for one run of {which} '
            "beside SIPSO. Both start from the same points. Another run may end differently.</p>"
            f'</section><div id="bar" hidden></div>{STAGE}'
        )
    # The rules of one file share what it printed.
    printed = {(row.file, row.printed): None for row, _ in rules.values() if row.printed.strip()}
    parts += [
        f'<section class="sheet"><h2>What {escaped(file or "your file")} printed</h2>'
        f'<pre tabindex="0">{escaped(text)}</pre></section>'
        for file, text in printed
    ]
    return document(f"Feedback for {student}", "\n".join(parts), flown.player if flown else None)


def _rule(
    row: Marked, own: list[Standing], ranked: list[Standing], curves: Curves, named: bool
) -> str:
    parts = [f"<h2>{escaped(row.name)}</h2>"] * named
    parts += [f"<p><small>From your file {escaped(row.file)}</small></p>"] * bool(row.file)
    if cause := own[0].cause:
        line = f"<pre>{escaped(row.excerpt)}</pre>" * bool(row.excerpt.strip())
        parts.append(
            '<div class="boxed bad"><h3>This could not be ranked</h3>'
            f'<p class="said">{escaped(cause)}</p>{line}{_how_to_check(row)}</div>'
        )
    if row.notices:
        notices = bullets(map(escaped, row.notices))
        parts.append(f'<div class="boxed"><h3>Please check</h3>{notices}</div>')
    for one in own if not cause else ():
        parts += [f"<h3>{escaped(one.contender)}</h3>"] * (len(own) > 1)
        parts += [_place(one, ranked, curves.sipso), _centre(one)]
        if figures := curves.figures(one.contender):
            parts.append(
                f'<div class="plots">{"".join(figures)}</div><p><small>Each line is a median: half '
                "of the runs do better, and half do worse. The band holds the middle half of your "
                "runs.</small></p>"
            )
    return f'<section class="sheet">{"".join(parts)}</section>'


def _how_to_check(row: Marked) -> str:
    file = row.file.rpartition("/")[2] or "FILE"
    file = f'"{file}"' if " " in file else file
    return (
        "<p>To check your file, run this, with your function's name in place of NAME:</p>"
        f"<pre>sipso run --rules {escaped(file)} --algorithm NAME</pre>"
    )


def _place(one: Standing, ranked: list[Standing], sipso: str | None) -> str:
    said = []
    if level := one.cells["level_with"]:
        places = f"place {level}" if level.isdigit() else f"places {level}"
        said.append(f"Your rule is level with {places}: the difference may be only luck.")
    elif len(ranked) > 1:
        said.append("Your rule is level with no other: each difference is more than luck.")
    said += [
        f"SIPSO has place {place_text(other.cells['place'])}."
        for other in ranked
        if other.contender == sipso
    ]
    if pd.notna(success := one.cells["success"]):
        said.append(f"Your rule reached the goal in {percent(success)} of its runs.")
    return (
        f'<p class="rank"><b>Place {place_text(one.cells["place"])}</b> of '
        f"{counted(len(ranked), 'rule')}</p><p>{' '.join(said)}</p>"
    )


def _centre(one: Standing) -> str:
    if pd.isna(ratio := one.cells.get("centre_ratio", float("nan"))):
        return ""
    said = (
        "The runs were made again with the optimum moved away from the centre. Your rule then had "
        f"place {place_text(one.cells['shifted_place'])}."
    )
    if ratio > BIASED:
        said += f" Its final values were {short(ratio, 2)} times as large."
    if not one.owes:
        return f"<p>{said}</p>"
    return (
        f'<div class="boxed"><h3>Your rule owes its place to the centre</h3><p>{said} Look for a '
        "step that pulls towards 0, such as a position multiplied by a number.</p></div>"
    )
