"""What a remote graph holds, in the table in which an embedded store keeps its records.

So one `Plan` serves both kinds of store. Only the records that a load bears on are read whole.
"""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager

from marc2rdf.dialects.identity import path_of
from marc2rdf.errors import StoreError
from marc2rdf.model.options import Export
from marc2rdf.store.entries import entry_of, resource_of
from marc2rdf.store.remote.comparing import Description, as_resource
from marc2rdf.store.remote.graph import Graph, batched
from marc2rdf.store.remote.index import Line, digest

_SCHEMA = """
    CREATE TABLE records (
        seq INTEGER PRIMARY KEY, iri TEXT UNIQUE, graph TEXT, formats INTEGER, twin_of TEXT,
        source TEXT,            -- as in the index
        oai_identifier TEXT,    -- the same digest, until the load names the identifier
        content TEXT,           -- NULL until the record is read
        sets TEXT,
        size INTEGER            -- in triples
    );
    CREATE INDEX by_oai_identifier ON records (oai_identifier);
    CREATE INDEX by_twin ON records (twin_of);
    CREATE TABLE listed (iri, formats, source);  -- the index, as it was found
    CREATE TABLE found (iri PRIMARY KEY);        -- subjects, as a search of the graph gave them
    CREATE TABLE loose (root, iri, PRIMARY KEY (root, iri));  -- nodes that no record leads to
"""
_KEEP = """
    INSERT INTO records (iri, graph, content, formats, sets, twin_of, size)
    VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)
    ON CONFLICT (iri) DO UPDATE SET content = ?3, formats = ?4, sets = ?5, twin_of = ?6, size = ?7
"""
_TWIN = re.compile(r"(.+?)(?:~[0-9a-f]{16})+")
_AT_ONCE = 200


class Mirror:
    def __init__(self, database: sqlite3.Connection, graph: Graph, export: Export) -> None:
        self._database, self._execute = database, database.execute
        self._graph, self._export = graph, export
        self._is_whole = False
        database.executescript(_SCHEMA)

    def begin(self, index: Iterable[Line]) -> None:
        self._database.executemany("INSERT INTO listed VALUES (?, ?, ?)", index)
        self._execute(
            "INSERT OR IGNORE INTO records (iri, graph, formats, source, oai_identifier) "
            "SELECT iri, ?, formats, source, nullif(source, '') FROM listed ORDER BY iri",
            (self._graph.name,),
        )
        self._read_where("iri LIKE '%~%'")  # a twin is known by its identifier

    def read_listed(self) -> None:
        self._read_where("true")

    def search(self) -> bool:
        """Go through the whole graph, and tell whether it has more than the records read so far."""
        more = self._graph.size() != self._execute("SELECT total(size) FROM records").fetchone()[0]
        if more:
            subjects = ((iri,) for iri in self._graph.subjects())
            self._database.executemany("INSERT OR IGNORE INTO found VALUES (?)", subjects)
            for iris in batched(self._column("SELECT iri FROM found ORDER BY iri"), _AT_ONCE):
                self.read(iri for iri in iris if "#" not in iri)
                for iri in iris:
                    self._note_if_loose(iri)
        self._is_whole = True
        return bool(more)

    def harvested_as(self, oai_identifier: str) -> list[str]:
        """Return the records that came with this OAI identifier, and let the plan know them."""
        query = "UPDATE records SET oai_identifier = ? WHERE oai_identifier = ? RETURNING iri"
        return list(self._column(query, oai_identifier, digest(oai_identifier)))

    def read(self, iris: Iterable[str]) -> None:
        unread = {iri for iri in iris if iri and not self._is_whole and not self._content(iri)}
        held = self._held(unread)
        for iri in sorted(unread):
            if iri in held:
                self._keep(iri, held[iri])
            else:
                self._execute("DELETE FROM records WHERE iri = ?", (iri,))

    def nodes(self, iri: str) -> list[str]:
        """Return the subjects that the graph has for a record."""
        content = self._content(iri)
        own = [iri + part for part, _ in resource_of(iri, content).nodes] if content else []
        return [*own, *self._column("SELECT iri FROM loose WHERE root = ?", iri)]

    def loose(self) -> Iterator[str]:
        return self._column("SELECT iri FROM loose")

    def counts(self) -> Counter[int]:
        return Counter(dict(self._execute("SELECT formats, count(*) FROM records GROUP BY 1")))

    def _read_where(self, condition: str) -> None:
        query = f"SELECT DISTINCT iri FROM listed WHERE {condition}"
        for iris in batched(self._column(query), _AT_ONCE):
            self.read(iris)

    def _note_if_loose(self, iri: str) -> None:
        root = iri.partition("#")[0]
        if iri != root and iri not in self.nodes(root):
            self._execute("INSERT INTO loose VALUES (?, ?)", (root, iri))
            if not self._content(root):  # so that its removal is counted
                self._keep(root, {})

    def _keep(self, iri: str, description: Description) -> None:
        resource = as_resource(iri, description)
        twin = _TWIN.fullmatch(iri)
        twin_of = (
            twin[1] if twin and not iri.endswith(path_of(resource.first("identifier"))) else None
        )
        entry, size = entry_of(resource, self._export), sum(map(len, description.values()))
        self._execute(_KEEP, (iri, self._graph.name, *entry, twin_of, size))

    def _held(self, iris: set[str]) -> dict[str, Description]:
        """Return these records, each with the statements and items that it leads to."""
        records: dict[str, Description] = defaultdict(dict)
        asked, pending = set(iris), iris
        while pending:
            found, pending = self._graph.describe(sorted(pending)), set()
            for node, facts in found.items():
                record = node.partition("#")[0]
                records[record][node] = facts
                links = (value.text for _, value in facts if value.kind == "uri")
                pending.update(iri for iri in links if iri.startswith(f"{record}#"))
            pending -= asked
            asked |= pending
        return records

    def _content(self, iri: str) -> str | None:
        return next(self._column("SELECT content FROM records WHERE iri = ?", iri), None)

    def _column(self, query: str, *values: str) -> Iterator[str]:
        return (row[0] for row in self._execute(query, values))


@contextmanager
def scratch() -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect("")) as database:  # a temporary file that SQLite removes
            yield database
    except sqlite3.Error as error:
        raise StoreError(f"cannot keep the load in a temporary file: {error}") from None
