"""One record's rights fields, and those of its texts to which a map could give a meaning."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.common.text import fold, tidy
from marc2rdf.describe.addresses import web_address
from marc2rdf.describe.links import leads_to_resource
from marc2rdf.dialects.fields import link_field, tidy_subfields
from marc2rdf.dialects.privacy import LINK_TAGS, RIGHTS_TAGS, may_hide, public_fields
from marc2rdf.model.finding import Remark
from marc2rdf.model.options import Options
from marc2rdf.model.record import DELIMITER, Field, LomRecord, MarcRecord, Subfield
from marc2rdf.resolve import Resolver, local_key

LOM = "lom"
_TAGS = RIGHTS_TAGS | {"371", "880"}
_LINKS = frozenset(LINK_TAGS)
_HAS_LINK_TEXT = re.compile("\x1f[lnrtyz]")
# A link's public note may still tell readers how to log in, and a report is passed around.
_LOGIN = re.compile(
    r"pass[ -]?(?:w[oö]r[dt]|code|key|phrase)|kennwort|de passe|contrasena|senha|wachtwoord"
    r"|losenord|passord|adgangskode|salasana|has[lł]o|heslo|пароль|code d'acces|access code"
    r"|\b(?:pwd?|pin|mdp|clave)\b|\b(?:pass|code|key|user ?(?:name|id)?|log[ -]?[io]n) ?[:=]|\S@\S"
)


class Parsed(NamedTuple):
    """A public rights field, with the subfields of its 880s."""

    tag: str
    indicators: str
    subfields: tuple[Subfield, ...]


class Note(NamedTuple):
    text: str
    tag: str
    whole: bool = False  # the map is asked for all of it, and never for one of its sentences
    suggestion: str = ""
    unknown: tuple[str, ...] = ()


def has_link_text(record: MarcRecord) -> bool:
    return any(_HAS_LINK_TEXT.search(content) for _, content in record.select(_LINKS))


def rights_fields(record: MarcRecord | LomRecord) -> list[Parsed]:
    """Return the public rights fields. LOM's category 6 is given the subfields of a 540."""
    if isinstance(record, LomRecord):
        found = [("c", record.cost), ("f", record.restrictions)]
        found += [("a", one.text) for one in record.descriptions]
        return [Parsed(LOM, "", tuple((code, tidy(text)) for code, text in found))]
    fields = record.select(_TAGS)
    scripts: dict[Field, tuple[str, ...]] = {}
    if may_hide(fields):
        fields, scripts, _, _ = public_fields(fields)
    return [_parsed(field, scripts.get(field, ())) for field in fields]


@lru_cache(maxsize=1024)
def _parsed(field: Field, scripts: tuple[str, ...]) -> Parsed:
    tag, content = field
    linked = [one for script in scripts for one in tidy_subfields(script)]
    linked = [one for one in linked if one[0] in "7klnrtyz" or tag not in LINK_TAGS]
    found = (one for one in (*tidy_subfields(content), *linked) if one[0] != "6")
    return Parsed(tag, content[:2], tuple(found))


def may_show(tag: str, text: str) -> bool:
    return tag not in LINK_TAGS or not _LOGIN.search(fold(text))


def open_notes(remarks: Iterable[Remark], fields: list[Parsed]) -> Iterator[Note]:
    """Yield what is unresolved or in review."""
    for remark in remarks:
        text, tag = remark.phrase, remark.tag
        if text and may_show(tag, text):
            found = (one for f in fields if f.tag == tag for one in f.subfields)
            codes = "yz" if tag in LINK_TAGS else "d"
            whole = any(code in codes and value == text for code, value in found)
            yield Note(text, tag, whole, remark.suggestion, remark.unknown)


class LinkTexts:
    """Finds the $y and $z of links to the resource that give no term yet."""

    def __init__(self, options: Options) -> None:
        self._resolver = Resolver(options)
        self._of_field = lru_cache(maxsize=1024)(self._open_texts)

    def __call__(self, fields: list[Parsed]) -> Iterator[Note]:
        for tag, indicators, subfields in fields:
            if tag == "856" and any(code == "u" and web_address(text) for code, text in subfields):
                yield from self._of_field(indicators, tuple(s for s in subfields if s[0] != "u"))

    def _open_texts(self, indicators: str, found: tuple[Subfield, ...]) -> list[Note]:
        if not leads_to_resource(indicators[1], list(found)):
            return []
        passwords = [text for code, text in found if code == "k"]
        return [
            Note(text, "856", whole=True)
            for code, text in found
            if code in "yz"
            and may_show("856", text)
            and not any(password in text for password in passwords)
            and local_key(text) not in self._resolver.local
            and not self._resolver.link_node(
                link_field("856", f"  {DELIMITER}{code}{text}", (), False)
            ).facts
        ]
