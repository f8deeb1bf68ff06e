"""The one entry point: a record in, its `Resolution` out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache

from marc2rdf.dialects import source_of
from marc2rdf.dialects.fields import fact_of
from marc2rdf.dialects.source import LinkField, RightsField, Role, Source
from marc2rdf.errors import NoteTooLongError
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message
from marc2rdf.model.options import Options
from marc2rdf.model.record import LomRecord, MarcRecord
from marc2rdf.model.resource import IRI, SHARED, Rights
from marc2rdf.notes.claims import LIMITS
from marc2rdf.resolve.evidence import Evidence, FieldContext
from marc2rdf.resolve.link_fields import is_limited_only_by_text, read_link
from marc2rdf.resolve.local_map import LocalMap
from marc2rdf.resolve.node import FieldNode
from marc2rdf.resolve.note_fields import read_note
from marc2rdf.resolve.providers import Offer, Providers, Rank
from marc2rdf.resolve.resolution import COLLECTION, DEFAULT, Resolution
from marc2rdf.resolve.summary import RecordNode, rights_of
from marc2rdf.resolve.too_long import unread_resolution
from marc2rdf.resolve.verdicts import judged_links
from marc2rdf.vocabulary.terms import ACCESS

# Gives the known URI for each identifier that has one, and a message for each failure.
Follow = Callable[[list[str]], tuple[dict[str, str], list[Message]]]

_NOT_SILENT = "the record says something of its use"


class Resolver:
    """Resolves records under one set of options. Each distinct field is read only once."""

    def __init__(
        self,
        options: Options,
        follow: Follow | None = None,
        *,
        local: LocalMap | None = None,
        track_map_keys: bool = False,
    ) -> None:
        """Without `track_map_keys`, `Resolution.map_keys` is empty if the map is."""
        self.options, self._follow = options, follow
        self.local = LocalMap(options) if local is None else local
        self._context = FieldContext(options, self.local if self.local or track_map_keys else None)
        self._providers = Providers(self._context, always_read_notes=track_map_keys)
        self.general_obstacles = self._providers.general_obstacles
        self._note = lru_cache(SHARED)(self._read_note)
        self.link_node = lru_cache(SHARED)(lambda field: read_link(field, self._context))
        self._has_node = lru_cache(SHARED)(lambda field: bool(self.link_node(field).facts))

    def on(self, day: date) -> "Resolver":
        """Return a resolver that differs only in its day."""
        return Resolver(replace(self.options, as_of=day), self._follow, local=self.local)

    def resolve(self, record: MarcRecord | LomRecord | Source, always: bool = False) -> Resolution:
        """Unless `always`, stop as soon as it is plain that the record has no rights.

        Raises UnreadableError.
        """
        source = record if isinstance(record, Source) else source_of(record, self.options)
        try:
            return self._resolve_source(source, always)
        except NoteTooLongError:
            return unread_resolution(source, self._context)

    def _resolve_source(self, source: Source, always: bool) -> Resolution:
        resolution = Resolution(source)
        if source.suppressed:  # even a finding would tell of it
            return resolution
        resolution.remarks = source.screening_remarks
        remarks: tuple[Remark, ...] = ()
        if not (source.deleted or source.is_authority):
            offers = self._offers(resolution) if self._providers.active else []
            notes = source.notes()
            wanted = always or notes or _gives_terms(offers)
            if wanted or any(map(self._has_node, source.link_wordings())):
                remarks = self._resolve(resolution, notes, offers)
        if (faults := source.faults()) or remarks:
            resolution.remarks += (*faults, *remarks)
        return resolution

    def evidence_in(self, text: str, *, of_access: bool) -> Evidence:
        """Return what a note's words point to, before any rule has weighed it."""
        evidence = Evidence(RightsField(""), self._context)
        evidence.text("$a", text, of_access=of_access)
        return evidence

    def _offers(self, resolution: Resolution) -> list[Offer]:
        offers = [one for provider in self._providers.active for one in provider(resolution.source)]
        resolution.collections = tuple(one.name for one in offers if one.provider == COLLECTION)
        return offers

    def _resolve(
        self, resolution: Resolution, notes: Sequence[RightsField], offers: list[Offer]
    ) -> tuple[Remark, ...]:
        """Fill in a resolution. Return the remarks on its nodes and its summary."""
        source = resolution.source
        links = source.links()
        urls = {
            url: None for one in links if one.field.leads_to_resource for url in one.web_addresses
        }
        resolution.link_nodes = link_nodes = [self.link_node(link.field) for link in links]
        resolution.record_nodes = self._notes(resolution, notes, bool(urls))
        resolution.record_nodes += _published_links(links, link_nodes)
        resolution.facts = (*source.facts(), *[("url", url, IRI) for url in urls])
        if offers:
            self._providers.apply(offers, resolution)
        resolution.rights, remarks = rights_of(*resolution.record_nodes)
        if offers:
            _settle_default(resolution)
        if self.options.describe and (description := source.description(urls)):
            from marc2rdf.describe.facts import facts_for  # which plain `convert` need not load

            resolution.facts += facts_for(description)
            given = (one for one in resolution.offered if not one.refusal)
            default = next((one.claim.term() for one in given if one.provider == DEFAULT), None)
            judged = judged_links(description.links, links, link_nodes, resolution.rights, default)
            resolution.description = description._replace(links=judged)
        return remarks

    def _notes(
        self, resolution: Resolution, notes: Sequence[RightsField], has_url: bool
    ) -> list[RecordNode]:
        source, nodes = resolution.source, []
        for field in notes:
            online = field.restricted is False and (has_url or source.is_online())
            followed = self._followed(resolution, field) if self._follow else ()
            node = self._note(field, online, followed, "")
            if node.in_review and (title := _quoted_title(field, source)):
                node = self._note(field, online, followed, title)
            if node.facts or node.steps or node.meanings or not node.understood:
                nodes.append(RecordNode(node))
            else:
                resolution.remarks += node.remarks
        return nodes

    def _read_note(
        self, field: RightsField, online: bool, followed: tuple[tuple[str, str], ...], title: str
    ) -> FieldNode:
        options, local = self._context[:2]
        return read_note(field, FieldContext(options, local, dict(followed), online, title))

    def _followed(self, resolution: Resolution, field: RightsField) -> tuple[tuple[str, str], ...]:
        if not (self._follow and (identifiers := field.texts(Role.IDENTIFIER))):
            return ()
        found, failures = self._follow(identifiers)
        resolution.remarks += tuple(Remark(field.tag, "follow-failed", one) for one in failures)
        return tuple(found.items())


