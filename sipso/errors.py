"""The error for bad input, and the checks that word it."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Real


class InputError(ValueError):
    """Input that breaks a rule. The message names the rule and the value, and is fit to show."""


def quoted(value: object) -> str:
    """A value as a message shows it: short, and in quotes if it is text."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "…"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing."""
    near = get_close_matches(word.lower()[:60], list(known), n=1)
    return f". Did you mean {near[0]!r}?" if near else ""


def whole_number(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or value % 1 != 0:
        raise InputError(f"{name} must be a whole number; got {quoted(value)}")
    number = int(value)  # type: ignore[call-overload]
    if not low <= number <= high:
        raise InputError(f"{name} must be between {low:,} and {high:,}; got {quoted(number)}")
    return int(number)


def one_of(name: str, value: object, options: Iterable[str]) -> str:
    known = list(options)
    word = value.strip().lower() if isinstance(value, str) else ""
    if word not in known:
        hint = suggestion(word, known)
        raise InputError(f"{name} must be one of {', '.join(known)}; got {quoted(value)}{hint}")
    return word
