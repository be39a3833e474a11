"""A class's marks: a row for each student, as CSV or for Excel."""

import io
import re
import time
from datetime import datetime, tzinfo
from itertools import chain, count
from typing import Any
from urllib.parse import urljoin

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font

from sipso.classroom.records import CHALLENGE, POOL, VOTE, Activity, Answer, Params, Seat, Topic
from sipso.classroom.room import Room
from sipso.classroom.topics import address_of, plain_address, still_offered
from sipso.lessons.reader import letter
from sipso.slices import checkpoint
from sipso.text import for_csv, number
from sipso.views.tables import as_csv

Marks = list[list[Any]]  # the headings, and then the rows
_LONGEST_CELL = 32_767  # characters, in Excel
# Where the comma is the decimal sign, Excel starts a new cell at each semicolon.
_AFTER_A_SEMICOLON = re.compile(r';(?=[\s"]*[=+@-])')


def marks(room: Room, root: str, zone: tzinfo, simulated: bool = False) -> Marks:
    """The real students' marks, or else the simulated ones'. `root` is the dashboard's address."""

    def moment(seconds: float) -> str:
        return datetime.fromtimestamp(seconds, zone).strftime("%Y-%m-%d %H:%M:%S %z")

    def link(topic: Topic, run: Params) -> str:
        """In a lesson that was edited or removed since, it would open another run."""
        return urljoin(root, address_of(topic, run) if topic.id in offered else plain_address(run))

    def cells(activity: Activity, topic: Topic, answer: Answer | None) -> dict[str, Any]:
        links = [link(topic, run) for run in (answer.runs if answer else ())]
        when = {"time": answer and moment(answer.time)}
        if activity.kind == VOTE:
            choice = answer.choice if answer else None
            text = None if choice is None else f"{letter(choice)}: {topic.choices[choice]}"
            return {"": text, "right": answer and int(choice == topic.right)} | when
        if activity.kind == POOL:
            return {"runs": len(links)} | when | {"links": " ".join(links)}
        result = (answer.results or [{"title": "Waiting"}])[0] if answer else {}
        row = answer and next((r for r in activity.ranking or () if r["seat"] == answer.seat), None)
        row = row or {}
        due = not activity.is_open(now) and activity.ranking is None
        waits = due and answer and (not answer.results or "figure" in result)
        return {
            "verdict": result.get("title"),
            "on the fixed seeds": _figure(result.get("figure")),
            "place": "Waiting" if waits else row.get("place"),
            "level with others": int(row["level"]) if row.get("place") else None,
            "on the ranking's seeds": _figure(row.get("figure")),
            **when,
            "link": " ".join(links),
        }

    def row(seat: Seat) -> dict[str, Any]:
        found: dict[str, Any] = {"Simulated student" if simulated else "Seat": seat.name}
        found |= {one.capitalize(): seat.real_name * (seat.asked == one) for one in asked}
        found["Joined"] = moment(seat.joined)
        for activity, head in zip(room.activities.values(), heads):
            topic, answer = room.topics[activity.topic], room.answers[activity.id].get(seat.id)
            own = cells(activity, topic, answer).items()
            found |= {f"{head}, {part}" if part else head: cell for part, cell in own}
        for game in room.games:
            player = room.players[game].get(seat.id)
            found[f"Game {game}, moves"] = player and sum(map(bool, player.moves))
        checkpoint()
        return found

    now, heads = time.time(), _heads(room)
    offered = {topic.id for topic in room.topics.values() if topic.slug and still_offered(topic)}
    asked = sorted({room.info.asks, *(seat.asked for seat in room.present)} - {""})
    seats = [seat for seat in room.present if seat.simulated == simulated]
    seats.sort(key=lambda seat: (not seat.real_name, seat.real_name.casefold(), seat.name))
    return [list(row(Seat(0, "", "", 0, 0))), *(list(row(seat).values()) for seat in seats)]


def _heads(room: Room) -> list[str]:
    """A heading for each activity. No two are alike, or one's marks would replace the other's."""
    heads: list[str] = []
    for activity in room.activities.values():
        name = room.topics[activity.topic].title + f": {activity.kind}" * (
            activity.kind != CHALLENGE
        )
        numbered = chain([name], (f"{name} {number}" for number in count(2)))
        heads.append(next(head for head in numbered if head not in heads))
    return heads


def _figure(text: str | None) -> float | str | None:
    """A number, so that a spreadsheet sorts by it; but "never" and "90%" stay text."""
    found = number(text or "")
    if found is None:
        return text
    return int(found) if found.is_integer() and abs(found) < 1e15 else found


def csv_file(table: Marks) -> bytes:
    # As text, or pandas would write the place 1 as 1.0 wherever a column has a gap.
    heads, *rows = (
        ["" if cell is None else _AFTER_A_SEMICOLON.sub(";'", str(cell)) for cell in row]
        for row in table
    )
    return as_csv(pd.DataFrame(rows, columns=list(map(for_csv, heads)), dtype=object))


def excel_file(table: Marks) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Marks", "B2"
    for row, values in enumerate(table, 1):
        checkpoint()
        for column, value in enumerate(values, 1):
            cell = sheet.cell(row, column)
            if not isinstance(value, str):
                cell.value = value
            elif value:
                cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", _fitting(value))
                cell.data_type = "s"  # or text that starts with "=" would be a formula
    for cell in sheet[1]:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
        sheet.column_dimensions[cell.column_letter].width = 24
    book.save(file := io.BytesIO())
    return file.getvalue()


def _fitting(text: str) -> str:
    more = " … The CSV file has the rest."
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - len(more)] + more
