"""Counts of nodes and links above a network, as course work has them.

The lines below are read in each usual layout, and the counts say which one is meant.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product, takewhile

from sipso.errors import InputError, quoted
from sipso.networks.columns import AmbiguousColumns, Columns, Table
from sipso.networks.headers import named_ends
from sipso.networks.listing import MAX_FILE_NODES, Listing, node_id, skipped
from sipso.networks.matrices import read_matrix
from sipso.text import Row, number

Reader = Callable[[list[Row], Columns | None, bool | None], Listing]
_whole = re.compile("0|[1-9][0-9]{0,8}").fullmatch


def read_counted(
    rows: list[Row], read: Reader, columns: Columns | None, headed: bool | None
) -> Listing:
    """Read rows that may start with counts. `read` reads rows without them. With `columns`, a first
    line that looks like a link is taken as one."""
    titles, head = _top(rows)
    body = rows[len(titles) + len(head) :]
    widths = {len(row.cells) for row in body} - {1}
    wide = head and len(head[0].cells) > 2 and len(widths) == 1
    if not (head and body) or (wide and read_matrix([*head, *body])):
        return read(rows, columns, headed)
    line, numbers = head[0].line, [int(word) for row in head for word in _words(row)]
    shown, first = quoted(" ".join(map(str, numbers))), numbers[0]
    ends = {node_id(cell) for row in body for cell in row.cells[:2]}
    highest = max(map(int, filter(_whole, ends)), default=-1)
    listed = sum(len(row.cells) > 1 for row in body)
    no_link = headed and not titles
    like_link = not no_link and len(head[0].cells) == len(numbers) in widths
    most = 2 * max(len(ends), len(body))  # nodes, unless a count of links shows more
    reaches = (
        like_link
        and (  # as a link, it would join the others or go on with their numbering
            str(numbers[1]) in ends
            or numbers[1] <= highest <= max(first, most)
            or numbers[:2] == [highest + 2, highest + 1]
        )
    )

    def ambiguity(cause: str, way: str) -> AmbiguousColumns:
        table = Table([] if titles else head[0].cells, body, max(2, len(body[0].cells)), False)
        way += ". If it is part of the network, give --columns 1,2"
        return AmbiguousColumns(f"line {line} is ambiguous: {shown} {cause}", table, way=way)

    settled = (like_link and columns) or (reaches and (titles or first < highest))
    for nodes, links in [] if settled else _meanings(numbers, highest, most):
        if not (listing := _confirmed(head, body, nodes, links, read, columns)):
            continue
        edges = listing.kind == "an edge list"
        if edges and reaches and _may_join(head[0], listing):
            way = "If it holds those numbers, put each on a line of its own"
            raise ambiguity("could be the numbers of nodes and links, or a link", way)
        if edges and numbers == [listed] == [nodes] and listed > max(highest + 1, len(ends)):
            way = "Give both, as in '5 7' for 5 nodes and 7 links"
            raise ambiguity("could count the links, or the nodes with some that have none", way)
        what = [f"{k:,} {unit}" for k, unit in ((nodes, "nodes"), (links, "links")) if k]
        listing.notes[:0] = [
            *skipped(titles),
            f"Line {line} starts with counts: {', '.join(what)}.",
        ]
        return listing
    if no_link:
        listing = read(body, columns, None)
        listing.notes[:0] = skipped(head)
        return listing

    near = first in (len(ends), highest, highest + 1) or listed in numbers[:2]
    if like_link:
        fits_in = not near or listed < 3 or numbers[1] <= highest + 1
    else:  # an isolated node, or a link that lacks its weight
        fits_in = max(numbers) <= highest and (len(numbers) == 1 or first < highest)
    if not (fits_in or columns or named_ends(body[0].cells)):
        top = f", numbered up to {highest:,}" * (highest >= 0)
        raise ambiguity(
            f"seems to count nodes or links, but {len(body):,} lines follow, and their first two "
            f"columns name {len(ends):,} nodes{top}",
            "Correct the counts, or put a # before them",
        )
    listing = read(rows, columns, headed)
    told = any(note.startswith(f"Line {line} ") for note in listing.notes)
    odd = not like_link or (first >= highest and (not reaches or abs(numbers[1] - listed) < 2))
    if odd and listing.kind == "an edge list" and not told:
        listing.notes.append(f"Line {line} was taken for nodes, not for counts: {shown}.")
    return listing


def _words(row: Row) -> list[str]:
    return [node_id(word) for word in re.split(r"[\s,;:]+|->", " ".join(row.cells)) if word]


def _top(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Titles, and the lines after them that could be counts."""
    titles = [*takewhile(lambda row: not _whole("".join(_words(row)[:1])), rows[:6])]
    if rows[0].cells == ["1"] and len(rows) > 1 and len(rows[1].cells) > 1:
        titles = rows[:1]  # the number of networks in the file
    elif titles:
        later = {cell for row in rows[len(titles) :] for cell in row.cells[:2]}
        if any(named_ends(cells) or cells[0] in later for _, cells in titles):
            return [], []
    below = rows[len(titles) :][:3]
    head = [*takewhile(lambda row: _whole(" ".join(_words(row))), below)] or below[:1]
    words = [word for row in head for word in _words(row)]
    counted = 0 < len(words) < 5 and all(map(_whole, words)) and int(words[0]) > 1
    return (titles, head) if counted else ([], [])


