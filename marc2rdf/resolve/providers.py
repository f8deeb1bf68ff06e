"""The terms that the library gives beside a record, and which of them it gets (rule 17).

To add a provider, write a function that returns its offers and name it in `Providers`.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from enum import Enum, auto
from functools import cache, lru_cache
from typing import NamedTuple

from marc2rdf.dialects.source import ON_ACCESS, ON_USE, RightsField, Source
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import AND, Message, joined
from marc2rdf.model.resource import SHARED, Rights
from marc2rdf.notes.claims import LIMITS, Claim, claim_of, merge, spell
from marc2rdf.resolve import vetoes
from marc2rdf.resolve.decision import Decision
from marc2rdf.resolve.evidence import Evidence, FieldContext, Proof
from marc2rdf.resolve.local_map import RECORD
from marc2rdf.resolve.node import FieldNode, Scope, node_of, summary_input_of
from marc2rdf.resolve.resolution import COLLECTION, DEFAULT, MAP, OfferedTerm, Resolution
from marc2rdf.resolve.summary import RecordNode
from marc2rdf.resolve.vetoes import SAID, Obstacles, can_stand_by
from marc2rdf.vocabulary.terms import ACCESS, LICENSE, PROPERTIES, RIGHTS, by_uri

JUDGED = "a row of your map judges this record"
DISPUTED = "another collection says otherwise"
NOT_SILENT = "the record says something of its use"

_USE = frozenset({LICENSE, RIGHTS})


class Rank(Enum):
    OVERRIDES = auto()  # outranks the record's fields
    FILLS_IN = auto()  # gives what the record leaves unsaid
    LAST_RESORT = auto()  # the same, after all others, and only in EDM


class Offer(NamedTuple):
    provider: str  # the tag of its node
    name: str
    rank: Rank
    claims: tuple[Claim, ...]


class Providers:
    def __init__(self, context: FieldContext, *, always_read_notes: bool) -> None:
        self._always_read_notes = always_read_notes
        self._context, options = context, context.options
        self._in_note = lru_cache(4096)(lambda note: vetoes.obstacles_in_note(note, context))
        self._node = lru_cache(SHARED)(self._new_node)
        wanted = {
            self._row: any(key.startswith(RECORD) for key in context.local or ()),
            self._collections: options.collections,
            self._default: options.export.default_rights in by_uri(),
        }
        self.active = [provider for provider, is_wanted in wanted.items() if is_wanted]

    def _row(self, source: Source) -> list[Offer]:
        names = (self._context.local or {}).get(row_key(source))
        return [Offer(MAP, "", Rank.OVERRIDES, _claims(names))] if names else []

    def _collections(self, source: Source) -> list[Offer]:
        return [
            Offer(COLLECTION, one.name, Rank.FILLS_IN, _claims(*one.terms))
            for one in self._context.options.collections
            if all(map(source.meets, one.where))
        ]

    def _default(self, source: Source) -> list[Offer]:
        term = by_uri()[self._context.options.export.default_rights]
        return [Offer(DEFAULT, "", Rank.LAST_RESORT, _claims(term.name))]

    def apply(self, offers: list[Offer], resolution: Resolution) -> None:
        """Judge the offers, and add what is given to a resolution that has its own nodes."""
        own = vetoes.obstacles_in_nodes(resolution.record_nodes)
        own = vetoes.combined([own, *(one.obstacles for one in resolution.holdings)])

        @cache
        def general() -> Obstacles:
            resolution.general_obstacles = self.general_obstacles(resolution.source)
            return resolution.general_obstacles

        if self._always_read_notes and any(offer.claims for offer in offers):
            general()
        row: tuple[Claim, ...] = ()
        for offer in offers:
            if offer.rank is Rank.OVERRIDES:
                row = offer.claims
                self._override(offer, resolution)

        def judged(rank: Rank) -> list[OfferedTerm]:
            return [
                OfferedTerm(
                    offer.provider, offer.name, claim, _veto(claim, resolution, own, general)
                )
                for offer in offers
                if offer.rank is rank
                for claim in offer.claims
            ]

        filling = list(_without_disputes(judged(Rank.FILLS_IN), row, resolution))
        for offer in offers:
            if given := tuple(
                one.claim for one in filling if one[:2] == offer[:2] and not one.refusal
            ):
                node = self._node(offer._replace(claims=given))
                resolution.record_nodes = [*resolution.record_nodes, RecordNode(node)]
        resolution.offered = tuple(filling)
        # What the library itself says of the record counts as much as what the record says.
        said = [*row, *(one.claim for one in filling)]
        for one in judged(Rank.LAST_RESORT):
            disputed = "" if all(can_stand_by(one.claim, other) for other in said) else DISPUTED
            resolution.offered += (one._replace(refusal=one.refusal or disputed),)

    def general_obstacles(self, source: Source) -> Obstacles:
        found = list(map(self._in_note, source.general_notes()))
        if source.copyright_dates():
            found.append(Obstacles(reasons=frozenset({vetoes.COPYRIGHTED})))
        return vetoes.combined(found)

    def _override(self, offer: Offer, resolution: Resolution) -> None:
        """Put an offer's terms in place of the fields' own.

        A licence and a rights statement both answer how a resource may be used, so either takes
        the place of both. An offer with no term settles everything.
        """
        judged = frozenset(claim.property for claim in offer.claims) or frozenset(PROPERTIES)
        judged |= _USE if judged & _USE else frozenset()
        resolution.judged = judged
        resolution.record_nodes = [
            one._replace(node=_outranked(one.node, judged, offer.claims))
            for one in resolution.record_nodes
        ]
        if offer.claims:
            resolution.record_nodes.append(RecordNode(self._node(offer)))

    def _new_node(self, offer: Offer) -> FieldNode:
        evidence = Evidence(RightsField(offer.provider, name=offer.name), self._context)
        for claim in offer.claims:
            evidence.claim(offer.provider, 0 if offer.provider == MAP else 17, claim, Proof.CODED)
        decision = Decision(evidence)
        topics = {ON_ACCESS if claim.property == ACCESS else ON_USE for claim in offer.claims}
        return node_of(decision, sorted(topics), (), Scope.WHOLE, summary_input_of(decision))


def gives_terms(offers: list[Offer]) -> bool:
    """Would these publish a record that has no rights of its own?"""
    return any(
        one.rank is Rank.OVERRIDES or (one.rank is Rank.FILLS_IN and one.claims) for one in offers
    )


def settle_default(resolution: Resolution) -> None:
    """--default-rights is only for a record that says nothing of use, and nothing against it."""
    rights = resolution.rights
    refused = any(one.refusal for one in resolution.offered if one.provider == DEFAULT)
    resolution.rights = _marked(rights, resolution.collections, rights.silent_on_use)
    # A row bars any default, even one that a store is given later on.
    if refused or resolution.judged & _USE or not rights.silent_on_use:
        without_default(resolution)


def without_default(resolution: Resolution) -> None:
    resolution.rights = _marked(resolution.rights, resolution.collections, False)
    resolution.offered = tuple(
        one._replace(refusal=one.refusal or NOT_SILENT) if one.provider == DEFAULT else one
        for one in resolution.offered
    )


@lru_cache(maxsize=SHARED)
def _marked(rights: Rights, collections: tuple[str, ...], silent_on_use: bool) -> Rights:
    return replace(rights, collections=collections, silent_on_use=silent_on_use)


def row_key(source: Source) -> str:
    """Return the key of the map's row that would judge this record."""
    return RECORD + source.path_prefix + (source.identifier or source.content_hash())


