"""A folder's traces.csv, which grows beside runs.csv. Only each run's place in it is in memory."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from sipso.errors import InputError
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study
from sipso.studies.rows import as_frame, header_line, planned_row
from sipso.studies.traces import COLUMNS, run_name

TRACES = "traces.csv"
HEADER = header_line(COLUMNS).encode()


class _Place(NamedTuple):
    start: int
    lines: int
    data_id: int


def _head(line: bytes) -> list[bytes]:
    """The cells that all lines of a run share."""
    return line.split(b",")[:-2]


class TraceStore:
    """The traces of a study. `keys` name its runs, cell by cell, and seed by seed in each."""

    def __init__(self, path: Path, study: Study, keys: Sequence[Any]) -> None:
        self.path, self.study, self.keys = path, study, keys
        self.ids = {key: at for at, key in enumerate(keys, 1)}
        rows = as_frame(map(planned_row, study.cells)).to_dict("records")
        self.names = [",".join(map(str, run_name(row)[:-1])).encode() for row in rows]
        self.places: dict[Any, _Place] = {}
        self.is_tidy = False  # whether the file holds just those

    def scan(self, lines: Mapping[Any, bytes]) -> None:
        """Find the whole traces, which end with the best value of their `lines` in runs.csv."""
        if not self.path.exists():
            return
        with self.path.open("rb") as file:
            start, cells = len(HEADER), {name: at for at, name in enumerate(self.names)}
            if not HEADER.startswith(first := file.readline()):
                raise self._changed()
            self.is_tidy = first == HEADER
            for head, block in groupby(file, _head):
                count = size = 0
                for last in block:
                    count, size = count + 1, size + len(last)
                key, end = None, b""
                if last.endswith(b"\n"):
                    key, end = self._run_of(head, cells, lines)
                if key and last.endswith(end):
                    self.is_tidy &= key not in self.places
                    self.places[key] = _Place(start, count, int(head[0]))
                else:
                    self.is_tidy = False
                start += size

    def _run_of(
        self, head: list[bytes], cells: dict[bytes, int], lines: Mapping[Any, bytes]
    ) -> tuple[Any, bytes]:
        """The key of a finished run with these cells, if any, and how its last line must end."""
        if len(head) != len(COLUMNS) - 2 or not (head[0].isdigit() and head[-1].isdigit()):
            raise self._changed()
        at, seed, seeds = cells.get(b",".join(head[1:-1])), int(head[-1]), self.study.seeds
        if at is None or seed not in seeds:
            return None, b""
        key = self.keys[at * len(seeds) + seed - seeds[0]]
        return (key, b",%s\n" % lines[key].split(b",")[4]) if key in lines else (None, b"")

    def _changed(self) -> InputError:
        return InputError(
            f"{self.path} was changed by another program, which may have rounded its numbers. "
            "Move it away, and --traces makes it again"
        )

    def append(self, file: BinaryIO, key: Any, outcome: Outcome) -> None:
        assert outcome.trace
        data_id, (spent, best) = self.ids[key], outcome.trace
        name = self.names[(data_id - 1) // self.study.runs]
        head = b"%d,%s,%d" % (data_id, name, outcome.settings.seed)
        self.places[key] = _Place(file.tell(), len(spent), data_id)
        file.writelines(b"%s,%d,%r\n" % (head, *row) for row in zip(spent.tolist(), best.tolist()))
        file.flush()

    @property
    def is_in_order(self) -> bool:
        ids = [place.data_id for place in self.places.values()]
        return self.is_tidy and ids == sorted(ids) == [self.ids[key] for key in self.places]

    def in_order(self) -> Iterator[bytes]:
        """The lines of a new file, in the plan's order. The places are then those in that file."""
        yield HEADER
        old, self.places, start, self.is_tidy = self.places, {}, len(HEADER), True
        if not old:
            return
        with self.path.open("rb") as file:
            for key, data_id in self.ids.items():
                if place := old.get(key):
                    self.places[key] = _Place(start, place.lines, data_id)
                    file.seek(place.start)
                    for _ in range(place.lines):
                        yield (line := b"%d,%s" % (data_id, file.readline().partition(b",")[2]))
                        start += len(line)
