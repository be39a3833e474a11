"""The rules in the hand-ins that --rules names: which they are, and what each is called."""

import ast
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from sipso.engine.algorithms import Algorithm
from sipso.engine.python.algorithm import Traits, python_algorithm, unclaimed
from sipso.engine.python.survey import Survey, survey
from sipso.errors import InputError
from sipso.loading import pool
from sipso.loading.faults import RuleFailure, place
from sipso.loading.jobs import Job
from sipso.loading.source import Source
from sipso.loading.statements import undone
from sipso.runs.hand_ins import HandIn, Script, read_hand_ins
from sipso.runs.student_files import imported
from sipso.slices import cores

_NO_RULE = (
    "has no rule: a public function of one argument, the swarm, that returns the next positions"
)


class Entry(NamedTuple):
    """A rule of a student's or, with a `fault` and no source, a hand-in that gave none."""

    student: str
    number: str = ""  # the student's on the course's platform
    source: Source | None = None
    traits: Traits = Traits()
    origin: str = ""  # as `Script.origin`
    fault: str = ""
    notices: tuple[str, ...] = ()  # on how the student's files were read
    printed: str = ""  # by the student's demos
    is_listed: bool = True  # else it is a helper, or has this name only for older programs


class RuleFiles(NamedTuple):
    entries: dict[str, Entry]
    error: InputError | None = None  # if nothing could be read

    def algorithm(self, name: str) -> Algorithm | None:
        entry = self.entries.get(name)
        return _algorithm(entry.source, name, entry.traits) if entry and entry.source else None

    @property
    def algorithms(self) -> dict[str, Algorithm]:
        listed = (name for name, entry in self.entries.items() if entry.is_listed)
        return {name: algorithm for name in listed if (algorithm := self.algorithm(name))}

    @property
    def faults(self) -> tuple[InputError, ...]:
        lost = (RuleFailure(entry.fault) for entry in self.entries.values() if entry.fault)
        return (self.error,) if self.error else tuple(lost)


_algorithm = lru_cache(maxsize=8_000)(python_algorithm)


@lru_cache(maxsize=8_000)
def _imports(text: str) -> frozenset[str]:
    """Each part of each name that a file imports."""
    names = set(imported(text))  # which is all that can be told of a file with a mistake
    with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.alias):
                names.update(node.name.split("."))
            elif isinstance(node, ast.ImportFrom):
                names.update((node.module or "").split("."))
    return frozenset(names - sys.stdlib_module_names)


def _source(script: Script, hand_in: HandIn, folder: str) -> Source:
    """A script with the files that it imports, and those that they import."""
    others = {one.file: one.text for one in hand_in.importable if one.file != script.file}
    names, found = set(_imports(script.text)), dict[str, str]()

    def is_wanted(file: str) -> bool:
        path = PurePosixPath(file)
        name = path.parent.name if path.stem == "__init__" else path.stem
        return path.suffix == ".py" and name in names

    while new := {file: others.pop(file) for file in list(others) if is_wanted(file)}:
        found |= new
        names.update(*map(_imports, new.values()))
    imports, on_disk = tuple(sorted(found.items())), script.origin == script.file
    return Source(script.file, script.text, imports=imports, folder=folder * on_disk)


@lru_cache(maxsize=8_000)
def _surveyed(source: Source, apart: bool) -> tuple[Survey, str]:
    """A file's survey, and what it printed. If its demo ends Python, it is read without."""
    answer, printed = pool.ask(Job(partial(survey, source, apart), source, "the demo")), ""
    if answer.stopped:
        printed = f"[{answer.stopped}]\n"
        answer = pool.ask(Job(partial(survey, source, apart, False), source, "the file"))
    try:
        return pool.result(answer), printed + answer.printed
    except RuleFailure as error:
        return Survey({}, str(error)), printed + answer.printed


def _as_seen(source: Source, hand_in: HandIn, apart: bool) -> Source:
    """A source with what the statements of each of its files were seen to change."""
    effects = _surveyed(source, apart)[0].effects
    for script in hand_in.importable:
        if script.file != source.file and script.file in source.files:
            effects += _surveyed(_source(script, hand_in, source.folder), True)[0].effects
    return source._replace(effects=effects)


def _folder(root: Path) -> str:
    return str((root if root.is_dir() else root.parent).absolute())


def sources_of(hand_in: HandIn, root: Path) -> list[Source]:
    """The source of each script, ready to be loaded by the name of a function."""
    plain = (_source(script, hand_in, _folder(root)) for script in hand_in.scripts)
    return [_as_seen(source, hand_in, apart=True) for source in plain]


def _on_trials(source: Source) -> Iterator[str]:
    for name, line in undone(source.file, source.text, source.function, source.effects).items():
        yield (
            f"{place(source.file, line, source.text)} tries the rule and changes {name}, which the "
            f"rule reads. The runs leave such lines out. Set {name} again below it, to be sure."
        )


