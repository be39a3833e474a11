"""What a worker is asked to do, and what it answers."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sipso.loading.source import Source

SECONDS, MEMORY = 20, 2_000_000_000  # the limits of one run, at the paper's size or less


class Job(NamedTuple):
    work: Callable[[], Any]  # which must pickle, as must its result
    source: Source
    subject: str  # of a failure's sentence, like "the rule pso"
    seconds: float = SECONDS
    memory: int = MEMORY  # bytes
    folder: str = "."

    def fault(self, where: str, what: str) -> str:
        return f"{self.subject}{where and f' ({where})'} {what}"

    def too_slow(self, where: str) -> str:
        limit = "the time that one run may take (--rule-seconds)"
        return self.fault(where, f"was stopped after {self.seconds:,g} s, {limit}")


class Answer(NamedTuple):
    value: Any = None
    error: Exception | None = None  # that the work raised
    stopped: str = ""  # why it did not end by itself
    printed: str = ""
    is_spent: bool = False  # whether its worker should take no more jobs
