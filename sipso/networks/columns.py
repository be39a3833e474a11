"""Which columns of a table hold a link's ends and its tie. Without evidence, the user is asked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from sipso.errors import InputError, quoted, suggestion
from sipso.networks import headers
from sipso.networks.headers import says, word
from sipso.networks.listing import node_id
from sipso.networks.matrices import MISSING, counts, is_number, tie
from sipso.text import Row, number

Columns = str | Sequence[str | int]
_MOST_COMPARED = 12  # columns, each with each
_YEAR = re.compile("(1[5-9]|20)[0-9]{2}")
_MOMENT = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}\b.*|[0-9]{1,2}:[0-9]{2}.*")


class AmbiguousColumns(InputError):
    """Raised for a table that can be read once the user says which columns to take."""

    def __init__(
        self, cause: str, table: "Table", likely: Sequence[int] = (0, 1), way: str = ""
    ) -> None:
        flag = ",".join(table.flag(at) for at in likely)
        way = way or f"To read it, name the columns of a link's two ends, as in --columns {flag}"
        super().__init__(f"{cause}. {way}")
        self.cause, self.likely, self.headed = cause, tuple(likely), bool(table.header)
        shown = [table.header] * self.headed + [row.cells for row in table.rows[:4]]
        self.first_rows = [(cells + [""] * table.width)[: table.width] for cells in shown[:4]]


@dataclass
class Table:
    header: list[str]  # empty if it has none
    rows: list[Row]
    width: int
    spaced: bool  # only spaces part the cells, so a name with a space has been split
    _columns: dict[int, list[str]] = field(default_factory=dict)

    @cached_property
    def _full(self) -> list[list[str]]:
        return [row.cells for row in self.rows if len(row.cells) > 1]

    def column(self, at: int) -> list[str]:
        """A column's cells, without the lines that hold only one node."""
        if at not in self._columns:
            self._columns[at] = [node_id(c[at]) if at < len(c) else "" for c in self._full]
        return self._columns[at]

    def values(self, at: int) -> set[str]:
        return set(self.column(at)) - {""}

    def head(self, at: int) -> str:
        return self.header[at] if at < len(self.header) else ""

    def title(self, at: int) -> str:
        return f"column {quoted(self.head(at)) if self.head(at) else at + 1}"

    def flag(self, at: int) -> str:
        plain = re.fullmatch(r"[^\W\d][\w.]{0,30}", self.head(at))
        return self.head(at) if plain and self.header.count(plain[0]) == 1 else str(at + 1)

    def is_numeric(self, at: int) -> bool:
        return all(is_number(v) or v.lower() in MISSING for v in self.values(at))

    def is_measured(self, at: int) -> bool:
        """Whether it holds dates, times or fractions, which seldom name nodes."""
        values = self.values(at)
        if values and all(map(_MOMENT.fullmatch, values)):
            return True
        return self.is_numeric(at) and any((number(value) or 0) % 1 for value in values)

    def shared(self, a: int, b: int) -> set[str]:
        """The values that stand in both columns, other than side by side."""
        pairs = [(x, y) for x, y in zip(self.column(a), self.column(b)) if x != y]
        return ({x for x, _ in pairs} & {y for _, y in pairs}) - {""}

    def overlap(self, a: int, b: int) -> float:
        return len(self.shared(a, b)) / max(1, len(self.values(a) | self.values(b)))

    def has_loops(self, a: int, b: int) -> bool:
        return any(x == y for x, y in zip(self.column(a), self.column(b)))


def asked_for(columns: Columns) -> list[str | int]:
    """Read the columns that the user asked for, as names or as numbers from 1."""
    parts = [*(map(str.strip, columns.split(",")) if isinstance(columns, str) else columns)]
    if len(parts) not in (2, 3) or "" in parts:
        raise InputError(
            "columns must be the two that hold a link's ends, and perhaps a third for its tie, "
            f"as in from,to or 2,3; got {quoted(columns)}"
        )
    return [int(p) if re.fullmatch("[0-9]{1,9}", str(p)) else str(p) for p in parts]


