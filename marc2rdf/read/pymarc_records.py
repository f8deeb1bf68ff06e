"""pymarc's records, for callers who have read or built them already."""

from typing import TYPE_CHECKING

from marc2rdf.model.record import Fault, Field, MarcRecord
from marc2rdf.read import charsets
from marc2rdf.read.fields import ParsedRecord, join_subfields, make_field, without_separators
from marc2rdf.read.text import SURROGATE

if TYPE_CHECKING:
    import pymarc


def from_pymarc(record: "pymarc.Record", encoding: str = "") -> MarcRecord:
    """Take over a record, also one that was read with to_unicode=False."""
    leader = str(record.leader)
    legacy = charsets.label_of(encoding) if encoding else charsets.MARC8
    label = charsets.UTF8 if leader[9:10] == "a" or record.force_utf8 else legacy
    faults: list[Fault] = []
    return ParsedRecord(leader, [_field(field, label, faults) for field in record.fields], faults)


def _field(source: "pymarc.Field", label: str, faults: list[Fault]) -> Field:
    miscoded = problem = ""

    def text(value: object) -> str:
        nonlocal miscoded
        if isinstance(value, bytes):
            value, message = charsets.decode(value, label)
            miscoded = miscoded or message
        return "" if value is None else SURROGATE.sub("\ufffd", str(value))

    if source.is_control_field():
        content = without_separators(text(source.data))
    else:
        parts = [(text(code), text(value)) for code, value in source.subfields]
        first = None if source.indicator1 is None else text(source.indicator1)
        content, problem = join_subfields(source.tag, first, text(source.indicator2), parts)
    return make_field(source.tag, content, faults, miscoded, problem)
