"""The role of each link: landing page, file, thumbnail, IIIF manifest, part or related."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.common.text import tidy
from marc2rdf.describe.links import leads_to_resource, may_be_open_copy
from marc2rdf.describe.media import HTML, UNKNOWN_FILE, media_type_named, media_type_of
from marc2rdf.describe.words import link_words, spaced
from marc2rdf.model.description import (
    FILE,
    MANIFEST,
    PAGE,
    PART,
    RELATED,
    THUMBNAIL,
    Link,
)
from marc2rdf.model.record import Subfield, subfields

_MANIFEST = re.compile(r"[^?#]*(?:/manifest\.json|iiif[^?#]*/manifest/?)(?:$|\?)", re.IGNORECASE)
_THUMBNAIL = re.compile(r"[/_.-](?:thumb(?:nail)?s?|tn)[/_.-]", re.IGNORECASE)
_LONGEST_LABEL = 6  # words; a longer note mentions a format without naming the link's


class _Wording(NamedTuple):
    """What a field says of its addresses."""

    role: str = ""  # empty if they lead to the resource
    declared: str = ""  # the media type in $q
    labelled: str = ""  # the one that $3, $y or $z names
    gone: bool = False


def links_of(
    urls: Iterable[str],
    fields: Iterable[tuple[str, Iterable[str]]] = (),
    *,
    unimarc: bool = False,
    tell_files: bool = True,
) -> tuple[Link, ...]:
    """Return the links that an aggregator could use. `urls` lead to the resource itself.

    `fields` has the content of each 856 without its addresses, and those addresses. It takes time
    to tell a file from a page, and without `tell_files` a file may pass for one.
    """
    leading = dict.fromkeys(urls)
    found: dict[str, Link] = {}
    for content, addresses in fields:
        wording = _wording(content, unimarc)
        for address in addresses:
            link = _link(address, wording, tell_files)
            if wording.gone:
                leading.pop(address, None)
                continue
            if address in leading and link.role in (PART, RELATED):
                continue  # another field has the same address, as the resource's own
            if address in leading or wording.role:
                found.setdefault(address, link)
    for address in leading:
        if address not in found:
            found[address] = _link(address, _Wording(), tell_files)
    return tuple([link for link in found.values() if _is_of_use(link)])


def _is_of_use(link: Link) -> bool:
    is_web = link.address[:4].lower() == "http"
    return is_web and link.role not in (PART, RELATED) and may_be_open_copy(link.address)


def _link(address: str, wording: _Wording, tell_files: bool) -> Link:
    role, declared, labelled, _ = wording
    if role == MANIFEST or (not role and "manifest" in address and _MANIFEST.match(address)):
        return Link(address, MANIFEST)
    if not (tell_files or role or _THUMBNAIL.search(address)):
        return Link(address, PAGE)
    shown = media_type_of(address)
    is_file = shown == UNKNOWN_FILE
    media_type = HTML if shown == HTML else declared or ("" if is_file else shown) or labelled
    is_image = media_type.startswith("image/")
    if role == THUMBNAIL:
        return Link(address, THUMBNAIL if is_image or not media_type else RELATED)
    if role or media_type == HTML or not (media_type or is_file):
        return Link(address, role or PAGE)
    role = THUMBNAIL if is_image and _THUMBNAIL.search(address) else FILE
    return Link(address, role, media_type)


@lru_cache(maxsize=1024)
def _wording(content: str, unimarc: bool) -> _Wording:
    found, relationship = (
        [(code, tidied) for code, text in subfields(content) if (tidied := tidy(text))],
        content[1],
    )
    if unimarc:  # its second indicator 1 is a thumbnail, and it holds no rights
        found = [subfield for subfield in found if subfield[0] in "qz"]
        if relationship == "1":
            return _Wording(THUMBNAIL)
    formats = [text for code, text in found if code == "q"]
    labels = [spaced(text) for code, text in found if code in "3yz"]
    short = " ".join(label for label in labels if label.count(" ") <= _LONGEST_LABEL + 1)
    return _Wording(
        _role(relationship, found, " ".join(labels) + spaced(" ".join(formats))),
        media_type_named(" ".join(formats)),
        media_type_named(short),
        link_words("gone").occur_in(" ".join(labels)),
    )


def _role(relationship: str, found: list[Subfield], words: str) -> str:
    if " iiif " in words and (" manifest" in words or " presentation " in words):
        return (
            PART
            if link_words("parts", "others").occur_in(words.replace(" presentation ", " "))
            else MANIFEST
        )
    if leads_to_resource(relationship, found):
        return ""
    if link_words("covers").occur_in(words):
        return RELATED
    if link_words("thumbnails").occur_in(words):
        return THUMBNAIL
    return RELATED if relationship == "2" or link_words("others").occur_in(words) else PART
