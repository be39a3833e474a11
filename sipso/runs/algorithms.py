"""The algorithms that a run may name: the built-in ones, the typed rule, and those of --rules."""

import os
from functools import lru_cache
from pathlib import Path

from sipso.engine.algorithms import ALGORITHMS, TYPED_RULE, WALLS_AND_LIMIT, Algorithm
from sipso.engine.stepper import Stepper
from sipso.engine.typed.algorithm import typed_algorithm
from sipso.errors import one_of
from sipso.runs.rule_files import RuleFiles, read_rule_files

RULES_VARIABLE = "SIPSO_RULES"
_last_read: dict[str, RuleFiles] = {}


def rule_files(afresh: bool = False) -> RuleFiles:
    """The rules from --rules, as last read. A page passes `afresh`, so a reload shows an edit."""
    if not (root := os.environ.get(RULES_VARIABLE)):
        return RuleFiles({})
    if afresh or root not in _last_read:
        _last_read[root] = read_rule_files(Path(root))
    return _last_read[root]


def known_algorithms() -> dict[str, Algorithm]:
    """All algorithms that a run may name. The typed rule is listed with the paper's two rules."""
    return ALGORITHMS | {TYPED_RULE: typed_algorithm("", "")} | rule_files().algorithms


def known_algorithm(name: object) -> Algorithm:
    known = known_algorithms()
    return known[one_of("algorithm", name, known)]


@lru_cache(maxsize=256)
def _elsewhere(name: str) -> Algorithm:
    return Algorithm(
        name, name, "", Stepper, hubs="above kc", network=None, also_reads=WALLS_AND_LIMIT
    )


def any_algorithm(name: str) -> Algorithm:
    """The algorithm of this name, or a placeholder: a stored table or a notebook may name a Python
    rule that is not loaded here."""
    return ALGORITHMS.get(name) or known_algorithms().get(name) or _elsewhere(name)
