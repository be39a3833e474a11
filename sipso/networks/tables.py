"""Edge lists and adjacency matrices, from rows of cells."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field

from sipso.errors import InputError, quoted
from sipso.text import Row, number

_SOURCE = r"source|src|from|start|origin|tail|sender|quelle|von"
_TARGET = r"target|tgt|trg|dst|dest|destination|to|end|head|receiver|ziel|nach"
_NODE = r"(node|vertex|id|name|person|character|actor|user)"
_ENDS = (
    re.compile(rf"({_SOURCE}){_NODE}*|{_NODE}+[1a]"),
    re.compile(rf"({_TARGET}){_NODE}*|{_NODE}+[2b]"),
)
_YES_NO = {"": 0.0, "true": 1.0, "false": 0.0}


@dataclass
class Listing:
    """Links as a file lists them, before anything is dropped."""

    kind: str
    pairs: list[tuple[str, str]]
    nodes: list[str] = field(default_factory=list)  # those that need no link to exist
    directed: bool = False
    weighted: bool = False
    labels: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def node_id(cell: str) -> str:
    """One spelling for what looks the same. Spreadsheets also turn 7 into 7.0."""
    plain = " ".join(unicodedata.normalize("NFC", cell).split())
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", plain)


def read_table(rows: list[Row], spaced: bool) -> Listing:
    """`spaced` says that only spaces part the cells, so a name with a space has been split."""
    rows = _without_margins(rows)
    if not rows:
        raise InputError("the file holds no links")
    for skip in range(min(len(rows), 6)):
        listing = _as_matrix(rows[skip:]) if _may_be_titles(rows[:skip], rows[-1]) else None
        if listing:
            listing.notes += _skipped(rows[:skip])
            return listing
    return _as_edge_list(rows, spaced)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _without_margins(rows: list[Row]) -> list[Row]:
    rows = [row for row in rows if any(row.cells)]
    body = [row.cells for row in rows if _filled(row) > 1]
    left = min((next(i for i, cell in enumerate(cells) if cell) for cells in body), default=0)
    trimmed = []
    for line, cells in rows:
        last = max(i for i, cell in enumerate(cells) if cell)
        trimmed.append(Row(line, cells[min(left, last) : last + 1]))
    return trimmed


def _may_be_titles(rows: list[Row], sample: Row) -> bool:
    def prose(row: Row) -> bool:
        wordy = number(row.cells[0]) is None and number(row.cells[-1]) not in (0, 1)
        return wordy and (_filled(row) == 1 or len(row.cells) != len(sample.cells))

    return all(map(prose, rows))


def _skipped(rows: list[Row]) -> list[str]:
    return [
        f"Line {line} was taken for a title or header: {quoted(' '.join(cells).strip())}."
        for line, cells in rows
    ]


def _entry(cell: str) -> float | None:
    return _YES_NO.get(cell.lower(), number(cell))


def _as_matrix(rows: list[Row]) -> Listing | None:
    """None unless the rows make a square of numbers, with or without names along its sides."""
    table = [row.cells for row in rows]
    top, side = table[0], [cells[0] for cells in table[1:]]
    size = len(side)
    named = len(top) - size in (0, 1) and size > 1 and len(set(side)) == size
    if None not in map(number, top):  # then only a full square tells it from a first link
        named = named and size > 2 and all(len(cells) == size + 1 for cells in table[1:])
    along = _matched(top[-size:], side) if named else None
    if along:
        return _matrix([cells[1:] for cells in table[1:]], side, along, sure=size > 2)
    width = max(map(len, table))
    counted = top == [str(k) for k in range(width)] or top == [str(k + 1) for k in range(width)]
    if width == size and ((counted and size > 2) or all(_entry(cell) is None for cell in top)):
        if _header(top) or len(top) != size:
            return None
        return _matrix(table[1:], top, top, sure=size > 3)
    if width == size + 2 and all(_entry(cells[0]) is None for cells in table):
        return _matrix([cells[1:] for cells in table], [top[0], *side], [top[0], *side], True)
    if width == size + 1 > 2:
        names = [str(k) for k in range(width)]
        return _matrix(table, names, names, sure=width > 3)
    return None


def _matched(top: list[str], side: list[str]) -> list[str] | None:
    """The columns' names as the rows spell them, if the two lists agree but for case."""
    for spell in (node_id, lambda name: node_id(name).casefold()):
        known = {spell(name): name for name in side}
        if sorted(map(spell, top)) == sorted(known):
            return [known[spell(name)] for name in top]
    return None


def _matrix(body: list[list[str]], down: list[str], along: list[str], sure: bool) -> Listing | None:
    """A small square could be an edge list too, so unless `sure` it must look like a matrix."""
    down, along = [*map(node_id, down)], [*map(node_id, along)]
    entries: dict[tuple[str, str], float] = {}
    for name, cells in zip(down, body):
        values = list(map(_entry, cells))
        if None in values or len(values) > len(along):
            return None
        entries |= {(name, other): value for other, value in zip(along, values) if value}
    symmetric = all(entries.get((b, a)) == value for (a, b), value in entries.items())
    weighted = any(value != 1 for value in entries.values())
    if not sure and weighted and not (symmetric and all(a != b for a, b in entries)):
        return None
    pairs = [(a, b) for a, b in entries if a <= b or not symmetric]
    return Listing("an adjacency matrix", pairs, down, not symmetric, weighted)


