"""Running a source's files. Nothing else runs users' code, and this does so only in a worker."""

import linecache
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import lru_cache
from importlib.machinery import ModuleSpec
from pathlib import PurePosixPath
from types import ModuleType
from typing import Any

from sipso.loading.faults import RuleFailure, cause, place, place_of
from sipso.loading.source import Source
from sipso.loading.statements import Statement, codes, needed, statements
from sipso.loading.watchdog import WATCHDOG

_PACKAGE, _PLOTTERS = "_sipso_loaded", ("matplotlib", "mpl_toolkits", "seaborn")
Plan = dict[str, tuple[Statement, ...]]  # what to run of each file


class _Importer:
    """Lets a source's files import each other, and no other author's."""

    def __init__(self, source: Source, plan: Plan) -> None:
        self.files, self.plan, self.folder = source.files, plan, source.folder
        self.folders = list(map(str, PurePosixPath(source.file).parents))  # the nearest first
        self.names: list[str] = []

    def find_spec(self, name: str, path: Sequence[str] | None, _: Any = None) -> ModuleSpec | None:
        if path is not None and name.rpartition(".")[0] not in self.names:
            return None
        for folder in self.folders if path is None else path:
            stem = str(PurePosixPath(folder, name.rpartition(".")[2]))
            is_package = any(file.startswith(f"{stem}/") for file in self.files)
            if f"{stem}.py" in self.files or is_package:
                file = f"{stem}.py" if f"{stem}.py" in self.files else f"{stem}/__init__.py"
                spec = ModuleSpec(name, self, origin=file)  # type: ignore[arg-type]
                spec.submodule_search_locations = [stem] if is_package else None
                self.names.append(name)
                return spec
        return None

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ and module.__spec__.origin
        file = module.__spec__.origin
        module.__file__ = os.path.join(self.folder, file)
        if file in self.files:
            for statement in self.plan.get(file) or statements(file, self.files[file]):
                run(statement, vars(module))


class _Nothing(ModuleType):
    """Stands in for a plotting library that is not installed, and for all that it would give."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __call__(self, *_: Any, **__: Any) -> Any:
        return self

    def __iter__(self) -> Iterator[Any]:
        return iter((self, self))  # figure, axes = subplots()

    __getitem__ = __setitem__ = __call__

    @classmethod
    def find_spec(cls, name: str, *_: Any) -> ModuleSpec | None:
        plots = name.partition(".")[0] in _PLOTTERS
        return ModuleSpec(name, cls, is_package=True) if plots else None  # type: ignore[arg-type]

    @classmethod
    def create_module(cls, spec: ModuleSpec) -> ModuleType:
        return cls(spec.name)

    @classmethod
    def exec_module(cls, _: ModuleType) -> None:
        pass


def run(statement: Statement, names: dict[str, Any]) -> None:
    exec(statement.code, names)  # noqa: S102 - a file that was named by whoever started the program


def _mentioned(body: Sequence[Statement]) -> frozenset[str]:
    return frozenset(name for one in body for code in codes(one.code) for name in code.co_names)


@lru_cache(maxsize=512)
def _plan(source: Source) -> Plan:
    """Of the other files, only what is mentioned by the statements that are run."""
    body = statements(source.file, source.text)
    if any(source.function in one.sets for one in body):
        body = needed(source.file, source.text, frozenset({source.function}), source.effects)
    plan: Plan = {}
    while True:
        grown = {source.file: body}
        for file, text in source.imports:
            others = [one for name, part in plan.items() if name != file for one in part]
            try:
                part = needed(file, text, _mentioned(others), source.effects)
                grown[file] = part or statements(file, "pass")
            except (SyntaxError, ValueError):  # it is reported if the file is really imported
                continue
        if grown == plan:
            return plan
        plan = grown


def _importers() -> list[_Importer]:
    """Those in use, the latest first."""
    return [one for one in sys.meta_path if isinstance(one, _Importer)]


def forget(files_too: bool = True) -> None:
    """Drop the modules that were loaded, and the files that they came from."""
    for importer in _importers():
        if files_too:
            sys.meta_path.remove(importer)
        for name in importer.names:
            sys.modules.pop(name, None)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop what is printed, as in a run that only repeats another."""
    with (
        open(os.devnull, "w", encoding="utf-8") as none,
        redirect_stdout(none),
        redirect_stderr(none),
    ):
        yield


def loaded_files() -> dict[str, str]:
    return {file: text for one in _importers() for file, text in one.files.items()}


def loaded_modules() -> list[str]:
    return [name for one in _importers() for name in one.names]


def failure(error: BaseException, source: Source) -> RuleFailure:
    return RuleFailure(f"{place_of(error, source.files) or place(source.file, 0)}: {cause(error)}")


def fresh_module(source: Source, beside: bool = False) -> tuple[ModuleType, tuple[Statement, ...]]:
    """An empty module for a source's file, and the statements to run in it."""
    assert WATCHDOG.is_started, "users' files run only in a worker"
    forget(not beside)
    for file, text in source.files.items():
        linecache.cache[file] = (len(text), None, [f"{n}\n" for n in text.split("\n")], file)
    try:
        plan = _plan(source)
    except (SyntaxError, ValueError, RecursionError) as error:
        raise failure(error, source) from error
    importer = _Importer(source, plan)
    sys.meta_path.insert(0, importer)
    if _Nothing not in sys.meta_path:
        sys.meta_path.append(_Nothing)
    package, module = ModuleType(_PACKAGE), ModuleType(f"{_PACKAGE}._main")
    package.__path__, module.__package__ = importer.folders[:1], _PACKAGE
    module.__file__ = os.path.join(source.folder, source.file)
    for one in (package, module):  # a dataclass looks its module up
        sys.modules[one.__name__] = one
        importer.names.append(one.__name__)
    return module, plan[source.file]


def load(source: Source, beside: bool = False) -> Callable[..., Any]:
    """Run what the function needs of its files, afresh, so that no run inherits a global. Of a
    class, return an instance. `beside` keeps the files that the run has loaded before."""
    WATCHDOG.restart()
    module, body = fresh_module(source, beside)
    try:
        for statement in body:
            run(statement, vars(module))
        function: Callable[..., Any] = vars(module)[source.function]
        return function() if isinstance(function, type) else function
    except (Exception, SystemExit) as error:
        raise failure(error, source) from error
