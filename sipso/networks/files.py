"""A network from a file, with a plain account of what was done to it."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx

from sipso.errors import InputError, quoted
from sipso.networks.network import MIN_NODES, Network
from sipso.networks.tables import Listing, node_id, read_table
from sipso.text import Row, decode, number, split_table

MAX_BYTES, MAX_UNPACKED = 5_000_000, 20_000_000
MAX_FILE_NODES, MAX_LINKS = 10_000, 50_000
_MAX_NAME = 80


@dataclass(frozen=True)
class NetworkFile:
    network: Network
    notes: tuple[str, ...]


def read_network_path(path: Path) -> NetworkFile:
    with path.open("rb") as file:
        return read_network(file.read(MAX_BYTES + 1))


def read_network(data: bytes, most_nodes: int = MAX_FILE_NODES) -> NetworkFile:
    """The format is told from the content, as file names often lie."""
    _at_most("a network file", len(data), MAX_BYTES, "bytes")
    if data.startswith(b"\x1f\x8b"):
        unpack = zlib.decompressobj(wbits=31)
        data = _guarded("gzip", lambda: unpack.decompress(data, MAX_BYTES + 1))
        _at_most("an unpacked network file", len(data), MAX_BYTES, "bytes")
        if not unpack.eof:
            raise InputError("this gzip file is cut short")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or locked Excel file: save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        listing = _guarded("xlsx", lambda: _from_workbook(data, most_nodes))
    else:
        listing = _from_text(data, most_nodes)
    return _tidy(listing, most_nodes)


def _at_most(what: str, count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise InputError(f"{what} may have at most {limit:,} {unit}; this has more")


def _guarded(kind: str, read: Callable[[], Any]) -> Any:
    try:
        return read()
    except InputError:
        raise
    except Exception as error:  # each reader has its own assortment for a damaged file
        reason = str(error)[:200] or type(error).__name__
        raise InputError(f"this {kind} file cannot be read: {reason}") from error


def _from_workbook(data: bytes, most_nodes: int) -> Listing:
    from openpyxl import load_workbook

    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    _at_most("an unpacked workbook", sum(p.file_size for p in parts), MAX_UNPACKED, "bytes")
    if not any(part.filename.startswith("xl/") for part in parts):
        raise InputError("this archive is no .xlsx workbook: unpack it, or save it as .xlsx or CSV")
    sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    sheets.sort(key=lambda sheet: not re.search("edge|link", sheet.title, re.I))
    for sheet in sheets:
        sheet.reset_dimensions()  # the size that a sheet declares may be anything
        rows, cells = [], 0
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(values)
            _at_most("a sheet", cells, 1_000_000, "cells")
            texts = ["" if value is None else str(value).strip() for value in values]
            if any(texts) and not texts[0].startswith(("#", "%")):
                rows.append(Row(line, texts))
                _at_most("a network", len(rows) - 10, MAX_LINKS, "links")
        if any(sum(map(bool, row.cells)) > 1 for row in rows):  # else it holds only remarks
            listing = _from_rows(rows, False, most_nodes)
            listing.notes += [f"Only the sheet {quoted(sheet.title)} was read."] * (len(sheets) > 1)
            return listing
    raise InputError("no sheet of the workbook has two filled columns")


def _from_rows(rows: list[Row], spaced: bool, most_nodes: int) -> Listing:
    widest = max((sum(map(bool, row.cells)) for row in rows), default=0)
    _at_most("a network", widest - 1, most_nodes, "nodes")
    return read_table(rows, spaced)


def _from_text(data: bytes, most_nodes: int) -> Listing:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data)
    text, guess = decode(data)
    if guess and declared and b"utf" not in declared[1].lower():
        text, guess = _guarded("XML", lambda: data.decode(declared[1].decode())), None

    def check_counts(node: str, link: str) -> None:
        _at_most("a network", len(re.findall(node, text)), most_nodes, "nodes")
        _at_most("a network", len(re.findall(link, text)), MAX_LINKS, "links")

    if re.match(r"\s*<(\?xml|!|graphml|gexf)", text):
        check_counts(r"<(?:\w+:)?node[\s>]", r"<(?:\w+:)?edge[\s>]")
        listing = _from_xml(text)
    elif re.search(r"(?m)^[ \t]*graph\s*\[", text):
        check_counts(r"\bnode\s*\[", r"\bedge\s*\[")
        listing = _from_gml(text)
    elif vertices := re.search(r"(?im)^[ \t]*\*vertices\s+([0-9]{1,18})", text):
        _at_most("a network", int(vertices[1]), most_nodes, "nodes")
        listing = _from_pajek(text[vertices.end() :], int(vertices[1]))
    else:
        _at_most("a network", len(re.findall(r"(?m)^[^#%\n]*\w", text)) - 10, MAX_LINKS, "links")
        # NetworkX ends each line of an edge list with the link's data, as {'weight': 2}.
        plain = re.sub(r"(?m)[ \t,]\{[^{}\n]*\}[ \t]*$", "", text)
        rows, separator = split_table(plain)
        if text.startswith("%%MatrixMarket") and "coordinate" in text[:80]:
            rows = rows[1:]  # the matrix's size
        listing = _from_rows(rows, separator == " ", most_nodes)
        listing.weighted = listing.weighted or "'weight':" in text
    if guess:
        listing.notes.append(
            f"The file is not clean UTF-8. Names were read as {guess}: check accents."
        )
    return listing


def _from_xml(text: str) -> Listing:
    if "<!ENTITY" in text:  # a few of them can unfold to gigabytes
        raise InputError("XML that declares entities is not read: export the network again")
    body = io.BytesIO(re.sub(r"^\s*<\?xml[^>]*>", "", text).encode())
    if "<gexf" in text:
        return _from_graph("GEXF", _guarded("GEXF", lambda: nx.read_gexf(body)))
    if "<graphml" in text:
        return _from_graph("GraphML", _guarded("GraphML", lambda: nx.read_graphml(body)))
    raise InputError("this XML file is neither GraphML nor GEXF")


def _from_gml(text: str) -> Listing:
    # NetworkX wants ASCII, and refuses a repeated link unless the file owns up to it.
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    if not re.search(r"\bmultigraph\s+1", text):
        text = re.sub(r"\bmultigraph\s+0", "", text)
        text = re.sub(r"(?m)^[ \t]*graph\s*\[", "graph [ multigraph 1 ", text, count=1)
    return _from_graph("GML", _guarded("GML", lambda: nx.parse_gml(text, label=None)))


def _from_pajek(text: str, size: int) -> Listing:
    """NetworkX's reader skips *Edgeslist and needs every vertex listed, so this is our own."""
    listing = Listing("Pajek", [], [str(k + 1) for k in range(size)])
    known, section, matrix_row = set(listing.nodes), "*vertices", 0
    for line in text.split("\n")[1:]:
        words = [a or b for a, b in re.findall(r'"([^"]*)"|(\S+)', line)]
        if not words or words[0].startswith(("%", "#")):
            continue
        if words[0].startswith("*"):
            section, matrix_row = words[0].lower(), 0
            listing.directed = listing.directed or section.startswith("*arcs")
            if not section.startswith(("*arcs", "*edges", "*matrix")):
                break
        elif section == "*vertices":
            listing.labels[words[0]] = words[min(1, len(words) - 1)]
        else:
            if section == "*matrix":
                matrix_row += 1
                linked = [str(k + 1) for k, word in enumerate(words) if word.strip("0.")]
                words = [str(matrix_row), *linked]
            elif not section.endswith("list"):
                listing.weighted = listing.weighted or words[2:3] not in ([], ["1"], ["1.0"])
                words = words[:2]
            if not known.issuperset(words):
                raise InputError(f"the Pajek line {quoted(line)} names no vertex from 1 to {size}")
            listing.pairs += [(words[0], other) for other in words[1:]]
            _at_most("a network", len(listing.pairs), MAX_LINKS, "links")
    return listing


