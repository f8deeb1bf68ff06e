"""What the library says beside a record: a row of its map, collections, a default (rule 17)."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

from marc2rdf.model.finding import Remark
from marc2rdf.model.message import AND, Message, joined
from marc2rdf.model.options import Collection, Options
from marc2rdf.model.record import LomRecord, MarcRecord
from marc2rdf.notes.claims import Claim, claim_of, merge, spell
from marc2rdf.resolve.assembly import COLLECTION, DEFAULT, MAP, Draft, Part, Verdict
from marc2rdf.resolve.conditions import holds
from marc2rdf.resolve.decision import Decision
from marc2rdf.resolve.evidence import Evidence, Proof, Setting
from marc2rdf.resolve.filling import SAID, can_stand_by, obstacle, properties_of
from marc2rdf.resolve.identity import content_hash
from marc2rdf.resolve.local_map import RECORD, LocalMap
from marc2rdf.resolve.stated import Elsewhere, Stated
from marc2rdf.resolve.statement import Statement, stance_of, statement_of
from marc2rdf.vocabulary.terms import ACCESS, LICENSE, PROPERTIES, RIGHTS, by_uri

JUDGED = "a row of your map judges this record"
DISPUTED = "another collection says otherwise"

_USE = frozenset({LICENSE, RIGHTS})


class Chosen(NamedTuple):
    """What the options hold for one record."""

    collections: list[Collection]
    row: str  # the meaning of its own row in the map

    def has_terms(self) -> bool:
        return bool(self.row) or any(one.terms for one in self.collections)


class Library:
    def __init__(self, options: Options, local: LocalMap) -> None:
        self._collections, self._local = options.collections, local
        self._has_rows = any(key.startswith(RECORD) for key in local)
        self._setting = Setting(options, local)
        self._elsewhere = Elsewhere(self._setting)
        self._statement = lru_cache(maxsize=1024)(self._new_statement)
        default = by_uri().get(options.export.default_rights) if options.describe else None
        self._default = _claims(default.name if default else "")

    def choose(self, draft: Draft, record: MarcRecord | LomRecord) -> Chosen:
        found = [one for one in self._collections if all(holds(c, record) for c in one.where)]
        if not self._has_rows:
            return Chosen(found, "")
        name = draft.prefix + (draft.identifier or content_hash(record))
        return Chosen(found, self._local.get(RECORD + name, ""))

    def apply(self, chosen: Chosen, draft: Draft, record: MarcRecord | LomRecord) -> None:
        """Add to a draft that has the record's own statements."""
        if not (chosen.collections or chosen.row or self._default):
            return
        draft.collections = tuple(one.name for one in chosen.collections)
        own = [*draft.parts, *draft.unpublished]
        elsewhere = cache(partial(self._elsewhere.stated_by, record, draft.unimarc))
        judged = self._judge(draft, _claims(chosen.row)) if chosen.row else frozenset()
        offers = [(one.name, claim) for one in chosen.collections for claim in _claims(*one.terms)]
        # What the library itself says of the record counts as much as what the record says.
        said = [*_claims(chosen.row), *(claim for _, claim in offers)]
        verdicts = [
            Verdict(name, claim, _why_not(claim, judged, own, elsewhere)) for name, claim in offers
        ]
        verdicts = list(_without_disputes(verdicts, _claims(chosen.row), draft))
        for name in draft.collections:
            if given := tuple(one.claim for one in verdicts if one.is_given(name)):
                draft.parts.append(Part(self._statement(COLLECTION, given), name=name))
        for claim in self._default:
            reason = _why_not(claim, judged, own, elsewhere)
            if not (reason or all(can_stand_by(claim, other) for other in said)):
                reason = DISPUTED
            verdicts.append(Verdict(DEFAULT, claim, reason))
        draft.verdicts, draft.judged = tuple(verdicts), judged
        # A row bars any default, even one that a store is given later on.
        draft.bars_default = bool(judged & _USE) or any(
            one.reason for one in verdicts if one.source == DEFAULT
        )

    def _judge(self, draft: Draft, claims: tuple[Claim, ...]) -> frozenset[str]:
        """Put a row's terms in place of the fields' own. Return the properties that it settles.

        A licence and a rights statement both answer how a resource may be used, so either takes
        the place of both. A row that gives no term settles everything.
        """
        judged = frozenset(claim.property for claim in claims) or frozenset(PROPERTIES)
        judged |= _USE if judged & _USE else frozenset()
        draft.parts = [_outranked(part, judged, claims) for part in draft.parts]
        draft.unpublished = [_outranked(part, judged, claims) for part in draft.unpublished]
        if claims:
            draft.parts.append(Part(self._statement(MAP, claims)))
        return judged

    def _new_statement(self, tag: str, claims: tuple[Claim, ...]) -> Statement:
        evidence = Evidence(tag, self._setting)
        for claim in claims:
            evidence.claim(tag, 17 if tag == COLLECTION else 0, claim, Proof.CODED)
        decision = Decision(evidence)
        kinds = {"AccessPolicy" if claim.property == ACCESS else "UsePolicy" for claim in claims}
        return statement_of(decision, sorted(kinds), (), stance_of(decision))


