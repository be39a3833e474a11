"""What the words of a table's header say about its columns."""

import re

_NODE = r"(?:node|vertex|id|name|label|person|character|actor|user|col)"
_ENDS = (
    ("source|src|origin|quelle", "target|tgt|trg|dst|dest|destination|ziel"),
    ("from|von", "to|nach"),
    ("start", "end"),
    ("tail", "head"),
    ("sender|send", "receiver|receive|recipient"),
    ("ego", "alter"),
)
_PAIRS = [
    *((f"(?:{a}){_NODE}*", f"(?:{b}){_NODE}*") for a, b in _ENDS),
    (f"{_NODE}+[1a]", f"{_NODE}+[2b]"),
]
_ANY_PAIR = ("|".join(a for a, _ in _PAIRS), "|".join(b for _, b in _PAIRS))

TIE = (
    "weights?|wt|w|ties?|value|val|strength|count|freq|frequency|edge|link|linked|connected"
    "|gewicht|poids|peso"
)
TIME = "time|timestamp|date|year|month|day|week|t|start|end|onset|terminus|duration|wave|period"
KIND = "id|key|index|type|kind|layer|group|class|label|colou?r|directed|selected|sign"
LENGTH = "distance|dist|length|cost|delay"
ROW_NUMBER = r"|unnamed0|x|index|row|rownames?|rowid|no|nr"
NODE = "id|nodeid|node|name|label|vertex"
RELATIVE = "parent|child|friend|manager|boss|supervisor|neighbou?r|partner|contact|next"


def word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def says(cell: str, words: str) -> bool:
    """Whether one of the words is among the cell's, as "tie" is in advice_tie and adviceTie."""
    parts = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())
    return any(re.fullmatch(words, part) for part in parts)


def named_ends(cells: list[str]) -> list[tuple[int, int]]:
    """Each pair of columns that is headed as a link's two ends, from the left."""
    words = [word(cell[:80]) for cell in cells]

    def find(patterns: tuple[str, str]) -> list[tuple[int, int]]:
        a, b = ([at for at, w in enumerate(words) if re.fullmatch(p, w)] for p in patterns)
        return [(a[0], b[0])] if a and b else []

    mixed = find(_ANY_PAIR)  # most rows have none, and need no further look
    return mixed and (sorted(pair for patterns in _PAIRS for pair in find(patterns)) or mixed)


def many_nodes(cells: list[str]) -> bool:
    """Whether Node 1 and Node 2 have a Node 3 beside them, as over a matrix."""
    words = {word(cell[:80]) for cell in cells}
    stems = [word(cells[a]).removesuffix("1") for a, _ in named_ends(cells)[:1]]
    return any({f"{stem}{k}" for k in (1, 2, 3)} <= words for stem in stems if stem != "col")


def is_series(cells: list[str]) -> bool:
    """Whether the cells are one word, numbered: V1, V2, V3."""
    parts = [re.fullmatch(r"(\D+)([0-9]+)", word(cell)) for cell in cells]
    stems, numbers = {p[1] for p in parts if p}, [p[2] for p in parts if p]
    return len(stems) == 1 and any(
        numbers == [str(first + k) for k in range(len(cells))] for first in (0, 1)
    )


def is_placeholder(cells: list[str]) -> bool:
    """Whether these are headings, like V1 and V2, that a program made up for unnamed columns."""
    pair = " ".join(map(word, cells[:2]))
    return bool(re.fullmatch(r"(v|var|x|col|column|spalte)(0 (?:\1)1|1 (?:\1)2|2 (?:\1)1)", pair))


def heads_links(cells: list[str]) -> bool:
    """Whether the cells are the header of an edge list, and so not names of nodes."""
    about = any(re.fullmatch("weights?|time|timestamp|date|year", word(cell)) for cell in cells)
    return about or (bool(named_ends(cells)) and not (is_series(cells) and len(cells) > 2))
