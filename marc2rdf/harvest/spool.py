"""A harvest under way: the latest version of each record, and the token to go on with."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from marc2rdf.errors import OutputError
from marc2rdf.harvest.oai_file import with_last_metadata
from marc2rdf.harvest.responses import digest
from marc2rdf.harvest.source import Entry, Page

_SCHEMA = """
    PRAGMA locking_mode = EXCLUSIVE;
    BEGIN EXCLUSIVE;
    CREATE TABLE IF NOT EXISTS records (key UNIQUE, datestamp, deleted, fresh, xml);
    CREATE TABLE IF NOT EXISTS pages (token UNIQUE, entries, total, mended);
    CREATE TABLE IF NOT EXISTS harvest (identity, started);
    COMMIT;
"""
_UPSERT = """
    INSERT INTO records (key, xml, datestamp, deleted, fresh) VALUES (?1, ?2, ?3, ?4, ?5)
    ON CONFLICT (key) DO UPDATE SET xml = ?2, datestamp = ?3, deleted = ?4, fresh = ?5
"""


class Counts(NamedTuple):
    received: int  # distinct records and deletions from the provider
    deletions: int  # among those
    held: int  # with those of earlier harvests
    sent: int  # with repeats
    announced: int
    mended: int  # pages


class Spool:
    """Each page is saved with its token in one transaction, so a kill loses at most that page."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def resume(self, identity: str) -> str | None:
        """Return the last token of this same harvest, if it was interrupted."""
        query = "SELECT token FROM pages, harvest WHERE identity = ? ORDER BY pages.rowid DESC"
        row = self._database.execute(f"{query} LIMIT 1", (digest(identity.encode()),)).fetchone()
        return str(row[0]) if row else None

    def begin(self, identity: str, started: str, earlier: Iterable[Entry]) -> None:
        self.clear()
        with self._database as database:
            database.execute(
                "INSERT INTO harvest VALUES (?, ?)", (digest(identity.encode()), started)
            )
            database.executemany(_UPSERT, ((*entry, False) for entry in earlier))

    def clear(self) -> None:
        with self._database as database:
            for table in ("records", "pages", "harvest"):
                database.execute(f"DELETE FROM {table}")

    def has_seen(self, token: str) -> bool:
        query = "SELECT 1 FROM pages WHERE token = ?"
        return bool(self._database.execute(query, (token,)).fetchone())

    def add(self, page: Page) -> int:
        """Save a page, and return how many of its records this harvest had not met."""
        with self._database as database:
            row = page.token, len(page.entries), page.total, page.mended
            database.execute("INSERT INTO pages VALUES (?, ?, ?, ?)", row)
            return sum(self._add(entry) for entry in page.entries)

    def replace(self, entry: Entry) -> None:
        with self._database as database:
            database.execute(_UPSERT, (*entry, True))

    def live_entries(self) -> Iterator[Entry]:
        query = "SELECT key, xml, datestamp FROM records WHERE NOT deleted"
        return (Entry(*row) for row in self._database.execute(query))

    def started(self) -> str:
        return str(self._database.execute("SELECT started FROM harvest").fetchone()[0])

    def totals(self) -> list[int]:
        """Return the size of the list, as each page announced it."""
        query = "SELECT total FROM pages WHERE total ORDER BY rowid"
        return [total for (total,) in self._database.execute(query)]

    def counts(self) -> Counts:
        query = """
            SELECT * FROM (SELECT sum(fresh), sum(fresh AND deleted), count(*) FROM records),
                (SELECT sum(entries), min(total), sum(mended) FROM pages)
        """
        return Counts(*(value or 0 for value in self._database.execute(query).fetchone()))

    def records(self) -> Iterator[bytes]:
        """Yield deletions first, so that none undoes a record that came back under a new name."""
        for deleted in (True, False):
            query = "SELECT xml FROM records WHERE deleted = ? ORDER BY rowid"
            yield from (row[0] for row in self._database.execute(query, (deleted,)))

    def _add(self, entry: Entry) -> bool:
        query = "SELECT fresh, datestamp, xml FROM records WHERE key = ?"
        row = self._database.execute(query, (entry.key,)).fetchone()
        fresh, datestamp, xml = row or (False, "", b"")
        if fresh and "" < entry.datestamp < datestamp:
            return False
        if entry.deleted and xml:
            entry = entry._replace(xml=with_last_metadata(entry.xml, xml))
        self._database.execute(_UPSERT, (*entry, True))
        return not fresh


@contextmanager
def spool_for(output: Path | None) -> Iterator[Spool]:
    """Open the hidden file beside the output. It stays only if there is something to resume."""
    path = output.with_name(f".{output.name[:200]}.harvest") if output else None
    finished = False
    try:
        with closing(sqlite3.connect(path or "", timeout=0)) as database:
            database.executescript(_SCHEMA)
            try:
                yield Spool(database)
                Spool(database).clear()
            finally:
                finished = not database.execute("SELECT 1 FROM pages").fetchone()
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY:
            raise OutputError(f"another harvest is writing {output}; wait for it to end") from None
        name = path or "a temporary file"
        raise OutputError(f"cannot keep the harvest in {name}: {error}") from None
    finally:
        if path and finished:
            with suppress(OSError):
                path.unlink()