def _meanings(
    numbers: list[int], highest: int, most: int
) -> Iterator[tuple[int | None, int | None]]:
    """Yield what the counts may mean, as (nodes, links), the likeliest first. Further numbers
    belong to an exercise, like its start node."""
    first, *rest = numbers
    if not rest:
        yield from [(first, None)] * (first <= max(most, highest + 1)) + [(None, first)]
        return
    if rest[0] == first and len(rest) == 2:  # a sparse matrix's rows, columns and entries
        yield first, rest[1]
    yield first, rest[0]
    if first > highest + 1:
        yield rest[0], first


def _may_join(top: Row, listing: Listing) -> bool:
    """Whether the line, as a link, would give another network, and be written as the others are."""
    a, b = map(node_id, top.cells[:2])
    rising = all(_whole(x) and _whole(y) and int(x) < int(y) for x, y in listing.pairs)
    stands_out = rising and len(listing.pairs) > 3 and int(a) > int(b)
    linked = {end for pair in listing.pairs for end in pair}
    repeats = {(a, b), (b, a)} & {*listing.pairs} and linked.issuperset(listing.nodes)
    return a != b and not repeats and not stands_out


def _confirmed(
    head: list[Row],
    body: list[Row],
    nodes: int | None,
    links: int | None,
    read: Reader,
    columns: Columns | None,
) -> Listing | None:
    """The reading that has these counts, or None. One that its own shape confirms goes first."""

    def fits(listing: Listing, *entries: int | None) -> bool:
        distinct = len({*map(frozenset, listing.pairs)})
        return links in (None, len(listing.pairs), distinct, *entries) and _fill(listing, nodes)

    lists = []
    if nodes and not columns:
        lists = [one for one in _lists(head[-1], body, nodes, links) if fits(one[0])]
        if len(head) > 1 and len(body) < nodes:  # the first nodes have one neighbour each
            below = _lists(head[0], [*head[1:], *body], nodes, None)
            lists += [one for one in below if one[1] and _fill(one[0], nodes)]
    found = [listing for listing, vouched in lists if vouched]
    if not found and nodes and not columns and (matrix := _matrix(body, nodes)):
        whole = len({len(row.cells) for row in body[1:]}) == 1
        if fits(matrix, nodes, 2 * len(matrix.pairs)) and (whole or not lists):  # `nodes` columns
            return matrix
    if not found:
        found = [listing for listing, _ in lists]
        widths = [len(row.cells) for row in body if len(row.cells) > 1]
        alike = len({*widths}) == 1 and (links or 0) <= len(widths)
        if alike or (nodes and links == len(widths)):
            edges = _edges(body, read, columns, counted=links is not None)
            found[:0] = [edges] if edges and fits(edges, len(widths)) else []
    if len({frozenset(map(frozenset, listing.pairs)) for listing in found}) > 1:
        raise InputError(
            f"under the counts on line {head[0].line}, the numbers after a line's first could be "
            "neighbours, or weights. Give each link a row of its own, under the headings Source "
            "and Target"
        )
    return next(iter(found), None)


