"""What a remote graph holds, in the table in which an embedded store keeps its records.

So one `Plan` serves both kinds of store. Only the records that a load bears on are read whole.
"""

import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from pathlib import Path

from marc2rdf.common.batching import batched
from marc2rdf.dialects.identity import path_of
from marc2rdf.errors import StoreError
from marc2rdf.model.options import Export
from marc2rdf.store.entries import digest, entry_of, resource_of
from marc2rdf.store.remote.comparing import Description, as_resource, of_text, triples_in
from marc2rdf.store.remote.graph import Graph, Target
from marc2rdf.store.remote.index import Index
from marc2rdf.store.remote.ownership import (
    TO_NODES,
    Owner,
    Receipt,
    mark,
    presumed_receipt,
    receipt_from,
)
from marc2rdf.store.remote.protocol import Value
from marc2rdf.store.schema import PARTS

_SCHEMA = """
    CREATE TABLE records (
        seq INTEGER PRIMARY KEY, iri TEXT UNIQUE, graph TEXT, formats INTEGER, twin_of TEXT,
        source TEXT,            -- as in the index
        oai_identifier TEXT,    -- the same digest, until the load names the identifier
        content TEXT,           -- of the triples that the record gave; NULL until it is read
        sets TEXT,
        size INTEGER,           -- in triples
        receipt TEXT,
        is_presumed             -- the store has no receipt for it
    );
    CREATE INDEX by_oai_identifier ON records (oai_identifier);
    CREATE INDEX by_twin ON records (twin_of);
    CREATE TABLE listed (iri, formats, source);      -- the index, as it was found
    CREATE TABLE asked (iri PRIMARY KEY);            -- the subjects that have been read
    CREATE TABLE found (iri PRIMARY KEY, record);    -- subjects, as a search of the graph gave them
    -- All triples of each subject that has been read and is not ours alone.
    CREATE TABLE shared (record, subject, predicate, kind, text, language, datatype, owner);
    CREATE INDEX by_record ON shared (record, subject, predicate);
"""
_KEEP = """
    INSERT INTO records (iri, graph, content, formats, sets, twin_of, size, receipt, is_presumed)
    VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
    ON CONFLICT (iri) DO UPDATE SET content = ?3, formats = ?4, sets = ?5, twin_of = ?6, size = ?7,
        receipt = ?8, is_presumed = ?9
"""
_SHARED = """
    SELECT subject, predicate, owner, kind, text, language, datatype FROM shared
    WHERE record = ? ORDER BY subject, predicate
"""
_TWIN = re.compile(r"(.+?)(?:~[0-9a-f]{16})+")
_AT_ONCE = 200