def find(name: str, header: list[str]) -> list[int]:
    exact = [at for at, cell in enumerate(header) if cell == name]
    return exact or [at for at, c in enumerate(header) if c.casefold() == name.casefold()]


def picked(table: Table, asked: list[str | int]) -> list[int]:
    chosen = []
    for column in asked:
        found = [column - 1] if isinstance(column, int) else find(column, table.header)
        if len(found) > 1:
            raise InputError(f"two columns are headed {quoted(column)}: give their numbers")
        if not found:
            known = ", ".join(map(quoted, table.header[:12]))
            has = f"the header has {known}" if known else "no header was found, so give numbers"
            hint = suggestion(str(column), table.header)
            raise InputError(f"no column is headed {quoted(column)}; {has}{hint}")
        if not 0 <= found[0] < table.width:
            raise InputError(f"there is no column {column}; they go from 1 to {table.width}")
        chosen += found
    if len(set(chosen)) < len(chosen):
        raise InputError("the columns must differ")
    return chosen


def ends(table: Table) -> tuple[int, int]:
    named = headers.named_ends(table.header)
    if not named:
        first = int(_has_row_numbers(table))
        _refuse_lists(table, first)
        _refuse_rivals(table, first)
        _refuse_unlinked(table, first)
        return first, first + 1
    for a, b in named:
        if headers.many_nodes(table.header):
            raise AmbiguousColumns("more than two columns are headed as nodes", table, (a, b))
        if headers.is_placeholder(table.header[a:]):
            _refuse_lists(table, a)
            _refuse_rivals(table, a)
        if not _is_span(table, a, b, [pair for pair in named if pair != (a, b)]):
            return a, b
    rest = [at for at in range(table.width) if at not in named[0]]
    cause = f"{table.title(named[0][0])} and {table.title(named[0][1])} seem to hold times"
    raise AmbiguousColumns(cause, table, rest[:2] if len(rest) > 1 else named[0])


def _is_span(table: Table, a: int, b: int, rivals: list[tuple[int, int]]) -> bool:
    """Whether columns like Start and End, or From and To, hold times and not nodes."""
    if word(table.head(a)) not in ("start", "from", "von"):
        return False
    if _are_years_in_order(table, a, b):
        return True
    if table.width < 3:
        return False
    if not table.shared(a, b) and any(table.shared(*pair) for pair in rivals):
        return True
    if table.is_measured(a) and table.is_measured(b):
        return table.width > 3 or not table.is_numeric(a)
    if table.width < 4 or not (table.is_numeric(a) and table.is_numeric(b)):
        return False
    spans = [(number(x), number(y)) for x, y in zip(table.column(a), table.column(b))]
    if any(x > y for x, y in spans if x is not None and y is not None):
        return False
    if word(table.head(a)) != "start" and any(x is not None and x < 1000 for x, _ in spans):
        return False
    others = [at for at in range(min(table.width, _MOST_COMPARED)) if at not in (a, b)]
    return bool(rivals) or any(
        table.shared(c, d) and not table.is_numeric(c) for c, d in combinations(others, 2)
    )


def _are_years_in_order(table: Table, a: int, b: int) -> bool:
    spans = [(x, y) for x, y in zip(table.column(a), table.column(b)) if x and y]
    return bool(spans) and all(
        _YEAR.fullmatch(x) and _YEAR.fullmatch(y) and x <= y for x, y in spans
    )


def _has_row_numbers(table: Table) -> bool:
    if table.width < 3 or not all(cell.isdigit() for cell in table.column(0)):
        return False
    if table.header and not table.head(0):
        return True
    if not counts(table.column(0)):
        return False
    if table.header and re.fullmatch(headers.ROW_NUMBER, word(table.head(0))):
        return word(table.head(1)) != "y"
    return not table.is_numeric(1) and bool(table.shared(1, 2))


def may_have_row_numbers(table: Table) -> bool:
    """Whether the first column could be row numbers. That alone is no reason to ask the user, as a
    weighted chain looks the same."""
    if headers.named_ends(table.header) and not headers.is_placeholder(table.header):
        return False
    return _ends_may_follow(table, 0) and all(map(str.isdigit, table.values(1)))


