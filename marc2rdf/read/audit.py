"""Collects the signs that an input lacks records, even though none of them is unreadable."""

from contextlib import suppress
from itertools import islice

from marc2rdf.errors import UnreadableError
from marc2rdf.model.record import Item, MarcRecord, values
from marc2rdf.read import companion_files, paging
from marc2rdf.read.batch import InputFormat

_MOST = 10  # doubts that are kept
_OVERLAP = 64  # bytes of each piece that are searched again with the next
_SAMPLED_FILES, _SAMPLED_RECORDS = 5, 3  # in which the signs of a Koha export are looked for
_SCORM = "imsmanifest.xml"


class Audit:
    """Each sign, or doubt, is a clause that names a file and says what to do.

    With `thorough`, it also looks for error messages between records and for missing pages, and a
    file that ends oddly puts its last record in doubt. That is not the default, since a file that
    was typed by hand may well lack its last line end.
    """

    def __init__(self, *, thorough: bool = False) -> None:
        self.thorough = thorough
        self._doubts: dict[str, str] = {}  # by file
        self._passed_over: dict[str, str] = {}
        self._packages: set[str] = set()  # of SCORM, whose other files are the lesson itself
        self._pages = paging.Pages()
        self._before = b""
        self._sampled = 0
        self.koha_export = ""  # the first file that is one

    def file(self, name: str, head: bytes) -> None:
        """Take note of a file before it is read."""
        self._before = b""
        if name.lower().endswith(_SCORM) and b"manifest" in head:
            self._packages.add(name[: -len(_SCORM)])

    def without_records(self, name: str, head: bytes, message: str) -> None:
        """Take note of a file that was passed over, or that rightly lists no record."""
        if not (companion_files.is_companion(name, head) or paging.is_empty_page(head)):
            self._passed_over[name] = message

    def piece(self, name: str, format: InputFormat, data: bytes, last: bool) -> bool:
        """Take note of each piece of a file in turn. Return whether to distrust its last record."""
        before, self._before = self._before, data[-_OVERLAP:]
        if not before and not self.koha_export and self._sampled < _SAMPLED_FILES:
            self._sampled += 1
            if any(map(_is_exported_by_koha, islice(format.parse(data), _SAMPLED_RECORDS))):
                self.koha_export = name
        fault = format.ending(before[len(before.rstrip()) - 1 :] + data) if last else ""
        if fault:
            self._doubt(name, f"{fault}, so it may be cut short: export it again")
        if not self.thorough:
            return False
        if any(map(companion_files.FAILURE.search, format.stray.findall(before + data))):
            self._doubt(name, "has an error message among its records: export it again")
        if format.paged:
            self._pages.note(name, data)
        return bool(fault) and not format.marks_ends

    def doubts(self, count: int) -> list[str]:
        """Return the first doubts, given how many records and deletions were read in all."""
        found = [f"{name} {doubt}" for name, doubt in self._doubts.items()]
        packages = tuple(self._packages)
        for name, message in self._passed_over.items():
            if len(found) < _MOST and not name.startswith(packages):
                advice = "" if ";" in message else "; export it again, or take it out of the input"
                found.append(f"{name} {message}{advice}")
        return [*found, *filter(None, [self._pages.gap(count)])]

    def _doubt(self, name: str, doubt: str) -> None:
        if len(self._doubts) < _MOST:
            self._doubts.setdefault(name, doubt)


def _is_exported_by_koha(item: Item) -> bool:
    """Koha writes two record numbers in 999. Its OAI-PMH server omits hidden records itself."""
    if isinstance(item, MarcRecord) and not item.oai_identifier:
        with suppress(UnreadableError):
            numbers = (values(content, "cd") for _, content in item.select(frozenset({"999"})))
            return any(len(pair) == 2 and all(map(str.isdigit, pair)) for pair in numbers)
    return False
