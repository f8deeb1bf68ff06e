"""One change to an embedded store, which happens whole or not at all."""

import json
import sqlite3
from array import array
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from datetime import UTC, date, datetime
from pathlib import Path

from marc2rdf.model.options import Export
from marc2rdf.model.resource import Resource
from marc2rdf.store import folder, graphs, index, schema
from marc2rdf.store.entries import BITS, Content, Entry, packed, refit, resource_of, text_of
from marc2rdf.store.head_start import HeadStart
from marc2rdf.store.ledger import Ledger
from marc2rdf.store.progress import Progress, counted, unseen

Clock = Callable[[], datetime]
Ahead = Sequence[Sequence[str | None]]  # each coming day, and the content from then on
_REBUILD_SHARE = 0.1  # past this share of records changed, Oxigraph's bulk loader is quicker
_LIVE = "SELECT seq FROM records WHERE formats"
_SINCE = "SELECT iri, graph, content FROM records WHERE seq >= ? AND formats ORDER BY seq"
_PATIENCE = 2  # seconds: enough for a server to end an embargo, and not for another load


def system_clock() -> datetime:
    return datetime.now().astimezone()


def stamp_of(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Writer(Ledger):
    def __init__(
        self, path: Path, database: sqlite3.Connection, clock: Clock, progress: Progress
    ) -> None:
        super().__init__(path, database)
        self._clock, self.progress = clock, progress
        found = schema.format_of(database)
        folder.check_format(path, found)
        schema.upgrade(database)
        self.is_new = not found
        if self.is_new:
            self.set("created", self.now())
        database.execute(
            "CREATE TEMP TABLE before (seq INTEGER PRIMARY KEY, iri, graph, content, sets)"
        )
        self._seq = database.execute("SELECT coalesce(max(seq), 0) FROM records").fetchone()[0]
        self._start = self._seq + 1

    def now(self) -> str:
        return stamp_of(self._clock())

    def put(self, iri: str, graph: str, content: Content, formats: int, sets: str) -> None:
        """Store a record. It keeps its datestamp if it is there as it is."""
        execute = self.database.execute
        query = "SELECT graph, content, formats, sets, former_sets FROM records WHERE iri = ?"
        old = execute(query, (iri,)).fetchone()
        if (
            old
            and (old[0], *old[2:4]) == (graph, formats, sets)
            and text_of(old[1]) == text_of(content)
        ):
            return
        former = _without("".join(old[3:]), sets) if old else ""
        execute(
            """INSERT INTO records (seq, iri, graph, content, formats, ever, sets, former_sets)
            VALUES (?1, ?2, ?3, ?4, ?5, ?5, ?6, ?7)
            ON CONFLICT (iri) DO UPDATE SET seq = ?1, graph = ?3, content = ?4,
                formats = ?5, ever = ever | ?5, sets = ?6, former_sets = ?7""",
            (self._next(iri if old else ""), iri, graph, packed(content), formats, sets, former),
        )

    def annotate(self, iri: str, **columns: str | None) -> None:
        """Set what is kept about a record without being published."""
        changed = " OR ".join(f"{name} IS NOT :{name}" for name in columns)
        assignments = ", ".join(f"{name} = :{name}" for name in columns)
        query = f"UPDATE records SET {assignments} WHERE iri = :iri AND ({changed})"
        self.database.execute(query, {"iri": iri, **columns})

    def remove(self, iri: str) -> None:
        self.database.execute(
            "UPDATE records SET seq = ?, formats = 0, content = NULL, due = NULL, ahead = NULL "
            "WHERE iri = ?",
            (self._next(iri), iri),
        )

    def _next(self, replaced: str) -> int:
        """Return the next `seq`, and remember what is derived from a record that changes."""
        if replaced:
            self.database.execute(
                "INSERT INTO before SELECT seq, iri, graph, content, sets FROM records "
                "WHERE iri = ? AND formats AND seq < ?",
                (replaced, self._start),
            )
        self._seq += 1
        return int(self._seq)

    def advance(self, today: date) -> None:
        """Give each record whose $g has come the content that was prepared for that day."""
        export, day = self.export(), today.isoformat()
        query = "SELECT iri, graph, ahead, release, judged_for FROM records WHERE due <= ? LIMIT 99"
        while rows := self.database.execute(query, (day,)).fetchall():
            for iri, graph, text, *origin in rows:
                ahead = json.loads(text)
                content = [content for since, content in ahead if since <= day][-1]
                if content is None:  # on that day it fails the shapes
                    self.remove(iri)
                    continue
                self.put(iri, graph, *_refit(resource_of(iri, content), export, *origin))
                self.annotate(iri, **schedule([pair for pair in ahead if pair[0] > day]))

    def refitted(self, new: Export) -> Iterator[tuple[str, int, int]]:
        """Yield each record that other EDM settings would change, and its old and new formats."""
        old = self.export()
        if new == old:
            return
        renamed = (old.provider, old.data_provider) != (new.provider, new.data_provider)
        query = "SELECT iri, formats, content, release, judged_for FROM records WHERE seq = ?"
        live = array("q", (seq for (seq,) in self.database.execute(_LIVE)))
        for seq in counted(self.progress, "Applying the EDM options", live, len(live)):
            iri, before, content, *origin = self.database.execute(query, (seq,)).fetchone()
            resource = resource_of(iri, content)
            formats = _refit(resource, new, *origin).formats
            reworded = renamed or resource.rights.silent_on_use
            if formats != before or (formats & BITS["edm"] and reworded):
                yield iri, before, formats

    def adopt(self, new: Export) -> None:
        """Take over EDM settings, and date anew each record that they change."""
        if new == self.export():
            return
        for iri, _, formats in self.refitted(new):
            self.database.execute(
                "UPDATE records SET seq = :seq, formats = :now, ever = ever | :now "
                "WHERE iri = :iri",
                {"seq": self._next(iri), "now": formats, "iri": iri},
            )
        for name, value in asdict(new).items():
            self.set(name, value)

    def commit(self, head_start: HeadStart | None = None) -> None:
        execute, previous = self.database.execute, self.generation()
        changed = self._seq >= self._start
        new_vocabulary = self.setting("vocabulary") != graphs.vocabulary_digest()
        lost = not self.graph_folder().is_dir()
        if head_start and head_start.holds(execute(_SINCE, (0,))):
            self._next_generation()
            self._write_index()
            head_start.hand_over(self.progress)
        elif changed or new_vocabulary or lost:
            if head_start:
                head_start.close()
            # The one before stays, for the queries that are running on it.
            graphs.remove_all_but(self.path, [previous])
            try:
                self._write_graph_and_index(rebuild=new_vocabulary or lost)
            except BaseException:
                graphs.remove_all_but(self.path, [previous])
                raise
        else:
            self._write_index()
        stamp = max(self.now(), self.stamps()[1])
        if changed:
            execute("INSERT INTO changes VALUES (?, ?)", (self._start, stamp))
        folder.mark(self.path)
        self.progress("Saving", 0, 1)
        execute("COMMIT")
        with suppress(sqlite3.Error):  # the change is safe by now
            # A harvest that began before the commit ended must find it from its responseDate on.
            if changed and (now := self.now()) > stamp:
                query = "UPDATE changes SET stamp = max(stamp, ?) WHERE first_seq >= ?"
                execute(query, (now, self._start))
            execute("PRAGMA wal_checkpoint(TRUNCATE)")
        self.progress("Saving", 1, 1)

    def _write_index(self) -> None:
        if index.is_current(self.database):
            old = self.database.execute("SELECT seq, content, sets FROM before ORDER BY seq")
            index.amend(self.database, old, self._start, self.progress)
        else:
            index.rebuild(self.database, self.progress)

    def _next_generation(self) -> None:
        self.set("generation", str(self.generation() + 1))
        self.set("vocabulary", graphs.vocabulary_digest())

    def _write_graph_and_index(self, rebuild: bool) -> None:
        execute, source = self.database.execute, self.graph_folder()
        self._next_generation()
        total = execute("SELECT count(*) FROM records").fetchone()[0]
        is_small = self._seq - self._start <= total * _REBUILD_SHARE
        if is_small and not rebuild and self._amend_graph(source):
            self._write_index()
        else:
            records = counted(self.progress, "Preparing the graph", execute(_SINCE, (0,)), total)
            graphs.build(self.graph_folder(), records, self.progress, self._write_index)

    def _amend_graph(self, source: Path) -> bool:
        execute = self.database.execute
        [size] = execute("SELECT count(*) FROM before").fetchone()
        rows = execute("SELECT iri, graph, content FROM before")
        old = counted(self.progress, "Taking old versions from the graph", rows, size)
        rows, size = execute(_SINCE, (self._start,)), self._seq + 1 - self._start
        new = counted(self.progress, "Adding to the graph", rows, size)
        try:
            graphs.amend(source, self.graph_folder(), old, new)
        except RuntimeError:  # the source is damaged, and the records can replace it
            graphs.remove_all_but(self.path, [self.generation() - 1])
            return False
        return True

    def set(self, name: str, value: str) -> None:
        self.database.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, value))


