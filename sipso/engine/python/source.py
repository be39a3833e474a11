"""A rule as its file's text, which can travel to a worker that has no copy of the file."""

import hashlib
import linecache
import sys
import threading
from collections.abc import Callable
from functools import lru_cache
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from sipso.engine.python.faults import RuleFailure, cause, line_of, place

_loading = threading.RLock()


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


@lru_cache(maxsize=512)
def _compiled(file: str, text: str) -> CodeType:
    return compile(text, file, "exec", dont_inherit=True)


def run_file(file: str, text: str) -> dict[str, Any]:
    """Run a file's text and return its globals. Pass only a file that was named by whoever started
    the program."""
    module = ModuleType(f"_sipso_rules_{digest(text)}")
    module.__file__ = file
    linecache.cache[file] = (len(text), None, text.splitlines(True), file)
    with _loading:
        sys.modules[module.__name__] = module  # a dataclass looks its module up
        try:
            exec(_compiled(file, text), vars(module))  # noqa: S102 - see above
        except (Exception, SystemExit) as error:
            raise RuleFailure(f"{place(file, line_of(error, file))}: {cause(error)}") from error
        finally:
            sys.modules.pop(module.__name__, None)
    return vars(module)


class Source(NamedTuple):
    file: str  # without the folders above the one that was given
    text: str
    function: str

    def load(self) -> Callable[..., Any]:
        """Run the file again and return the function, so that no run inherits a global."""
        function: Callable[..., Any] = run_file(self.file, self.text)[self.function]
        return function
