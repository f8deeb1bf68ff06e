"""What a store needs to find earlier copies of a record that is hidden, or keeps something back."""

from collections.abc import Iterable
from typing import NamedTuple

from marc2rdf.common.text import tidy
from marc2rdf.dialects.identity import path_of
from marc2rdf.dialects.source import Source
from marc2rdf.model.condition import BY_LIBRARY, BY_SKIP
from marc2rdf.model.record import subfields
from marc2rdf.model.resource import Fact


class Private(NamedTuple):
    paths: tuple[str, ...]  # what may follow the base in an IRI that it has had
    title: str
    texts: frozenset[str]  # of its withheld fields
    hidden: bool


def private_of(source: Source) -> Private | None:
    hidden = source.suppressed in (BY_LIBRARY, BY_SKIP)
    if source.is_authority or not (hidden or source.withheld):
        return None
    identifiers = {source.identifier, *source.spare_identifiers().values()} - {""}
    paths = [*map(path_of, sorted(identifiers)), source.content_hash()]
    texts = {tidy(text) for _, content in source.withheld for _, text in subfields(content)}
    return Private(
        tuple(source.path_prefix + path for path in paths),
        title_in(source.facts()),
        frozenset(texts - {""}),
        hidden,
    )


def title_in(facts: Iterable[Fact]) -> str:
    """A holdings record is known by the identifier of its title."""
    values = {key: text for key, text, _ in facts}
    return values.get("itemOf", "").rpartition("/")[2] or values.get("title", "")