def _ends_may_follow(table: Table, a: int) -> bool:
    """Whether the column counts 1, 2, 3…, and the second after it could be nodes, not weights."""
    c = a + 2
    if table.width <= c or says(table.head(c), headers.TIE):
        return False
    return counts(table.column(a)) and all(map(str.isdigit, table.values(c)))


def _refuse_lists(table: Table, a: int) -> None:
    """Refuse a table that has a row for each node, and not for each link."""
    b, c, nodes = a + 1, a + 2, [row.cells[a] for row in table.rows if len(row.cells) > a]
    if len(set(nodes)) < len(nodes) or len(nodes) < 3:
        return
    lengths = {len(row.cells) for row in table.rows}
    further = {node_id(cell) for row in table.rows for cell in row.cells[c:]} - {""}
    known = {*map(node_id, nodes)} | table.values(b)
    among = 2 * len(further & known) > len(further)
    if among and not table.is_numeric(a) and table.shared(a, b):
        listed = True
    elif table.header:
        listed = headers.is_series(table.header[b:]) and len(table.header) > c
        listed = listed and not a and not headers.is_placeholder(table.header[b:])
    elif table.is_numeric(a):
        listed = len(lengths) > 1 and bool(further) and all(map(str.isdigit, further))
        listed = listed and (min(lengths) < 3 or among)
    else:
        listed = len(lengths) > 3 and 1 in lengths and not table.spaced
        listed = listed or (len(lengths) > 1 and among)
    if listed:
        raise AmbiguousColumns(
            "this seems to be an adjacency list, a line for each node and all its neighbours. To "
            "have it read so, put the number of nodes on a line above it, in place of any header",
            table,
            way="If each line is one link, name its columns, as in --columns 1,2",
        )
    if not (table.header and re.fullmatch(headers.NODE, word(table.head(a)))):
        return
    shared = len(table.shared(a, b))
    among = 2 * shared > len(table.values(b)) and not table.is_numeric(b)
    if not (among or (shared and says(table.head(b), headers.RELATIVE))):
        _refuse_rivals(table, a, only=True)
        raise _node_table(table, a)


def _node_table(table: Table, a: int) -> AmbiguousColumns:
    return AmbiguousColumns(
        f"this seems to be a table of nodes, not of links: {table.title(a)} names each once, and "
        "the next does not link them. Use the file that lists the links",
        table,
        (a, a + 1),
        f"If this is it, name the columns of a link's two ends, as in --columns {a + 1},{a + 2}",
    )


def _refuse_rivals(table: Table, a: int, only: bool = False) -> None:
    """Refuse a table in which other columns look more like a link's ends than the first two.

    With `only`, the first two are already ruled out.
    """
    b, c = a + 1, a + 2
    if table.width <= c:
        return
    own, rows = table.overlap(a, b), len(table.column(a))
    span = range(a, min(table.width, _MOST_COMPARED))
    rivals = {
        (x, y): table.overlap(x, y)
        for x, y in combinations(span, 2)
        # Small numbers meet by chance, as weights and nodes do.
        if (x, y) != (a, b) and len(table.shared(x, y)) >= (10 if table.is_numeric(y) else 1)
        if not (table.is_measured(x) or table.is_measured(y))
    }
    best = max(rivals, key=rivals.__getitem__, default=None)
    likely = best if best and rivals[best] > 2 * own and (not own or rivals[best] > 0.3) else None
    middle = not own and not table.is_numeric(b) and len(table.values(b)) < len(table.values(c))
    if middle and not only and (not table.is_numeric(c) or table.shared(a, c)):
        likely = likely or (a, c)
    if likely == (a, c) and middle and not table.header:
        cause = "the second column seems to hold a kind of link, as in a SIF file, and not nodes"
        raise AmbiguousColumns(cause, table, likely)
    if likely:
        cause = f"{' and '.join(map(table.title, likely))} look more like nodes than the first two"
        raise AmbiguousColumns(cause, table, likely)
    if rows > 2 and _ends_may_follow(table, a) and table.is_numeric(b):
        linked = bool(table.shared(b, c))
        chained = len(table.values(b)) == rows and len(table.values(b) - table.values(a)) < 2
        chained = chained and len(table.values(c)) < rows
        likelier = table.has_loops(a, b) or (linked and rows > 4 and not chained)
        if (only and linked) or (likelier and not table.has_loops(b, c)):
            cause = "the first column could be row numbers, or nodes"
            raise AmbiguousColumns(cause, table, (b, c))


