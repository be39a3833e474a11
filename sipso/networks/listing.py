"""What every reader of a network file hands back, and the limits that they share."""

import re
import unicodedata
from dataclasses import dataclass, field

from sipso.errors import InputError, quoted
from sipso.text import Row

MAX_FILE_NODES, MAX_LINKS = 10_000, 50_000
MAX_ROWS = 300_000  # enough for a row for each pair of 500 nodes
EDGE_LIST = "an edge list"
FORMATS = (
    "an edge list or adjacency matrix (CSV, TSV, text, xlsx), GraphML, GEXF, GML, Pajek, "
    "node-link JSON, Matrix Market, UCINET DL, GDF or TGF"
)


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
    weights: list[float] = field(default_factory=list)  # one for each pair, where they are known


def node_id(cell: str) -> str:
    """Give names that look the same one spelling. A spreadsheet's 7.0 also becomes 7."""
    if cell.isascii() and cell.isalnum():
        return cell
    plain = " ".join(unicodedata.normalize("NFC", cell).split())
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", plain)


def skipped(rows: list[Row]) -> list[str]:
    return [
        f"Line {line} was taken for a title or header: {quoted(' '.join(cells).strip())}."
        for line, cells in rows
    ]


def at_most(what: str, count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise InputError(f"{what} may have at most {limit:,} {unit}; this has more")


def not_read(what: str) -> InputError:
    return InputError(f"this is {what}, which is not read. Save the network as {FORMATS}")
