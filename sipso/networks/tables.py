"""A table's titles, header and rows, read as an adjacency matrix or an edge list."""

import re
from collections import Counter
from functools import partial

from sipso.errors import InputError, quoted
from sipso.networks import columns as choice
from sipso.networks.columns import AmbiguousColumns, Columns, Table
from sipso.networks.counts import read_counted
from sipso.networks.headers import (
    KIND,
    NODE,
    TIE,
    TIME,
    heads_links,
    is_placeholder,
    many_nodes,
    named_ends,
    says,
    word,
)
from sipso.networks.listing import EDGE_LIST, Listing, at_most, node_id, not_read, skipped
from sipso.networks.matrices import MISSING, counts, read_matrix, refuse_broken_matrix, tie
from sipso.text import Row, number

_MOST_TITLES, _MOST_CELLS = 10, 5_000_000
# Two cells, a line each: a separator in the first (no decimal comma), or a space in the second.
_GLUED = re.compile(r"(?![-0-9]+,[0-9]+\n).*([ \t,;|]|:$)|.*\n[^\s,;|]+[ \t][^,;|]+\Z", re.M)
_SHEET_ERRORS = {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"}


def read_table(
    rows: list[Row], spaced: bool, columns: Columns | None = None, headed: bool | None = None
) -> Listing:
    """Read a table as a network. `spaced` says that only spaces separate the cells, so a name with
    a space has been split."""
    rows, unsure = _without_comments([row for row in rows if any(row.cells)], spaced)
    rows = _without_margins(rows)
    if not rows:
        raise InputError("the file holds no links")
    return read_counted(rows, partial(_read_rows, spaced, unsure), columns, headed)


def _read_rows(
    spaced: bool, unsure: Row | None, rows: list[Row], columns: Columns | None, headed: bool | None
) -> Listing:
    asked = [] if columns is None else choice.asked_for(columns)
    for skip in range(0 if asked else min(len(rows), 6)):
        listing = read_matrix(rows[skip:]) if _may_be_titles(rows[:skip], rows[skip:]) else None
        if listing:
            listing.notes += skipped(rows[:skip])
            return listing

    table, notes, ambiguous_row = _parted(rows, spaced, asked, headed)
    at_most("a table", table.width * len(table.rows), _MOST_CELLS, "cells")
    if asked:
        a, b, *ties = choice.picked(table, asked)
    else:
        if not named_ends(table.header) or many_nodes(table.header):
            _refuse_other_shapes(table)
        if unsure:
            raise AmbiguousColumns(
                f"line {unsure.line} could be a comment, or a link of {quoted(unsure.cells[0])}",
                table,
                way="Put a space after the # of a comment. For a link, name the columns of its "
                "ends, as in --columns 1,2",
            )
        (a, b), ties = choice.ends(table), []
        _refuse_first_line(table, ambiguous_row)
        _refuse_several_in_a_cell(table, a, b)
    strength, said = (ties[0], []) if ties else choice.tie_column(table, a, b, ask=not asked)
    listing = _links(table, a, b, strength)
    for row in filter(None, [ambiguous_row, unsure]):
        notes.append(f"Line {row.line} was taken for a link: {quoted(' '.join(row.cells))}.")
    if asked or (a, b) != (0, 1):
        notes.append(f"Links join {table.title(a)} and {table.title(b)}.")
    elif choice.may_have_row_numbers(table):
        notes.append("Column 1 was taken for nodes. If it only numbers the rows, delete it.")
    listing.notes = [*notes, *said, *listing.notes]
    return listing


def split_mixed(rows: list[Row]) -> list[Row] | None:
    """Split rows at every separator, if only that gives two nodes and some numbers. Else None."""
    rows = [row for row in rows if not re.match(r"#(?!\w)", row.cells[0])]
    glued = [row.cells for row in rows if _GLUED.match("\n".join(row.cells[:2]))]
    # A title, a header or counts at the top may be written in any way.
    if not glued or all(cells in [row.cells for row in rows[:1]] for cells in glued):
        return None
    for signs in (r"[\s;|]+|:(?!\S)", r"[\s;|,]+"):  # a comma may be a decimal one
        split = re.compile(signs).split
        parted = [Row(at, [p for c in cells for p in split(c) if p] or [""]) for at, cells in rows]
        if any("," in cell for row in parted for cell in row.cells[:2]):
            continue
        if all(number(cell) is not None for row in parted[1:] for cell in row.cells):
            break
        nodes = Table([], parted, 2, True).shared(0, 1)
        need = 1 if 2 * len(glued) > len(rows) else 2  # a stray line may be a remark on a node
        known = [len(nodes & {*split(" ".join(cells))[:2]}) >= need for cells in glued]
        if (
            len({len(row.cells) for row in parted[1:]} - {1}) == 1
            and all(number(cell) is not None for row in parted[1:] for cell in row.cells[2:])
            and 2 * sum(known) > len(known)
        ):
            break
    else:
        return None
    whole = Table([], rows, 2, False).shared(0, 1)  # names such as Ann Lee, at either end
    return None if any(map(_GLUED.match, whole)) else parted


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return widths.most_common(1)[0][0] if widths else 2


def _without_comments(rows: list[Row], spaced: bool) -> tuple[list[Row], Row | None]:
    """Drop comments, but keep links of hashtags. Also return the first line that may be either."""
    plain: list[Row] = []
    marked: list[Row] = []
    for row in rows:
        hashed = row.cells[0].startswith("#") and row.cells[0] not in _SHEET_ERRORS
        (marked if hashed else plain).append(row)
    if not marked:
        return rows, None
    width, start = _usual_width(plain or rows), plain[0].line if plain else 0
    tags = [row for row in marked if re.fullmatch(r"(?s)#\w(.*[^:])?", row.cells[0])]
    tags = [row for row in tags if _filled(row) > 1 and not named_ends(row.cells)]
    fitting = [row for row in tags if len(row.cells) == width]
    later = {cell for row in plain + tags for cell in row.cells[1:]}
    if any(row.cells[0] in later for row in tags) or len(fitting) > max(2, len(plain)):
        links = [row for row in tags if row.cells[0] in later or len(row.cells) == width]
        return sorted(plain + links), None

    nodes = {cell for row in plain for cell in row.cells[:2]}
    numbered = all(number(cell) is not None for row in plain[1:] for cell in row.cells[:2])
    unsure = [
        row
        for row in fitting
        if not (numbered and len(plain) > 1)
        and (row.cells[1] in nodes or (row.line > start and not spaced))
    ]
    for line, cells in [row for row in marked if row.line < start][-1:]:  # perhaps the header
        first = cells[0].lstrip("# ")
        heads = cells[1:] if spaced and not first else [first, *cells[1:]]
        named = named_ends(heads)
        fits = named and len(heads) == width and not named_ends(plain[0].cells)
        if fits and not spaced and named[0] != (0, 1):
            plain.append(Row(line, heads))
    return sorted(plain + unsure), next(iter(unsure), None)


def _without_margins(rows: list[Row]) -> list[Row]:
    body = (row.cells for row in rows if _filled(row) > 1)
    left = min((next(i for i, cell in enumerate(cells) if cell) for cells in body), default=0)
    trimmed = []
    for row in rows:
        if left or not row.cells[-1]:
            last = max(i for i, cell in enumerate(row.cells) if cell)
            row = Row(row.line, row.cells[min(left, last) : last + 1])
        trimmed.append(row)
    return trimmed


def _may_be_titles(rows: list[Row], below: list[Row]) -> bool:
    width = max(len(row.cells) for row in below)  # any one row may end in blanks

    def prose(row: Row) -> bool:
        wordy = number(row.cells[0]) is None and number(row.cells[-1]) not in (0, 1)
        if heads_links(row.cells) and len(row.cells) == width - 1 > 1:
            return False
        return wordy and (_filled(row) == 1 or len(row.cells) != width)

    return all(map(prose, rows))


def _parted(
    rows: list[Row], spaced: bool, asked: list[str | int], headed: bool | None
) -> tuple[Table, list[str], Row | None]:
    """Split off titles and header. Return the table, notes on what was skipped, and the first link
    if it could be a header."""
    names, ambiguous_row = [column for column in asked if isinstance(column, str)], None
    top = rows[:_MOST_TITLES]
    found = [
        at for at, r in enumerate(top) if names and any(choice.find(n, r.cells) for n in names)
    ]
    head = found[0] if found else _known_header(rows)
    known = head is not None
    if head is None:
        start, unsure = _first_link(rows)
        width = _usual_width(rows[start:])
        fits = start and len(rows[start - 1].cells) in (width, width - 1)
        fits = fits and _filled(rows[start - 1]) > 1
        if fits and len(rows[start - 1].cells) < width:  # R heads no column of row numbers
            fits = _numbers_its_rows(rows[start:], width)
        head = start - 1 if fits else start if headed else None
        ambiguous_row = rows[start] if unsure and head is None and headed is None else None
    if head is None or headed is False:
        start = start if head is None else head
        table = Table([], rows[start:], _usual_width(rows[start:]), spaced)
        return table, skipped(rows[:start]), ambiguous_row

    header = rows[head].cells
    body = [row for row in rows[head + 1 :] if row.cells != header]  # joined files repeat it
    if _numbers_its_rows(body, len(header) + 1):
        header = ["", *header]
    return Table(header, body, len(header), spaced), skipped(rows[: head + (not known)]), None


def _numbers_its_rows(rows: list[Row], width: int) -> bool:
    numbers = {row.cells[0] for row in rows if len(row.cells) == width and row.cells[0].isdigit()}
    if len(numbers) < max(2, len(rows)):
        return False
    # Else the extra cell may as well be a weight at the end.
    table = Table([], rows, width, False)
    quiet = not table.is_numeric(1) or table.has_loops(0, 1) or not table.shared(0, 1)
    if counts(table.column(0)) and table.shared(1, 2) and not table.has_loops(1, 2):
        return True
    return quiet or table.overlap(1, 2) >= table.overlap(0, 1)


def _known_header(rows: list[Row]) -> int | None:
    """The index of the row whose words, or whose empty corner, show it to be the header."""
    for at, (_, cells) in enumerate(rows[:_MOST_TITLES]):
        named, body = named_ends(cells), rows[at + 1 :]
        if named or is_placeholder(cells):
            a, b = named[0] if named else (0, 1)
            # Nodes may be called node1 and node2, or start and end.
            others = [row.cells for row in rows if row.cells != cells]
            nodes = {cell for other in others for cell in other[a : a + 1] + other[b : b + 1]}
            if not {*map(_shape, nodes)} & {_shape(cells[a]), _shape(cells[b])}:
                return at
            if not at and (_shape(cells[a]) == cells[a] or _heads_more(cells, others)):
                return at
        elif all(_filled(row) == 1 or len(row.cells) < len(cells) for row in rows[:at]):
            corner = (
                len(cells) > (2 if at else 1) and not cells[0] and all(row.cells[0] for row in body)
            )
            of_nodes = [word(cell) for cell in cells[:2]] in (["id", "label"], ["id", "name"])
            lone = len(cells) > 1 and re.fullmatch(NODE, word(cells[0]))
            if corner or of_nodes or (lone and all(cells[0] not in row.cells for row in body)):
                return at
    return None


def _shape(cell: str) -> str:
    return re.sub("[0-9]+", "#", cell)


def _heads_more(first: list[str], below: list[list[str]]) -> bool:
    """Whether a later cell is a word that its column does not have again."""
    return any(
        number(cell) is None and all(cells[at : at + 1] != [cell] for cells in below)
        for at, cell in enumerate(first[2:], 2)
        if says(cell, f"{TIE}|{TIME}|{KIND}") or _heads_numbers(first, below or [first])
    )


def _first_link(rows: list[Row]) -> tuple[int, bool]:
    """The row at which links start below unknown headings, and whether that is in doubt."""
    linked = [at for at, row in enumerate(rows) if _filled(row) > 1]
    if not linked:
        raise InputError("no line holds two nodes: part them with a comma, a tab or a space")
    numbers = {c for c in {c for row in rows for c in row.cells[:2]} if number(c) is not None}
    numbers |= {"NA"} if numbers else set()
    numeric = [at for at in linked if numbers.issuperset(rows[at].cells[:2])]
    if numeric and numeric[0] < _MOST_TITLES and numeric == linked[linked.index(numeric[0]) :]:
        lone = [at for at in range(numeric[0]) if number(" ".join(rows[at].cells)) is not None]
        return min([numeric[0], *lone]), False

    uses = Counter(cell for row in rows for cell in row.cells[:2])
    width, last = _usual_width(rows), rows[linked[-1]].cells
    apart = {at for at in linked if all(uses[cell] == 1 for cell in rows[at].cells[:2])}
    for at in linked:
        first = rows[at].cells
        if at in apart and at < _MOST_TITLES and at != linked[-1]:
            below = [rows[k].cells for k in linked if k > at]
            if len(first) != width or _heads_numbers(first, below):
                continue
        # Codes such as YAL012W are no headings, if the other lines have their like.
        coded = _shape(first[0]) == _shape(last[0]) != first[0]
        rare = len(apart) == 1 or (3 * len(apart) < len(linked) and not coded)
        if named_ends(first[:2]) and not any(row.cells == first for row in rows[at + 1 :]):
            return at, len(first) == 2
        return at, at in apart and rare and len(linked) > 2
    return linked[0], False


def _heads_numbers(first: list[str], below: list[list[str]]) -> bool:
    """Whether a word stands over a column of numbers."""
    return any(
        number(cell) is None
        and (at > 1 or len(below) > 2)
        and all(number("".join(cells[at : at + 1])) is not None for cells in checked)
        for at, cell in enumerate(first)
        for checked in [below if at < 2 else below[-1:]]
    )


def _refuse_other_shapes(table: Table) -> None:
    refuse_broken_matrix([Row(0, table.header)] * bool(table.header) + table.rows)
    sample = [row.cells[0] for row in table.rows[:100]]
    opened = sum(sum(map(cell.count, "[({")) > sum(map(cell.count, "])}")) for cell in sample)
    if 2 * opened > len(sample) or {"{", "}", "},", "[", "]", "],"} & {*sample}:
        raise not_read("text in brackets, as programs write it")


def _refuse_first_line(table: Table, ambiguous_row: Row | None) -> None:
    if table.header:
        return
    for line, cells in table.rows if table.spaced else []:
        if any(number(cell) is None for cell in cells[2:]):
            raise InputError(
                f"line {line} is ambiguous: it has {len(cells)} words. If names hold spaces, "
                "quote them, or part the columns with commas or tabs"
            )
    if ambiguous_row:
        (line, cells), *rest = table.rows
        raise AmbiguousColumns(
            f"line {line} is ambiguous: {quoted(' '.join(cells))} could be a header, or a link",
            Table(cells, rest, table.width, table.spaced),
            way=f"For a header, give --columns {quoted(','.join(cells[:2]))}; for a link, "
            "--columns 1,2",
        )


def _refuse_several_in_a_cell(table: Table, a: int, b: int) -> None:
    nodes = table.values(a) | table.values(b)
    for name in table.column(b):
        parts = [part.strip() for part in re.split("[,;|]", name)]
        if len(parts) > 1 and nodes.issuperset(parts) and number(name) is None:
            cause = f"{quoted(name)} seems to be several nodes; give each link a row of its own"
            raise AmbiguousColumns(cause, table, (a, b))


def _links(table: Table, a: int, b: int, strength: int | None) -> Listing:
    listing, width = Listing(EDGE_LIST, []), table.width
    names = table.values(a) | table.values(b)
    numbered = all(number(name) is not None for name in names - {"NA"})
    absent = _absent_ties(table, a, b, strength)
    others = [at for at in range(width + 1) if at not in (a, b)]
    others = [at for at in others if at or table.head(0) or not table.header]
    lone = [at for at in others if at < width]
    weight = strength if strength is not None else lone[0] if len(lone) == 1 else None
    dropped = 0
    for line, cells in table.rows:
        loose = table.header or table.spaced or width > 2
        if len(cells) > width and (loose or len(cells) > 3 or number(cells[2]) is None):
            hint = "quote names that hold a space or a separator"
            raise InputError(f"line {line} has {len(cells)} cells, not {width}: {hint}")
        cells = cells + [""] * (width + 1 - len(cells))
        if "\n" in cells[a] or "\n" in cells[b]:
            raise InputError(f"line {line} opens a quote, and the node's name runs past its end")
        for error in _SHEET_ERRORS.intersection((cells[a], cells[b])):
            raise InputError(f"line {line} has the spreadsheet's error {error} for a node")
        ends = [node_id(c) for c in (cells[a], cells[b]) if c and not (numbered and c == "NA")]
        if len(ends) == 2 and strength is not None and node_id(cells[strength]) in absent:
            dropped += 1
            listing.nodes += ends
        elif len(ends) == 2:
            listing.pairs.append((ends[0], ends[1]))
            listing.weighted = listing.weighted or any(cells[at] for at in others)
            if weight is not None and (value := tie(cells[weight])) is not None:
                listing.weights.append(value)
        elif any(cells[max(a, b) + 1 :]) and not (cells[a] and cells[b]):
            raise InputError(f"line {line} has values, but lacks an end of its link")
        else:
            listing.nodes += ends
    if strength is not None and dropped:
        if not listing.pairs:
            raise InputError(f"{table.title(strength)} is 0 in every row, so there are no links")
        listing.notes.append(
            f"Rows with no tie in {table.title(strength)} are no links: {dropped:,}."
        )
    if "NA" in names:
        listing.notes.append(f"NA was taken for {'an empty cell' if numbered else 'a name'}.")
    if listing.pairs and all(
        number(end) is not None for end in {e for p in listing.pairs for e in p}
    ):
        for name in dict.fromkeys(listing.nodes):
            if number(name) is None:
                raise InputError(f"{quoted(name)} stands alone among numbered nodes: remove it")
    return listing


def _absent_ties(table: Table, a: int, b: int, strength: int | None) -> set[str]:
    """The cells that mean no link. A blank is one of them only where absent links are listed."""
    if strength is None:
        return set()
    values = table.values(strength)
    for value in sorted(values):
        if tie(value) is None:
            raise InputError(f"{table.title(strength)} has {quoted(value)}, which is no number")
    zeros = {value for value in values if choice.is_zero(value)}
    pairs = {
        frozenset(pair) for pair in zip(table.column(a), table.column(b)) if pair[0] != pair[1]
    }
    size = len(table.values(a) | table.values(b))
    if zeros or (size > 3 and len(pairs) == size * (size - 1) // 2):
        return zeros | {""} | {value for value in values if value.lower() in MISSING}
    return set()
