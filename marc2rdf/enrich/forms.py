"""The formats that `enrich` writes."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from marc2rdf.enrich import iso2709, marcxml, mrk
from marc2rdf.enrich.additions import Edits
from marc2rdf.model.record import MarcRecord
from marc2rdf.write.files import check_extension

ISO_2709, MARCXML, MRK = "iso2709", "marcxml", "mrk"
_EXTENSIONS = {
    **dict.fromkeys((".mrc", ".marc", ".iso"), ISO_2709),
    **dict.fromkeys((".xml", ".marcxml", ".mrx"), MARCXML),
    **dict.fromkeys((".mrk", ".mrk8"), MRK),
}


class Form(NamedTuple):
    write: Callable[[MarcRecord, Edits], bytes]
    forbidden: re.Pattern[str] | None = None  # the characters that it replaces
    head: bytes = b""
    tail: bytes = b""

    def alters(self, record: MarcRecord) -> bool:
        forbidden = self.forbidden
        return bool(forbidden and any(forbidden.search(text) for _, text in record.select()))


def format_for(path: Path) -> str:
    """Return the format that a name calls for, or an empty string if it leaves that open."""
    advice = "enrich writes ISO 2709 (.mrc), MARCXML (.xml) or MarcEdit's text (.mrk)"
    return _EXTENSIONS.get(check_extension(path, _EXTENSIONS, advice), "")


def form_for(format: str, first: MarcRecord, encoding: str) -> Form:
    """With no format, go by the first record."""
    if format == MRK:
        return Form(mrk.write, mrk.FORBIDDEN)
    if format == ISO_2709 or (not format and first.iso2709()):
        return Form(partial(iso2709.write, encoding=encoding))
    return Form(marcxml.write, marcxml.FORBIDDEN, marcxml.HEAD, marcxml.TAIL)
