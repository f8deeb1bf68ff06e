"""A load's net effect on a remote graph, worked out on disk before the store is touched."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.common.batching import batched
from marc2rdf.model.options import Options
from marc2rdf.model.resource import Resource
from marc2rdf.store.changes import Put, Remove, likely_iris
from marc2rdf.store.effects import Cause
from marc2rdf.store.entries import LIVE, Entry, digest, entry_of, text_of
from marc2rdf.store.plan import Plan
from marc2rdf.store.remote.comparing import as_resource, of_text
from marc2rdf.store.remote.index import Line
from marc2rdf.store.remote.mirror import Mirror
from marc2rdf.write import ntriples

_AT_ONCE = 200
_ITEM = re.compile(f"<{ntriples.HERE}(#item[^>]*)>")
_INDEX = """
    SELECT iri, put.formats, coalesce(nullif(digest(put.oai_identifier), ''), source, '')
    FROM put LEFT JOIN records USING (iri)
    UNION ALL SELECT iri, formats, coalesce(source, '') FROM records
    WHERE iri NOT IN (SELECT iri FROM put) AND iri NOT IN (SELECT iri FROM effects WHERE NOT after)
"""


class Rendered(NamedTuple):
    entry: Entry  # as it would be read back from the store
    triples: str  # with ntriples.HERE for the record's IRI, which the plan may change


def render(resource: Resource, options: Options) -> Rendered:
    triples = ntriples.lines(resource._replace(iri=ntriples.HERE))
    description = of_text(triples.replace(ntriples.HERE, resource.iri))
    return Rendered(entry_of(as_resource(resource.iri, description), options.export), triples)


class RemotePlan(Plan):
    def __init__(self, database: sqlite3.Connection, mirror: Mirror, options: Options) -> None:
        super().__init__(database, options, mirror.read)
        self._mirror = mirror
        database.create_function("digest", 1, digest)
        database.execute("CREATE TABLE texts (key PRIMARY KEY, triples)")

    def mirrored(self, changes: Iterable[Put[Rendered] | Remove]) -> Iterator[Put[Entry] | Remove]:
        """Pass each change on once the stored records that it may mean are in the mirror."""
        for batch in batched(changes, _AT_ONCE):
            self._mirror.read([iri for change in batch for iri in self._meant(change)])
            for change in batch:
                if isinstance(change, Put):
                    entry, triples = change.payload
                    row = digest(text_of(entry.content)), triples
                    self._execute("INSERT OR IGNORE INTO texts VALUES (?, ?)", row)
                    iri, _, oai_identifier, _, twin_of, damaged, private, part = change
                    yield Put(iri, entry, oai_identifier, (), twin_of, damaged, private, part)
                else:
                    yield change

    def _meant(self, change: Put[Rendered] | Remove) -> list[str]:
        oai = change.oai_identifier
        iris = [change.iri] if change.iri else likely_iris(oai, self._base)
        if isinstance(change, Put):  # others may have an item of the same name
            iris += [change.iri + item for item in set(_ITEM.findall(change.payload.triples))]
        return iris + (self._mirror.harvested_as(oai) if oai else [])

    def withdraw_others(self) -> int:
        """Count each resource that is not ours as a record that the input lacks."""
        query = "INSERT INTO effects SELECT ?1, ?2, ?3, 0 WHERE ?1 NOT IN (SELECT iri FROM put)"
        iris = self._mirror.resources_of_others()
        return sum(self._execute(query, (iri, Cause.ABSENT, LIVE)).rowcount for iri in iris)

    def triples(self, iri: str) -> str:
        """Return a record's next version: the input's, or else the stored one, redacted."""
        query = "SELECT triples FROM put, texts WHERE iri = ? AND key = digest(text_of(content))"
        if found := self._execute(query, (iri,)).fetchone():
            return str(found[0].replace(ntriples.HERE, iri))
        return ntriples.lines(self.withdrawals.redacted(iri))

    def unchanged_without_receipt(self) -> Iterator[str]:
        query = "SELECT iri FROM put JOIN records USING (iri) WHERE is_presumed"
        return (
            iri for (iri,) in self._execute(f"{query} AND iri NOT IN (SELECT iri FROM effects)")
        )

    def untouched(self) -> int:
        """Count the records that stay although the load does not speak of them."""
        [put] = self._execute("SELECT count(*) FROM put").fetchone()
        return int(self.counts_after().total() - put)

    def counts_after(self) -> Counter[int]:
        return Counter(dict(self._execute(f"SELECT formats, count(*) FROM ({_INDEX}) GROUP BY 1")))

    def lines_to_add(self) -> Iterator[Line]:
        return map(Line._make, self._execute(f"{_INDEX} EXCEPT SELECT * FROM listed"))

    def lines_to_remove(self) -> Iterator[Line]:
        query = f"SELECT * FROM listed EXCEPT SELECT * FROM ({_INDEX})"
        return map(Line._make, self._execute(query))
