"""An embedded store's folder: its format version, and the database that is its commit point.

store.json      {"format": N}, which a release reads before it opens anything
records.sqlite  each record, when it last changed, and which graph folder is current
lock            held by the job that is loading, from its first request to its end
graph-N/        the same records as an Oxigraph database, never written once it is current
"""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from marc2rdf.errors import StoreError
from marc2rdf.store.locks import LOCK, BusyError, locked
from marc2rdf.store.schema import FORMAT
from marc2rdf.write.files import whole_file

MARKER, DATABASE = "store.json", "records.sqlite"


def is_store(path: Path) -> bool:
    return os.path.isfile(path / MARKER)  # noqa: PTH113 (never raises, whatever the name)


def check(path: Path) -> None:
    """Raise unless this is a store in a format that we can read."""
    if str(path).lower().startswith(("http:/", "https:/")) and not is_store(path):
        raise StoreError("this command takes the folder of an embedded store, not an address")
    if not is_store(path):
        what = "is not a marc2rdf store" if path.exists() else "does not exist"
        raise StoreError(f"{path} {what}: make one with `marc2rdf load INPUT --to DIRECTORY`")
    check_format(path, _marked(path))


def _marked(path: Path) -> int:
    try:
        return int(json.loads((path / MARKER).read_bytes())["format"])
    except (ValueError, KeyError, TypeError):
        raise StoreError(f"{path / MARKER} is damaged, or is not marc2rdf's") from None


def mark(path: Path) -> None:
    """Call this before an upgrade commits, so that an earlier release never sees its tables."""
    if not is_store(path) or _marked(path) < FORMAT:
        with whole_file(path / MARKER) as marker:
            marker.write(json.dumps({"format": FORMAT}).encode() + b"\n")


def check_format(path: Path, found: int) -> None:
    if found > FORMAT:
        raise StoreError(
            f"{path} is in store format {found}, and this marc2rdf reads up to {FORMAT}: upgrade it"
        )


def check_room(path: Path) -> None:
    """Raise unless a new store can be made here."""
    ours = f".{MARKER}."  # what a kill while writing the marker leaves
    if path.exists() and (
        not path.is_dir() or any(not file.name.startswith(ours) for file in path.iterdir())
    ):
        raise StoreError(f"{path} is not a marc2rdf store, and not empty: name a new folder")


def prepare(path: Path) -> None:
    """Make a folder into a store, unless it is one. One that holds other files is refused."""
    if not is_store(path):
        check_room(path)
        path.mkdir(parents=True, exist_ok=True)
        mark(path)
    check(path)


@contextmanager
def reserved(path: Path, create: bool) -> Iterator[None]:
    """Keep other jobs from loading a store. Unless `create`, a missing one is left so."""
    with ExitStack() as stack:
        if create or is_store(path):
            with naming_failures(path, "change" if is_store(path) else "create"):
                prepare(path)
                stack.enter_context(locked(path / LOCK, path))
        yield


def connect(path: Path, mode: str, wait: float) -> sqlite3.Connection:
    """A long answer is made in pieces, each in whichever of the server's threads is free."""
    address = f"{sqlite_uri((path / DATABASE).resolve())}?{mode}"
    return sqlite3.connect(address, wait, uri=True, isolation_level=None, check_same_thread=False)


def sqlite_uri(file: PurePath) -> str:
    """SQLite takes no host in a URI, so a Windows network path becomes file:////host/share."""
    path = file.as_posix()
    return "file://" + quote(os.fsencode(path if path.startswith("/") else f"/{path}"), "/:")


@contextmanager
def naming_failures(path: Path, doing: str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            raise BusyError(f"{path} is busy with another load: wait for it to end") from None
        reason = getattr(error, "strerror", None) or error
        raise StoreError(f"cannot {doing} the store {path}: {reason}") from None
