"""The names that Moodle and Canvas give to students' files in a download."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from sipso.runs.archives import Entry, Parts, tidy

_MOODLE = re.compile(
    r"(?i:(?:default )?(?:group|groupe|grupo|gruppe|team)\b[^-]*- ?(?=[^_]+ ))?"
    r"(?P<name>.+?)(?:_(?P<user>\d+))?_assignsubmission_[a-z]+(?:_(?P<file>.*))?"
)
_CANVAS = re.compile(
    r"(?:(?P<name>[\w-]+?)_)??(?P<late>(?:LATE|late)_)?(?P<user>\d+|anon_[A-Za-z0-9]{5})_"
    r"(?:(?P<upload>\d{3,})_(?P<file>.+)|(?:text|link)\.html)"
)
_NO_IDS = re.compile(
    r"""20[0-4]\d_\d+ | 20\d\d[01]\d[0-3]\d_\d+  # a year or a date first
    | \d\d[01]\d[0-3]\d_[0-2]\d([0-5]\d){2}  # a date and a time
    | \d\d?_\d+ | \d+0_\d+00  # settings, like dimensions and iterations""",
    re.X,
)
_AGAIN = re.compile(r"-\d\d?(?=\.\w+$)")


class Person(NamedTuple):
    name: str
    number: str


class Download(NamedTuple):
    people: dict[Person, list[Entry]]  # each entry with its path as the student had it
    others: list[Entry]
    wrappers: set[Parts]  # the folders in which the people were found


def _canvas(name: str) -> re.Match[str] | None:
    found = _CANVAS.fullmatch(name)
    return found if found and bool(found["name"]) != found["user"].startswith("anon") else None


def _from_canvas(names: set[str]) -> bool:
    """Whether most of a folder's names are Canvas's, with numbers that are no dates or settings."""
    found = [match for match in map(_canvas, names) if match and match["upload"]]
    sure = [match for match in found if not _NO_IDS.fullmatch(f"{match['user']}_{match['upload']}")]
    if 2 * len(found) < len(names):
        return False
    if any(match["late"] == "LATE_" for match in found):
        return True
    if any(len(match["user"]) > 3 and len(match["upload"]) > 4 for match in sure):
        return True
    # Short numbers count only where each person, and each file, has one of their own.
    people, users, uploads = ({match[key] for match in sure} for key in ("name", "user", "upload"))
    return len(people) == len(users) > 1 and len(uploads) == len(sure)


def _first_names(entries: list[Entry]) -> list[Entry]:
    """Take off the -1 that Canvas adds to a file handed in again, unless two names would clash."""
    plain = {entry.parts: (_AGAIN.sub("", entry.parts[0]),) for entry in entries if entry.parts[:1]}
    counts = Counter(name for parts, name in plain.items() if len(parts) == 1)
    return [
        entry._replace(parts=plain[entry.parts])
        if len(entry.parts) == 1 and counts[plain[entry.parts]] == 1
        else entry
        for entry in entries
    ]


def by_person(entries: list[Entry]) -> Download:
    """Sort entries by the person whom a platform has named in their path."""
    work: dict[Parts, set[str]] = defaultdict(set)
    for entry in entries:
        if entry.suffix in (".py", ".ipynb", ".zip"):
            for depth, name in enumerate(entry.parts):
                work[entry.parts[:depth]].add(tidy(name))
    canvas = {folder for folder, names in work.items() if _from_canvas(names)}
    download, of_canvas = Download(defaultdict(list), [], set()), set()
    for entry in entries:
        parts = tuple(map(tidy, entry.parts))
        for depth, name in enumerate(parts):
            above = entry.parts[:depth]
            found = _MOODLE.fullmatch(name) or (_canvas(name) if above in canvas else None)
            if found and not any(folder.startswith("_") for folder in above):
                person = Person((found["name"] or found["user"]).strip(". "), found["user"] or "")
                first = found["file"] or (name.rpartition("_")[2] if found.re is _CANVAS else "")
                own = (first, *parts[depth + 1 :]) if first else parts[depth + 1 :]
                download.people[person] += [entry._replace(parts=own)] if own else []
                download.wrappers.update(above[:length] for length in range(depth + 1))
                if found.re is _CANVAS:
                    of_canvas.add(person)
                break
        else:
            download.others.append(entry)
    download.people.update({person: _first_names(download.people[person]) for person in of_canvas})
    return download
