"""The classes' records in one SQLite file. One thread calls it, and one server holds the file."""

import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_data_path

from sipso.classroom.limits import MAX_STORE, Refusal
from sipso.classroom.records import KINDS, Class, Record
from sipso.classroom.room import Change

FOLDER_VARIABLE = "SIPSO_DATA"
FORMAT = 1
_TABLE = """CREATE TABLE records (
    class TEXT NOT NULL, kind TEXT NOT NULL, id TEXT NOT NULL, fields TEXT NOT NULL,
    PRIMARY KEY (class, kind, id))"""
_DAMAGED = (
    "classes.sqlite in the server's data folder is damaged. Put a backup in its place, or move it "
    "away to start afresh"
)


def data_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or user_data_path("sipso", appauthor=False))


@contextmanager
def _explained() -> Iterator[None]:
    """Turn a failure into a message that anyone may see, so it names no path."""
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        causes = {
            "SQLITE_FULL": "the server's disk is full, or the classes fill their "
            f"{MAX_STORE // 10**6} MB. Free some space, or delete a class",
            "SQLITE_BUSY": "another SIPSO Lab is using the same data folder. Stop it, or give "
            "this one a folder of its own with --data",
        } | dict.fromkeys(("SQLITE_CORRUPT", "SQLITE_NOTADB"), _DAMAGED)
        other = (
            "the server cannot use classes.sqlite in its data folder "
            f"({getattr(error, 'strerror', None) or error}). The disk may be full or read-only"
        )
        cause = causes.get(getattr(error, "sqlite_errorname", ""), other)
        raise Refusal(f"nothing was saved: {cause}", 507) from None


class Store:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "classes.sqlite"
        self._db: sqlite3.Connection | None = None

    def exists(self) -> bool:
        with _explained():
            return self.path.exists()

    def open(self) -> list[tuple[str, Record]]:
        """Open the file, or make it. Return each record with its class's code."""
        with _explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not self.path.exists():
                self.path.touch(0o600)
            # Another server never lets go, and each request would wait in turn.
            self._db = sqlite3.connect(self.path, timeout=0, isolation_level=None)
            try:
                return self._read(self._db)
            except BaseException:
                self.close()
                raise

    def _read(self, db: sqlite3.Connection) -> list[tuple[str, Record]]:
        db.execute("PRAGMA secure_delete = ON")  # or a deleted name would stay in the file
        db.execute("PRAGMA temp_store = MEMORY")
        db.execute("PRAGMA synchronous = FULL")
        db.execute(f"PRAGMA max_page_count = {MAX_STORE // 4096}")
        # The records are also in memory, so a second server must not write them.
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        db.execute("PRAGMA journal_size_limit = 0")  # that lock keeps the journal, with old pages
        db.execute("BEGIN EXCLUSIVE")
        (found,) = db.execute("PRAGMA user_version").fetchone()
        if found > FORMAT:
            raise Refusal(
                f"the classes were stored by a newer SIPSO Lab, in format {found}. Upgrade", 507
            )
        if not found:
            db.execute(_TABLE)
            db.execute(f"PRAGMA user_version = {FORMAT}")
        db.execute("COMMIT")
        rows = db.execute("SELECT class, kind, fields FROM records ORDER BY rowid").fetchall()
        try:
            return [(code, KINDS[kind](**json.loads(fields))) for code, kind, fields in rows]
        except (KeyError, TypeError, ValueError):
            raise Refusal(f"nothing was saved: {_DAMAGED}", 507) from None

    def write(self, changes: Sequence[Change]) -> None:
        """Save all of the changes, or none. They are on the disk when this returns."""
        db = self._db
        assert db
        with _explained():
            try:
                db.execute("BEGIN")
                for room, old, new in changes:
                    record = new or old
                    assert record
                    key = room.code, type(record).__name__.lower(), str(record.id)
                    if new:
                        db.execute(
                            "INSERT INTO records VALUES (?, ?, ?, ?) "
                            "ON CONFLICT (class, kind, id) DO UPDATE SET fields = excluded.fields",
                            (*key, json.dumps(vars(new))),
                        )
                    else:
                        db.execute("DELETE FROM records WHERE (class, kind, id) = (?, ?, ?)", key)
                db.execute("COMMIT")
            except BaseException:
                with suppress(sqlite3.Error):  # a full disk has rolled back already
                    db.execute("ROLLBACK")
                raise
        if any(isinstance(old, Class) and not new for _, old, new in changes):
            # Even secure_delete leaves copies of records that had moved between pages.
            with suppress(sqlite3.Error):
                db.execute("VACUUM")

    def close(self) -> None:
        if self._db:
            self._db.close()
        self._db = None