def _gives_terms(offers: list[Offer]) -> bool:
    return bool(offers) and any(
        one.rank is Rank.OVERRIDES or (one.rank is Rank.FILLS_IN and one.claims) for one in offers
    )


def _quoted_title(field: RightsField, source: Source) -> str:
    """Return the record's title, with or without its subtitle, if a note has it."""
    text = " ".join(value.text for value in field.values).lower()
    return next((title for title in source.titles() if title.lower() in text), "")


def _published_links(links: Sequence[LinkField], nodes: list[FieldNode]) -> list[RecordNode]:
    """A limit in a link's text reaches the summary only if every link has a limit (rule 15)."""
    published = [(link, node) for link, node in zip(links, nodes, strict=True) if node.facts]
    if not published:
        return []
    all_limited = all(_is_limited(node) for node in nodes if node.field.leads_to_resource)
    return [
        RecordNode(
            node if all_limited else _beside_unlimited_links(node),
            tuple(dict.fromkeys(fact_of("link", address) for address in link.addresses)),
        )
        for link, node in published
    ]


def _is_limited(node: FieldNode) -> bool:
    given = node.summary_input
    return given is not None and any(claim.name in LIMITS for claim in given.claims)


@lru_cache(maxsize=SHARED)
def _beside_unlimited_links(node: FieldNode) -> FieldNode:
    return replace(node, summary_input=None) if is_limited_only_by_text(node) else node


def _settle_default(resolution: Resolution) -> None:
    """--default-rights is only for a record that says nothing of use, and nothing against it."""
    rights = resolution.rights
    resolution.offered = tuple(
        one._replace(refusal=one.refusal or _NOT_SILENT)
        if one.provider == DEFAULT and not rights.silent_on_use
        else one
        for one in resolution.offered
    )
    # A row bars any default, even one that a store is given later on.
    barred = bool(resolution.judged - {ACCESS}) or any(
        one.refusal for one in resolution.offered if one.provider == DEFAULT
    )
    resolution.rights = _marked(rights, resolution.collections, barred)


@lru_cache(maxsize=SHARED)
def _marked(rights: Rights, collections: tuple[str, ...], bars_default: bool) -> Rights:
    silent = rights.silent_on_use and not bars_default
    return replace(rights, collections=collections, silent_on_use=silent)
