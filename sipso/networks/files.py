"""A network from a file, with a plain account of what was done to it."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from sipso.errors import InputError, quoted
from sipso.networks import nested, sections
from sipso.networks.columns import Columns
from sipso.networks.listing import (
    EDGE_LIST,
    MAX_FILE_NODES,
    MAX_LINKS,
    MAX_ROWS,
    Listing,
    at_most,
    node_id,
    not_read,
)
from sipso.networks.markers import without_markers
from sipso.networks.network import MIN_NODES, Network
from sipso.networks.tables import read_table, split_mixed
from sipso.text import Row, decode, number, split_table

MAX_BYTES, MAX_UNPACKED = 5_000_000, 20_000_000
_MAX_NAME, _FIRST_LINKS = 80, 4
_OTHER_BYTES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture, not a text file",
    rb"BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|(?s:.{256})\0ustar": "a packed archive",
    rb"RD[XA][23]\n|X\n\0\0": "R's own format",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\x93NUMPY": "a NumPy array",
    rb"MATLAB [0-9.]+ MAT|\x89HDF": "a MATLAB or HDF5 file",
    rb"PAR1\x15": "a Parquet file",
}
_DOT = r'(?im)^[ \t]*(strict\s+)?(di)?graph\b[ \t]*("[^"\n]*"|\w+)?\s*\{(?![ \t]*(\}|\'))'
_OTHER_TEXT = {
    _DOT: "Graphviz DOT",
    r"(?m)^p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*\n(c.*\n)*[aen] ": "DIMACS",
    r"(?m)^LEDA\.GRAPH": "LEDA",
    r"(?im)^\*(node|tie) data": "NetDraw VNA",
    r"\A\s*\(tlp ": "Tulip TLP",
    r"\A>>(di)?(graph|sparse)6<<": "graph6",
    r"\A(graph|flowchart) (TD|TB|LR|RL|BT)\b": "a Mermaid diagram",
    r"\A\{\\rtf": "rich text (RTF)",
    r"\Aversion https://git-lfs": "a Git LFS pointer to the real file",
}
TableReader = Callable[[list[Row], bool], Listing]


@dataclass(frozen=True)
class NetworkFile:
    network: Network
    notes: tuple[str, ...]
    first_links: tuple[tuple[str, str], ...] = ()  # by name, in the file's order


def read_network_path(path: Path, columns: Columns | None = None) -> NetworkFile:
    with path.open("rb") as file:
        return read_network(file.read(MAX_BYTES + 1), columns=columns)


def read_network(
    data: bytes,
    most_nodes: int = MAX_FILE_NODES,
    columns: Columns | None = None,
    headed: bool | None = None,
) -> NetworkFile:
    """Read a network file. Its format is told from the content, as file names often mislead.

    `columns` are those of a table that hold a link's ends, and perhaps its tie: names, or numbers
    from 1, in a list or as "from,to". `headed` settles whether the table has a header.
    """
    at_most("a network file", len(data), MAX_BYTES, "bytes")
    if data.startswith(b"\x1f\x8b"):
        unpack = zlib.decompressobj(wbits=31)
        data = _guarded("gzip", lambda: unpack.decompress(data, MAX_BYTES + 1))
        at_most("an unpacked network file", len(data), MAX_BYTES, "bytes")
        if not unpack.eof:
            raise InputError("this gzip file is cut short")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or locked Excel file: save it as .xlsx or CSV")
    for start, what in _OTHER_BYTES.items():
        if re.match(start, data):
            raise not_read(what)

    def from_rows(rows: list[Row], spaced: bool) -> Listing:
        filled = (len(cells) - cells.count("") for _, cells in rows if cells[0][:1] != "#")
        at_most("a network", max(filled, default=0) - 1, most_nodes, "nodes")
        return read_table(rows, spaced, columns, headed)

    if data.startswith(b"PK\x03\x04"):
        listing = _guarded("xlsx", lambda: _from_workbook(data, from_rows))
    else:
        listing = _from_text(data, most_nodes, from_rows)
    if columns is not None and listing.kind != EDGE_LIST:
        raise InputError(f"columns can be chosen only in a table; this file is {listing.kind}")
    return _tidy(without_markers(listing), most_nodes)


def _guarded(kind: str, read: Callable[[], Any]) -> Any:
    try:
        return read()
    except InputError:
        raise
    except Exception as error:  # each reader raises its own errors for a damaged file
        reason = str(error)[:200] or type(error).__name__
        raise InputError(f"this {kind} file cannot be read: {reason}") from error


def _from_workbook(data: bytes, from_rows: TableReader) -> Listing:
    from openpyxl import load_workbook

    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    at_most("an unpacked workbook", sum(p.file_size for p in parts), MAX_UNPACKED, "bytes")
    if not any(part.filename.startswith("xl/") for part in parts):
        raise InputError("this archive is no .xlsx workbook: unpack it, or save it as .xlsx or CSV")
    sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    sheets.sort(key=lambda sheet: not re.search("edge|link", sheet.title, re.I))
    for sheet in sheets:
        sheet.reset_dimensions()  # the size that a sheet declares may be anything
        rows, cells = [], 0
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells += len(values)
            at_most("a sheet", cells, 1_000_000, "cells")
            texts = ["" if value is None else str(value).strip() for value in values]
            if any(texts) and not texts[0].startswith("%"):
                rows.append(Row(line, texts))
                at_most("a table", len(rows), MAX_ROWS, "rows")
        filled = (cells for _, cells in rows if not re.match(r"#(?!\w)", cells[0]))
        if any(sum(map(bool, cells)) > 1 for cells in filled):  # else it holds only remarks
            listing = from_rows(rows, False)
            listing.notes += [f"Only the sheet {quoted(sheet.title)} was read."] * (len(sheets) > 1)
            return listing
    raise InputError("no sheet of the workbook has two filled columns")


def _from_text(data: bytes, most_nodes: int, from_rows: TableReader) -> Listing:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data)
    text, guess = decode(data)
    if guess and declared and b"utf" not in declared[1].lower():
        text, guess = _guarded("XML", lambda: data.decode(declared[1].decode())), None
    text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)  # as copied from a chat or a README
    listing = _from_marked_text(text, most_nodes)
    if not listing:
        # NetworkX ends each line of an edge list with the link's data, as {'weight': 2}.
        plain = re.sub(r"(?m)[ \t,]\{(?:[^{}\n]|\{[^{}\n]*\})*\}[ \t]*$", "", text)
        rows, separator = split_table(plain, hashes=True)
        mixed = None if '"' in plain else split_mixed(rows)
        listing = from_rows(mixed or rows, separator == " " or bool(mixed))
        listing.notes += ["The file mixes separators, so each was taken to part cells."] * bool(
            mixed
        )
        listing.weighted = listing.weighted or "'weight':" in text
    if guess:
        listing.notes.append(
            f"The file is not clean UTF-8. Names were read as {guess}: check accents."
        )
    return listing


def _from_marked_text(text: str, most_nodes: int) -> Listing | None:
    """Read a text in the format that it shows. Return None if it can only be a table."""
    if re.match(r"(?i)\s*<(\?xml|!|(\w+:)?(graphml|gexf|graph|html|svg)[\s>])", text):
        return nested.read_xml(text)
    if re.match(r'\s*(\[\s*)*(\{\s*["}]|\[\s*[]["])|\s*\[\s*\[', text[:1000]):
        return _guarded("JSON", partial(nested.read_json, text))
    if re.match(r"\s*(/[/*]|(var|let|const|export)\s+\w+\s*[={])", text) and '"nodes"' in text:
        raise not_read("JSON within a script or under a comment")
    if re.search(r'(?m)^[ \t]*(Creator\s+"[^"\n]*"\s*)?graph\s*\[', text) and not re.search(
        _DOT, text
    ):
        return nested.read_gml(text)
    at_most("a table", len(re.findall(r"(?m)^[^%\n]*\w", text)), MAX_ROWS, "rows")
    if re.search(r"(?im)^[ \t]*\*vertices\s+[0-9]{1,18}\b", text):
        return sections.read_pajek(text, most_nodes)
    if re.match(r"(?i)\s*%+ ?MatrixMarket", text):
        return sections.read_matrix_market(text, most_nodes)
    if re.match(r"(?i)\s*dl[\s,]+(n[rcm]?\s*=|n\s+[0-9]+\s+[a-z]+\s*[=:]|format)", text):
        return sections.read_dl(text, most_nodes)
    if re.search(r"(?im)^(node|edge)def>", text):
        return _guarded("GDF", partial(sections.read_gdf, text))
    for mark, what in _OTHER_TEXT.items():
        if re.search(mark, text):
            raise not_read(what)
    return sections.read_tgf(text)


def _natural(name: str) -> tuple[list[Any], str]:
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name


def _some(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:3])) + ", …" * (len(names) > 3)


def _tidy(listing: Listing, most_nodes: int) -> NetworkFile:
    ids = {*listing.nodes, *(end for pair in listing.pairs for end in pair)}
    at_most("a network", len(ids), most_nodes, "nodes")
    if len(ids) < MIN_NODES or all(a == b for a, b in listing.pairs):
        raise InputError("the file holds no links between two nodes")
    # Particles take the nodes in order of name, so that a run does not depend on the format.
    name = {node: node_id(listing.labels.get(node, node))[:_MAX_NAME] for node in ids}
    order = sorted(ids, key=lambda node: (_natural(name[node]), node))
    index = {node: at for at, node in enumerate(order)}
    pairs = [(index[a], index[b]) for a, b in listing.pairs]
    network = Network.from_pairs(len(order), pairs, tuple(name[node] for node in order))
    at_most("a network", len(network.edges), MAX_LINKS, "links")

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
    notes = (*(note for note, true in said.items() if true), *listing.notes)
    return NetworkFile(network, notes, _first_links(pairs, network.names))


def _first_links(
    pairs: list[tuple[int, int]], names: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    first: dict[frozenset[int], tuple[str, str]] = {}
    for a, b in pairs:
        if a != b:
            first.setdefault(frozenset((a, b)), (names[a], names[b]))
        if len(first) == _FIRST_LINKS:
            break
    return tuple(first.values())
