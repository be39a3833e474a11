"""Numba's cache on disk, made to notice edits, other processors and damage."""

import hashlib
import pickle
import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps

# All that is compiled lives in these folders, and so do the constants that it reads.
COMPILED = ("numerics", "problems", "engine")
# A formula or a rule reaches the kernels as data, so of its folder only these files count.
_ONLY = {"formula": ["machine.py"], "typed": ["machine.py"], "python": ["stepper.py", "state.py"]}

_TEXT = re.compile(rb'[rf]{0,2}(?:"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|\'(?:[^\'\\\n]|\\.)*\')|#.*')
_SAVED = re.compile(r".+_(?P<digest>[0-9a-f]{10})-\d+\.py[\w.]+\.nb[ic]")
_STARTED = time.time()


def _without_prose(code: bytes) -> bytes:
    """Leave out comments and sentences, so that rewording them compiles nothing again."""
    marked = _TEXT.sub(lambda text: b"\1" if b" " in text[0] else text[0], code)
    return re.sub(rb"(\s*\x01)+", b"", marked)


def source_digest(package: Path) -> str:
    digest = hashlib.sha256()
    for folder in COMPILED:
        for path in sorted((package / folder).rglob("*.py")):
            if path.name in _ONLY.get(path.parent.name, [path.name]):
                code = path.read_bytes()  # in numerics/, a string may be an instruction
                digest.update((code if folder == "numerics" else _without_prose(code)) + b"\0")
    return digest.hexdigest()[:10]


def _remove_older(folder: Path, digest: str) -> None:
    """What was saved since this process began may be a newer version's, so it stays."""
    for path in folder.iterdir():
        if (saved := _SAVED.fullmatch(path.name)) and saved["digest"] != digest:
            with suppress(OSError):
                if path.stat().st_mtime < _STARTED:
                    path.unlink()


class _CheckedFiles(IndexDataCacheFile):
    """A damaged file counts as missing, so the kernel is compiled again and saved over it."""

    def save(self, key: Any, data: Any) -> None:
        code = dumps(data)
        super().save(key, (key, hashlib.sha256(code).digest(), code))

    def load(self, key: Any) -> Any:
        code = self.intact(key)
        return None if code is None else pickle.loads(code)

    def intact(self, key: Any) -> bytes | None:
        try:
            # Two processes that save at once can leave the index pointing at the other's code.
            saved_for, checksum, code = super().load(key)
            return code if (saved_for, checksum) == (key, hashlib.sha256(code).digest()) else None
        except Exception:  # a broken pickle can raise anything
            return None

    def _load_index(self) -> dict[Any, str]:
        try:
            return dict(super()._load_index())
        except Exception:
            return {}


class CheckedCache(FunctionCache):
    _cache_file: _CheckedFiles

    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        super().__init__(function)
        self._digest = digest
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full or read-only disk costs only another compile
            super().save_overload(sig, data)
            _remove_older(Path(self.cache_path), self._digest)

    def holds_code_for(self, codegen: Any) -> bool:
        """Whether an intact entry fits this processor, whatever the arguments' types."""
        files = self._cache_file
        return any(files.intact(self._index_key(key[0], codegen)) for key in files._load_index())