def _header(cells: list[str]) -> tuple[int, int] | None:
    """The columns of a link's two ends, if these cells name them."""
    words = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
    found = [[at for at, word in enumerate(words) if end.fullmatch(word)] for end in _ENDS]
    return (found[0][0], found[1][0]) if all(found) else None


def _as_edge_list(rows: list[Row], spaced: bool) -> Listing:
    start = next((at for at, row in enumerate(rows[:10]) if _header(row.cells)), None)
    if start is None:
        start, header, columns = _first_link(rows), [], (0, 1)
        notes = _skipped(rows[:start])
        width = Counter(len(r.cells) for r in rows[start:] if len(r.cells) > 1).most_common(1)[0][0]
        _refuse_other_shapes(rows[start:], width, spaced)
    else:
        header, notes = rows[start].cells, _skipped(rows[:start])
        start, width, columns = start + 1, len(header), _header(header) or (0, 1)

    listing = Listing("an edge list", [], notes=notes)
    for line, cells in rows[start:]:
        if cells == header:  # files joined end to end repeat it
            continue
        if len(cells) > width and (header or spaced or width > 2 or number(cells[2]) is None):
            hint = "quote names that hold a space or a separator"
            raise InputError(f"line {line} has {len(cells)} cells, not {width}: {hint}")
        a, b = (node_id(cells[at]) if at < len(cells) else "" for at in columns)
        rest = any(cell for at, cell in enumerate(cells) if at not in columns)
        if a and b:
            listing.pairs.append((a, b))
            listing.weighted = listing.weighted or rest
        elif any(cells[max(columns) + 1 :]):
            raise InputError(f"line {line} has values, but lacks an end of its link")
        elif a or b:
            listing.nodes.append(a or b)
    if all(number(end) is not None for pair in listing.pairs for end in pair):
        for name in listing.nodes:
            if listing.pairs and number(name) is None:
                raise InputError(f"{quoted(name)} stands alone among numbered nodes: remove it")
    return listing


def _first_link(rows: list[Row]) -> int:
    """Where the links start in a file whose header, if any, uses no words that we know."""
    linked = [at for at, row in enumerate(rows) if _filled(row) > 1]
    if not linked:
        raise InputError("no line holds two nodes: part them with a comma, a tab or a space")
    numeric = [at for at in linked if None not in map(number, rows[at].cells[:2])]
    if numeric and numeric[0] < 10 and numeric == linked[linked.index(numeric[0]) :]:
        lone = [at for at in range(numeric[0]) if number(" ".join(rows[at].cells)) is not None]
        return min([numeric[0], *lone])

    uses = Counter(cell for row in rows for cell in row.cells[:2])
    width = Counter(len(rows[at].cells) for at in linked).most_common(1)[0][0]
    apart = [at for at in linked if all(uses[cell] == 1 for cell in rows[at].cells[:2])]
    for at in linked:
        first, last = rows[at].cells, rows[-1].cells
        unlike = len(first) != width or (number(first[-1]) is None) > (number(last[-1]) is None)
        if at in apart and unlike and at < 10 and at != linked[-1]:
            continue
        if apart[-1:] == [at] and len(linked) > 2:
            raise InputError(
                f"line {rows[at].line} is ambiguous: {quoted(' '.join(first))} could be a header, "
                "or a link between two nodes that have no other. Head the columns Source and Target"
            )
        return at
    return linked[0]


def _refuse_other_shapes(rows: list[Row], width: int, spaced: bool) -> None:
    top, body = rows[0].cells, rows[1:]
    if width > 3 and not top[0]:  # an empty corner, so it is meant as a matrix
        for name in {*map(node_id, top[1:])} ^ {node_id(row.cells[0]) for row in body}:
            raise InputError(
                f"a matrix must name its rows as its columns; {quoted(name)} is in one"
            )
    if width > 3 and abs(width - len(rows)) <= 1:
        odd = [(line, c) for line, cells in body for c in cells[1:] if _entry(c) is None]
        if 0 < len(odd) < len(body):
            raise InputError(
                f"line {odd[0][0]} of the matrix has {quoted(odd[0][1])}, not a number"
            )
    if width > 3 and all(_entry(cell) in (0, 1) for row in rows[1:] for cell in row.cells[1:]):
        raise InputError(
            f"an adjacency matrix must be square; this has {len(rows)} rows of {width}"
        )
    if width > 4:
        raise InputError(
            f"{width} columns make neither a square matrix of numbers nor a plain edge list. "
            "Head the two columns that hold the nodes Source and Target"
        )
    for line, cells in rows:
        if spaced and any(number(cell) is None for cell in cells[2:]):
            raise InputError(
                f"line {line} is ambiguous: it has {len(cells)} words. If names hold spaces, "
                "quote them, or part the columns with commas or tabs"
            )
    counting = [row.cells[0] for row in rows] in (
        [str(k + origin) for k in range(len(rows))] for origin in (0, 1)
    )
    if width > 2 and counting and all(number(row.cells[-1]) is None for row in rows):
        raise InputError("the first column could be row numbers: head the nodes Source and Target")
