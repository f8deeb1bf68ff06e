"""Telling whether the files of an embedded store's graph are still as a load left them."""

import sqlite3
from functools import partial
from pathlib import Path

import pyoxigraph as ox
from isal import isal_zlib

_SMALL = 64 << 20  # bytes; a graph of this size is read whole at every check
_FILES = "SELECT name, size, modified, checksum FROM graph_files"


def record(database: sqlite3.Connection, folder: Path, shares_files: bool) -> None:
    """Note each file's checksum. One that is shared with the last graph keeps its earlier one."""
    known = {row[0]: row for row in database.execute(_FILES)} if shares_files else {}
    database.execute("DELETE FROM graph_files")
    for file in folder.iterdir():
        if not file.name.startswith(("LOG", "LOCK")):
            found = file.stat()
            row = known.get(file.name) if file.suffix == ".sst" else None
            row = row or (file.name, found.st_size, found.st_mtime_ns, _checksum(file))
            database.execute("INSERT INTO graph_files VALUES (?, ?, ?, ?)", row)


def are_recorded(database: sqlite3.Connection) -> bool:
    return bool(database.execute(_FILES).fetchone())


def is_intact(database: sqlite3.Connection, folder: Path, thorough: bool = False) -> bool:
    """Unless `thorough`, the files of a large graph are read only if their date has changed."""
    rows = database.execute(_FILES).fetchall()
    thorough = thorough or sum(size for _, size, _, _ in rows) <= _SMALL
    try:
        if not rows:  # no load has followed the upgrade from format 2 yet
            ox.Store.read_only(str(folder))
        for name, size, modified, checksum in rows:
            found = (folder / name).stat()
            is_trusted = found.st_mtime_ns == modified and not thorough
            if found.st_size != size or not (is_trusted or _checksum(folder / name) == checksum):
                return False
    except (OSError, RuntimeError):
        return False
    return True


def _checksum(file: Path) -> int:
    checksum = 0
    with file.open("rb") as stream:
        for piece in iter(partial(stream.read, 1 << 20), b""):
            checksum = isal_zlib.crc32(piece, checksum)
    return checksum
