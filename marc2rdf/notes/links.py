"""Identifiers and links that name a term (rules 3 and 4)."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from marc2rdf.common.text import key
from marc2rdf.notes.claims import UNPORTED, Claim, claim_of
from marc2rdf.vocabulary.files import table
from marc2rdf.vocabulary.terms import LICENSE, family, is_family, terms

# Not inside a longer host name, nor in another address's path or query.
_START = r"(?:(?<![\w.@/=%?&\#-])|(?<=[a-z]\.)(?=http))(?:https?\ ?:?\ ?/{0,3}\ ?)?(?:www\.\ ?)?"
_SLASH = r"\ ?/+\ ?"
_NEXT_SENTENCE = r"(?-i:[A-Z][a-z]+\ )"  # run on after the last slash
_REST = rf"""(?:/(?={_NEXT_SENTENCE})|[/?#][^\s<>"')\]]*(?<![.,;:]))?"""
_LINK = re.compile(
    rf"""{_START}(?:
        creative\ ?commons\.\ ?org{_SLASH}(?P<kind>licen[sc]es?|publicdomain){_SLASH}
            (?P<unit>[a-z+]+(?:\ ?-\ ?(?:nc|nd|sa)\b|-[a-z+]+)*)
            (?:(?:{_SLASH})?(?P<version>\d+(?:\.\ ?\d+)?)
                (?:/+(?!legalcode|deed|rdf|88x31|80x15|{_NEXT_SENTENCE})(?P<port>[a-z]+)
                  |(?<!4\.0)/?\ (?P<loose_port>[a-z]{{2,3}})(?=/|$))?
            )?
      | rights\ ?statements\.\ ?org{_SLASH}(?:vocab|page|data){_SLASH}
            (?P<statement>[a-z]+(?:-\ ?[a-z]+)*)(?:(?:{_SLASH})?(?P<edition>\d+\.\d+))?
      | (?:purl\.org{_SLASH}coar{_SLASH}access_right
          |vocabularies\.coar-repositories\.org{_SLASH}access_rights(?:/\d\.\d)?){_SLASH}(?P<coar>\w+)
      | europeana\.eu(?:/portal)?{_SLASH}rights{_SLASH}(?P<retired>[a-z]+(?:-[a-z]+)*)(?:\.html)?
      | (?:m\.)?wikidata\.org/(?:wiki|entity)/(?:Special:EntityData/)?(?P<item>Q\d+)\b
      | (?P<other>(?:info:eu-repo/semantics|purl\.org/eprint/accessRights
          |vocabs\.acdh\.oeaw\.ac\.at/archeaccessrestrictions
          |publications\.europa\.eu/resource/authority/access-right){_SLASH}\w+)
    ){_REST}""",
    re.IGNORECASE | re.VERBOSE,
)
_FOLLOWABLE = re.compile(
    r"info:\S+|(?i:https?://(?!www\.purl)[a-z.-]+)/"
    r"(?:(?:licenses|publicdomain)/(?!by-nc-nd/1)[a-z+-]+/\d\.\d(?:[/?#]\S*)?"
    r"|(?:vocab|page|data)/(?:InC|NoC|CNE|UND|NKC)[A-Z-]*/1\.0\S*"
    r"|(?!(?i:licen|publicdomain|vocab/|page/|data/))\S+)"
)
_SOURCE = re.compile(r"\(\s*([\w-]+)\s*\)\s*")


class Link(NamedTuple):
    """A link into one of the vocabularies."""

    start: int
    end: int
    claim: Claim | None  # None if the vocabulary has no such thing
    repaired: bool  # a browser could not have followed it


def find_links(text: str, ground: str = "link") -> Iterator[Link]:
    if "/" not in text:
        return
    for match in _LINK.finditer(text):
        claim = _claim(match, ground)
        if claim or not (match["item"] or match["other"] or match["retired"]):
            yield Link(*match.span(), claim, not _FOLLOWABLE.fullmatch(match[0]))


def _claim(match: re.Match[str], ground: str) -> Claim | None:
    if match["unit"]:
        return _tool(match, ground)
    if match["retired"]:
        return identified(f"www.europeana.eu/rights/{match['retired']}", ground)
    if match["edition"] not in (None, "1.0"):
        return None
    return identified(
        match["statement"] or match["coar"] or match["item"] or match["other"], ground
    )


def _tool(match: re.Match[str], ground: str) -> Claim | None:
    unit, version, port = (
        (part or "").replace(" ", "").lower()
        for part in (match["unit"], match["version"], match["port"] or match["loose_port"])
    )
    if unit in terms():  # the public domain tools have one version
        exists = version in ("", "1.0") and unit in ("zero", "mark", "certification")
        return claim_of(unit, ground) if exists else None
    if not is_family(family(unit)):
        return None
    return Claim(LICENSE, family(unit), ground, version, port or (UNPORTED if version else ""))


def identified(identifier: str, ground: str) -> Claim | None:
    """Return what a code, an SPDX identifier, a Wikidata item or an equivalent URI stands for."""
    name = _identifiers().get(key(identifier))
    return claim_of(name, ground) if name else None


def split_source(text: str) -> tuple[str, str]:
    """Split `(cc)CC BY 4.0` into its source code and the rest."""
    match = _SOURCE.match(text)
    if match and text[match.end() :]:
        return match[1].lower(), text[match.end() :]
    return "", text


@cache
def _identifiers() -> dict[str, str]:
    rows = table("identifiers.tsv")
    return {key(row["identifier"].split("://")[-1]): row["means"] for row in rows}
