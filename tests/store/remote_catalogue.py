"""A file of records, and a graph for it in a remote store."""

import secrets
from contextlib import contextmanager

import pyoxigraph as ox
import requests

from marc2rdf.rdf.vocabulary import vocabulary
from marc2rdf.store.remote import loading
from tests.cli import marc2rdf
from tests.servers import record_pauses, reply, serving

OPEN, CLOSED = "=506  0\\$fopen access$2coarar", "=506  1\\$aStaff only."
BY = "=540  \\\\$aCC BY 4.0"


def marc(identifier, *fields, status="n"):
    return "\n".join([f"=LDR  00000{status}am a2200000 a 4500", f"=001  {identifier}", *fields])


class Catalogue:
    """A file of records, and a graph of its own on a server."""

    def __init__(self, server, folder):
        self.server, self.file = server, folder / "records"
        self.graph = f"https://example.org/{secrets.token_hex(4)}/"
        self.options = ["--base", self.graph, "--as-of", "2025-01-01"]

    def write(self, *records):
        self.file.write_text("\n\n".join(records) + "\n", "utf-8")

    def load(self, *options, to=None):
        return marc2rdf("load", self.file, "--to", to or self.server.url, *self.options, *options)

    def loaded(self, *options):
        """Load, and return the counts of stored, unchanged and removed records."""
        ran = self.load(*options)
        assert ran.code == 0, ran.err
        line = ran.err.partition("The store has")[2].splitlines()[0]
        return tuple(int(word) for word in line.replace(",", "").split() if word.isdigit())

    def converted(self):
        text = marc2rdf("convert", self.file, "--format", "ntriples", *self.options).out
        return {str(quad.triple) for quad in ox.parse(text, ox.RdfFormat.N_TRIPLES)}

    def held(self, graph=None):
        inner = f"SELECT * {{GRAPH <{graph or self.graph}> {{?s ?p ?o}}}} ORDER BY ?s ?p ?o"
        found = []
        while rows := self.server.select(
            f"SELECT * {{{{{inner}}}}} LIMIT 9999 OFFSET {len(found)}"
        ):
            found += [" ".join(str(term(row[name])) for name in "spo") for row in rows]
        return set(found)


def graphs(server):
    rows = server.select("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")
    names = (row["g"]["value"] for row in rows)
    return [name for name in names if name.startswith(("urn:x-marc2rdf:", "https://example.org/"))]


def empty(server):
    for graph in graphs(server):
        server.update(f"DROP SILENT GRAPH <{graph}>")


def term(binding):
    text, datatype = binding["value"], binding.get("datatype", "")
    if "literal" not in binding["type"]:
        return f"<{text}>"
    if datatype.endswith("boolean"):  # Virtuoso's own spellings
        return ox.Literal(text in ("1", "true"))
    if datatype.endswith("dateTime") and "." in text:
        text = text.rstrip("0")
    if datatype:
        return ox.Literal(text, datatype=ox.NamedNode(datatype))
    return ox.Literal(text, language=binding.get("xml:lang"))


def catalogue_on(server, tmp_path, monkeypatch):
    """Batches and the vocabulary are small, so that a few records go a long way."""
    record_pauses(monkeypatch)
    monkeypatch.setattr("marc2rdf.store.remote.updating.RECORDS_AT_ONCE", 20)
    monkeypatch.setattr("marc2rdf.store.remote.graph.TRIPLES_PER_UPDATE", 100)
    monkeypatch.setattr(loading, "vocabulary", lambda: vocabulary()[-30:])
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.delenv("MARC2RDF_TOKEN", raising=False)
    for name, value in zip(("USER", "PASSWORD"), server.account or ("", ""), strict=True):
        monkeypatch.setenv(f"MARC2RDF_{name}", value)
    return Catalogue(server, tmp_path)


@contextmanager
def relay(server, mishap):
    """Pass requests on to a server, except those for which `mishap` has an answer."""

    def answer(asked):
        if instead := mishap(asked):
            return instead
        got = requests.request(
            asked.method, server.url + asked.target, data=asked.body, headers=asked.headers
        )
        kept = {
            key: got.headers[key] for key in ("Server", "WWW-Authenticate") if key in got.headers
        }
        return reply(got.content, got.status_code, got.headers.get("Content-Type", ""), **kept)

    with serving(answer) as relaying:
        yield relaying


def adds_records(asked):
    adds = b"INSERT" in asked.body or (asked.method == "POST" and "graph" in asked.query)
    return adds and b"bibframe" in asked.body
