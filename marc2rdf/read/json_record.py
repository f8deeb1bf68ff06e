"""One decoded JSON object as a MARC record.

MARC-in-JSON makes a key of each tag and code. Sierra and OCLC's MARC-JSON give them as values
instead, and marc-hash writes arrays.
"""

import re
from typing import TypeAlias

from marc2rdf.errors import UnreadableError
from marc2rdf.model.message import Message
from marc2rdf.model.record import UNKNOWN_INDICATORS, Fault, Field, MarcRecord, Subfield
from marc2rdf.read import charsets
from marc2rdf.read.batch import MIXED_UP
from marc2rdf.read.fields import (
    LEADER_TAGS,
    ParsedRecord,
    join_subfields,
    make_field,
    without_separators,
)
from marc2rdf.read.text import SURROGATE

# An object is kept as its pairs, because a dict would hide a key that is repeated.
Object: TypeAlias = tuple[tuple[str, object], ...]
_Members: TypeAlias = dict[str, object]

ILL_FORMED = Message("the JSON of the record is not valid or is cut short; export it again")

_LISTS = ("fields", "varFields", "controlfield", "datafield")
_TAG_KEYS = frozenset({"tag", "marcTag", "fieldTag"})
_TEXT_KEYS = ("value", "data", "content")
_KNOWN_KEYS = _TAG_KEYS | {"ind1", "ind2", "subfields", "subfield"}
_TAG = re.compile(r"\d{3}")


def is_record(pairs: Object) -> bool:
    """Tell a record from a wrapper, and from any other object with "fields"."""
    members = dict(pairs)
    lists = [members[key] for key in _LISTS if key in members]
    if lists and "leader" in members:
        return True
    return any(_has_tag(field) for one in lists if isinstance(one, list) for field in one)


def read(pairs: Object) -> MarcRecord:
    """Read an object that `is_record`, or raise UnreadableError."""
    members = _unique(pairs)
    leader = _text(members.get("leader"))
    faults: list[Fault] = []
    fields = []
    for element in (one for key in _LISTS for one in _elements(members.get(key, []))):
        for tag, value in _tagged(element):
            if tag in LEADER_TAGS and isinstance(value, str):
                leader = leader or value
            else:
                fields.append(_field(tag, value, faults))
    return ParsedRecord(leader, fields, faults)


def _has_tag(field: object) -> bool:
    if not isinstance(field, tuple):
        return False
    tags = [value for key, value in field if key in _TAG_KEYS] if field[1:] else dict(field)
    return any(isinstance(tag, str) and _TAG.fullmatch(tag) for tag in tags)


def _tagged(element: object) -> Object:
    """Return the tags and values of one element of a list of fields, as MARC-in-JSON has them."""
    match element:
        case list([str(tag), text]):
            return ((tag, text),)
        case list([str(tag), first, second, parts]):
            return ((tag, (("ind1", first), ("ind2", second), ("subfields", parts))),)
        case tuple() if _TAG_KEYS.isdisjoint(dict(element)):
            return element
        case tuple():
            members = _unique(element)
            tag = _text(members.get("marcTag") or members.get("tag"))
            if members.get("subfields") or members.get("subfield"):
                return ((tag, element),)
            if members.get("fieldTag") == "_":
                tag = "LDR"
            # Sierra lists fields of its own, which have no tag, among the others.
            return ((tag, _content(members)),) if tag else ()
    raise UnreadableError(ILL_FORMED)


def _field(tag: str, value: object, faults: list[Fault]) -> Field:
    problem = ""
    if isinstance(value, tuple):
        members = _unique(value)
        listed = _elements(members.get("subfields") or members.get("subfield") or [])
        parts = [part for element in listed for part in _subfields(element)]
        content, problem = join_subfields(tag, *_indicators(members), parts)
    else:
        content = without_separators(_text(value))
    content, miscoded = _decoded(content)
    return make_field(_decoded(tag)[0], content, faults, miscoded, problem)


def _indicators(members: _Members) -> tuple[str | None, str | None]:
    both = members.get("ind") or members.get("indicators")
    if isinstance(both, str | list) and len(both) == 2:
        return _indicator(both[0]), _indicator(both[1])
    if ("ind1" in members and "ind2" in members) or members.keys() <= _KNOWN_KEYS:
        return _indicator(members.get("ind1")), _indicator(members.get("ind2"))
    return UNKNOWN_INDICATORS, UNKNOWN_INDICATORS  # an unknown key may be a misspelt indicator


def _indicator(value: object) -> str | None:
    return None if value is None else _text(value)


def _subfields(element: object) -> list[Subfield]:
    match element:
        case tuple([(str(code), str(text))]) | list([str(code), str(text)]):
            return [(code, text)]
        case tuple() if {"code", "tag"}.isdisjoint(dict(element)):
            return [(code, _text(text)) for code, texts in element for text in _elements(texts)]
        case tuple():
            members = _unique(element)
            return [(_text(members.get("code") or members.get("tag")), _text(_content(members)))]
    raise UnreadableError(ILL_FORMED)


def _content(members: _Members) -> object:
    return next((members[key] for key in _TEXT_KEYS if key in members), None)


def _unique(pairs: Object) -> _Members:
    members = dict(pairs)
    if len(members) != len(pairs):
        raise UnreadableError(MIXED_UP)
    return members


def _elements(value: object) -> list[object]:
    """A list of one may be written without its brackets."""
    return value if isinstance(value, list) else [value]


def _text(value: object) -> str:
    if value is not None and not isinstance(value, str):
        raise UnreadableError(ILL_FORMED)
    return value or ""


def _decoded(text: str) -> tuple[str, str]:
    """Decode the bytes that were not UTF-8, which have come this far as lone surrogates."""
    if text.isascii() or not SURROGATE.search(text):
        return text, ""
    try:
        return charsets.decode(text.encode("utf-8", "surrogateescape"), charsets.UTF8)
    except UnicodeEncodeError:
        return SURROGATE.sub("\ufffd", text), Message(
            "the field has half a surrogate pair; correct it"
        )
