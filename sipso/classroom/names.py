"""Class codes, keys and generated names."""

import hashlib
import re
import secrets
from collections.abc import Container
from itertools import product

from sipso.errors import InputError, quoted

# No 0 and O, no 1, I and L, and none of the pairs 2 Z, 5 S, 8 B, 6 G and U V.
ALPHABET = "ACDEFHJKMNPQRTWXY3479"
CODE_LENGTH, KEY_LENGTH = 6, 16
_ADJECTIVES = (
    "Amber", "Blue", "Bright", "Calm", "Clever", "Coral", "Gentle", "Golden", "Green", "Happy",
    "Jolly", "Kind", "Lively", "Lucky", "Merry", "Noble", "Orange", "Purple", "Quick", "Quiet",
    "Silver", "Sunny", "Swift", "Violet", "Wise",
)  # fmt: skip
_ANIMALS = (
    "Ant", "Bee", "Bison", "Crane", "Deer", "Dolphin", "Dove", "Falcon", "Finch", "Firefly",
    "Gazelle", "Heron", "Lark", "Llama", "Otter", "Owl", "Panda", "Penguin", "Puffin", "Robin",
    "Salmon", "Sparrow", "Starling", "Swan", "Zebra",
)  # fmt: skip


def random_text(length: int, taken: Container[str] = ()) -> str:
    while (text := "".join(secrets.choice(ALPHABET) for _ in range(length))) in taken:
        pass
    return text


def _plain(text: str) -> str:
    return re.sub(r"[\s-]", "", text).upper()


def read_code(text: str) -> str:
    """A code as people type it: in either case, and perhaps with spaces."""
    code = _plain(text)
    if len(code) != CODE_LENGTH:
        raise InputError(f"a code has {CODE_LENGTH} letters and digits; got {quoted(text)}")
    if strange := sorted(set(code) - set(ALPHABET)):
        raise InputError(f"no code has {quoted(strange[0])} in it. Look at the code again")
    return code


def key_digest(text: str) -> str:
    """What the server keeps of a key. A browser draws its own key, so a repeat makes no second."""
    key = _plain(text)
    if len(key) != KEY_LENGTH or not set(key) <= set(ALPHABET):
        raise InputError(f"a key has {KEY_LENGTH} letters and digits. Check what you typed")
    return hashlib.sha256(key.encode()).hexdigest()


def new_name(taken: Container[str]) -> str:
    names = map(" ".join, product(_ADJECTIVES, _ANIMALS))
    return secrets.choice([name for name in names if name not in taken])
