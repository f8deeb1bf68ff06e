"""A store's database for reading: as of one moment, and in the current format."""

import sqlite3
import tempfile
from contextlib import closing, suppress
from functools import lru_cache
from pathlib import Path

from marc2rdf.errors import OutputError, StoreError
from marc2rdf.store import folder, schema

# Differs whenever a load has changed the store.
_STATE = "SELECT (SELECT max(seq) FROM records), group_concat(value) FROM settings"
_NO_SIDE_FILES = ("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_IOERR_SHM", "SQLITE_FULL")


def snapshot(path: Path) -> sqlite3.Connection:
    """An older store is upgraded. If it may not be written just now, a copy of it is."""
    found = 0
    if (path / folder.DATABASE).exists():
        database = _begin(path)
        if (found := schema.format_of(database)) == schema.FORMAT:
            return database
        with closing(database):
            state = found and database.execute(_STATE).fetchone()
    if not found:
        raise StoreError(f"no load into {path} has completed yet")
    folder.check_format(path, found)
    with suppress(sqlite3.Error, OSError, OutputError):
        _upgrade(path)
        return _begin(path)
    return _begin(Path(_upgraded_copy(path.resolve(), state).name))


def _begin(path: Path) -> sqlite3.Connection:
    """A reader normally writes SQLite's side files, but the disk may be full or read-only."""
    for mode in ("mode=ro", "mode=ro&readonly_shm=1"):
        database = folder.connect(path, mode, 30)
        try:
            database.execute("BEGIN")
            database.execute("SELECT 1 FROM sqlite_master").fetchone()
        except sqlite3.OperationalError as error:
            database.close()
            if not error.sqlite_errorname.startswith(_NO_SIDE_FILES):
                raise
        else:
            return database
    return folder.connect(path, "immutable=1", 0)  # there are none, so nothing is writing


def _upgrade(path: Path) -> None:
    with closing(folder.connect(path, "mode=rw", 0)) as database:
        database.execute("BEGIN IMMEDIATE")
        schema.upgrade(database)
        folder.mark(path)
        database.execute("COMMIT")


@lru_cache(maxsize=2)
def _upgraded_copy(path: Path, _state: object) -> "tempfile.TemporaryDirectory[str]":
    """The folder is removed when it leaves the cache, or the process ends."""
    temporary = tempfile.TemporaryDirectory(prefix="marc2rdf-")
    copy = Path(temporary.name)
    with closing(_begin(path)) as source, closing(folder.connect(copy, "mode=rwc", 0)) as target:
        source.backup(target)
    _upgrade(copy)
    return temporary
