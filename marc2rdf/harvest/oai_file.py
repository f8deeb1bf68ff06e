"""The file of an OAI-PMH harvest: one long ListRecords response.

Its own responseDate and request say how far it reaches, so no other file can disagree with it.
A processing instruction marks it as ours, and says how far the provider's clock was ahead of ours.
"""

import gzip
import re
import zlib
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from marc2rdf.errors import UsageError
from marc2rdf.harvest.dates import moment, stamp
from marc2rdf.harvest.responses import digest, find_all, serialized, text_at
from marc2rdf.harvest.source import Entry
from marc2rdf.read.xml.tree import Element

_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"
# A single saved page looks the same, but holds only a part of the records.
_MARK = "marc2rdf-harvest"
_ERROR = '<error code="noRecordsMatch"/>\n'


class Head(NamedTuple):
    provider: str
    arguments: dict[str, str]
    reach: datetime | None  # every change before this is in the file
    lead: int | None  # seconds by which the provider's clock was ahead of ours, if that is known


def frame(provider: str, arguments: dict[str, str], started: str, count: int) -> tuple[str, str]:
    """`started` is the provider's time, and after a space its clock's lead."""
    time, _, lead = started.partition(" ")
    attributes = "".join(f" {key}={quoteattr(value)}" for key, value in arguments.items() if value)
    head = (
        f'<OAI-PMH xmlns="{_NAMESPACE}"><?{_MARK} 1 lead="{lead}"?>\n'
        f"<responseDate>{time}</responseDate>\n"
        f'<request verb="ListRecords"{attributes}>{escape(provider)}</request>\n'
    )
    if not count:
        return head + _ERROR, "</OAI-PMH>\n"
    return head + "<ListRecords>\n", "</ListRecords>\n</OAI-PMH>\n"


def marked_as_broken(head: str) -> str:
    """A file with an error in it feeds no removal, and the next harvest asks for all of it anew."""
    return head.replace("<ListRecords>", f"{_ERROR}<ListRecords>")


def entry_of(record: Element) -> Entry:
    xml = serialized(record)
    return Entry(
        text_at(record, "header/identifier") or digest(xml),
        xml,
        stamp(moment(text_at(record, "header/datestamp"))),
        any(header.get("status") == "deleted" for header in find_all(record, "header")),
    )


def with_last_metadata(deletion: bytes, earlier: bytes) -> bytes:
    """Give a deleted header its record back: only that tells which IRI it was published under."""
    record = etree.fromstring(deletion)
    if not find_all(record, "metadata"):
        record[1:1] = find_all(etree.fromstring(earlier), "metadata")
    return serialized(record)


def read_head(path: Path) -> Head:
    with closing(_elements(path, "record", "error")) as found:
        first = next(found, None)
    root = None if first is None else first.getroottree().getroot()
    mark = "" if root is None else str(root.xpath(f"string(processing-instruction('{_MARK}'))"))
    if root is None or not mark:
        raise _not_ours(path)
    lead = next(map(int, re.findall(r'lead="(-?[0-9]{1,12})"', mark)), None)
    for request in find_all(root, "request"):
        arguments = {str(key): str(value) for key, value in request.attrib.items()}
        started = moment(text_at(root, "responseDate"))
        until = moment(arguments.get("until", ""), end=True)
        reach = min(started, until) if started and until else started
        # An error may have been the provider's failure, so such a file covers no time.
        reach = None if find_all(root, "error") else reach
        return Head(request.text or "", arguments, reach, lead)
    raise _not_ours(path)


def is_empty(path: Path) -> bool:
    """Tell whether a file has no bytes, or is a harvest that found nothing."""
    with suppress(UsageError), closing(_elements(path, "record")) as records:
        return not path.stat().st_size or (
            not read_head(path).reach and next(records, None) is None
        )
    return False


def read_entries(path: Path) -> Iterator[Entry]:
    for record in _elements(path, "record"):
        parent = record.getparent()
        if parent is not None and parent.tag == f"{{{_NAMESPACE}}}ListRecords":
            yield entry_of(record)
            record.clear()
            while record.getprevious() is not None:
                del parent[0]


def _elements(path: Path, *names: str) -> Generator[Element, None, None]:
    tags = [f"{{*}}{name}" for name in names]
    try:
        with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
            for _, element in etree.iterparse(file, tag=tags, resolve_entities=False):
                yield element
    except (OSError, EOFError, zlib.error, etree.XMLSyntaxError):
        raise _not_ours(path) from None


def _not_ours(path: Path) -> UsageError:
    return UsageError(
        f"{path} cannot be read as the whole file of an earlier OAI-PMH harvest; "
        "choose another name, or harvest once without --incremental"
    )
