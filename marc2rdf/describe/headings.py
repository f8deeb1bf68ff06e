"""Names and subjects: whole, punctuated, and with their dates and authority records."""

import re
from functools import cache, lru_cache

from marc2rdf.common.text import tidy
from marc2rdf.describe.addresses import web_address
from marc2rdf.describe.languages import language_tag
from marc2rdf.describe.words import description_table, named_in
from marc2rdf.describe.years import span_of_life, span_of_period
from marc2rdf.model.description import BODY, CONCEPT, PERSON, PLACE, TIME, Detail
from marc2rdf.model.record import DELIMITER, Subfield

NAME_TAGS = frozenset({"100", "110", "111", "700", "710", "711", "720"})
SUBJECT_TAGS = frozenset({"600", "610", "611", "630", "647", "648", "650", "651", "653", "655"})

# By a tag's last two digits: the subfields of a heading, and the mark that goes before each.
_WORK = {"t": ".", "k": ".", "l": ".", "p": "."}
_MARKS = {
    "00": {"a": "", "b": "", "c": ",", "q": "(", "d": ",", "g": "(", "n": ".", **_WORK},
    "10": {"a": "", "b": ".", "g": "(", "n": ":", "d": ":", "c": ":", **_WORK},
    "11": {"a": "", "e": ".", "g": "(", "n": ":", "d": ":", "c": ":", **_WORK},
    "30": {"a": "", "g": "(", "n": ".", **_WORK},
    "47": {"a": "", "c": ":", "d": ":"},
}
_TOPIC = {"a": "", "b": ".", "g": "("}
_KINDS = {"00": PERSON, "10": BODY, "11": BODY}
_KEYS = {"creator": "author", "publisher": "publishedBy", "funder": "funder"}  # by role
_THESAURI = dict.fromkeys("01235", "en") | {"6": "fr"}  # by the second indicator
_ABBREVIATED = re.compile(r"\b(?:[JS]r|Inc|Co|Corp|Ltd|Bros|Dept|Univ|etc)\.$")
_SCHEME_CODE = re.compile(r"\([\w -]+\)(?=\w)")  # as in (thesoz)China
_UNKNOWN = re.compile(
    r"s\. ?n|.* not identified|.* non identifié|.* nicht ermittelbar|unknown", re.IGNORECASE
)
_FAST = re.compile(r"\(OCoLC\) ?fst0*(\d+)")
_LOC = re.compile(r"\(DLC\) ?(n[a-z]?|sh|gf) ?(\d+)")
_LOC_FILES = {"n": "names", "s": "subjects", "g": "genreForms"}


@lru_cache(maxsize=4096)
def agents_of(tag: str, content: str) -> tuple[Detail, ...]:
    """Return the name in a 1XX or 7XX in each of its roles."""
    found = filled(content)
    own = dict(found)
    if tag[0] == "7" and ("t" in own or "5" in own):  # another work, or one library's copy
        return ()
    kind, form = _KINDS.get(tag[1:], PERSON if content[0] == "1" else ""), tag[1:]
    unwanted = "tklpd" if kind == PERSON else "tklp"
    name = _heading([part for part in found if part[0] not in unwanted], _MARKS.get(form, _TOPIC))
    if not name:
        return ()
    begin, end = span_of_life(own.get("d", "")) if kind == PERSON else ("", "")
    relators = [text for code, text in found if code in ("4j" if form == "11" else "4e")]
    roles, uris = roles_of(tuple(relators), main=tag[0] == "1", joint=tag != "710"), _uris(found)
    return tuple([Detail(key, name, "", kind, begin, end, role, uris) for key, role in roles])


@lru_cache(maxsize=1024)
def roles_of(relators: tuple[str, ...], main: bool, joint: bool) -> list[tuple[str, str]]:
    """Return the keys of a name, each with the type of contributor if it is one.

    A `main` entry is a creator unless a role says otherwise, and a `joint` one if it has no role.
    """
    roles = {_role(text) for text in relators}
    if (main and roles <= {""}) or (joint and not roles):
        roles = {"creator"}
    found = [(key, "") for role, key in _KEYS.items() if role in roles]
    others = roles - {*_KEYS, "none"}
    # An unknown term beside a known one is most often the same role in another language.
    if "creator" not in roles and (others - {""} or roles <= {""}):
        qualifier = min(others - {"", "Other"}, default="Other" if roles else "")
        found.append(("contributor", qualifier))
    return found


def _role(relator: str) -> str:
    return named_in(relator.rpartition("/")[2] if "://" in relator else relator, "roles")


