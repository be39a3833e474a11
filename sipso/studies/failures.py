"""The functions that fail in a study. Their runs end, and those on other functions go on."""

from collections.abc import Generator, Iterable
from contextlib import closing
from typing import Any

from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome
from sipso.studies.store import Executor


class FunctionFailures:
    """An executor that keeps each function's first failure, and makes no more of its runs."""

    def __init__(self, execute: Executor) -> None:
        self.execute = execute
        self.found: dict[str, str] = {}

    def __call__(self, runs: Iterable[Settings], **how: Any) -> Generator[Outcome, None, None]:
        wanted = (run for run in runs if run.function not in self.found)
        with closing(self.execute(wanted, **how)) as outcomes:
            for outcome in outcomes:
                if outcome.failure and (outcome.in_function or not outcome.settings.outside):
                    self.found.setdefault(outcome.settings.function, outcome.failure)
                else:
                    yield outcome
