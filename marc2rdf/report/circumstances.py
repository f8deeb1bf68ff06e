"""What the library says beside a record, and what could keep that from it (rule 17)."""

from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

from marc2rdf.dialects.privacy import LINK_TAGS, RIGHTS_TAGS, stands_for, visible
from marc2rdf.model.options import Options
from marc2rdf.model.record import DELIMITER, Field, LomRecord, MarcRecord, values
from marc2rdf.read.fields import ParsedRecord
from marc2rdf.resolve import Resolver, row_key

# Dates, imprints and general notes, in MARC 21 and UNIMARC.
_GENERAL = frozenset(["008", "210", "214", "260", "264", "300", "310", *map(str, range(500, 600))])
_GENERAL -= RIGHTS_TAGS
_TAGS = _GENERAL | RIGHTS_TAGS | {"880"}


class Circumstances(NamedTuple):
    collections: tuple[str, ...] = ()  # those that select it and have terms
    row: str = ""  # the meaning of its own row in the map
    general: tuple[Field, ...] = ()  # of the first record whose general fields state the same


class Surveyor:
    def __init__(self, options: Options) -> None:
        self._resolver = Resolver(replace(options, describe=False))
        self._has_default = bool(options.export.default_rights)
        self._with_terms = {one.name for one in options.collections if one.terms}
        self._first: dict[Hashable, tuple[Field, ...]] = {}

    def __call__(self, record: MarcRecord | LomRecord) -> Circumstances:
        if not (self._resolver.local or self._with_terms or self._has_default):
            return Circumstances()
        resolution = self._resolver.resolve(record)
        names = tuple(name for name in resolution.collections if name in self._with_terms)
        row = self._resolver.local.get(row_key(resolution.source), "")
        if isinstance(record, LomRecord) or not (names or self._has_default):
            return Circumstances(names, row)
        fields = tuple(_general_fields(record))
        general = self._resolver.resolve(ParsedRecord(record.leader, list(fields), [])).source
        alike = self._resolver.general_obstacles(general)[:-1], record.is_unimarc()
        return Circumstances(names, row, self._first.setdefault(alike, fields))


def _general_fields(record: MarcRecord) -> list[Field]:
    """Of a link, only $3 is among them. Its other texts are the case's own."""
    found = []
    for field in visible(record.select(_TAGS)):
        if (tag := stands_for(field)) in _GENERAL:
            found.append((tag, field[1]))
        elif tag in LINK_TAGS:
            found += [(tag, f"42{DELIMITER}3{text}") for text in values(field[1], "3")]
    return found