@lru_cache(maxsize=4096)
def subjects_of(tag: str, content: str) -> tuple[Detail, ...]:
    """Return the heading of a 6XX, and the places and times in it."""
    found = filled(content)
    if tag == "653":
        terms = (trimmed(_without_scheme(text)) for code, text in found if code == "a")
        return tuple([Detail("subject", term) for term in terms if term])
    own = dict(found)
    main = _heading(found, _MARKS.get(tag[1:], _TOPIC))
    if not main or (tag == "655" and "5" in own):
        return ()
    language = _THESAURI.get(content[1]) or language_of_thesaurus(own.get("2", ""))
    divisions = [(code, trimmed(text)) for code, text in found if code in "vxyz"]
    uris = _uris(found)
    if tag == "655":
        return (Detail("form", main, language, CONCEPT, uris=uris),)
    details = [_period(text, language) for code, text in divisions if code == "y"]
    details += [Detail("place", text, language, PLACE) for code, text in divisions if code == "z"]
    if tag == "648":
        return (_period(main, language), *details)
    if tag == "651":
        details.insert(0, Detail("place", main, language, PLACE, uris=() if divisions else uris))
    # Europeana's shapes want every subject to be a concept, a person too.
    heading = " -- ".join([main, *(text for _, text in divisions if text)])
    return (Detail("subject", heading, language, CONCEPT, uris=uris), *details)


def _period(text: str, language: str) -> Detail:
    return Detail("period", text, language, TIME, *span_of_period(text))


def filled(content: str) -> list[Subfield]:
    """Return the subfields that are not empty, tidied."""
    return [(part[0], text) for part in content.split(DELIMITER)[1:] if (text := tidy(part[1:]))]


def trimmed(text: str) -> str:
    """Drop the punctuation that ends a name or a term, and the brackets of a supplied one."""
    bare = text.rstrip(" ,;:/=")
    if (
        text[-1:] == "."
        and text[-3:-1].replace(")", "x").isalnum()
        and not _ABBREVIATED.search(text)
    ):
        bare = text[:-1]  # whereas an initial keeps its stop
    if "[" in bare or "]" in bare:
        bare = bare.replace("].", "]")
        if bare.count("[") != bare.count("]") or bare[0] + bare[-1] == "[]":
            bare = bare.strip("[]")
    if "<<" in bare:
        bare = bare.replace("<<", "").replace(">>", "")
    return "" if _UNKNOWN.fullmatch(bare.rstrip(".")) else bare


def _heading(found: list[Subfield], marks: dict[str, str]) -> str:
    """Join subfields, and supply the marks that a record without punctuation lacks."""
    heading = ""
    for code, text in found:
        mark = marks.get(code)
        if mark is None:
            continue
        is_open = heading.count("(") > heading.count(")")
        if not heading:
            heading = _without_scheme(text)
        elif text[0] == "(" or heading[-1] in ":;" or not mark:
            heading = f"{heading} {text}"
        elif mark == "(":
            heading = f"{heading.rstrip(',')} ({text.rstrip('.,')})"
        elif mark == ":":  # a meeting's number, date and place share one pair of brackets
            heading = f"{heading} : {text}" if is_open else f"{heading} ({text}"
        else:
            ended = heading[-1] in (".,-" if mark == "." else ",")
            heading = f"{heading}{')' * is_open}{'' if ended else mark} {text}"
    heading = trimmed(heading)
    return heading + ")" * (heading.count("(") > heading.count(")"))


def _without_scheme(text: str) -> str:
    match = text[0] == "(" and _SCHEME_CODE.match(text)
    return text[match.end() :] if match else text


def language_of_thesaurus(code: str) -> str:
    name, _, language = code.lower().rstrip(".").partition("/")
    return _thesauri().get(name) or language_tag(language)


@cache
def _thesauri() -> dict[str, str]:
    return {code: tag for tag, codes in description_table("thesauri").items() for code in codes}


def _uris(found: list[Subfield]) -> tuple[str, ...]:
    uris = [_uri(text) for code, text in found if code in "01"]
    return tuple(dict.fromkeys(filter(None, uris))) if uris else ()


def _uri(identifier: str) -> str:
    if identifier[0] != "(":
        return web_address(identifier.rstrip("."))
    if match := _FAST.match(identifier):
        return f"http://id.worldcat.org/fast/{match[1]}"
    if match := _LOC.match(identifier):
        return f"http://id.loc.gov/authorities/{_LOC_FILES[match[1][0]]}/{match[1]}{match[2]}"
    code, _, number = identifier[1:].rstrip(".").replace(" ", "").partition(")")
    prefix = "" if "://" in number else description_table("authorities").get(code, "")
    return web_address(prefix + number) if number else ""
