"""Checking any RDF file, or an export for an aggregator, against the shapes."""

import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

import pyoxigraph as ox
from rdflib import RDFS, SH, Graph

from marc2rdf.errors import InputError
from marc2rdf.rdf.files import opened, streamed_triples, whole_triples
from marc2rdf.rdf.form_validator import TYPE, Nodes, Term, classes_in, in_full, validator_for
from marc2rdf.rdf.names import expand
from marc2rdf.rdf.shacl import Problem

_RECORDS = {
    ox.NamedNode(expand(name)) for name in ("bf:Instance", "bf:Item", "schema:LearningResource")
}
_CHO, _SOURCE, _AGGREGATION = (
    ox.NamedNode(expand(name))
    for name in ("edm:ProvidedCHO", "dpla:SourceResource", "ore:Aggregation")
)
_AGGREGATES, _SUBCLASS = expand("edm:aggregatedCHO"), str(RDFS.subClassOf)
_LARGEST_DOCUMENT = 16 << 20
_SPARE, _FOR_A_TRIPLE, _FOR_A_TRIPLE_IN_RDFLIB = 48 << 20, 150, 1500  # bytes
NODES_PER_BATCH = 1000  # nodes


class Validation(NamedTuple):
    name: str  # of the file, or of a document in a zip or a folder
    records: int
    problems: list[Problem]
    checked: bool  # whether any shape applied to anything


class _NotStreamableError(Exception):
    """A file cannot be checked a few records at a time."""


def validate_path(path: Path, own_shapes: str = "") -> Iterator[Validation]:
    """Yield the result of a file, or of each XML document in a zip or a folder."""
    own = Graph().parse(data=own_shapes, format="nt") if own_shapes else None
    if path.is_dir():
        for document in sorted(path.glob("*.xml")):
            yield from validate_path(document, own_shapes)
        return
    with opened(path) as stream:
        is_zip = stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
        stream.seek(0)
        if is_zip:
            yield from _archive(stream, path, own)
            return
        # The user's shapes may compare one record with another.
        if own is None:
            with suppress(SyntaxError, _NotStreamableError):
                yield _by_record(streamed_triples(stream, path), str(path))
                return
        stream.seek(0)
        yield _whole(stream.read(), path, own)


def _archive(stream: BinaryIO, path: Path, own: Graph | None) -> Iterator[Validation]:
    with zipfile.ZipFile(stream) as archive:
        for entry in archive.infolist():
            name = Path(f"{path}/{entry.filename}")
            if entry.is_dir() or entry.filename.startswith("__MACOSX/") or name.name == ".DS_Store":
                continue
            if entry.file_size > _LARGEST_DOCUMENT:
                raise InputError(f"{name}: a document in a zip may have 16 MB; unpack it first")
            try:
                data = archive.read(entry)
            except RuntimeError:  # also its NotImplementedError
                raise InputError(
                    f"{name}: it is encrypted or oddly packed; unpack it first"
                ) from None
            yield _whole(data, name, own)


def _by_record(quads: Iterable[ox.Quad], name: str) -> Validation:
    validator, records = validator_for("rights"), 0
    found: list[Problem] = []
    for nodes in _batches(quads, validator.forms.classed):
        classes = classes_in(nodes)
        if _is_edm(classes):
            raise _NotStreamableError
        records += _count(classes)
        found += validator.problems(nodes)
    return Validation(name, records, sorted(found), bool(records or found))


def _batches(quads: Iterable[ox.Quad], classed: frozenset[str]) -> Iterator[Nodes]:
    """Yield whole records. Give up if one is split over the file, or its check needs another."""
    seen: set[int] = set()
    nodes: Nodes = {}
    subject, record, pairs = None, "", set[tuple[str, Term]]()
    for quad in quads:
        if quad.subject != subject:
            subject = quad.subject
            if (current := _record_of(subject)) != record:
                if len(nodes) >= NODES_PER_BATCH:
                    seen.update(hash(_record_of(node)) for node in nodes)
                    yield nodes
                    nodes = {}
                if hash(record := current) in seen:
                    raise _NotStreamableError
            pairs = nodes.setdefault(subject, set())
        name, value = quad.predicate.value, quad.object
        if name == _SUBCLASS or (name in classed and _record_of(value) != record):
            raise _NotStreamableError
        pairs.add((name, value))
    yield nodes


def _record_of(term: Term) -> str:
    return str(term).partition("#")[0].removesuffix(">")


def _whole(data: bytes, path: Path, own: Graph | None) -> Validation:
    nodes: Nodes = {}
    for count, quad in enumerate(whole_triples(data, path), 1):
        if not count % 10_000:
            # Python may hang if memory runs out completely. So allocate, without using it, what
            # the check will need: that raises MemoryError while there is still room to report it.
            bytes(_SPARE + count * (_FOR_A_TRIPLE if own is None else _FOR_A_TRIPLE_IN_RDFLIB))
        nodes.setdefault(quad.subject, set()).add((quad.predicate.value, quad.object))
    classes = classes_in(nodes)
    records, is_edm = _count(classes), _is_edm(classes)
    # Subclasses change which shapes apply, which no form shows.
    has_subclasses = any(name == _SUBCLASS for pairs in nodes.values() for name, _ in pairs)
    found = []
    for shapes in ["rights"] * bool(records or not is_edm) + ["edm"] * is_edm:
        validator = validator_for(shapes)
        found += in_full(nodes, validator.shapes()) if has_subclasses else validator.problems(nodes)
    if is_edm:
        found += _unaggregated(nodes, classes)
        records += sum(_CHO in kinds for kinds in classes.values())
    if own is not None:
        found += in_full(nodes, own)
    checked = bool(records or found or (own is not None and _has_target(nodes, own)))
    return Validation(str(path), records, sorted(found), checked)


def _is_edm(classes: dict[Term, frozenset[Term]]) -> bool:
    """DPLA's records have an aggregation too, and other demands."""
    present = set().union(*classes.values())
    return bool(present & {_CHO, _AGGREGATION}) and _SOURCE not in present


def _count(classes: dict[Term, frozenset[Term]]) -> int:
    return sum(bool(kinds & _RECORDS) and "#" not in str(node) for node, kinds in classes.items())


def _unaggregated(nodes: Nodes, classes: dict[Term, frozenset[Term]]) -> list[Problem]:
    """A shape for this would have to look beyond a node, which forms do not allow."""
    aggregated = {
        value
        for node, pairs in nodes.items()
        for name, value in pairs
        if name == _AGGREGATES and _AGGREGATION in classes[node]
    }
    message = "A record needs an ore:Aggregation, with its rights and its links."
    return [
        Problem(str(node).strip("<>"), "", "violation", message, "")
        for node, kinds in classes.items()
        if _CHO in kinds and node not in aggregated
    ]


def _has_target(nodes: Nodes, shapes: Graph) -> bool:
    present = {
        str(value).strip("<>") if name == TYPE else name
        for pairs in nodes.values()
        for name, value in pairs
    }
    kinds = (SH.targetClass, SH.targetSubjectsOf, SH.targetObjectsOf)
    named = {str(target) for kind in kinds for target in shapes.objects(None, kind)}
    return bool(named & present) or (None, SH.targetNode, None) in shapes
