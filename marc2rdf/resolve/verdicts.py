"""Whether a record's rights are true of each of its links (rule 18)."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.describe.links import names_whole
from marc2rdf.dialects.source import ON_ACCESS, ON_USE, LinkField, Role
from marc2rdf.model.description import COVERED, NOT_COVERED, PAGE, Description, Link
from marc2rdf.model.resource import SHARED, Fact, Rights
from marc2rdf.notes.claims import claim_of
from marc2rdf.notes.effects import LIMITS_ACCESS
from marc2rdf.notes.reader import read
from marc2rdf.resolve.node import FieldNode
from marc2rdf.vocabulary.terms import ACCESS, LICENSE, RIGHTS, Term, by_uri, family

_ANY_YEAR = 9999  # so that no year lies ahead, and a link's words are read alike on any day


class SummaryTerms(NamedTuple):
    access: Term | None
    use: Term | None  # the licence, or else the rights statement
    limited: bool  # access to the whole is not open, or may not be


@lru_cache(maxsize=SHARED)
def summary_terms(rights: Rights) -> SummaryTerms:
    summary = {key: text for key, text, _ in rights.summary}
    access = by_uri().get(summary.get(ACCESS, ""))
    use = by_uri().get(summary.get(LICENSE) or summary.get(RIGHTS, ""))
    return SummaryTerms(access, use, access.name != "open" if access else rights.access_in_doubt)


class LinkTerms(NamedTuple):
    """What one field says of its addresses."""

    has_node: bool = False
    access: str = ""  # a term's short name
    uses: frozenset[str] = frozenset()
    stands_apart: bool = False  # it is limited, or its node is about rights and gives no term
    mentions: frozenset[str] = frozenset()  # ACCESS, LICENSE and licence families, term or no term


def judged_links(
    links: Iterable[Link],
    fields: Sequence[LinkField],
    nodes: Sequence[FieldNode],
    rights: Rights,
    default: Term | None,
) -> tuple[Link, ...]:
    """Give each link its verdict. Those with rights of their own come first."""
    said: dict[str, list[LinkTerms]] = {}
    for field, node in zip(fields, nodes, strict=True):
        for address in field.web_addresses:
            said.setdefault(address, []).append(_terms_of_node(node))
    summary = summary_terms(rights)
    return _judged(links, said, summary._replace(use=summary.use or default))


def _judged(
    links: Iterable[Link], said: dict[str, list[LinkTerms]], summary: SummaryTerms
) -> tuple[Link, ...]:
    judged = []
    for address, role, media_type, _ in links:
        covered = _is_covered(role, said.get(address, ()), summary)
        judged.append(Link(address, role, media_type, COVERED if covered else NOT_COVERED))
    if len(judged) > 1:
        judged.sort(key=lambda link: not any(one.has_node for one in said.get(link.address, ())))
    return tuple(judged)


def _is_covered(role: str, said: Sequence[LinkTerms], summary: SummaryTerms) -> bool:
    if summary.limited and role != PAGE:
        return False
    use = summary.use.name if summary.use else ""
    for one in said:
        if one.stands_apart or (use and one.uses and use not in one.uses):
            return False
        if not all(_is_settled(topic, said, use) for topic in one.mentions):
            return False
    return True


def _is_settled(topic: str, said: Sequence[LinkTerms], use: str) -> bool:
    """Have a link's words on a topic given a term, or do they name the record's own licence?"""
    if topic == ACCESS:
        return any(one.access for one in said)
    if topic == LICENSE:
        return any(one.uses for one in said)
    return not use or family(use.partition("/")[0]) == topic


@lru_cache(maxsize=SHARED)
def _terms_of_node(node: FieldNode) -> LinkTerms:
    mentions = set()
    for value in node.field.values:
        if value.role in (Role.LINK_TEXT, Role.MATERIALS):
            for sentence in read(value.text, _ANY_YEAR):
                if sentence.meanings & LIMITS_ACCESS or "limit" in sentence.warnings:
                    mentions.add(ACCESS)
                mentions.update(filter(None, (claim.family() for claim in sentence.named)))
        elif value.text != "0":
            mentions.add(ACCESS if value.topic == ON_ACCESS else LICENSE)
    return _terms_of_facts(node.facts)._replace(mentions=frozenset(mentions))


def _terms_of_facts(facts: tuple[Fact, ...]) -> LinkTerms:
    terms = [by_uri()[uri] for key, uri, _ in facts if key == "resolvesTo" and uri in by_uri()]
    access = next((term.name for term in terms if term.property == ACCESS), "")
    uses = frozenset(term.name for term in terms if term.property != ACCESS)
    topics = {text for key, text, _ in facts if key == "type"}
    unclear = (ON_ACCESS in topics and not access) or (ON_USE in topics and not uses)
    return LinkTerms(bool(facts), access, uses, unclear or access not in ("", "open"))


def exported_terms(
    rights: Rights, description: Description, default_rights: str
) -> tuple[SummaryTerms, tuple[Link, ...]]:
    """Return the terms under which a record goes to an aggregator, and its links with verdicts."""
    default = by_uri().get(default_rights) if rights.silent_on_use else None
    links = description.links
    if links and links[0].verdict not in (COVERED, NOT_COVERED):
        return _judged_from_rdf(links, rights, default)
    summary = summary_terms(rights)
    return summary._replace(use=summary.use or default), links


def _judged_from_rdf(
    links: Sequence[Link], rights: Rights, default: Term | None
) -> tuple[SummaryTerms, tuple[Link, ...]]:
    """Judge the links of a record that an earlier release stored, as far as its RDF allows.

    In place of a verdict, such a link has what its words mention.
    """
    earlier_names = {"access": ACCESS, "use": LICENSE}
    said = {
        link.address: [
            LinkTerms(mentions=frozenset(earlier_names.get(w, w) for w in link.verdict.split()))
        ]
        for link in links
    }
    summary, any_limit = summary_terms(rights), False
    for _, facts in rights.nodes:
        terms, values = _terms_of_facts(facts), {key: text for key, text, _ in facts}
        for key, address, _ in facts:
            if key == "link" and address in said:
                said[address].append(terms)
        # With a $g, the indicator speaks only of the time before that day.
        flagged = values.get("restricted") == "true" and "changesOn" not in values
        if terms.access != "open" if terms.access else flagged:
            any_limit = True
            is_note = values.get("tag") in ("506", "371") and "institution" not in values
            if is_note and not summary.access and names_whole(values.get("materials", "full text")):
                summary = summary._replace(limited=True)
    if default and (any_limit or summary.limited) and permits(default.uri):
        default = None
    summary = summary._replace(use=summary.use or default)
    return summary, _judged(links, said, summary)


def permits(default_rights: str) -> bool:
    """Does this default permit anything? Then only the whole record shows if it may be given."""
    term = by_uri().get(default_rights)
    claim = term and claim_of(term.name, "local")
    return bool(claim and claim.is_permissive())
