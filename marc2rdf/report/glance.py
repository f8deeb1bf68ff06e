"""All that the report needs of one resource. This is what runs in the workers."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from marc2rdf.describe.dates import parse_date
from marc2rdf.describe.facts import description_of
from marc2rdf.model.description import Description
from marc2rdf.model.message import Message
from marc2rdf.model.options import Export, Options
from marc2rdf.model.resource import Resource
from marc2rdf.pipeline.worker import Job, publishes_all
from marc2rdf.vocabulary.terms import ACCESS, PROPERTIES, terms
from marc2rdf.write.formats import PROFILES
from marc2rdf.write.tiers import Tiers, tiers_of

EUROPEANA = "edm"
# Europeana accepts such a record as valid, and does not publish it.
LOW_METADATA = EUROPEANA, Message("metadata of tier A")
LOW_CONTENT = EUROPEANA, Message("a file that Europeana can show")
LOW_TIERS = LOW_METADATA, LOW_CONTENT
_DEMANDED = ("title", "edmType", "language", "noLanguage", "issued", "created", "cataloguedOn")
_LONGEST_NAME = 100


class Standing(NamedTuple):
    """What a record adds to the figures that a map can move."""

    published: bool
    has_rights: bool
    has_uri: bool
    lacks: tuple[tuple[str, str], ...]  # an aggregator's profile, and what it misses

    def is_sent(self) -> bool:
        """Is it in the EDM export and on the server, whatever its tiers?"""
        return all(lack[0] != EUROPEANA or lack in LOW_TIERS for lack in self.lacks)


class Glance(NamedTuple):
    title: str
    standing: Standing
    tiers: Tiers | None  # if it can be sent to Europeana
    embargoed: bool
    until: date | None
    demanded: Description  # as much of its description as an aggregator's demands look at


def job_for(options: Options) -> Job[Glance]:
    return Job(replace(options, describe=True), glance, publish_all=publishes_all(options))


def glance(resource: Resource, options: Options) -> Glance:
    embargoed = resource.first(ACCESS) == terms()["embargoed"].uri
    end = parse_date(resource.first("available")) if embargoed else None
    description = description_of(resource)
    tiers = tiers_of(resource, options.export) if description.first("edmType") else None
    standing = standing_of(resource, options.export, bool(tiers and tiers.metadata == "0"), tiers)
    return Glance(
        clip(resource.first("title")),
        standing,
        tiers if standing.is_sent() else None,
        embargoed,
        end.last_day if end and end.last_day > options.as_of else None,
        description._replace(details=tuple(description.of(*_DEMANDED)), note_language=""),
    )


def standing_of(
    resource: Resource, export: Export, low_metadata: bool, tiers: Tiers | None = None
) -> Standing:
    lacks = [(name, what) for name, one in PROFILES.items() for what in one.lacks(resource, export)]
    is_valid = all(profile != EUROPEANA for profile, _ in lacks)
    if is_valid and not (tiers or tiers_of(resource, export)).content:
        lacks.append(LOW_CONTENT)
    if low_metadata:
        lacks.append(LOW_METADATA)
    has_uri = any(fact[0] in PROPERTIES for fact in resource.rights.summary)
    return Standing(True, bool(resource.rights.nodes), has_uri, tuple(lacks))


def clip(text: str, length: int = _LONGEST_NAME) -> str:
    return text if len(text) <= length else f"{text[: length - 1].rstrip()}…"
