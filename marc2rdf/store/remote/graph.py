"""One named graph of a remote store, read and changed in pieces that any store accepts."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyoxigraph import Literal

from marc2rdf.common.batching import batched
from marc2rdf.common.web import WebError
from marc2rdf.store.remote.comparing import Description, of_rows
from marc2rdf.store.remote.protocol import Connection, Row, Value, encoded_size, packed

# Virtuoso compiles SPARQL to SQL, and refuses long lists and long statements.
TRIPLES_PER_UPDATE = 1000
_SUBJECTS, _BYTES = 500, 250_000  # the bytes as they are encoded in a form
_UPLOADED_TRIPLES, _ROWS = 10_000, 200_000
# IRIs that a store may hold but not take in a query, or not as they are.
_ODD = re.compile(r'[\x00-\x20<>"{}|^`\\]|^https?:(?!//[\w[])')


class Target(NamedTuple):
    """All triples of a subject, or those with one property, or one of those."""

    subject: str
    predicate: str = ""
    value: Value | None = None


def fits(triples: int, size: int) -> bool:
    """Can so much go into one INSERT DATA?"""
    return triples <= TRIPLES_PER_UPDATE and size <= _BYTES


class Graph:
    def __init__(self, connection: Connection, name: str) -> None:
        self.connection, self.name = connection, name
        self._all = f"GRAPH <{name}> {{ ?s ?p ?o }}"
        self._longest = 1  # result so far, in rows

    def size(self, subjects: Iterable[str] | None = None) -> int:
        patterns = [self._all] if subjects is None else self._patterns(subjects)
        return sum(map(self.connection.count, patterns))

    def has_any(self, targets: Iterable[Target]) -> bool:
        queries = (f"SELECT ?s WHERE {{ {one} }} LIMIT 1" for one in self._matching(targets))
        return any(self.connection.select(query, "s") for query in queries)

    def describe(self, subjects: Iterable[str]) -> Description:
        batches = batched(subjects, _SUBJECTS)
        return of_rows(row for batch in batches for row in self._triples(batch))

    def subjects(self) -> Iterator[str]:
        pattern = f"{self._all} FILTER(isIRI(?s))"
        return (row[0].text for row in self._rows(pattern, "s"))

    def add(self, texts: Iterable[str]) -> None:
        lines = (line for triples in texts for line in triples.split("\n")[:-1])
        for batch in batched(lines, _UPLOADED_TRIPLES):
            self.connection.upload("POST", self.name, "\n".join(batch) + "\n")

    def remove(self, triples: Iterable[str]) -> None:
        """Remove triples that no store rewrites."""
        for pack in packed(triples, TRIPLES_PER_UPDATE, _BYTES):
            self.connection.update([f"DELETE DATA {{ GRAPH <{self.name}> {{\n{''.join(pack)}}} }}"])

    def drop(self) -> None:
        self.connection.update([f"DROP SILENT GRAPH <{self.name}>"])

    def overwrite(self, triples: str) -> None:
        self.connection.upload("PUT", self.name, triples)

    def exchange(self, targets: Iterable[Target], triples: str = "") -> None:
        """Remove triples and add others, in one update unless those are new or too many."""
        # A node goes before the one that links to it, so that a failure leaves none unreachable.
        ordered = sorted(targets, key=lambda one: ("#" in one.subject, "#item" not in one.subject))
        operations = [self._deletion(pattern) for pattern in self._matching(ordered[::-1])]
        small = operations and fits(triples.count("\n"), encoded_size(triples))
        if triples and small:
            operations.append(f"INSERT DATA {{ GRAPH <{self.name}> {{\n{triples}}} }}")
        self.connection.update(operations)
        if not small:
            self.add([triples])

    def remove_blank_nodes(self) -> None:
        pattern = f"{self._all} FILTER(isBlank(?s))"
        if self.connection.count(pattern):
            self.connection.update([self._deletion(pattern)])

    def _deletion(self, pattern: str) -> str:
        # By pattern, since a store may not find a literal by the form in which it returns it.
        return f"DELETE {{ {self._all} }} WHERE {{ {pattern} }}"

    def _matching(self, targets: Iterable[Target]) -> Iterator[str]:
        """Values are compared as text, since a store may hold what it does not take in a query."""
        whole, alike = [], defaultdict(list)
        for subject, predicate, value in targets:
            if predicate:
                alike[predicate, value].append(subject)
            else:
                whole.append(subject)
        yield from self._patterns(whole)
        for (predicate, value), subjects in alike.items():
            test = f"STR(?p) = {Literal(predicate)}"
            if value:
                test += f" && STR(?o) = {Literal(value.text)}"
                language = Literal(value.language.lower())
                test += (
                    " && isIRI(?o)" if value.kind == "uri" else f" && LCASE(LANG(?o)) = {language}"
                )
            yield from (f"{pattern} FILTER({test})" for pattern in self._patterns(subjects))

    def _patterns(self, subjects: Iterable[str]) -> Iterator[str]:
        for batch in packed(subjects, _SUBJECTS, _BYTES):
            odd = list(filter(_ODD.search, batch))  # others may have put them there
            yield from (f"{self._all} FILTER(STR(?s) = {Literal(iri)})" for iri in odd)
            if listed := " ".join(f"<{iri}>" for iri in batch if iri not in odd):
                yield f"GRAPH <{self.name}> {{ VALUES ?s {{ {listed} }} ?s ?p ?o }}"

    def _triples(self, subjects: list[str]) -> list[Row]:
        found: list[Row] = []
        for pattern in self._patterns(subjects):
            rows = self.connection.select(f"SELECT ?s ?p ?o WHERE {{ {pattern} }}", "spo")
            # A store may cut a result short in silence. Counting is slow in Virtuoso, and needless
            # for a result that is shorter than an earlier one.
            count = self.connection.count(pattern) if len(rows) >= self._longest else 0
            self._longest = max(self._longest, len(rows))
            if len(rows) >= count:
                found += rows
            elif len(subjects) == 1:
                found += self._rows(pattern, "spo")
            else:
                size = max(1, len(subjects) * len(rows) * 3 // (count * 4))
                return [row for some in batched(subjects, size) for row in self._triples(some)]
        return found

    def _rows(self, pattern: str, variables: str) -> Iterator[Row]:
        names = " ".join(f"?{name}" for name in variables)
        distinct = f"SELECT DISTINCT {names} WHERE {{ {pattern} }}"
        count, offset = self.connection.count(f"{{ {distinct} }}"), 0
        while offset < count:
            # Virtuoso sorts no more than 10,000 rows for a LIMIT, unless it does so in a subquery.
            page = f"{{ {distinct} ORDER BY {names} }} }} LIMIT {_ROWS} OFFSET {offset}"
            rows = self.connection.select(f"SELECT {names} WHERE {{ {page}", variables)
            if not rows:
                raise WebError(self.connection.endpoints.query, "it gave only part of a result")
            yield from rows
            offset += len(rows)
