"""Whether a MARC record meets a condition."""

from collections.abc import Iterator

from marc2rdf.common.text import tidy
from marc2rdf.dialects.contacts import without_contacts
from marc2rdf.dialects.fields import DEFINITIONS
from marc2rdf.dialects.privacy import stands_for, visible
from marc2rdf.dialects.source import Privacy
from marc2rdf.model.condition import Condition
from marc2rdf.model.record import DELIMITER, Field, MarcRecord, Subfield, subfields

# The subfields that are withheld, or may be, whatever they hold (rules 1 and 2).
UNSEEN = {
    tag: "".join(code for code, one in field.subfields.items() if one.privacy is not Privacy.PUBLIC)
    for tag, field in DEFINITIONS.items()
}

_CODED_TAGS = ("LDR", "006", "007", "008")
_DECISIVE_TAGS = frozenset({"542", "880"})  # it takes both to tell what is confidential
_BLANKS = str.maketrans("#\\_", "   ")
_CLOSING = " .,;:/="


def holds(condition: Condition, record: MarcRecord) -> bool:
    """`!=` and `!~` hold when no value at the place matches, and so also when there is none."""
    matched = any(
        _matches(condition, text, is_coded(condition, field[0]))
        for field in _fields(condition, record)
        for text in _texts(condition, field)
    )
    return matched != condition.operator.startswith("!")


def is_coded(condition: Condition, tag: str) -> bool:
    """Does each character at this place count, a blank too?"""
    return bool(condition.indicator) or tag in _CODED_TAGS


def _fields(condition: Condition, record: MarcRecord) -> list[Field]:
    if "LDR" in condition.tags:
        fields = [("LDR", record.leader)]
    else:
        fields = visible(record.select(condition.tags | _DECISIVE_TAGS))
    return [field for field in fields if field[0] in condition.tags][slice(*condition.fields)]


def _texts(condition: Condition, field: Field) -> Iterator[str]:
    content = field[1]
    if DELIMITER not in content:
        texts = [] if condition.codes or condition.indicator else [content]
    elif condition.indicator:
        texts = [content[condition.indicator - 1]]
    elif condition.codes:
        texts = [text for code, text in _seen(field) if code in condition.codes]
        texts = texts[slice(*condition.subfields)]
    else:
        texts = [" ".join(text for _, text in _seen(field))]
    return (text[slice(*condition.characters)] if condition.characters else text for text in texts)


def _seen(field: Field) -> list[Subfield]:
    tag = stands_for(field)
    found = [(code, tidy(text)) for code, text in subfields(field[1])]
    unseen = UNSEEN.get(tag, "")
    return [one for one in without_contacts(tag, found) if one[1] and one[0] not in unseen]


def _matches(condition: Condition, text: str, coded: bool) -> bool:
    if not condition.operator:
        return bool(text.strip())
    wanted = condition.value.casefold()
    if coded:
        text, wanted = text.casefold().translate(_BLANKS), wanted.translate(_BLANKS)
    else:
        text = tidy(text).casefold()
    if "~" in condition.operator:
        return wanted in text
    return text == wanted or (not coded and "" != text.rstrip(_CLOSING) == wanted.rstrip(_CLOSING))
