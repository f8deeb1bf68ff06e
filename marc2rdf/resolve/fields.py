"""What MARC defines for each rights field, and the key under which each subfield is published."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.common.text import tidy
from marc2rdf.describe.addresses import as_iri
from marc2rdf.describe.dates import date_fact
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import OR, Message, joined
from marc2rdf.model.record import DELIMITER, Subfield
from marc2rdf.model.resource import IRI, TEXT, Fact


class Definition(NamedTuple):
    first: str  # the values that each indicator may have
    second: str
    once: str  # subfields that may not be repeated
    repeatable: str
    keys: dict[str, str]


def _keys(table: str) -> dict[str, str]:
    return {entry[0]: entry[2:] for entry in table.split()}


_NOTE = "a:label b:enforcedBy d:authorizedUsers f:term g:changesOn q:agency u:seeAlso 0:termId "
_NOTE += "1:termId 2:termSource 3:materials 5:institution"
_USE = Definition(" ", " ", "abcdq2356", "fgu018", _keys(f"{_NOTE} c:authorization"))
_LINK = _keys("n:label t:label l:term r:term u:link 3:materials")

DEFINITIONS = {
    "506": Definition(
        " 01", " ", "aq2356", "bcdefgu018", _keys(f"{_NOTE} c:physicalAccess e:authorization")
    ),
    "540": _USE,
    "845": _USE,
    "542": Definition(
        " 01",
        " ",
        "abcgijlmoqrs36",
        "defhknpu8",
        _keys(
            "a:creator b:creatorDeathDate c:corporateCreator d:holder e:holderContact f:notice "
            "g:copyrightDate h:renewalDate i:publicationDate j:creationDate k:publisher "
            "l:copyrightStatus m:publicationStatus n:comment o:determinationDate p:country "
            "q:agency r:jurisdiction s:source u:seeAlso 3:materials"
        ),
    ),
    "856": Definition(" 012347", " 012348", "op2367", "acdefghlmnqrstuvwxyz8", _LINK),
    "857": Definition(" 147", " 012348", "bcdf23567", "eghlmnqrstuxyz8", _LINK),
    # UNIMARC's note on access (first indicator 0) or use (1).
    "371": Definition(
        " 013",
        " ",
        "abcd8",
        "",
        _keys("a:label b:enforcedBy c:authorization d:authorizedUsers 8:materials"),
    ),
}
_LINKS = ("seeAlso", "link")
_UNPUNCTUATED = "u01"


def tidy_subfields(content: str) -> list[Subfield]:
    """Return a field's non-empty subfields, less the mark that joins each to the next."""
    found = [(part[0], text) for part in content.split(DELIMITER)[1:] if (text := tidy(part[1:]))]
    if len(found) < 2:
        return found
    for at, (code, text) in enumerate(found[:-1]):
        if text[-1] in ";:," and (code not in _UNPUNCTUATED or " " in text[-2:-1]):
            found[at] = code, text[:-1].rstrip()
    return [subfield for subfield in found if subfield[1]]


def facts_from(tag: str, found: list[Subfield]) -> list[Fact]:
    keys = DEFINITIONS[tag].keys
    return [fact(keys[code], text) for code, text in found if code in keys]


def fact(name: str, text: str) -> Fact:
    if name in _LINKS:
        iri = as_iri(text)
        return (name, iri, IRI) if iri else ("malformedLink", text, TEXT)
    if name == "changesOn" or name.endswith("Date"):
        dated = date_fact(name, text)
        # PREMIS asks for a day, which a year or a month is not.
        too_vague = name == "determinationDate" and dated[2] not in ("xsd:date", "xsd:dateTime")
        return ("researchDate", *dated[1:]) if too_vague else dated
    return name, text, TEXT


def faults(tag: str, indicators: str, found: list[Subfield]) -> tuple[Remark, ...]:
    """Report what MARC does not allow, without quoting any value."""
    return _faults_of_layout(tag, indicators, "".join([code for code, _ in found]))


@lru_cache(maxsize=1024)
def _faults_of_layout(tag: str, indicators: str, codes: str) -> tuple[Remark, ...]:
    return tuple(_faults(tag, indicators, codes))


def _faults(tag: str, indicators: str, codes: str) -> Iterator[Remark]:
    definition = DEFINITIONS[tag]
    places = Message("first"), Message("second")
    for place, allowed, value in zip(places, definition[:2], indicators, strict=False):
        if value not in allowed:
            choices = joined(OR, (Message("blank") if one == " " else one for one in allowed))
            message = Message(
                "The {place} indicator must be {values}.", place=place, values=choices
            )
            yield Remark(tag, "bad-indicator", message)
    for code in dict.fromkeys(codes.replace("9", "")):  # $9 is for local use
        name = f"${code}" if code.isascii() and code.isalnum() else Message("A subfield code")
        if code not in definition.once + definition.repeatable:
            message = Message(
                "{subfield} is not defined in {tag}: move or delete it.", subfield=name, tag=tag
            )
            yield Remark(tag, "bad-subfield", message)
        elif code in definition.once and codes.count(code) > 1:
            message = Message(
                "{subfield} may not be repeated: use another {tag}.", subfield=name, tag=tag
            )
            yield Remark(tag, "bad-subfield", message)
