"""Aleph sequential: a system number, a tag with its indicators, a script code and the content."""

import re
from collections.abc import Iterator
from functools import partial

from marc2rdf.errors import UnreadableError
from marc2rdf.model.record import Fault, Field, Item, MarcRecord, values
from marc2rdf.read import charsets, lines
from marc2rdf.read.batch import MIXED_UP, InputFormat, item_or_unreadable
from marc2rdf.read.fields import CONTROL_TAGS, ParsedRecord, damaged, decode_field

_START = re.compile(rb"\d{9}[ \t]")
_LINE = re.compile(rb"\d{9}[ \t](\w{3})([ -~]{2})[ \t][A-Z](?:[ \t]|\Z)")
_RUN_ON = re.compile(rb"\d\d{8} \w{3}[\w ]{2} [A-Z] ")  # searched for faster than \d{9}
_REMAINS = re.compile(rb"\$\$|^\d{9}|\b\w{3}.. L ")
_DELIMITER = re.compile(rb"\$\$(?!\$)")  # a value may end in a dollar sign
_STRAY = re.compile(rb"\n(?!\d{9})([^\s#][^\n]*)")
_NUMBERED = re.compile(rb"[\r\n](\d{9})[ \t]")
# Aleph splits a long field: "$$9^" goes on with a new subfield, "$$9^^" with the same one.
_CONTINUED = re.compile(rb"\$\$9\^(?:(?=\$\$)|(\^\$\$.))")
_CONTENT = 18  # the column
_TAIL = 1 << 16


def parse(data: bytes, given: str = "") -> Iterator[Item]:
    """Read the records of a batch."""
    record: list[lines.Line] = []
    for line in lines.field_lines(data, _START, _RUN_ON):
        # Files that were joined together may hold the same number twice in a row.
        repeated = (
            line.text[10:13] in (b"FMT", b"LDR")
            and record
            and record[0].text[:13] == line.text[:13]
        )
        if repeated or (record and line.text[:9] != record[0].text[:9]):
            yield item_or_unreadable(lines.size(record), _read, record, given)
            record = []
        record.append(line)
    if record:
        yield item_or_unreadable(lines.size(record), _read, record, given)


def cut(data: bytes) -> int:
    """Find the last line whose system number differs from that of the line before."""
    for start in (max(0, len(data) - _TAIL), 0):
        boundary, number = 0, None
        for match in _NUMBERED.finditer(data, start):
            if number not in (None, match[1]):
                boundary = match.start(1)
            number = match[1]
        if boundary:
            return boundary
    return 0


FORMAT = InputFormat(parse, cut, partial(lines.ending, _START), _STRAY, marks_ends=False)


def _read(record: list[lines.Line], given: str) -> MarcRecord:
    faults: list[Fault] = []
    fields = [_field(line, given or charsets.UTF8, faults) for line in _rejoined(record)]
    leaders = [content for tag, content in fields if tag == "LDR"]
    fields = [field for field in fields if field[0] != "LDR"]
    faults = [f._replace(field=None) if f.field and f.field[0] == "LDR" else f for f in faults]
    if not any(tag == "001" for tag, _ in fields):
        fields.insert(0, ("001", record[0].text[:9].decode()))
    result = ParsedRecord(leaders[0].rstrip().ljust(24) if leaders else "", fields, faults)
    if any(map(_states_deletion, fields)):
        result.mark_deleted()  # for the systems that take a copy, and know nothing of DEL and STA
    return result


def _rejoined(record: list[lines.Line]) -> Iterator[lines.Line]:
    """Yield the lines, with the parts of each split field put together."""
    first, parts = record[0], [record[0].text]
    for line in record[1:]:
        mark = _CONTINUED.match(line.text, _CONTENT)
        if mark and line.text[:_CONTENT] == first.text[:_CONTENT] and not any(first.rest):
            if mark[1]:
                parts[-1] = parts[-1].removesuffix(b"^") + b" "
            parts.append(line.text[mark.end() :])
            first = first._replace(rest=line.rest)
        else:
            yield first._replace(text=b"".join(parts)) if parts[1:] else first
            first, parts = line, [line.text]
    yield first._replace(text=b"".join(parts))


def _field(line: lines.Line, label: str, faults: list[Fault]) -> Field:
    data, problem = lines.joined(line, _REMAINS, faults)
    start = _LINE.match(data)
    # A line that is out of its columns may have an indicator where its tag should end.
    if not start or b" L $$" in data[start.end() :]:
        raise UnreadableError(MIXED_UP)
    tag, indicators, content = start[1].decode(), start[2], data[start.end() :]
    if (tag in CONTROL_TAGS or not tag.isdigit()) and not content.startswith(b"$$"):
        content = content.replace(b"^", b" ")
    else:
        content = indicators + _DELIMITER.sub(b"\x1f", content)
    field = decode_field(tag, content, label, faults)
    if problem:
        faults.append(damaged(problem, field))
    return field


def _states_deletion(field: Field) -> bool:
    tag, content = field
    mark = {"DEL": "Y", "STA": "DELETED"}.get(tag)
    return mark is not None and mark in (value.strip().upper() for value in values(content, "a"))
