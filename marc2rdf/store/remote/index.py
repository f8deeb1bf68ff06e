"""The list of a graph's records, and their receipts, kept in the store in a graph beside it.

The list is read a few shelves at a time, so that no query has to go through all the records.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import starmap
from typing import NamedTuple
from urllib.parse import quote, unquote

from marc2rdf.common.batching import batched
from marc2rdf.store.entries import digest
from marc2rdf.store.remote.graph import Graph, Target
from marc2rdf.store.remote.ownership import Receipt, receipt_from
from marc2rdf.store.remote.protocol import Connection

OURS = "urn:x-marc2rdf:"
_SHELVES = [f"{OURS}shelf:{number:02x}" for number in range(256)]
_SHELVES_AT_ONCE, _RECEIPTS_AT_ONCE = 16, 100
_LINE = re.compile(r"(\d{1,9}) ([0-9a-f]*) ([^\s\"\\]+)")


class Line(NamedTuple):
    iri: str
    formats: int
    source: str  # the digest of its OAI identifier, if it was harvested

    def triple(self) -> str:
        text = f"{self.formats} {self.source} {quote(self.iri, ':/')}"
        return f'<{OURS}shelf:{digest(self.iri)[:2]}> <{OURS}holds> "{text}" .\n'


class Index:
    def __init__(self, connection: Connection, graph: str) -> None:
        self.graph = Graph(connection, f"{OURS}index:{digest(graph)}")
        self._optional = connection.bookkeeping

    def lines(self) -> Iterator[Line]:
        with self._optional():
            for shelves in batched(_SHELVES, _SHELVES_AT_ONCE):
                for facts in self.graph.describe(shelves).values():
                    for _, value in facts:
                        if found := _LINE.fullmatch(value.text):
                            yield Line(unquote(found[3]), int(found[1]), found[2])

    def add(self, lines: Iterable[Line]) -> None:
        with self._optional():
            self.graph.add(line.triple() for line in lines)

    def remove(self, lines: Iterable[Line]) -> None:
        with self._optional():
            self.graph.remove(line.triple() for line in lines)

    def receipts(self, iris: Iterable[str]) -> dict[str, Receipt]:
        by_subject = {_subject(iri): iri for iri in iris}
        with self._optional():
            return {
                by_subject[subject]: receipt_from(value.text for _, value in facts)
                for subject, facts in self.graph.describe(by_subject).items()
            }
        return {}

    def add_receipts(self, receipts: Iterable[tuple[str, Receipt]]) -> None:
        with self._optional():
            self.graph.add(starmap(_triple, receipts))

    def replace_receipts(self, receipts: Mapping[str, Receipt | None]) -> None:
        with self._optional():
            for some in batched(receipts.items(), _RECEIPTS_AT_ONCE):
                triples = "".join(_triple(iri, one) for iri, one in some if one)
                self.graph.exchange([Target(_subject(iri)) for iri, _ in some], triples)


def _subject(iri: str) -> str:
    return f"{OURS}record:{digest(iri)}"


def _triple(iri: str, receipt: Receipt) -> str:
    return f'<{_subject(iri)}> <{OURS}wrote> "{receipt.text()}" .\n'