def _entries(hand_ins: list[HandIn], root: Path) -> Iterator[tuple[HandIn, Entry, bool]]:
    """Yield every function that could be a rule, and each hand-in that has none. The last value
    says whether it is a plain function."""
    apart = root.is_dir() or root.suffix.lower() == ".zip"
    sources = [[_source(script, one, _folder(root)) for script in one.scripts] for one in hand_ins]
    every = [source for own in sources for source in own]
    with ThreadPoolExecutor(cores()) as threads:
        surveys = dict(zip(every, threads.map(_surveyed, every, [apart] * len(every))))
    rules = (one for made, _ in surveys.values() for one in made.found.values() if one.is_rule)
    helpers = {helper for rule in rules for helper in rule.helpers}
    # What a broken file imports is its helper too, and must not be marked in its place.
    broken = [s for s, (made, _) in surveys.items() if made.fault and not made.found]
    orphans = {file for source in broken if not _parses(source) for file, _ in source.imports}
    shared = {file for source in every for file, _ in source.imports}
    for hand_in, own in zip(hand_ins, sources):
        printed, found = "".join(surveys[source][1] for source in own), []
        for script, source in zip(hand_in.scripts, own):
            for name, one in surveys[source][0].found.items():
                is_helper = (source.file, name) in helpers or source.file in orphans
                rule = _as_seen(source, hand_in, apart)._replace(function=name)
                entry = Entry(
                    hand_in.student, hand_in.number, rule, one.traits, script.origin,
                    notices=tuple(_on_trials(rule)), printed=printed,
                    is_listed=one.is_rule and not is_helper,
                )  # fmt: skip
                found.append((entry, one.is_function))
        with_rule = {entry.source.file for entry, _ in found if entry.is_listed and entry.source}
        faults = [*hand_in.faults]
        faults += [surveys[one][0].fault for one in own if one in broken and not _parses(one)]
        for entry, is_function in found:
            yield hand_in, entry._replace(notices=(*entry.notices, *faults)), is_function
        if not with_rule and (faults or not all(source.file in shared for source in own)):
            first = next((s for s in own if surveys[s][0].fault), own[0] if own else None)
            fault = "; ".join(faults) or _why_no_rule(own, first and surveys[first][0].fault)
            lost = Entry(hand_in.student, hand_in.number, fault=fault, printed=printed)
            yield hand_in, lost._replace(origin=first.file if first else ""), False


def _parses(source: Source) -> bool:
    try:
        compile(source.text, source.file, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def _why_no_rule(sources: list[Source], error: str | None) -> str:
    files = [PurePosixPath(source.file).name for source in sources]
    said = f"{files[0] if len(files) == 1 else 'The hand-in'} {_NO_RULE}"
    return f"{said}. It may be missing because of {error}" if error else said


def word(text: str) -> str:
    """Reduce a text to one word that is safe in a list of contenders and in a table's cell."""
    return re.sub(r"\W+", "_", text.lower()).strip("_")[:80]


def unique(name: str, taken: Iterable[str]) -> str:
    names, number, base = set(taken), 1, name
    while name in names:
        name = f"{base}.{(number := number + 1)}"
    return name


def _by_function(entries: list[Entry], taken: dict[str, Entry], others: list[Entry]) -> None:
    """Name rules after their functions. Where two files use one name, the file's goes in front."""
    counts = Counter(unclaimed(e.source.function.lower()) for e in (*entries, *others) if e.source)
    for entry in entries:
        assert entry.source
        function = entry.source.function.lower()
        name = unclaimed(function)
        if counts[name] > 1:
            file = entry.origin or entry.source.file
            name = f"{word(file.rpartition('.')[0]) or 'file'}.{function}"
        taken[unique(name, taken)] = entry


def _named(found: list[tuple[HandIn, Entry, bool]]) -> dict[str, Entry]:
    """Name each entry. A function in a .py file on disk always answers to its function's name, and
    a platform's student is listed under their own."""
    named: dict[str, Entry] = {}
    plain, newer, students = [], [], []
    for hand_in, entry, is_function in found:
        is_plain = is_function and entry.origin.lower()[-6:] not in ("", ".ipynb")
        if is_plain:
            plain.append(entry._replace(is_listed=entry.is_listed and not hand_in.from_platform))
        if entry.is_listed and (hand_in.from_platform or entry.fault):
            students.append(entry)
        elif entry.is_listed and not is_plain:
            newer.append(entry)
    _by_function(plain, named, [])
    _by_function(newer, named, plain)
    counts = Counter(entry.student for entry in students)
    for entry in students:
        name = unclaimed(word(entry.student) or "student")
        if counts[entry.student] > 1 and entry.source:
            name += f".{entry.source.function.lower()}"
        named[unique(name, named)] = entry
    return named


def read_rule_files(root: Path, seconds: float | None = None) -> RuleFiles:
    """Read all rules at `root`. A file that fails stops no other; an unchanged one is not rerun.

    `seconds` is the time that one run of a rule may take, if not the usual.
    """
    try:
        hand_ins = read_hand_ins(root)
    except InputError as error:
        return RuleFiles({}, error)
    return RuleFiles(
        {
            name: entry._replace(source=entry.source and entry.source._replace(seconds=seconds))
            for name, entry in _named(list(_entries(hand_ins, root))).items()
        }
    )