def _refit(resource: Resource, export: Export, release: str, judged_for: str) -> Entry:
    """Format 1 did not keep whether access is in doubt, so DPLA waits for the next load."""
    entry = refit(resource, export, judged_for)
    return entry if release else entry._replace(formats=entry.formats & ~BITS["dpla"])


def _without(sets: str, others: str) -> str:
    return "".join(f" {spec}" for spec in sorted({*sets.split()} - {*others.split()}))


def merged(old: Export, given: Export, forgotten: Sequence[str] = ()) -> Export:
    kept = {name: value for name, value in asdict(old).items() if name not in forgotten}
    return Export(**kept | {name: value for name, value in asdict(given).items() if value})


def schedule(ahead: Ahead) -> dict[str, str | None]:
    """Return the columns that hold a record's coming versions."""
    return {"due": ahead[0][0] if ahead else None, "ahead": json.dumps(ahead) if ahead else None}


@contextmanager
def writing(path: Path, clock: Clock, progress: Progress = unseen) -> Iterator[Writer]:
    """Lock a store. Nothing changes unless the writer commits."""
    with (
        folder.naming_failures(path, "change"),
        closing(folder.connect(path, "mode=rwc", _PATIENCE)) as database,
    ):
        database.execute(
            "PRAGMA page_size = 8192"
        )  # for a new store; a record has about 1,000 bytes
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA wal_autocheckpoint = 0")
        database.execute("PRAGMA cache_size = -32000")
        database.execute("PRAGMA temp.cache_size = -16000")
        database.execute("BEGIN IMMEDIATE")
        yield Writer(path, database, clock, progress)
