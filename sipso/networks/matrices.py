"""Adjacency matrices, from rows of cells."""

import re
from functools import lru_cache
from math import inf, isclose

from sipso.errors import InputError, quoted
from sipso.networks.headers import heads_links, is_series
from sipso.networks.listing import Listing, node_id
from sipso.text import Row, number

MISSING = ("na", "nan", "n/a", "<na>", "null", "-", "–", ".")
_WORDS = {"": 0.0, "true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0} | dict.fromkeys(MISSING, 0.0)
INFINITE = ("inf", "+inf", "infinity", "∞")
_WORDS |= dict.fromkeys(INFINITE, inf)


@lru_cache(maxsize=1024)
def tie(cell: str) -> float | None:
    """The strength of a tie, 0 where there is none; None if the cell is no tie."""
    return _WORDS.get(cell.lower(), number(cell))


def is_number(cell: str) -> bool:
    return number(cell) is not None or cell.lower() in INFINITE


def _is_name(cell: str) -> bool:
    return not is_number(cell) and cell.lower() not in ("", "true", "false")


def _are_names(cells: list[str]) -> bool:
    return all(map(_is_name, cells)) and len(set(cells)) > len(cells) // 2


def counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2… or 1, 2, 3…"""
    return any(all(cell == str(k) for k, cell in enumerate(cells, first)) for first in (0, 1))


def read_matrix(rows: list[Row]) -> Listing | None:
    """Read a square of numbers, with or without names along its sides, or return None."""
    table = [row.cells for row in rows]
    if len(table) < 2:
        return None
    top, side = table[0], [cells[0] for cells in table[1:]]
    size, width = len(side), max(map(len, table))
    named = len(top) - size in (0, 1) and size > 1 and len(set(side)) == size
    named = named and (len(top) > size or bool(top[0]))
    if all(map(is_number, top)):  # then only a full square tells it from a first link
        named = named and size > 2 and all(len(cells) == size + 1 for cells in table[1:])
        # Distances between all nodes have their first row down the side too.
        if named and not counts(top[1:]):
            named = any(
                tie(c) != tie(top[0]) if i == k else tie(c) == 0
                for i, r in enumerate(table)
                for k, c in enumerate(r)
            )
    if named:
        body, heads = [cells[1:] for cells in table[1:]], top[-size:]
        if along := _matched(heads, side):
            if not (listing := _matrix(body, side, along, sure=size > 2)):
                _refuse_mislabelled(rows)
            return listing
        # R and pandas number a side that has no names.
        if size > 2 and width == size + 1 and (len(top) == size or not top[0]):
            if is_series(heads) or counts(heads):
                return _matrix(body, side, side, sure=size > 4, mirrored=not counts(side))
            if counts(side) and _are_names(heads) and not heads_links(heads):
                return _matrix(body, heads, heads, sure=False, mirrored=True)
    _refuse_mislabelled(rows)
    if width == size and ((counts(top) and size > 2) or _are_names(top)):
        if len(top) != size or heads_links(top):
            return None
        return _unless_a_list(_matrix(table[1:], top, top, sure=size > 3), table[1:])
    if width == size + 2 and _are_names([top[0], *side]):
        return _matrix([cells[1:] for cells in table], [top[0], *side], [top[0], *side], True)
    if width == size + 1 > 2:
        names = [str(k) for k in range(width)]
        return _unless_a_list(_matrix(table, names, names, sure=width > 3), table)
    return None


def _refuse_mislabelled(rows: list[Row]) -> None:
    """Refuse a matrix with wrong names or entries. Rows are taken for a matrix if the headings
    mostly name them, whatever the corner holds."""
    top, body = rows[0].cells, rows[1:]
    if len(top) < 3 or abs(len(top) - len(body)) > 3 or heads_links(top):
        return
    cornered = len(top) >= max(len(row.cells) for row in body)
    heads, side = [*map(node_id, top[cornered:])], [node_id(row.cells[0]) for row in body]
    shared = {*heads} & {*side}
    odd = [(line, cell) for line, cells in body for cell in cells[1:] if tie(cell) is None]
    values = (cornered and all(map(is_number, top))) or (counts(heads) and len(heads) < 5)
    if values or 2 * len(shared) <= max(2, len(heads)) or shared & {cell for _, cell in odd}:
        return
    for names, others, what in ((side, heads, "row"), (heads, side, "column")):
        for name in names:
            if name not in others or names.count(name) > 1:
                fault = f"more than one {what}" if name in others else f"only a {what}"
                raise InputError(
                    f"a matrix must name its rows as its columns; {quoted(name)} names {fault}"
                )
    for line, cell in odd:
        raise InputError(f"line {line} of the matrix has {quoted(cell)}, not a number")


def _unless_a_list(listing: Listing | None, body: list[list[str]]) -> Listing | None:
    """Return the matrix, but refuse four rows that could be four links with two values each."""
    if listing and len(body) == 4 and listing.weighted and listing.directed:
        whole = all(cell.isdigit() for cells in body for cell in cells[:2])
        if whole and any(a == b for a, b in listing.pairs):
            raise InputError(
                "these four rows could be a matrix, or four links. Name a matrix's nodes along "
                "both its sides, or head the ends of the links Source and Target"
            )
    return listing


def _as_r_spells(name: str) -> str:
    return re.sub(r"^(?=[0-9])", "X", re.sub(r"[^\w.]", ".", node_id(name)))


def _matched(top: list[str], side: list[str]) -> list[str] | None:
    """The columns' names as the rows spell them, if the two lists agree but for spelling."""
    for spell in (node_id, lambda name: node_id(name).casefold(), _as_r_spells):
        known = {spell(name): name for name in side}
        if sorted(map(spell, top)) == sorted(known):
            return [known[spell(name)] for name in top]
    return None


def _matrix(
    body: list[list[str]], down: list[str], along: list[str], sure: bool, mirrored: bool = False
) -> Listing | None:
    """Read a matrix's entries, or return None if it may be something else.

    A small square could be an edge list too, so unless `sure` it must look like a matrix.
    `mirrored` asks for a sign that rows and columns are the same nodes.
    """
    down, along = [*map(node_id, down)], [*map(node_id, along)]
    entries: dict[tuple[str, str], float] = {}
    for name, cells in zip(down, body):
        values = list(map(tie, cells))
        if None in values or len(values) > len(along):
            return None
        entries |= {(name, other): value for other, value in zip(along, values) if value}
    symmetric = all(entries.get((b, a)) == value for (a, b), value in entries.items())
    weighted = any(value != 1 for value in entries.values())
    hollow = all(a != b for a, b in entries)
    if mirrored and not (symmetric or hollow):
        return None
    if not (sure or (mirrored and len(down) > 3)) and weighted and not (symmetric and hollow):
        return None
    if len(set(down)) < len(down):
        twice = next(name for name in down if down.count(name) > 1)
        raise InputError(f"the matrix names {quoted(twice)} twice")
    if re.fullmatch("(?i)(grand )?totals?|sum|summe|gesamt|all", down[-1]) and all(
        isclose(2 * entries.get((down[-1], b), 0), sum(entries.get((a, b), 0) for a in down))
        for b in down[:-1]
    ):
        raise InputError(f"the matrix's row and column {quoted(down[-1])} hold sums: delete them")
    pairs = [(a, b) for a, b in entries if a <= b or not symmetric]
    listing = Listing("an adjacency matrix", pairs, down, not symmetric, weighted)
    listing.weights = [entries[pair] for pair in pairs]
    if missing := sum(cell.lower() in MISSING for cells in body for cell in cells):
        listing.notes.append(f"Missing entries taken for no link: {missing:,}.")
    return listing


def refuse_broken_matrix(rows: list[Row]) -> None:
    """Raise an error that says what is wrong, if the rows are meant as a matrix but are not one."""
    top, body = rows[0].cells, rows[1:]
    width = max(len(row.cells) for row in rows)
    if width < 4 or not body:
        return
    first = int(len(top) != len(body) or not top[0])  # 1 if the rows may have names
    odd = [(line, cell) for line, cells in body for cell in cells[first:] if tie(cell) is None]
    if abs(width - len(rows)) <= 1 and 0 < len(odd) < len(body):
        raise InputError(f"line {odd[0][0]} of the matrix has {quoted(odd[0][1])}, not a number")
    if not top[0] and not odd and any(_is_name(row.cells[0]) for row in body):
        raise InputError(
            "the rows and columns of this table name different things, so it is no adjacency "
            "matrix. List the links in two columns, headed Source and Target"
        )
    if all(tie(cell) in (0, 1) for row in body for cell in row.cells[1:]):
        if width == len(body) and _are_names(top):
            raise InputError("this seems to be a matrix: name its rows as well as its columns")
        raise InputError(
            f"an adjacency matrix must be square; this has {len(rows)} rows of {width}"
        )