@lru_cache(maxsize=SHARED)
def _claims(*meanings: str) -> tuple[Claim, ...]:
    return tuple(filter(None, (claim_of(name, "local") for name in " ".join(meanings).split())))


def _veto(
    claim: Claim, resolution: Resolution, own: Obstacles, general: Callable[[], Obstacles]
) -> str:
    return JUDGED if claim.property in resolution.judged else vetoes.veto(claim, own, general)


def _without_disputes(
    offered: list[OfferedTerm], row: tuple[Claim, ...], resolution: Resolution
) -> Iterator[OfferedTerm]:
    """Refuse a term that the record's row, or another of its collections, speaks against."""
    for term in offered:
        claim = term.claim
        rivals = [one for one in offered if one.claim.property == claim.property]
        others = [one.claim for one in offered if one[:2] != term[:2]]
        if term.refusal in (JUDGED, SAID):
            yield term
        elif not merge([one.claim for one in rivals]):
            if term is rivals[0]:
                resolution.remarks += (_dispute(rivals),)
            yield term._replace(refusal=DISPUTED)
        elif not all(can_stand_by(claim, other) for other in row):
            yield term._replace(refusal=JUDGED)
        elif not all(can_stand_by(claim, other) for other in others):
            yield term._replace(refusal=term.refusal or DISPUTED)
        else:
            yield term


def _dispute(rivals: list[OfferedTerm]) -> Remark:
    said = (
        Message("{collection} gives {term}", collection=one.name, term=spell(one.claim))
        for one in rivals
    )
    message = Message(
        "The record's collections disagree, since {said}: narrow one's where.",
        said=joined(AND, said),
    )
    return Remark(COLLECTION, "conflict", message)


def _outranked(node: FieldNode, judged: frozenset[str], row: tuple[Claim, ...]) -> FieldNode:
    """Keep a node as it is, but out of the summary on the properties that a row judges."""
    if node.field.item or not (given := node.summary_input):
        return node
    settled = {claim.property for claim in row} | (judged & _USE)
    still_limited = ACCESS not in settled and any(one.name in LIMITS for one in given.claims)
    given = given._replace(
        claims=tuple(claim for claim in given.claims if claim.property not in judged),
        blocked=tuple(one for one in given.blocked if one not in settled),
        may_limit_access=given.may_limit_access or (still_limited and not given.is_link),
        in_review=tuple(claim for claim in given.in_review if claim.property not in judged),
    )
    facts, remarks = node.summary_facts, node.remarks
    if ACCESS in judged and all(claim.name != "embargoed" for claim in row):
        facts = tuple(fact for fact in facts if fact[0] != "available")
    if node.properties() <= judged:  # nobody need look at its words again
        remarks = tuple(one for one in remarks if one.code not in ("unresolved", "needs-review"))
    return replace(node, summary_input=given, summary_facts=facts, remarks=remarks)
