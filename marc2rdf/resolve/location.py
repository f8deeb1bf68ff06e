"""The rights subfields of 856 and 857 (rules 2 and 9)."""

import re

from marc2rdf.model.message import Message
from marc2rdf.model.record import Subfield
from marc2rdf.model.resource import TEXT, flag
from marc2rdf.notes.claims import LIMITS, Claim, spell
from marc2rdf.notes.effects import CLOSED, DESCRIPTIONS, LIMITS_ACCESS, NOT_ALL, NOT_OPEN, NOT_REUSE
from marc2rdf.notes.links import split_source
from marc2rdf.notes.reader import Sentence
from marc2rdf.resolve.decision import Decision
from marc2rdf.resolve.evidence import Evidence, Proof, Setting, Step, Unread
from marc2rdf.resolve.fields import facts_from
from marc2rdf.resolve.statement import Statement, stance_of, statement_of
from marc2rdf.vocabulary.terms import ACCESS

_WEB_ADDRESS = re.compile(r"https?://\S+", re.IGNORECASE)
_STATED = frozenset({"restricted", "embargoed", CLOSED})
_DENIED = frozenset({NOT_ALL, NOT_OPEN})
_OF_REUSE = frozenset({NOT_REUSE, *DESCRIPTIONS})


def read_location(tag: str, found: list[Subfield], leads: bool, setting: Setting) -> Statement:
    """Read a field from which the addresses have been taken, since they are never evidence."""
    status = next((text for code, text in found if code == "7"), "")
    status = status if status in ("0", "1") else ""
    evidence = Evidence(tag, setting)
    published = _terms(evidence, found, bool(status))
    labels = [text for code, text in found if code in "yz" and _note(evidence, f"${code}", text)]
    if not (status or any(step.claim for step in evidence.steps)):
        return Statement(tag, ())

    decision = Decision(evidence)
    facts = facts_from(tag, [*published, *(subfield for subfield in found if subfield[0] == "3")])
    facts += [("label", text, TEXT) for text in labels]
    kinds = {"AccessPolicy" if code in "ln" else "UsePolicy" for code, _ in published}
    for step in evidence.steps:
        if step.claim and step.subfield in ("$y", "$z"):
            kinds.add("AccessPolicy" if step.claim.property == ACCESS else "UsePolicy")
    if status:
        kinds.add("AccessPolicy")
        facts.append(flag("restricted", status == "1"))
        _apply_status(decision, status == "0")
    if not leads:
        evidence.steps.append(Step("link", 9, None, "leads elsewhere, so the summary ignores it"))
    stance = stance_of(decision, is_link=True) if leads else None
    last = max(evidence.ends, default=setting.options.as_of)
    changes_on = last if last > setting.options.as_of else None
    return statement_of(decision, sorted(kinds), facts, stance, changes_on=changes_on)


def is_limited_by_note(statement: Statement) -> bool:
    """Is a limit in $y or $z all that the field brings to the summary?"""
    steps = [step for step in statement.steps if step.claim]
    noted = all(s.subfield in ("$y", "$z") and s.claim and s.claim.name in LIMITS for s in steps)
    return bool(steps) and noted and all(fact[0] != "restricted" for fact in statement.facts)


def _apply_status(decision: Decision, is_open: bool) -> None:
    stated = decision.claims.get(ACCESS)
    if stated and (stated.name == "open") != is_open:
        message = Message("$7 disagrees with the field's {term}: correct one.", term=spell(stated))
        decision.block(ACCESS, message)
    elif not stated and ACCESS not in decision.blocked:
        claim = Claim(ACCESS, "open" if is_open else "restricted", "indicator")
        decision.infer("$7", 9, claim, Proof.CODED if is_open else Proof.READ)


def _terms(evidence: Evidence, found: list[Subfield], has_status: bool) -> list[Subfield]:
    """Read $l, $n, $r and $t, and return those that may be published."""
    has_password = any(code == "k" for code, _ in found)
    published = []
    for code, text in found:
        if code not in "lnrt":
            continue
        # Each is tried alone first: an old logon or host name must not reach a finding.
        alone = Evidence(evidence.tag, evidence.setting)
        _gather(alone, code, text)
        if code in "lr":
            plain = bool(_WEB_ADDRESS.fullmatch(split_source(text)[1]))
        else:
            plain = has_status and not has_password
        if plain or any(step.claim for step in alone.steps):
            published.append((code, text))
            _gather(evidence, code, text)
        elif not has_password:
            evidence.meanings |= alone.meanings
            warned = (one for one in alone.unread if one.sentence.warnings)
            evidence.unread += [one._replace(quotable=False) for one in warned]
    return published


def _gather(evidence: Evidence, code: str, text: str) -> None:
    if code in "lr":
        evidence.term(f"${code}", text)
    else:
        evidence.text(f"${code}", text, of_access=code == "n")


def _note(evidence: Evidence, subfield: str, text: str) -> bool:
    """Read a $y or $z, in which only a limit or a warning counts. Does it give a term?"""
    before = len(evidence.steps)
    if not evidence.mapped(subfield, text, Proof.READ):
        for sentence in evidence.sentences(text):
            evidence.meanings |= sentence.meanings & _OF_REUSE  # which may contradict $r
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
