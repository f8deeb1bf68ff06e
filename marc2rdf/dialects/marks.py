"""The fields with which library systems mark a record as hidden or deleted (rule 1).

A reader writes a mark that stands outside the record into it, so this is the one place to look.
"""

import re
from typing import NamedTuple

from marc2rdf.model.record import UNKNOWN_INDICATORS, Field, is_yes, values

MARK_TAGS = frozenset({"942", "980", "999", "DEL", "STA"})
_ALEPH_STATUS = re.compile(r"(?:\x1fa|\A)[^\x1f]*?(suppressed|deleted)\b", re.IGNORECASE)
_INVENIO_DELETED = re.compile(r"\x1f. *DELETED *(?![^\x1f])")


class Marks(NamedTuple):
    hidden: bool
    deleted: bool  # so that --include-suppressed does not bring it back


def marks_in(fields: list[Field]) -> Marks:
    hidden = deleted = False
    for tag, content in fields:
        if tag == "942":  # Koha, which takes every value but 0 for "yes"
            hidden |= any(value.strip() not in ("", "0") for value in values(content, "n"))
        elif tag == "999" and content[:2].lower() in ("ff", UNKNOWN_INDICATORS):  # FOLIO
            hidden |= any(map(is_yes, values(content, "t")))
        elif tag == "980":  # Invenio
            deleted |= bool(_INVENIO_DELETED.search(content))
        elif tag == "DEL" and any(map(is_yes, values(content, "a") or [content])):  # Aleph
            hidden = deleted = True
        elif tag == "STA":
            for status in _ALEPH_STATUS.findall(content):
                hidden, deleted = True, deleted or status.lower() == "deleted"
    return Marks(hidden, deleted)