def _from_graph(kind: str, graph: Any) -> Listing:
    pairs = [(str(a), str(b)) for a, b in graph.edges()]
    weighted = any({"weight", "value"} & data.keys() for *_, data in graph.edges(data=True))
    labels = {
        str(node): str(data.get("label") or data.get("name") or node)
        for node, data in graph.nodes(data=True)
    }
    return Listing(kind, pairs, list(labels), graph.is_directed(), weighted, labels)


def _natural(name: str) -> tuple[list[Any], str]:
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name


def _some(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:3])) + ", …" * (len(names) > 3)


def _tidy(listing: Listing, most_nodes: int) -> NetworkFile:
    ids = {*listing.nodes, *(end for pair in listing.pairs for end in pair)}
    _at_most("a network", len(ids), most_nodes, "nodes")
    _at_most("a network", len(listing.pairs), MAX_LINKS, "links")
    if len(ids) < MIN_NODES or not listing.pairs:
        raise InputError("the file holds no links between two nodes")
    # Particles take the nodes in order of name, so that a run does not depend on the format.
    name = {node: node_id(listing.labels.get(node, node))[:_MAX_NAME] for node in ids}
    order = sorted(ids, key=lambda node: (_natural(name[node]), node))
    index = {node: at for at, node in enumerate(order)}
    pairs = [(index[a], index[b]) for a, b in listing.pairs]
    network = Network.from_pairs(len(order), pairs, tuple(name[node] for node in order))

    loops = sum(a == b for a, b in pairs)
    repeats = len(pairs) - loops - len(network.edges)
    isolated = [name for name, k in zip(network.names, network.degrees) if not k]
    spellings: dict[str, list[str]] = {}
    for each in network.names:
        letters = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", each)).casefold()
        spellings.setdefault(letters if number(each) is None else each, []).append(each)
    alike = next((names for names in spellings.values() if len(names) > 1), [])
    pieces = nx.number_connected_components(network.to_graph())
    apart = pieces > 1
    said = {
        f"Read as {listing.kind}: {network.size:,} nodes, {len(network.edges):,} links.": True,
        "Directions were dropped: every link informs both ends.": listing.directed,
        "Weights and other columns were ignored: all links count alike.": listing.weighted,
        f"Self-loops dropped: {loops:,}.": loops,
        f"Repeated or reversed links merged: {repeats:,}.": repeats,
        f"Isolated nodes kept: {len(isolated):,} ({_some(isolated)}).": isolated,
        f"Names that look alike were kept apart: {_some(alike)}.": alike,
        f"The network has {pieces:,} separate components; no news passes between them.": apart,
    }
    return NetworkFile(network, (*(note for note, true in said.items() if true), *listing.notes))
