"""The IRIs that a run has used, in sixteen bytes each."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from hashlib import blake2b

from marc2rdf.model.resource import SHARED_RIGHTS, Fact, Node, Resource, Rights

NEW, SAME, OTHER = "new", "same", "other"


def fingerprint(resource: Resource) -> bytes:
    """Return ten bytes for a record's IRI and eight for its RDF, in whatever order that is."""
    content = _text(resource.own).encode() + _of_rights(resource.rights)
    return blake2b(resource.iri.encode()).digest()[:10] + blake2b(content).digest()[:8]


@lru_cache(maxsize=SHARED_RIGHTS)
def _of_rights(rights: Rights) -> bytes:
    text = "\x1d".join([_text(rights.summary), *map(_of_node, rights.nodes)])
    return blake2b(text.encode()).digest()[:16]


@lru_cache(maxsize=SHARED_RIGHTS)
def _of_node(node: Node) -> str:
    return node[0] + _text(node[1])


def _text(facts: Iterable[Fact]) -> str:
    return "\x1e".join(sorted(map("\x1f".join, facts)))


class Seen:
    """Packs fingerprints into buckets: a set would take six times the memory."""

    def __init__(self) -> None:
        self._buckets: defaultdict[bytes, bytearray] = defaultdict(bytearray)

    def add(self, fingerprint: bytes) -> str:
        """Return whether the IRI is new, came with the same RDF, or came only with other RDF."""
        bucket, entry = self._buckets[fingerprint[:2]], fingerprint[2:]
        if bucket.find(entry[:8]) < 0:  # `in` is slow: it first tries to read a number
            bucket += entry
            return NEW
        if entry in bucket:
            return SAME
        bucket += entry
        return OTHER
