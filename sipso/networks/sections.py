"""Formats of plain lines under headings: Pajek, Matrix Market, UCINET DL, GDF and TGF."""

import csv
import re
from collections.abc import Iterable
from itertools import product

from sipso.errors import InputError, quoted
from sipso.networks.listing import Listing, at_most, node_id, not_read
from sipso.networks.matrices import read_matrix, tie
from sipso.text import Row, number


def _words(text: str) -> list[list[str]]:
    lines = (line for line in text.split("\n") if line.strip() and line.lstrip()[0] not in "%#")
    return [[a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line)] for line in lines]


def _whole(word: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,18}", word))


def _numbered(kind: str, size: int, most_nodes: int, first: int = 1) -> Listing:
    at_most("a network", size, most_nodes, "nodes")
    return Listing(kind, [], [str(first + k) for k in range(size)])


def _add_entries(listing: Listing, places: Iterable[tuple[str, str]], words: list[str]) -> None:
    for place, word in zip(places, words):
        value = tie(word)
        if value is None:
            raise InputError(f"the {listing.kind} matrix has {quoted(word)}, not a number")
        if value:
            listing.pairs.append(place)
            listing.weights.append(value)
            listing.weighted |= value != 1


def _check_numbers(listing: Listing) -> Listing:
    known = set(listing.nodes)
    first = 0 if "0" in known else 1
    for pair in listing.pairs:
        if not known.issuperset(pair):
            raise InputError(
                f"the {listing.kind} link {quoted(' '.join(pair))} names no node "
                f"from {first} to {first + len(known) - 1}"
            )
    return listing


def read_pajek(text: str, most_nodes: int) -> Listing:
    """Read the first network of a Pajek file. A project also holds partitions and vectors, each
    under a *Vertices of its own."""
    blocks = re.split(r"(?im)^[ \t]*\*vertices(?=\s+[0-9]{1,18}\b)", text)[1:]
    networks = [block for block in blocks if re.search(r"(?im)^[ \t]*\*(arcs|edges|matrix)", block)]
    sizes, *lines = _words((networks or blocks)[0])
    size, *first_mode = map(int, re.findall("[0-9]{1,18}", " ".join(sizes[:2])))
    sections: list[tuple[str, list[list[str]]]] = [("*vertices", [])]
    for words in lines:
        if words[0].startswith("*"):
            sections.append((words[0].lower(), []))
        else:
            sections[-1][1].append(words)
    # Some programs count from 0. The first two words of a link's line are nodes.
    linking = (rows for heading, rows in sections if heading.startswith(("*arcs", "*edges")))
    named = {words[0] for words in sections[0][1]}
    named |= {word for rows in linking for words in rows for word in words[:2]}
    from_0 = "0" in named and str(size) not in named
    listing = _numbered("Pajek", size, most_nodes, 0 if from_0 else 1)
    if len(networks) > 1:
        listing.notes.append(f"Only the first of the file's {len(networks)} networks was read.")
    listing.labels = {words[0]: words[min(1, len(words) - 1)] for words in sections[0][1]}
    for heading, rows in sections[1:]:
        if heading.startswith("*matrix"):
            _pajek_matrix(listing, rows, first_mode[0] if first_mode else 0)
        elif heading.startswith(("*arcs", "*edges")):
            listing.directed |= heading.startswith("*arcs") and bool(rows)
            lists = heading.startswith(("*arcslist", "*edgeslist"))
            for words in rows:
                listing.pairs += [(words[0], other) for other in words[1 : None if lists else 2]]
                listing.weighted |= not lists and words[2:3] not in ([], ["1"], ["1.0"])
        else:
            break
    return _check_numbers(listing)


def _pajek_matrix(listing: Listing, rows: list[list[str]], first_mode: int) -> None:
    """Add a Pajek matrix's links. With two modes, rows are the first and columns the second."""
    down = along = listing.nodes
    if first_mode and sum(map(len, rows)) != len(down) ** 2:
        down, along = down[:first_mode], along[first_mode:]
    if len(rows) == len(down) and all(len(row) > len(along) for row in rows):
        listing.notes.append(f"Entries past the matrix's {len(along)} columns were ignored.")
        rows = [row[: len(along)] for row in rows]
    words = [word for row in rows for word in row]
    if len(words) != len(down) * len(along):
        raise InputError(
            f"the Pajek matrix must have {len(down)} rows of {len(along)}; "
            f"it has {len(words):,} entries"
        )
    _add_entries(listing, product(down, along), words)


def read_matrix_market(text: str, most_nodes: int) -> Listing:
    banner, rows = text.lstrip().partition("\n")[0].lower(), _words(text)
    dense = "array" in banner
    sizes = _market_sizes(text, rows, dense, "pattern" in banner)
    if sizes[0] != sizes[1]:
        raise InputError(f"an adjacency matrix must be square; this is {sizes[0]} by {sizes[1]}")
    from_0 = not dense and any("0" in row[:2] for row in rows)
    listing = _numbered("Matrix Market", sizes[0], most_nodes, 0 if from_0 else 1)
    listing.directed = "general" in banner
    places: Iterable[tuple[str, str]]
    if dense:  # column by column, and of a symmetric matrix only the lower half
        nodes, gap = listing.nodes, "skew" in banner
        starts = [0 if listing.directed else k + gap for k in range(len(nodes))]
        places = ((a, b) for b, start in zip(nodes, starts) for a in nodes[start:])
        promised, values = sum(len(nodes) - start for start in starts), rows
    else:
        places = ((node_id(row[0]), node_id("".join(row[1:2]))) for row in rows)
        promised, values = sizes[2], [row[2:4] or ["1"] for row in rows]
    if len(rows) < promised or (dense and len(rows) > promised):
        raise InputError(
            f"this Matrix Market file promises {promised:,} entries and holds {len(rows):,}"
        )
    parts = 2 if "complex" in banner else 1
    _add_entries(listing, places, [max(v[:parts], key=lambda w: tie(w) != 0) for v in values])
    return _check_numbers(listing)