def _refuse_unlinked(table: Table, a: int) -> None:
    """Refuse a table whose first two columns do not look like links. Nodes are names and not
    amounts, and in a network some have more than one link."""
    b = a + 1
    odd = [
        at
        for at in range(min(table.width, _MOST_COMPARED))
        if table.is_measured(at)
        or (table.is_numeric(at) and says(table.head(at), f"{headers.TIE}|{headers.TIME}"))
    ]
    if ((a in odd or b in odd) and table.width > 2 + a) or (a in odd) != (b in odd):
        rest = [at for at in range(a, table.width) if at not in odd]
        cause = f"{table.title(a if a in odd else b)} seems to hold times or amounts, not nodes"
        raise AmbiguousColumns(cause, table, rest[:2] if len(rest) > 1 else (a, b))
    rows = len(table.column(a))
    if not table.shared(a, b):
        if a in odd:
            raise AmbiguousColumns("the columns seem to hold times or amounts, not nodes", table)
        single = len(table.values(a)) > 0.9 * rows and len(table.values(b)) > 1
        if single and (rows > 4 or (rows > 2 and not table.is_numeric(a))):
            raise _node_table(table, a)
    if table.width - a > 4:
        raise AmbiguousColumns(
            f"{table.width} columns make neither a square matrix of numbers nor a plain edge list",
            table,
            (a, b),
        )
    if table.header and not table.head(a):
        raise AmbiguousColumns("the first column has no heading", table)


def tie_column(table: Table, a: int, b: int, ask: bool) -> tuple[int | None, list[str]]:
    """The column in which 0 means no link, if there is one, and notes."""
    rest = [at for at in range(table.width) if at not in (a, b)]
    rest = [at for at in rest if table.head(at) or not table.header]
    # One cell that is no number must not turn the zeros into links.
    ties = [
        at
        for at in rest
        if 2 * sum(tie(v) is None for v in table.column(at)) < len(table.column(at))
    ]
    other = f"{headers.TIME}|{headers.KIND}|{headers.LENGTH}"
    ties = [at for at in ties if table.values(at) and not says(table.head(at), other)]
    # A column headed Edge or Link may only number them.
    ties = [at for at in ties if word(table.head(at)) == "weight" or not _counts_rows(table, at)]
    named = [at for at in ties if says(table.head(at), headers.TIE)]
    named = [at for at in named if word(table.head(at)) == "weight"] or named
    zeros = {at: n for at in named or ties if (n := sum(map(is_zero, table.column(at))))}
    clean = all(tie(value) is not None for at in named for value in table.values(at))
    if len(named) == 1 and (zeros or clean):
        return named[0], []
    if not zeros:
        return None, []
    at, rows = max(zeros, key=zeros.__getitem__), len(table.column(a))
    pairs = len({*zip(table.column(a), table.column(b))})
    census = pairs > 5 and 2 * pairs > len(table.values(a)) * len(table.values(b))
    many = 5 * zeros[at] >= rows or all(tie(value) in (0, 1) for value in table.values(at))
    if ask and zeros[at] < rows and (named or (many and (len(rest) == 1 or census))):
        two = f"--columns {table.flag(a)},{table.flag(b)}"
        raise AmbiguousColumns(
            f"{table.title(at)} has 0 in {zeros[at]:,} of {rows:,} rows, which could mean no link",
            table,
            (a, b, at),
            f"If it does, give {two},{table.flag(at)}; if every row is a link, {two}",
        )
    return None, [f"Rows with 0 in {table.title(at)} were kept as links: {zeros[at]:,}."]


def _counts_rows(table: Table, at: int) -> bool:
    return len(table.rows) > 2 and counts(table.column(at))


def is_zero(cell: str) -> bool:
    return tie(cell) == 0 and cell.lower() not in ("", *MISSING)
