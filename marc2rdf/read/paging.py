"""Saved responses of OAI-PMH, SRU and JSON services, which say when there are further pages."""

import re
from html import unescape
from urllib.parse import unquote

_PREFIX = rb"<(?:[\w.-]{1,40}:)?"
_ISSUED = re.compile(_PREFIX + rb"resumptionToken\b([^<>]*?)(?:/>|>\s*(?:<!\[CDATA\[)?([^<\]]*))")
_ECHOED = re.compile(_PREFIX + rb"""request\s[^<>]*?resumptionToken\s*=\s*["']([^"'<>]+)""")
_LIST = re.compile(_PREFIX + rb"ListRecords\s*>")
_LIST_SIZE = re.compile(rb"""completeListSize\s*=\s*["'](\d{1,12})""")
_FAILED = re.compile(_PREFIX + rb"(?:error\s[^<>]*?code\s*=|diagnostic[\s>])")
# SRU, Alma, FOLIO and Solr
_TOTAL = re.compile(
    rb'(?:numberOfRecords>|total_record_count(?:="|"\s*:)|"(?:totalRecords|numFound)"\s*:)'
    rb"\s*(\d{1,12})"
)
_AGAIN = "fetch every page, as `marc2rdf harvest` does"


def is_empty_page(head: bytes) -> bool:
    """Is this a page of an OAI-PMH list, which may rightly have no records?"""
    return b"resumptionToken" in head and not _FAILED.search(head)


class Pages:
    """The pages of all inputs, in any order. Several may have been joined in one file."""

    def __init__(self) -> None:
        self._issued: dict[str, str] = {}  # each token, and the file in which it ends a page
        self._echoed: dict[str, str] = {}  # and that in which it begins one
        self._last_pages = 0
        self._list_size, self._list_in = 0, ""
        self._total, self._total_in = 0, ""
        self._failed = ""

    def note(self, name: str, data: bytes) -> None:
        self._last_pages += len(_LIST.findall(data)) if b"ListRecords" in data else 0
        if b"resumptionToken" in data:
            for attributes, written in _ISSUED.findall(data):
                if (size := _LIST_SIZE.search(attributes)) and int(size[1]) > self._list_size:
                    self._list_size, self._list_in = int(size[1]), name
                if token := _token(written):
                    self._issued.setdefault(token, name)
                    self._last_pages -= 1
            self._echoed.update((_token(written), name) for written in _ECHOED.findall(data))
        if (total := max(map(int, _TOTAL.findall(data)), default=0)) > self._total:
            self._total, self._total_in = total, name
        if not self._failed and _FAILED.search(data):
            self._failed = name

    def gap(self, count: int) -> str:
        """Say what shows that pages are missing, given the number of records in all."""
        if self._failed:
            return f"{self._failed} holds an error message from its server: {_AGAIN}"
        if count < self._total:
            return (
                f"{self._total_in} announces {self._total:,} records, "
                f"and the input has {count:,}: {_AGAIN}"
            )
        ended = self._last_pages > 0
        if ended and 0 < self._list_size <= count:
            return ""
        for token, name in self._echoed.items():
            if token not in self._issued:
                return f"{name} continues an OAI-PMH list whose earlier page is missing: {_AGAIN}"
        # Where a provider does not repeat the token in its next page, only the count can tell.
        if self._echoed or self._list_size or not ended:
            unanswered = [name for token, name in self._issued.items() if token not in self._echoed]
            if names := unanswered or ([] if ended else list(self._issued.values())):
                return f"{names[-1]} has a resumption token, and the next page is missing: {_AGAIN}"
        if count < self._list_size and not self._issued:
            return f"{self._list_in} is the last page of a longer OAI-PMH list: {_AGAIN}"
        return ""


def _token(written: bytes) -> str:
    return unquote(unescape(written.decode("latin-1"))).strip()