def _market_sizes(text: str, rows: list[list[str]], dense: bool, pattern: bool) -> list[int]:
    """Return the sizes, and take their line off `rows`. Some collections put it in a comment."""
    remarks = re.findall(r"(?m)^%+ *([0-9]{1,18})[ \t]+([0-9]{1,18})[ \t]+([0-9]{1,18}) *$", text)
    remarked = [[*map(int, sizes)] for sizes in remarks if int(sizes[2]) == len(rows)]
    if remarked and not dense and not (pattern and rows and len(rows[0]) == 3):
        return remarked[0]
    if not rows or len(rows[0]) != 3 - dense or not all(map(_whole, rows[0])):
        raise InputError("this Matrix Market file lacks its line of rows, columns and entries")
    return [*map(int, rows.pop(0))]


def read_dl(text: str, most_nodes: int) -> Listing:
    head, *data = re.split(r"(?i)\bdata\s*:", text, maxsplit=1)
    size = re.search(r"(?i)\bn\s*=?\s*([0-9]{1,18})\b", head)
    named = re.search(r"(?i)\bformat\s*=?\s*(\w+)", head)
    layout = named[1].lower() if named else "fullmatrix"
    known = layout in ("fullmatrix", "fm", "edgelist1", "el1", "nodelist1", "nl1")
    if not (size and data and known) or re.search(r"(?i)\babsent\b", head):
        raise not_read("UCINET DL other than one mode's full matrix, edge list or node list")
    rows = [row for row in _words(data[0].replace(",", " ")) if row != ["!"]]
    embedded = re.search(r"(?i)\bembedded\b", head)
    listing = _numbered("UCINET DL", int(size[1]), most_nodes, 0 if layout[0] == "f" else 1)
    if layout[0] == "f" and embedded:
        matrix = read_matrix([Row(*row) for row in enumerate(rows)])
        if not matrix:
            raise InputError("the matrix of this UCINET DL file is not one square of numbers")
        return matrix
    if layout[0] == "f":
        words, area = [word for row in rows for word in row], len(listing.nodes) ** 2
        if not area or len(words) % area:
            raise InputError(f"the matrix of this UCINET DL file is not {size[1]} by {size[1]}")
        for start in range(0, len(words), area):
            _add_entries(
                listing, product(listing.nodes, listing.nodes), words[start : start + area]
            )
        return listing
    for first, *rest in rows:
        if layout[0] == "n":
            listing.pairs += [(first, other) for other in rest]
        elif rest:
            _add_entries(listing, [(first, rest[0])], rest[1:] or ["1"])
    if embedded:
        listing.nodes = [name for row in rows for name in row[: 2 if layout[0] == "e" else None]]
        if len({*listing.nodes}) != int(size[1]):
            raise InputError(
                f"this UCINET DL file promises {size[1]} nodes and names {len({*listing.nodes})}"
            )
    return _check_numbers(listing)


def read_gdf(text: str) -> Listing:
    listing, heading = Listing("GDF", []), "node"
    for at, line in enumerate(text.split("\n"), 1):
        if found := re.match(r"(?i)\W*(node|edge)def>", line):
            heading = found[1].lower()
            listing.weighted |= heading == "edge" and "weight" in line.lower()
        elif line.strip(" \t,") and not line.startswith("#"):
            quote = re.search(r"""(?:^|,)\s*(['"])""", line)
            reader = csv.reader([line], quotechar=quote[1] if quote else '"', skipinitialspace=True)
            cells = [*map(node_id, next(reader)[:2])]
            if heading == "node":
                listing.nodes.append(cells[0])
            elif len(cells) == 2 and all(cells):
                listing.pairs.append((cells[0], cells[1]))
            else:
                raise InputError(f"line {at} of this GDF file lacks an end of its link")
    return listing


def read_tgf(text: str) -> Listing | None:
    """Read TGF: nodes, a lone #, then links between those nodes. Return None for other text."""
    for mark in [*re.finditer(r"(?m)^#[ \t]*$", text)][-1:]:
        nodes, links = _words(text[: mark.start()]), _words(text[mark.end() :])
        ids = {words[0] for words in nodes}
        if not links or len(ids) < len(nodes):
            return None
        if not all(len(words) > 1 and ids.issuperset(words[:2]) for words in links):
            return None
        others = [words[1] for words in nodes if words[1:2] not in ([], words[:1])]
        if len(others) == len(nodes) and all(o in ids or number(o) is not None for o in others):
            raise InputError(
                "the lines above the lone # could be links, or the nodes of a TGF file. "
                "Remove the #, or those lines"
            )
        return Listing("TGF", [(words[0], words[1]) for words in links], [*ids])
    return None
