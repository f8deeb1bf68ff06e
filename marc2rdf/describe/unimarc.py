"""The description of a UNIMARC record."""

from collections.abc import Iterator

from marc2rdf.describe import numbers
from marc2rdf.describe.headings import filled, language_of_thesaurus, roles_of, trimmed
from marc2rdf.describe.languages import language_tag, tag_for
from marc2rdf.describe.types import AS_MARC21, BY_LEADER, type_details
from marc2rdf.describe.years import date_of, span_of_life
from marc2rdf.model.description import BODY, PERSON, PLACE, Description, Detail, distinct
from marc2rdf.model.record import Field, Subfield

_NAMES = {"700": PERSON, "701": PERSON, "702": PERSON, "710": BODY, "711": BODY, "712": BODY}
_SUBJECTS = frozenset({"600", "601", "606", "607"})
TAGS = _SUBJECTS | {*_NAMES, "010", "011", "017", "100", "101", "210", "214", "328", "330", "610"}
_TEXTS = {"m": "book", "s": "periodical"}  # by leader/07


def describe(leader: str, found: list[Field], title: str) -> Description:
    fields = [(tag, filled(content)) for tag, content in found]

    def every(tags: str, code: str) -> list[str]:
        return [text for tag, own in fields if tag in tags for at, text in own if at == code]

    languages = tuple(dict.fromkeys(filter(None, map(language_tag, every("101", "a")))))
    notes = language_tag("".join(every("100", "a"))[22:25])
    name = BY_LEADER.get(AS_MARC21.get(leader[6], leader[6]), "")
    if name == "text":
        name = "thesis" if "328" in dict(fields) else _TEXTS.get(leader[7], name)
    date = date_of("issued", "", every("210 214", "d"), printed=False)
    details = [
        Detail("title", title, tag_for(title, languages[0]) if len(languages) == 1 else ""),
        *(detail for tag, own in fields for detail in _headings(tag, own)),
        *(Detail("publishedBy", trimmed(text)) for text in every("210 214", "c")),
        *([date] if date else ()),
        *(Detail("language", tag) for tag in languages),
        *type_details(name),
        *(Detail("abstract", text, tag_for(text, notes, languages)) for text in every("330", "a")),
        *(one for text in every("010", "a") for one in numbers.isbn_of(text)),
        *(one for text in every("011", "a") for one in numbers.issn_of(text)),
        *(one for text in every("017", "a") for one in numbers.persistent_of(text)),
    ]
    return Description(distinct(details), (), notes)


def _headings(tag: str, found: list[Subfield]) -> Iterator[Detail]:
    def parts(codes: str) -> list[str]:
        return [text.rstrip(" ,") for code, text in found if code in codes]

    name = trimmed((". " if tag in ("601", "710", "711", "712") else ", ").join(parts("ab")))
    if tag in _NAMES and not parts("5"):
        life = span_of_life("".join(parts("f"))) if _NAMES[tag] == PERSON else ("", "")
        for key, role in roles_of(tuple(parts("4")), main=tag[2] == "0", joint=tag[2] == "1"):
            yield Detail(key, name, "", _NAMES[tag], *life, role)
    elif tag in _SUBJECTS and name:
        language = language_of_thesaurus("".join(parts("2")))
        yield Detail("subject", " -- ".join([name, *map(trimmed, parts("jxyz"))]), language)
        if tag == "607":
            yield Detail("place", name, language, PLACE)
    elif tag == "610":
        yield from (Detail("subject", trimmed(text)) for text in parts("a"))
