"""N-Triples and N-Quads."""

from functools import cache, lru_cache

from marc2rdf.model.options import Options
from marc2rdf.model.resource import IRI, NAME, NODE, SHARED, Fact, Resource, Rights
from marc2rdf.rdf.names import PROPERTIES, expand, prefixed

# Stands for the record's IRI, so that a rendered fact can serve every record. No text holds it.
HERE = "\0"
_VERBS = {key: f" <{expand(name)}> " for key, name in PROPERTIES.items()}


def quoted(text: str) -> str:
    """Quote text that has been tidied, and so holds no line end or control character."""
    if '"' in text or "\\" in text:
        text = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{text}"'


def lines(resource: Resource, graph: str = "") -> str:
    iri, own, rights = resource
    end = f" <{graph}> .\n" if graph else " .\n"
    return (_lines("", own, end) + _rest(rights, end)).replace(HERE, iri)


@lru_cache(maxsize=SHARED)
def _rest(rights: Rights, end: str) -> str:
    return "".join([_lines("", rights.summary, end), *[_node(*one, end) for one in rights.nodes]])


def _lines(fragment: str, facts: tuple[Fact, ...], end: str) -> str:
    start, found = f"<{HERE}{fragment}>", []
    for key, text, kind in facts:
        if not kind:
            found.append(f"{start}{_VERBS[key]}{quoted(text)}{end}")
        elif kind == IRI:
            found.append(f"{start}{_VERBS[key]}<{text}>{end}")
        elif kind == NODE:
            found.append(f"{start}{_VERBS[key]}<{HERE}{text}>{end}")
        elif kind == NAME:
            found.append(f"{start}{_VERBS[key]}<{_named(text)}>{end}")
        else:
            found.append(f"{start}{_VERBS[key]}{quoted(text)}{_suffix(kind)}{end}")
    return "".join(found)


_node = lru_cache(maxsize=SHARED)(_lines)


@cache
def _named(name: str) -> str:
    return expand(prefixed(name))


@lru_cache(maxsize=256)
def _suffix(kind: str) -> str:
    return f"^^<{expand(kind)}>" if kind.startswith("xsd:") else kind


def triples(resource: Resource, options: Options) -> str:
    return lines(resource)


def quads(resource: Resource, options: Options) -> str:
    return lines(resource, options.graph or options.base)
