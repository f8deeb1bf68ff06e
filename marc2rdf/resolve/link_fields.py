"""The rights in a link's field, as a field node (rules 2 and 9)."""

from marc2rdf.dialects.source import ON_ACCESS, ON_USE, Privacy, RightsField, Role, Value
from marc2rdf.model.message import Message
from marc2rdf.model.resource import flag
from marc2rdf.notes.claims import LIMITS, Claim, spell
from marc2rdf.notes.effects import CLOSED, DESCRIPTIONS, LIMITS_ACCESS, NOT_ALL, NOT_OPEN, NOT_REUSE
from marc2rdf.notes.reader import Sentence
from marc2rdf.resolve.decision import Decision
from marc2rdf.resolve.evidence import Evidence, FieldContext, Proof, Step, Unread
from marc2rdf.resolve.node import FieldNode, Scope, changes_in, node_of, summary_input_of
from marc2rdf.vocabulary.terms import ACCESS

_STATED = frozenset({"restricted", "embargoed", CLOSED})
_DENIED = frozenset({NOT_ALL, NOT_OPEN})
_OF_REUSE = frozenset({NOT_REUSE, *DESCRIPTIONS})


def read_link(field: RightsField, context: FieldContext) -> FieldNode:
    evidence = Evidence(field, context)
    for value in field.values if context.local is not None else ():
        if value.role is Role.MATERIALS:  # it gives no term, but the map may call it harmless
            evidence.blank().mapped(value.place, value.text, Proof.READ)
    terms = [value for value in field.values if value.topic and _read_term(evidence, value)]
    texts = (value for value in field.values if value.role is Role.LINK_TEXT)
    labels = [value for value in texts if _read_link_text(evidence, value.place, value.text)]
    if not field.can_have_node or (
        field.restricted is None and not any(step.claim for step in evidence.steps)
    ):
        changes, meanings = frozenset(changes_in(evidence)), frozenset(evidence.meanings)
        return FieldNode(
            field,
            changes=changes,
            meanings=meanings,
            scope=Scope.OTHER,
            evidence=evidence,
            is_silent=not (meanings or evidence.copyright_years),
        )

    decision = Decision(evidence)
    materials = [value for value in field.values if value.role is Role.MATERIALS]
    facts = [value.fact for value in (*terms, *materials, *labels) if value.fact]
    topics = {value.topic for value in terms}
    for step in evidence.steps:
        if step.claim and any(step.subfield == label.place for label in labels):
            topics.add(ON_ACCESS if step.claim.property == ACCESS else ON_USE)
    if field.restricted is not None:
        topics.add(ON_ACCESS)
        facts.append(flag("restricted", field.restricted))
        _apply_status(decision, not field.restricted)
    if field.leads_to_resource:
        given = summary_input_of(decision, is_link=True)
        available = [("available", end.lexical, end.datatype) for end in evidence.embargo_ends]
        is_embargoed = any(claim.name == "embargoed" for claim in given.claims)
        return node_of(
            decision, sorted(topics), facts, Scope.WHOLE, given, available if is_embargoed else ()
        )
    evidence.steps.append(Step("link", 9, None, "leads elsewhere, so the summary ignores it"))
    return node_of(
        decision, sorted(topics), facts, Scope.PART if field.leads_to_part else Scope.OTHER, None
    )


def is_limited_only_by_text(node: FieldNode) -> bool:
    """Is a limit in $y or $z all that the field brings to the summary?"""
    places = {value.place for value in node.field.values if value.role is Role.LINK_TEXT}
    limits = [s.subfield in places and s.claim.name in LIMITS for s in node.steps if s.claim]
    return bool(limits) and all(limits) and node.field.restricted is None


def _apply_status(decision: Decision, is_open: bool) -> None:
    stated = decision.claims.get(ACCESS)
    if stated and (stated.name == "open") != is_open:
        message = Message("$7 disagrees with the field's {term}: correct one.", term=spell(stated))
        decision.block(ACCESS, message)
    elif not stated and ACCESS not in decision.blocked:
        claim = Claim(ACCESS, "open" if is_open else "restricted", "indicator")
        decision.infer("$7", 9, claim, Proof.CODED if is_open else Proof.READ)


def _read_term(evidence: Evidence, value: Value) -> bool:
    """Read a $l, $n, $r or $t. May it be published?"""
    if value.privacy is not Privacy.PUBLIC:
        # It is tried alone first, since an old logon or host name must not reach a finding.
        _gather(alone := evidence.blank(), value)
        if not any(step.claim for step in alone.steps):
            if value.privacy is Privacy.LOGON:
                evidence.meanings |= alone.meanings
                warned = (one for one in alone.unread if one.sentence.warnings)
                evidence.unread += [one._replace(quotable=False) for one in warned]
            return False
    _gather(evidence, value)
    return True


def _gather(evidence: Evidence, value: Value) -> None:
    if value.role is Role.TERM:
        evidence.term(value.place, value.text)
    else:
        evidence.text(value.place, value.text, of_access=value.topic == ON_ACCESS)


def _read_link_text(evidence: Evidence, subfield: str, text: str) -> bool:
    """Read a $y or $z, in which only a limit or a warning counts. Does it give a term?"""
    before = len(evidence.steps)
    if not evidence.mapped(subfield, text, Proof.READ):
        for sentence in evidence.sentences(text):
            evidence.meanings |= sentence.meanings & _OF_REUSE  # which may contradict $r
            if evidence.field.leads_to_resource:
                evidence.note_copyright(subfield, sentence, asserts=False)
            if not _STATED.isdisjoint(sentence.meanings):
                evidence.take(subfield, sentence, of_access=True, asserts=True)
            elif _hinders(sentence) or sentence.warnings - {"part"}:
                # Whether the link leads to a part has been decided already.
                warnings = sentence.warnings or frozenset({"limit"})
                evidence.unread.append(Unread(subfield, sentence._replace(warnings=warnings)))
    return any(step.claim for step in evidence.steps[before:])


def _hinders(sentence: Sentence) -> bool:
    """Is it understood to limit or deny access? A provider's name alone does neither on a link."""
    is_plain = sentence.understood and not any(token.warnings for token in sentence.tokens)
    return not sentence.meanings.isdisjoint(LIMITS_ACCESS if is_plain else LIMITS_ACCESS | _DENIED)
