"""A note on access, use or copyright, as a field node (rules 11, 12 and 14)."""

from dataclasses import replace

from marc2rdf.common.text import key
from marc2rdf.describe.dates import parse_date
from marc2rdf.describe.links import names_whole
from marc2rdf.dialects.source import ON_ACCESS, ON_COPYRIGHT, Privacy, RightsField, Role, Value
from marc2rdf.model.message import Message
from marc2rdf.model.resource import TEXT, Fact, flag
from marc2rdf.notes.claims import claim_of
from marc2rdf.notes.effects import COPYRIGHT, NOT_ALL
from marc2rdf.notes.labels import resolve_term
from marc2rdf.notes.lexicon import places
from marc2rdf.resolve.access import apply_access_rules
from marc2rdf.resolve.decision import Decision
from marc2rdf.resolve.evidence import Evidence, FieldContext, Proof, Step
from marc2rdf.resolve.node import FieldNode, node_of, summary_input_of
from marc2rdf.vocabulary.terms import known_values

# The key in the summary of each fact that a note on the whole resource passes on to it.
_SUMMARY_KEYS = {
    "label": "rightsText",
    "holder": "rightsHolder",
    "copyrightDate": "dateCopyrighted",
    "notice": "copyrightNotice",
    "isAccessibleForFree": "isAccessibleForFree",
}


def read_note(field: RightsField, context: FieldContext) -> FieldNode:
    of_access = field.topic == ON_ACCESS
    written = list(map(parse_date, field.texts(Role.DATE)))
    dates = list(filter(None, written))
    evidence = Evidence(field, context, dated=bool(dates))
    _gather_all(evidence)
    latest = max(dates, key=lambda parsed: parsed.last_day) if dates else None
    ahead = latest is not None and latest.last_day > context.options.as_of
    unreadable = len(dates) < len(written)
    if unreadable:
        evidence.remark("bad-date", Message("$g is not a date: write it as yyyymmdd."))
        latest = latest if ahead else None  # the unreadable one may be the later

    decision = Decision(evidence)
    facts = [value.fact for value in field.values if value.fact and value.role is not Role.COST]
    if field.restricted is not None:
        facts.append(flag("restricted", field.restricted))
    lapsed = of_access and apply_access_rules(decision, latest)

    whole = _is_about_whole(evidence)
    waiting = not of_access and (ahead or unreadable)
    if waiting:
        evidence.steps.append(Step("$g", 11, None, "keeps the field's URIs out of the summary"))
    summary_facts = _summary_facts(field)
    if of_access and latest:
        summary_facts.append(("available", latest.lexical, latest.datatype))
    node = node_of(
        decision,
        [field.topic],
        facts,
        summary_input_of(decision, lapsed=lapsed) if whole and not waiting else None,
        summary_facts if whole else (),
        [latest.last_day] if latest else (),
    )
    if facts or decision.claims or field.is_required or (field.item and evidence.withheld):
        return node
    return replace(node, facts=())


def _gather_all(evidence: Evidence) -> None:
    for value in evidence.field.values:
        if value.privacy is Privacy.PUBLIC:
            _gather(evidence, value)
            continue
        _gather(alone := evidence.blank(), value)
        evidence.add_withheld(alone, value.place)
        if value.role is Role.MATERIALS:  # with no m2r:materials, a term would pass for the whole's
            evidence.meanings.add(NOT_ALL)


def _gather(evidence: Evidence, value: Value) -> None:
    place, role, text = value[:3]
    field = evidence.field
    of_access = field.topic == ON_ACCESS
    if role is Role.TEXT or (role is Role.AUTHORIZATION and not of_access):
        evidence.text(place, text, of_access=of_access)
    elif role is Role.TERM:
        before = len(evidence.steps)
        evidence.term(place, text, next(iter(field.texts(Role.TERM_SOURCE)), ""))
        if value.if_unknown and len(evidence.steps) == before:
            evidence.remarks.append(value.if_unknown)
    elif role is Role.IDENTIFIER:
        evidence.identifier(place, text)
    elif role is Role.LINK:
        evidence.link(place, text)
    elif role is Role.AUDIENCE:
        evidence.audience(place, text)
    elif role in (Role.ENFORCER, Role.PROVISION, Role.AUTHORIZATION):
        evidence.side_note(place, text, as_name=role is Role.ENFORCER)
    elif role is Role.STATUS:
        _gather_status(evidence, place, text)
    elif role is Role.COPYRIGHT and key(text) not in known_values("undetermined"):
        evidence.meanings.add(COPYRIGHT)


def _gather_status(evidence: Evidence, place: str, text: str) -> None:
    if evidence.mapped(place, text, Proof.CODED):
        return
    status = key(text) if "?" not in text else ""
    if status in known_values("in_copyright"):
        evidence.claim(place, 12, claim_of("InC", "term"), Proof.CODED)
    elif status in known_values("undetermined"):
        evidence.claim(place, 12, claim_of("UND", "term"), Proof.CODED)
    elif status in known_values("public_domain"):
        evidence.meanings.add("unprotected")
        jurisdictions = set(map(key, evidence.field.texts(Role.JURISDICTION)))
        if jurisdictions and jurisdictions <= places("us") | known_values("united_states"):
            evidence.claim(place, 12, claim_of("NoC-US", "term"), Proof.CODED)
        else:
            note = "has a URI only where $r is the United States"
            evidence.steps.append(Step(place, 12, None, note))
            evidence.unknown.append(text)
    elif resolve_term(text, "") or " " not in text:
        evidence.term(place, text)
    else:
        evidence.text(place, text)


def _summary_facts(field: RightsField) -> list[Fact]:
    facts = [value.fact for value in field.values if value.fact and value.fact[0] in _SUMMARY_KEYS]
    if field.topic == ON_COPYRIGHT:
        facts = [
            (name, text, kind)
            for name, text, kind in facts
            if key(text) not in known_values("undetermined")
            and (name, kind) != ("copyrightDate", TEXT)
        ]
    return [(_SUMMARY_KEYS[name], text, kind) for name, text, kind in facts]


def _is_about_whole(evidence: Evidence) -> bool:
    """Does a note speak for the whole resource (rule 14)?"""
    field = evidence.field
    whole = all(map(names_whole, field.texts(Role.MATERIALS)))
    if not whole:
        note = "names a part, so the summary ignores the field"
        evidence.steps.append(Step("$3", 14, None, note))
    codes, ours = field.texts(Role.INSTITUTION), evidence.context.options.institutions
    if not codes or field.of_copy or any(code.rstrip(".").casefold() in ours for code in codes):
        return whole
    evidence.steps.append(Step("$5", 14, None, "is another institution, so the summary ignores it"))
    message = Message(
        "The field is about the copy at {code}: if yours, add --institution {code}.", code=codes[0]
    )
    evidence.remark("other-institution", message)
    return False
