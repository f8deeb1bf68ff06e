"""Triples in a form that is equal before and after a store has rewritten their values."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime

import pyoxigraph as ox

from marc2rdf.model.resource import IRI, NODE, Fact, Resource, Rights
from marc2rdf.rdf.names import PREFIXES, PROPERTIES, expand
from marc2rdf.store.remote.protocol import Row, Value

Description = dict[str, set[tuple[str, Value]]]  # each subject's properties and values
Triple = tuple[str, str, Value]

_STRING, _BOOLEAN, _TIME = map(expand, ("xsd:string", "xsd:boolean", "xsd:dateTime"))
_KEYS = {expand(name): key for key, name in PROPERTIES.items()}
_PARTS = re.compile(r"([^:/]*:(?://[^/?#]*)?)([^?#]*)(.*)", re.DOTALL)  # the second is the path


def of_rows(rows: Iterable[Row]) -> Description:
    found: Description = defaultdict(set)
    for subject, predicate, value in rows:
        found[subject.text].add((predicate.text, value))
    return dict(found)


def triples_in(description: Description) -> Iterator[Triple]:
    return ((subject, *pair) for subject, pairs in description.items() for pair in pairs)


def comparable(description: Description) -> set[Triple]:
    return {
        (subject, predicate, canonical(one)) for subject, predicate, one in triples_in(description)
    }


def of_text(triples: str) -> Description:
    quads = ox.parse(triples, ox.RdfFormat.N_TRIPLES, lenient=True)
    return of_rows((_value(q.subject), _value(q.predicate), _value(q.object)) for q in quads)


def as_resource(iri: str, description: Description) -> Resource:
    """Read a record back, as far as it takes to compare it and to see what it publishes."""
    nodes = {
        subject.removeprefix(iri): tuple(
            sorted({_fact(iri, name, canonical(value)) for name, value in pairs})
        )
        for subject, pairs in description.items()
    }
    own = nodes.pop("", ())
    return Resource(iri, own, Rights(nodes=tuple(sorted(nodes.items()))))


def _fact(record: str, predicate: str, value: Value) -> Fact:
    key = _KEYS.get(predicate, predicate)
    if value.kind == "literal":
        datatype = value.datatype.replace(PREFIXES["xsd"], "xsd:")
        return key, value.text, f"@{value.language}" if value.language else datatype
    if value.text.startswith(f"{record}#"):
        return key, value.text.removeprefix(record), NODE
    return key, value.text, IRI


def _value(term: object) -> Value:
    if isinstance(term, ox.Literal):
        return Value("literal", term.value, term.language or "", term.datatype.value)
    return Value("uri", term.value) if isinstance(term, ox.NamedNode) else Value("bnode", str(term))


def canonical(value: Value) -> Value:
    kind, text, language, datatype = value
    if kind == "uri" and "/." in text:
        return Value(kind, _without_dots(text))
    if language or datatype == _STRING:
        return Value(kind, text, language.lower())
    if datatype == _BOOLEAN:
        return value._replace(text={"1": "true", "0": "false"}.get(text, text))
    if datatype == _TIME:
        with suppress(ValueError):
            return value._replace(text=datetime.fromisoformat(text).isoformat())
    return value


def _without_dots(iri: str) -> str:
    """Resolve `/./` and `/../` by RFC 3986, as Fuseki does even in an absolute IRI."""
    if not (parts := _PARTS.fullmatch(iri)):
        return iri
    first, *segments = parts[2].split("/")
    kept = [first]
    for segment in segments:
        if segment == "..":
            kept = kept[:-1] or [""]
        elif segment != ".":
            kept.append(segment)
    closed = segments[-1:] in (["."], [".."])
    return parts[1] + "/".join(kept) + "/" * closed + parts[3]