class Mirror:
    def __init__(
        self, database: sqlite3.Connection, graph: Graph, index: Index, export: Export
    ) -> None:
        self._database, self._execute = database, database.execute
        self._graph, self._index, self._export = graph, index, export
        self._is_whole = False  # all records have been read
        database.executescript(_SCHEMA)

    def begin(self) -> None:
        self._database.executemany("INSERT INTO listed VALUES (?, ?, ?)", self._index.lines())
        self._execute(
            "INSERT OR IGNORE INTO records (iri, graph, formats, source, oai_identifier) "
            "SELECT iri, ?, formats, source, nullif(source, '') FROM listed ORDER BY iri",
            (self._graph.name,),
        )
        self.read(self._column("SELECT iri FROM listed WHERE iri LIKE '%~%'"))  # they may be twins

    def read_listed(self) -> None:
        self.read(self._column("SELECT iri FROM listed"))

    def search(self) -> int:
        """Go through the whole graph for unlisted records. Return how many triples others wrote."""
        size = self._graph.size()
        if size != self._size():
            found = ((iri, iri.partition("#")[0]) for iri in self._graph.subjects())
            self._database.executemany("INSERT OR IGNORE INTO found VALUES (?, ?)", found)
            self.read(self._column("SELECT iri FROM found WHERE iri = record ORDER BY iri"))
        self._is_whole = True
        return max(0, size - self._size())

    def harvested_as(self, oai_identifier: str) -> list[str]:
        """Return the records that came with this OAI identifier, and let the plan know them."""
        known = digest(oai_identifier)
        iris = list(self._column("SELECT iri FROM records WHERE oai_identifier = ?", known))
        query = "UPDATE records SET oai_identifier = ? WHERE oai_identifier = ?"
        self._execute(query, (oai_identifier, known))
        return iris

    def read(self, iris: Iterable[str]) -> None:
        """Read these records, unless that has been done. A node's IRI adds it to its record."""
        for batch in batched(filter(self._is_unread, iris), _AT_ONCE):
            held = self._held({*batch, *(iri.partition("#")[0] for iri in batch)})
            receipts = self._index.receipts(held)
            for iri in sorted({iri.partition("#")[0] for iri in batch}):
                self._keep(iri, held.get(iri, {}), receipts.get(iri))

    def targets(self, iri: str) -> list[Target]:
        """Return what we wrote of a record."""
        shared = set(self._column("SELECT subject FROM shared WHERE record = ?", iri))
        return [*map(Target, sorted(self._subjects(iri) - shared)), *self._of(iri, Owner.OURS)]

    def receipt(self, iri: str) -> Receipt:
        return receipt_from(self._column("SELECT receipt FROM records WHERE iri = ?", iri))

    def receipt_for(self, iri: str, triples: str) -> tuple[Receipt, int]:
        """Return the receipt of a record's next version, and how many triples others add to it."""
        wanted = of_text(triples)
        marks = frozenset(map(mark, triples_in(wanted)))
        subjects = {*wanted, *(one.subject for one in self.targets(iri))}
        theirs = {
            mark((subject, predicate, Value(*value)))
            for subject, predicate, owner, *value in self._execute(_SHARED, (iri,))
            if owner != Owner.OURS and subject in subjects
        }
        # With no receipt, what the record gives and the graph has is taken to be our own work.
        both = frozenset() if self._has("records", iri, "is_presumed") else marks & theirs
        return Receipt(marks - both, both), len(theirs - marks)

    def resources_of_others(self) -> Iterator[str]:
        """After a search: the resources that are no records of ours."""
        return self._column("SELECT record FROM found EXCEPT SELECT iri FROM records")

    def take_others(self) -> Iterator[Target]:
        """After a search: yield all that others wrote, which from then on counts as gone."""
        found = self._execute("SELECT record, iri FROM found ORDER BY record")
        for iri, rows in groupby(found, lambda row: row[0]):
            ours = self._subjects(iri)
            yield from (Target(subject) for _, subject in rows if subject not in ours)
            yield from (one for one in self._of(iri, Owner.OTHERS) if one.subject in ours)
        self._execute("DELETE FROM shared")

    def shares_triples(self) -> bool:
        return bool(self._execute("SELECT 1 FROM shared").fetchone())

    def counts(self) -> Counter[int]:
        return Counter(dict(self._execute("SELECT formats, count(*) FROM records GROUP BY 1")))

    def _of(self, iri: str, owner: Owner) -> Iterator[Target]:
        for (subject, predicate), rows in groupby(
            self._execute(_SHARED, (iri,)), lambda row: row[:2]
        ):
            values = [(row[2] == owner, Value(*row[3:])) for row in rows]
            if all(chosen for chosen, _ in values):
                yield Target(subject, predicate)
            else:
                yield from (Target(subject, predicate, value) for chosen, value in values if chosen)

    def _size(self) -> int:
        return int(self._execute("SELECT total(size) FROM records").fetchone()[0])

    def _subjects(self, iri: str) -> set[str]:
        content = next(self._column("SELECT content FROM records WHERE iri = ?", iri), None)
        return {iri + part for part, _ in resource_of(iri, content).nodes} if content else set()

    def _is_unread(self, iri: str) -> bool:
        may_be_there = not self._is_whole or self._has("found", iri)
        return bool(iri) and may_be_there and not self._has("asked", iri)

    def _has(self, table: str, iri: str, condition: str = "1") -> bool:
        query = f"SELECT 1 FROM {table} WHERE iri = ? AND {condition}"
        return bool(self._execute(query, (iri,)).fetchone())

    def _keep(self, iri: str, description: Description, receipt: Receipt | None) -> None:
        is_presumed, receipt = not receipt, receipt or presumed_receipt(iri, description)
        owners = {triple: receipt.owner_of(triple) for triple in triples_in(description)}
        shared = {subject for (subject, _, _), owner in owners.items() if owner != Owner.OURS}
        self._execute("DELETE FROM shared WHERE record = ?", (iri,))
        self._database.executemany(
            "INSERT INTO shared VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            ((iri, s, p, *value, owner) for (s, p, value), owner in owners.items() if s in shared),
        )
        if Owner.OURS not in owners.values():
            self._execute("DELETE FROM records WHERE iri = ?", (iri,))
            return
        given: Description = defaultdict(set)
        for (subject, predicate, value), owner in owners.items():
            if owner != Owner.OTHERS:
                given[subject].add((predicate, value))
        resource, twin = as_resource(iri, given), _TWIN.fullmatch(iri)
        is_own_name = iri.endswith(path_of(resource.first("identifier")))
        size, entry = sum(map(len, given.values())), entry_of(resource, self._export)
        row = twin[1] if twin and not is_own_name else None, size, receipt.text(), is_presumed
        self._execute(_KEEP, (iri, self._graph.name, *entry, *row))

    def _held(self, subjects: set[str]) -> dict[str, Description]:
        """Return these subjects by their record, with the nodes that they lead to."""
        records: dict[str, Description] = defaultdict(dict)
        asked, pending = set(subjects), subjects
        while pending:
            found, pending = self._graph.describe(sorted(pending)), set()
            for node, facts in found.items():
                record = node.partition("#")[0]
                records[record][node] = facts
                links = (value.text for name, value in facts if name in TO_NODES)
                pending.update(iri for iri in links if iri.startswith(f"{record}#"))
            pending -= asked
            asked |= pending
        self._database.executemany("INSERT OR IGNORE INTO asked VALUES (?)", zip(asked))
        return records

    def _column(self, query: str, *values: str) -> Iterator[str]:
        return (row[0] for row in self._execute(query, values))


@contextmanager
def scratch(parts: Path | None = None) -> Iterator[sqlite3.Connection]:
    """`parts` is the file in which this account keeps the graph's titles and holdings."""
    try:
        with closing(sqlite3.connect("")) as database:  # a temporary file that SQLite removes
            if parts:
                with closing(sqlite3.connect(parts)) as kept:
                    kept.executescript(PARTS)
                database.execute("ATTACH ? AS kept", (str(parts),))
            else:
                database.executescript(PARTS)
            yield database
    except sqlite3.Error as error:
        raise StoreError(f"cannot keep the load in a temporary file: {error}") from None
