"""The output formats, by name."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol, cast

from marc2rdf.errors import NotExportableError, UsageError
from marc2rdf.model.message import COMMA, Message, joined
from marc2rdf.model.options import Export, Options
from marc2rdf.model.resource import Resource
from marc2rdf.write import jsonld, ntriples, rdfxml, turtle
from marc2rdf.write.files import check_extension, extension
from marc2rdf.write.markup import DECLARATION


class Syntax(NamedTuple):
    """An RDF syntax: every record goes into one stream."""

    media_type: str
    extensions: tuple[str, ...]
    render: Callable[[Resource, Options], str]
    head: str = ""
    separator: str = ""
    tail: str = ""


class _Writer(Protocol):
    """What the module of an aggregator's format has."""

    def lacks(self, resource: Resource, export: Export) -> list[Message]: ...

    def document(self, resource: Resource, export: Export) -> str: ...


@cache
def _writer(module: str) -> _Writer:
    return cast(_Writer, import_module(f"marc2rdf.write.{module}"))


class Profile(NamedTuple):
    """An aggregator's format: one document for each record that meets its demands."""

    title: str
    module: str  # loaded on first use, since plain `convert` needs none
    needs_provider: bool = False

    def lacks(self, resource: Resource, export: Export) -> list[Message]:
        return _writer(self.module).lacks(resource, export)

    def document(self, resource: Resource, export: Export) -> str:
        return _writer(self.module).document(resource, export)

    def is_possible(self, export: Export) -> bool:
        return bool(export.provider or export.data_provider) or not self.needs_provider

    def check(self, export: Export) -> None:
        if not self.is_possible(export):
            raise UsageError(f"{self.title} needs --data-provider NAME, the library's name")

    def render(self, resource: Resource, options: Options) -> str:
        if missing := self.lacks(resource, options.export):
            lacks = joined(COMMA, missing)
            raise NotExportableError(
                Message("Left out of {format}: it lacks {lacks}.", format=self.title, lacks=lacks)
            )
        return f"{DECLARATION}{self.document(resource, options.export)}\n"


SYNTAXES = {
    "turtle": Syntax("text/turtle", (".ttl", ".turtle"), turtle.block, turtle.HEAD),
    "jsonld": Syntax(
        "application/ld+json", (".jsonld", ".json"), jsonld.record, jsonld.HEAD, ",", jsonld.TAIL
    ),
    "ntriples": Syntax("application/n-triples", (".nt",), ntriples.triples),
    "nquads": Syntax("application/n-quads", (".nq",), ntriples.quads),
    "rdfxml": Syntax(
        "application/rdf+xml",
        (".rdf", ".xml", ".owl"),
        rdfxml.descriptions,
        rdfxml.HEAD,
        "",
        rdfxml.TAIL,
    ),
}
PROFILES = {
    "edm": Profile("EDM", "edm", needs_provider=True),
    "openaire": Profile("OpenAIRE", "openaire"),
    "dpla": Profile("DPLA", "dpla", needs_provider=True),
}
TABLES = {".csv": "csv", ".xlsx": "xlsx"}  # by extension
_SYNTAX_NAMES = {one: name for name, syntax in SYNTAXES.items() for one in syntax.extensions}


def syntax_for(path: Path | None) -> str:
    """Return the name of the syntax that a file's extension calls for; Turtle by default."""
    return _SYNTAX_NAMES.get(extension(path), "turtle")


def format_for(path: Path | None) -> str:
    """Like `syntax_for`, with the tables. Refuse a name that plainly means another format."""
    advice = "convert writes .ttl, .jsonld, .nt, .nq, .rdf, .csv or .xlsx (and enrich writes MARC)"
    found = check_extension(path, _SYNTAX_NAMES | TABLES, advice)
    return TABLES.get(found) or syntax_for(path)
