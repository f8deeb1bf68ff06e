"""A record's identifier: its IRI, or with --oai-host, oai:HOST:ID."""

from urllib.parse import quote, unquote

from marc2rdf.store.reader import Row, StoreReader
from marc2rdf.store.search import Search
from marc2rdf.write.markup import XSI, element, parent

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai-identifier"
_ATTRIBUTES = {
    "xmlns": _NAMESPACE,
    "xmlns:xsi": XSI,
    "xsi:schemaLocation": f"{_NAMESPACE} {_NAMESPACE}.xsd",
}


class Identifiers:
    """ID is what follows the store's first base. Under any other base it is the whole IRI, so that
    two records never share an identifier, and no later load or drop changes one."""

    def __init__(self, reader: StoreReader, host: str) -> None:
        self._reader, self._host, self._base = reader, host, reader.setting("first_base")
        self._start = f"oai:{host}:"

    def of(self, iri: str) -> str:
        if not self._host:
            return iri
        if self._base and iri.startswith(self._base):
            return self._start + iri.removeprefix(self._base)
        return self._start + quote(iri, "/:")

    def row(self, identifier: str) -> Row | None:
        """An IRI always answers."""
        local = identifier.removeprefix(self._start)
        iris = [iri for iri in (self._base + local, unquote(local)) if self.of(iri) == identifier]
        return next(filter(None, map(self._reader.row, [*iris, identifier])), None)

    def description(self) -> str:
        rows = self._reader.rows(Search(self._reader).numbers(0, 1), with_content=False)
        values = {
            "scheme": "oai",
            "repositoryIdentifier": self._host,
            "delimiter": ":",
            "sampleIdentifier": next((self.of(row.iri) for row in rows), f"{self._start}1"),
        }
        return parent("oai-identifier", map(element, values, values.values()), _ATTRIBUTES)
