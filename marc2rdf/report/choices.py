"""The meanings that a cataloguer can choose from."""

from typing import NamedTuple

from marc2rdf.language import Language
from marc2rdf.notes.claims import claim_of, spell
from marc2rdf.notes.labels import HARMLESS, NOTHING
from marc2rdf.vocabulary.terms import ACCESS, Term, family, reuse, terms

_FAMILIES = ("by", "by-sa", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd")
COMMON = (
    *("open", "restricted", "embargoed", "metadata"),
    *("InC", "InC-EDU", "InC-NC", "InC-OW-EU", "InC-RUU"),
    *("mark", "NoC-US", "NoC-NC", "NoC-CR", "NoC-OKLR", "NKC", "UND", "CNE"),
    *(f"{name}/4.0" for name in _FAMILIES),
    "zero",
)
_ACCESS_TONES = {"open": "good", "embargoed": "partial"}
_REUSE_TONES = {"open": "good", "restricted": "partial"}


class Choice(NamedTuple):
    name: str
    label: str
    meaning: str  # in plain words
    property: str = ""
    tone: str = "plain"


def common_choices(language: Language) -> list[Choice]:
    meanings, labels = language.labels["meanings"], language.labels["no_term"]
    found = [
        Choice(term.name, label(term, language), meanings[term.name], term.property, tone(term))
        for term in map(terms().__getitem__, COMMON)
    ]
    return found + [Choice(name, labels[name], meanings[name]) for name in (HARMLESS, NOTHING)]


def older_licences(language: Language) -> list[tuple[str, str, str, str]]:
    """Return the name, label and country of each, with the present licence that it is most like."""
    return [
        (name, label(term, language), term.label_en.partition(f" {parts[1]} ")[2], present)
        for name, term in terms().items()
        if len(parts := name.split("/")) > 1
        and name != (present := f"{family(parts[0])}/4.0")
        and present in COMMON
    ]


def label(term: Term, language: Language) -> str:
    claim = claim_of(term.name, "term")
    return spell(claim) if claim and claim.family() else term.label(language.code)


def tone(term: Term) -> str:
    """Return a class in the style sheet."""
    if term.property == ACCESS:
        return _ACCESS_TONES.get(term.name, "closed")
    return _REUSE_TONES.get(reuse(term), "closed")
