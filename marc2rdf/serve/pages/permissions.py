"""What a reader may do with an item, in plain words. These say no more than its summary does."""

from typing import NamedTuple

from marc2rdf.language import Language
from marc2rdf.model.resource import Resource
from marc2rdf.notes.claims import label
from marc2rdf.vocabulary.terms import (
    ACCESS,
    LICENSE,
    RIGHTS,
    Term,
    allows_commercial_use,
    by_uri,
    permissions,
    reuse,
)

_UNUSUAL = ("sampling", "devnations")  # no short list is true of these
# How freely, which gives the colour.
_TONES = {"open": "free", "restricted": "partly", "embargoed": "partly"}


class Badge(NamedTuple):
    text: str
    tone: str


class Verdict(NamedTuple):
    heading: str
    tone: str
    text: str
    lists: dict[str, list[str]]  # under `may`, `must` and `may_not`
    terms: list[Term]


def badges(resource: Resource, language: Language) -> list[Badge]:
    access, uses = _terms(resource, ACCESS), _terms(resource, LICENSE, RIGHTS)
    found = [Badge(language.labels["access"][one.name], _tone(one.name)) for one in access]
    found += [Badge(_short_label(one, language), _tone(reuse(one))) for one in uses[:1]]
    if found and resource.first("hasExceptions"):
        found.append(Badge(language.gettext("Some parts have other terms"), "partly"))
    return found or [Badge(language.gettext("No standard terms"), "unknown")]


def _short_label(term: Term, language: Language) -> str:
    return label(term) if term.property == LICENSE else term.label(language.code)


def on_access(resource: Resource, language: Language) -> Verdict:
    words, terms = language.labels, _terms(resource, ACCESS)
    if not terms:
        name = "in_doubt" if resource.rights.access_in_doubt else "unstated"
        return Verdict(
            words["access"]["unstated"], "unknown", words["access_meanings"][name], {}, []
        )
    name, day = terms[0].name, resource.first("available")
    text = words["access_meanings"]["until" if name == "embargoed" and day else name]
    return Verdict(
        words["access"][name], _tone(name), text.format(day=language.day(day)), {}, terms
    )


def on_reuse(resource: Resource, language: Language) -> Verdict:
    words, terms = language.labels, _terms(resource, LICENSE, RIGHTS)
    if not terms:
        name = "unstated" if resource.rights.silent_on_use else "unresolved"
        return Verdict(words["reuse"]["unstated"], "unknown", words["reuse_meanings"][name], {}, [])
    term, group = terms[0], reuse(terms[0])
    is_unusual = any(word in term.name for word in _UNUSUAL)
    text = (
        words["reuse_meanings"].get(term.name)
        or words["reuse_meanings"]["unusual" if is_unusual else "cc"]
    )
    acts = {} if is_unusual else _acts(term)
    lists = {verb: [words["acts"][act] for act in some] for verb, some in acts.items() if some}
    return Verdict(words["reuse"][group], _tone(group), text, lists, terms)


def _acts(term: Term) -> dict[str, list[str]]:
    if not (allowed := permissions(term)):
        return {}
    acts = {
        "share": "Distribution" in allowed.permits,
        "adapt": "DerivativeWorks" in allowed.permits,
        "sell": allows_commercial_use(term),
    }
    return {
        "may": [act for act, is_allowed in acts.items() if is_allowed],
        "must": allowed.requires,
        "may_not": [act for act, is_allowed in acts.items() if not is_allowed],
    }


def _terms(resource: Resource, *keys: str) -> list[Term]:
    return [by_uri()[uri] for uri in map(resource.first, keys) if uri in by_uri()]


def _tone(name: str) -> str:
    return _TONES.get(name, "closed")
