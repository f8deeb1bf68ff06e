"""Locks that last for a whole job, and that the system frees if their process is killed."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from marc2rdf.errors import StoreError

LOCK = "lock"
_SCRATCH = "marc2rdf-harvest-"


class BusyError(StoreError):
    """Another process is working on the store."""


@contextmanager
def locked(file: Path, store: object) -> Iterator[None]:
    """Raise BusyError at once if another job has the lock.

    The file is an empty SQLite database, since SQLite knows how to lock on every system.
    """
    with closing(sqlite3.connect(file, timeout=0, isolation_level=None)) as database:
        try:
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise BusyError(f"{store} is busy with another load: wait for it to end") from None
        yield


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a private temporary folder that `clear_abandoned` removes if this process is killed."""
    with (
        tempfile.TemporaryDirectory(prefix=_SCRATCH) as name,
        locked(Path(name) / LOCK, name),
    ):
        (folder := Path(name) / "files").mkdir()
        yield folder


def clear_abandoned() -> None:
    """Remove the scratch folders whose process has gone. They may hold confidential fields."""
    with suppress(OSError):
        # A folder gets its `files` only once it is locked.
        for files in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*/files"):
            with suppress(BusyError, sqlite3.Error):
                with locked(files.with_name(LOCK), files):
                    pass
                shutil.rmtree(files.parent, ignore_errors=True)
