"""The contact details that are published only with --contacts (rule 1)."""

import re
from collections.abc import Iterator

from marc2rdf.model.record import Subfield

_ANY_AT = re.compile(r"\S@\S|\w ?[\[(]at[\])] ?\w")
# Outside $d, an "@" may also be part of a web address, or stand for a copyright sign.
_EMAIL = re.compile(
    r"\w(?: ?[@\uff20] ?|%40| ?[\[({]at[\])}] ?)\d*[^\W\d][\w-]*(?:\.| ?[\[({]dot[\])}] ?| dot )\w"
    r"|\w[@\uff20]\d+\.[a-z]{2}|\w at [\w-]+ dot \w",
    re.IGNORECASE,
)
# Up to the next subfield that is typed in the same way. "|en=" is how DSpace marks a language.
_TYPED_CONTACT = re.compile(
    r"(?:([‡ǂ]) ?[eE]|([|$])\$?e(?![a-z]{1,2}(?:[_-]\w+)?=)).*?(?=(?:\1|\2)[a-z0-9]|$)"
)


def without_contacts(tag: str, found: list[Subfield]) -> list[Subfield]:
    return split_contacts(tag, found)[0]


def split_contacts(tag: str, found: list[Subfield]) -> tuple[list[Subfield], list[Subfield]]:
    """Return the tidy subfields that may be published, and those that hold an e-mail address.

    542 $e is in neither, since it bears on no right.
    """
    kept: list[Subfield] = []
    withheld: list[Subfield] = []
    for code, text in _without_542e(found) if tag == "542" else found:
        is_private = holds_contact(text) if code == "d" else tag == "542" and _EMAIL.search(text)
        (withheld if is_private else kept).append((code, text))
    return kept, withheld


def _without_542e(found: list[Subfield]) -> Iterator[Subfield]:
    for code, written in found:
        text = _TYPED_CONTACT.sub("", written)
        text = text if text == written else text.rstrip(" ;:,")
        if text and code != "e":
            yield code, text


def holds_contact(text: str) -> bool:
    return bool(_ANY_AT.search(text) or _EMAIL.search(text))