def _fill(listing: Listing, nodes: int | None) -> bool:
    """Add the numbered nodes that no link names, and return whether that makes `nodes` nodes."""
    names = {*listing.nodes, *(end for pair in listing.pairs for end in pair)}
    if nodes in (None, len(names)):
        return True
    first = int("0" not in names)
    every = [str(first + k) for k in range(nodes if nodes and nodes <= MAX_FILE_NODES else 0)]
    if listing.kind == "an adjacency matrix" or not names.issubset(every):
        return False
    listing.nodes = every
    return True


def _edges(body: list[Row], read: Reader, columns: Columns | None, counted: bool) -> Listing | None:
    with suppress(InputError):
        try:
            return read(body, columns, None)
        except AmbiguousColumns as ambiguity:
            # Lines of many lengths may be an adjacency list, and a 0 may still mean no link.
            alike = len({len(row.cells) for row in body} - {1}) == 1
            if alike and (counted or len(ambiguity.likely) < 3):
                return read(body, (1, 2), None)
    return None


def _matrix(body: list[Row], nodes: int) -> Listing | None:
    """Read a matrix of `nodes` nodes, or None. The count confirms a square that is too small to be
    recognised alone, if its diagonal is 0."""
    if nodes < 3 or len(body) - nodes not in (0, 1):
        return None
    if all(len(cells) == len(body) and cells[k] == "0" for k, (_, cells) in enumerate(body)):
        named = [Row(line, [str(k), *cells]) for k, (line, cells) in enumerate(body)]
        body = [Row(0, ["", *map(str, range(len(body)))]), *named]
    try:
        return read_matrix(body)
    except InputError:  # reading it as a table raises this again, if it applies there
        return None


def _lists(
    above: Row, body: list[Row], nodes: int, links: int | None
) -> Iterator[tuple[Listing, bool]]:
    """Yield each reading as an adjacency list, and whether its shape confirms it.

    A line may start with its node, and with its number of neighbours, and each may have a weight.
    """
    if len(body) > nodes:
        return
    lines = [*map(_words, body)]
    # Where lines go by their place, an isolated node's is empty.
    places = range(nodes) if len(body) == nodes else [row.line - above.line - 1 for row in body]
    lengths = {*map(len, lines)}
    for first, sized, step in product((None, 0, 1), (False, True), (1, 2)):
        led = first is None
        own = [w[0] for w in lines if w] if first is None else [str(k + first) for k in places]
        rests = [words[led + sized :] for words in lines]
        if sized and any(w[led:][:1] != [str(len(r) // step)] for w, r in zip(lines, rests)):
            continue
        unweighted = (len(rest) % 2 or None in map(number, rest[1::2]) for rest in rests)
        if step > 1 and (max(lengths) < 4 or any(unweighted)):
            continue
        pairs = [(a, b) for a, rest in zip(own, rests) for b in rest[::step]]
        if len({*own}) < len(body) or len({*pairs}) < len(pairs) or any(a == b for a, b in pairs):
            continue
        mutual = {*pairs} == {(b, a) for a, b in pairs}
        counted = sized and len(lengths) > 1 and len(body) == nodes
        # Lines that are all as long as the one above are more likely links, and so is that one.
        plain = led and not sized and lengths != {len(above.cells)}
        if pairs and (mutual or counted or (plain and (links or len(body) == nodes))):
            once = [(a, b) for a, b in pairs if a < b] if mutual and links != len(pairs) else pairs
            listing = Listing("an adjacency list", once, own, weighted=step > 1)
            yield listing, counted or (mutual and lengths != {2})
