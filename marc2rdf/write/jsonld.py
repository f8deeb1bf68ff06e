"""Compact JSON-LD with its context inline: one line for each record, its field nodes within it."""

import json
from typing import Any

from marc2rdf.model.options import Options
from marc2rdf.model.resource import BOOLEAN, NAME, NODE, Fact, Resource
from marc2rdf.rdf.names import LINK_PROPERTIES, PREFIXES, PROPERTIES, prefixed

# These always hold an array, as a field node's @type does. Programs read any other key as one
# value, so it becomes an array only in the rare record that repeats it.
_ARRAYS = """
    title url rightsHolder rightsText policy hasItem label term termId resolvesTo seeAlso link
    institution authorizedUsers holder copyrightStatus author contributor subject language coverage
    publishedBy alternative abstract isbn isbn13 issn DOI oclc lccn handle urn sameAs openAt
    exceptionNote
"""
ARRAYS = frozenset(_ARRAYS.split())
_OF_FIELD_NODES = ARRAYS | {"@type"}
CONTEXT: dict[str, Any] = {
    **PREFIXES,
    **{key: name for key, name in PROPERTIES.items() if key != "type"},
    **{key: {"@id": name, "@type": "@id"} for key, name in LINK_PROPERTIES.items()},
}
_ENTRIES = ",\n".join(f'    "{key}": {json.dumps(value)}' for key, value in CONTEXT.items())
HEAD = f'{{\n  "@context": {{\n{_ENTRIES}\n  }},\n  "@graph": ['
TAIL = "\n  ]\n}\n"
_encode = json.JSONEncoder(ensure_ascii=False).encode


def record(resource: Resource, options: Options | None = None) -> str:
    return "\n    " + _encode(_node("", resource.iri, dict(resource.nodes)))


def document(resource: Resource) -> str:
    """Return one record as a document of its own."""
    whole = {"@context": CONTEXT, **_node("", resource.iri, dict(resource.nodes))}
    return json.dumps(whole, ensure_ascii=False, indent=2) + "\n"


def _node(fragment: str, iri: str, nodes: dict[str, tuple[Fact, ...]]) -> dict[str, Any]:
    found: dict[str, list[Any]] = {"@id": [iri + fragment]}
    for key, text, kind in nodes[fragment]:
        value = _node(text, iri, nodes) if kind == NODE else _value(text, kind)
        found.setdefault("@type" if key == "type" else key, []).append(value)
    arrays = _OF_FIELD_NODES if "tag" in found else ARRAYS
    return {key: one if key in arrays or len(one) > 1 else one[0] for key, one in found.items()}


def _value(text: str, kind: str) -> object:
    if kind == NAME:
        return prefixed(text)
    if kind == BOOLEAN:
        return text == "true"
    if kind.startswith("@"):
        return {"@value": text, "@language": kind[1:]}
    return {"@value": text, "@type": kind} if kind.startswith("xsd:") else text
