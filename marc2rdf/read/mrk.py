"""MarcEdit's text format, with one field to a line: "=245  10$aTitle"."""

import re
from collections.abc import Iterator
from functools import partial

from marc2rdf.errors import UnreadableError
from marc2rdf.model.message import Message
from marc2rdf.model.record import Fault, Item, MarcRecord
from marc2rdf.read import charsets, lines, marc8, mnemonics
from marc2rdf.read.batch import MIXED_UP, InputFormat, item_or_unreadable
from marc2rdf.read.fields import CONTROL_TAGS, LEADER_TAGS, ParsedRecord, damaged, make_field

_START = re.compile(rb"=[A-Za-z0-9]{3}(?:[ \t]|\Z)")
_RUN_ON = re.compile(rb"=(?:(?:LDR|00\d)  |[A-Z0-9]{3}  [\\\w #]{2}\$)")
_REMAINS = re.compile(rb"\$|^=[^=]|^(?:LDR|\d{3})(?:  |\t)")
# Indicators in the middle of a line: a line end is lost, and the start of a field with it.
_INNER_INDICATORS = re.compile(rb"\$(?:(?<=\d  \d\d.)|(?<=[\\\d]\\.|\\\d.))[a-z0-9]")
_STRAY = re.compile(rb"\n([^=\s#][^\n]*)")
_LEADERS = (b"=LDR", b"=000")
_BOUNDARIES = (b"\n=LDR", b"\r=LDR", b"\n=000", b"\n\n=", b"\n\r\n=", b"\r\r=")


def parse(data: bytes, given: str = "") -> Iterator[Item]:
    """Read the records of a batch."""
    record: list[lines.Line] = []
    has_leader = False
    for line in lines.field_lines(data, _START, _RUN_ON):
        if record and _begins_record(line, record, has_leader):
            yield item_or_unreadable(lines.size(record), _read, record, given)
            record, has_leader = [], False
        record.append(line)
        has_leader = has_leader or line.text.startswith(_LEADERS)
    if record:
        yield item_or_unreadable(lines.size(record), _read, record, given)


def cut(data: bytes) -> int:
    """Find the start of the last record: its leader, or in a file with none, a blank line."""
    for boundary in _BOUNDARIES:
        if (position := data.rfind(boundary)) > 0:
            return position + boundary.index(b"=")
    return 0


FORMAT = InputFormat(parse, cut, partial(lines.ending, _START), _STRAY, marks_ends=False)


def _begins_record(line: lines.Line, record: list[lines.Line], has_leader: bool) -> bool:
    if line.text.startswith(_LEADERS):
        return has_leader or line.after_blank or record[-1].text[1:3] != b"00"
    if not line.after_blank or not has_leader:
        return line.after_blank
    # A blank line inside a record is a slip, as long as the tags go on rising.
    double_spaced = len(record) == 1 or record[1].after_blank
    return not double_spaced and line.text[:4] < record[-1].text[:4]


def _read(record: list[lines.Line], given: str) -> MarcRecord:
    faults: list[Fault] = []
    leader = ""
    fields = []
    for line in record:
        data, problem = lines.joined(line, _REMAINS, faults)
        tag = data[1:4].decode()
        if _INNER_INDICATORS.search(data, data.find(b"$") + 1 if tag[:2] != "00" else 0):
            raise UnreadableError(MIXED_UP)
        if tag in LEADER_TAGS or tag in CONTROL_TAGS:
            if problem and not line.run_on:
                raise UnreadableError(MIXED_UP)
            data = _content(data).replace(b"\\", b" ")
        else:
            data = _data_content(data)
        if tag in LEADER_TAGS:
            leader = data.decode("latin-1").ljust(24)[:24] + data[24:].decode("latin-1").rstrip()
            faults += [damaged(problem)] if problem else []
            continue
        text, miscoded = _decode(data, given, is_marc8=leader[9:10] == " ")
        fields.append(make_field(tag, text, faults, miscoded, problem))
    if not fields:
        raise UnreadableError(Message("the record has no fields; export it again"))
    return ParsedRecord(leader, fields, faults)


def _content(line: bytes) -> bytes:
    """Two spaces follow the tag, unless an editor has made them one, or a tab."""
    return line[6:] if line[4:6] == b"  " else line[5:]


def _data_content(line: bytes) -> bytes:
    head, delimiter, rest = _content(line).partition(b"$")
    if len(head.strip()) == 2:
        head = head.strip()
    return head + (delimiter + rest).replace(b"$", b"\x1f")


def _decode(data: bytes, given: str, *, is_marc8: bool) -> tuple[str, str]:
    in_code_page = given not in ("", charsets.UTF8, charsets.MARC8) and not data.isascii()
    restored = data if in_code_page else mnemonics.restore_bytes(data)
    label = charsets.MARC8 if restored != data else given or charsets.UTF8
    text, miscoded = charsets.decode(restored, label)
    return mnemonics.expand(marc8.expand_references(text) if is_marc8 else text), miscoded