@lru_cache(maxsize=1024)
def _claims(*meanings: str) -> tuple[Claim, ...]:
    return tuple(filter(None, (claim_of(name, "local") for name in " ".join(meanings).split())))


def _why_not(
    claim: Claim, judged: frozenset[str], own: list[Part], elsewhere: Callable[[], Stated]
) -> str:
    return JUDGED if claim.property in judged else obstacle(claim, own, elsewhere)


def _without_disputes(
    verdicts: list[Verdict], row: tuple[Claim, ...], draft: Draft
) -> Iterator[Verdict]:
    """Withhold a term that the record's row, or another of its collections, speaks against."""
    for verdict in verdicts:
        claim = verdict.claim
        rivals = [one for one in verdicts if one.claim.property == claim.property]
        others = [one.claim for one in verdicts if one.source != verdict.source]
        if verdict.reason in (JUDGED, SAID):
            yield verdict
        elif not merge([one.claim for one in rivals]):
            if verdict is rivals[0]:
                said = [
                    Message(
                        "{collection} gives {term}", collection=one.source, term=spell(one.claim)
                    )
                    for one in rivals
                ]
                message = Message(
                    "The record's collections disagree, since {said}: narrow one's where.",
                    said=joined(AND, said),
                )
                draft.remarks.append(Remark(COLLECTION, "conflict", message))
            yield verdict._replace(reason=DISPUTED)
        elif not all(can_stand_by(claim, other) for other in row):
            yield verdict._replace(reason=JUDGED)
        elif not all(can_stand_by(claim, other) for other in others):
            yield verdict._replace(reason=verdict.reason or DISPUTED)
        else:
            yield verdict


def _outranked(part: Part, judged: frozenset[str], row: tuple[Claim, ...]) -> Part:
    """Keep a statement as it is, but out of the summary on the properties that a row judges."""
    statement, stance = part.statement, part.statement.stance
    if part.item or not stance:
        return part
    settled = {claim.property for claim in row} | (judged & _USE)
    stance = stance._replace(
        claims=tuple(claim for claim in stance.claims if claim.property not in judged),
        blocked=tuple(one for one in stance.blocked if one not in settled),
        in_review=tuple(claim for claim in stance.in_review if claim.property not in judged),
    )
    lifted, remarks = statement.lifted, statement.remarks
    if ACCESS in judged and all(claim.name != "embargoed" for claim in row):
        lifted = tuple(fact for fact in lifted if fact[0] != "available")
    if properties_of(statement) <= judged:  # nobody need look at its words again
        remarks = tuple(one for one in remarks if one.code not in ("unresolved", "needs-review"))
    return part._replace(
        statement=replace(statement, stance=stance, lifted=lifted, remarks=remarks)
    )
