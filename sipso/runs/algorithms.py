"""The algorithms that a run may name: the built-in ones, the typed rule, and those of --rules."""

import os
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from sipso.engine.algorithms import ALGORITHMS, TYPED_RULE, WALLS_AND_LIMIT, Algorithm, is_loaded
from sipso.engine.stepper import Stepper
from sipso.engine.typed.algorithm import typed_algorithm
from sipso.errors import InputError, one_of, quoted
from sipso.runs.rule_files import RuleFiles, read_rule_files
from sipso.text import number

RULES_VARIABLE, SECONDS_VARIABLE = "SIPSO_RULES", "SIPSO_RULE_SECONDS"
MAX_SECONDS = 1_000_000
# Functions that a caller has given as algorithms, while it plans a study.
OFFERED: ContextVar[dict[str, Algorithm] | None] = ContextVar("algorithms", default=None)
_last_read: dict[str, RuleFiles] = {}


def rule_files(afresh: bool = False) -> RuleFiles:
    """The rules from --rules, as last read. A page passes `afresh`, so a reload shows an edit."""
    if not (root := os.environ.get(RULES_VARIABLE)):
        return RuleFiles({})
    if afresh or root not in _last_read:
        _last_read[root] = read_rule_files(Path(root), run_seconds())
    return _last_read[root]


def run_seconds() -> float | None:
    """The time that one run of a loaded file may take, if --rule-seconds gives it."""
    text = os.environ.get(SECONDS_VARIABLE)
    seconds = number(text) if text else None
    if text and not (seconds and 0 < seconds <= MAX_SECONDS):
        raise InputError(
            f"rule seconds must be a number above 0, up to {MAX_SECONDS:,}; got {quoted(text)}"
        )
    return seconds


def use_rule_files(files: RuleFiles) -> None:
    """Go by these names until the files are read again."""
    _last_read[os.environ.get(RULES_VARIABLE, "")] = files


def known_algorithms() -> dict[str, Algorithm]:
    """All algorithms that a run may name. The typed rule is listed with the paper's two rules."""
    return ALGORITHMS | {TYPED_RULE: typed_algorithm("", "")} | rule_files().algorithms


def _loaded(name: str) -> Algorithm | None:
    return (OFFERED.get() or {}).get(name) or rule_files().algorithm(name)


def known_algorithm(name: object) -> Algorithm:
    if loaded := _loaded(str(name).strip().lower()):  # which need not be listed
        return loaded
    known = known_algorithms()
    return known[one_of("algorithm", name, known)]


@lru_cache(maxsize=256)
def _elsewhere(name: str) -> Algorithm:
    return Algorithm(
        name, name, "", Stepper, hubs="above kc", network=None, also_reads=WALLS_AND_LIMIT
    )


def _users(name: str) -> Algorithm | None:
    return _loaded(name) if is_loaded(name) else typed_algorithm("", "")


def any_algorithm(name: str) -> Algorithm:
    """The algorithm of this name, or a placeholder: a stored table or a notebook may name a Python
    rule that is not loaded here."""
    return ALGORITHMS.get(name) or _users(name) or _elsewhere(name)
