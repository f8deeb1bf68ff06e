"""Notes on access and use: 506, 540, 845 and UNIMARC's 371 (rule 14)."""

from marc2rdf.describe.dates import parse_date
from marc2rdf.describe.links import names_whole
from marc2rdf.model.message import Message
from marc2rdf.model.record import Subfield
from marc2rdf.model.resource import TEXT, Fact, flag
from marc2rdf.resolve.access import apply_access_rules
from marc2rdf.resolve.decision import Decision
from marc2rdf.resolve.evidence import Evidence, Setting, Step
from marc2rdf.resolve.fields import DEFINITIONS, facts_from
from marc2rdf.resolve.statement import Statement, stance_of, statement_of


def read_note(
    tag: str, indicators: str, found: list[Subfield], withheld: list[Subfield], setting: Setting
) -> Statement:
    of_access = tag == "506" or (tag == "371" and indicators[0] == "0")
    written = [parse_date(text) for code, text in found if code == "g" and tag != "371"]
    dates, today = list(filter(None, written)), setting.options.as_of
    evidence = Evidence(tag, setting, dated=bool(dates))
    _gather(evidence, found, of_access)
    for subfield in withheld:
        _gather(apart := Evidence(tag, setting, dated=bool(dates)), [subfield], of_access)
        evidence.weigh(apart, f"${subfield[0]}")
    latest = max(dates, key=lambda parsed: parsed.last_day) if dates else None
    ahead = latest is not None and latest.last_day > today
    unreadable = len(dates) < len(written)
    if unreadable:
        evidence.remark("bad-date", Message("$g is not a date: write it as yyyymmdd."))
        latest = latest if ahead else None  # the unreadable one may be the later

    indicator = indicators[0] if tag == "506" and indicators[0] in "01" else ""
    decision = Decision(evidence)
    facts = facts_from(tag, found)
    if indicator:
        facts.append(flag("restricted", indicator == "1"))
    lapsed = of_access and apply_access_rules(decision, indicator, latest)

    whole = is_about_whole(evidence, facts, setting)
    waiting = not of_access and (ahead or unreadable)
    if waiting:
        evidence.steps.append(Step("$g", 11, None, "keeps the field's URIs out of the summary"))
    lifted: list[Fact] = [("rightsText", text, TEXT) for name, text, _ in facts if name == "label"]
    if of_access and latest:
        lifted.append(("available", latest.lexical, latest.datatype))
    last = max(today, latest.last_day if latest else today, *evidence.ends)
    return statement_of(
        decision,
        ["AccessPolicy" if of_access else "UsePolicy"],
        facts,
        stance_of(decision, lapsed=lapsed) if whole and not waiting else None,
        lifted if whole else (),
        last if last > today else None,
    )


def _gather(evidence: Evidence, found: list[Subfield], of_access: bool) -> None:
    keys = DEFINITIONS[evidence.tag].keys
    for code, text in found:
        name, subfield = keys.get(code), f"${code}"
        if name == "label" or (name == "authorization" and not of_access):
            evidence.text(subfield, text, of_access=of_access)
        elif name == "term":
            evidence.term(subfield, text, dict(reversed(found)).get("2", ""))
        elif name == "termId":
            evidence.identifier(subfield, text)
        elif name == "seeAlso":
            evidence.link(subfield, text)
        elif name == "authorizedUsers":
            evidence.audience(subfield, text)
        elif name in ("enforcedBy", "physicalAccess", "authorization"):
            evidence.aside(subfield, text, as_name=name == "enforcedBy")


def is_about_whole(evidence: Evidence, facts: list[Fact], setting: Setting) -> bool:
    """Does a note speak for the whole resource (rule 14)?"""
    whole, codes = "$3" not in evidence.withheld, []
    for name, text, _ in facts:
        if name == "materials":
            whole = whole and names_whole(text)
        elif name == "institution":
            codes.append(text)
    if not whole:
        evidence.steps.append(
            Step("$3", 14, None, "names a part, so the summary ignores the field")
        )
    ours = setting.options.institutions
    if not codes or setting.on_item or any(c.rstrip(".").casefold() in ours for c in codes):
        return whole
    evidence.steps.append(Step("$5", 14, None, "is another institution, so the summary ignores it"))
    evidence.remark(
        "other-institution",
        Message(
            "The field is about the copy at {code}: if yours, add --institution {code}.",
            code=codes[0],
        ),
    )
    return False
