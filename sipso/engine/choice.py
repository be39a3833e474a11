"""The algorithm that the keywords of `Swarm` and `minimize` ask for."""

from sipso.engine.algorithms import TYPED_RULE, Algorithm
from sipso.engine.python.algorithm import read_algorithm
from sipso.engine.typed.algorithm import RULES, rule_text, typed_algorithm
from sipso.errors import InputError, quoted


class _Default(str):
    """Marks the default algorithm's name, so that a typed rule may take its place."""


DEFAULT_ALGORITHM = _Default("sipso")


def _text(name: str, given: object) -> str:
    if not isinstance(given, str | None):
        hint = ". Give a Python function as algorithm=" if callable(given) else ""
        raise InputError(f'{name} must be text, like "v = g - x"; got {quoted(given)}{hint}')
    return rule_text(name, (given or "").strip())


def chosen_algorithm(algorithm: object, rule: object = None, hub_rule: object = None) -> Algorithm:
    """The algorithm for a built-in's name, a Python function, or typed rules."""
    if isinstance(algorithm, Algorithm):
        return algorithm
    texts = list(map(_text, RULES, (rule, hub_rule)))
    if isinstance(algorithm, str) and algorithm.strip().lower() == TYPED_RULE:
        return typed_algorithm(*texts)
    if not any(texts):
        return read_algorithm(algorithm)
    if not isinstance(algorithm, _Default):
        raise InputError(f"give algorithm or a typed rule, not both; got {quoted(algorithm)}")
    return typed_algorithm(*texts)
