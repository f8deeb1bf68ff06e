"""Labels and whole terms (rules 5 and 6)."""

import re
from functools import cache
from typing import NamedTuple

from marc2rdf.common.text import key
from marc2rdf.notes.claims import LIMITS, Claim, claim_of
from marc2rdf.notes.links import find_links, identified
from marc2rdf.notes.names import find_names
from marc2rdf.vocabulary.files import table
from marc2rdf.vocabulary.terms import Term, known_values, source, terms

NOTHING, HARMLESS = "none", "harmless"
_LONGEST_CODE = len("InC-OW-EU 1.0.")
_STATEMENT_VERSION = re.compile(r"[ _/-]*\(?(?:v|version )?1[._]0[)/.]*\Z", re.IGNORECASE)
_ONLY_WITH_STAR = frozenset({"license", "licence"})


class Resolved(NamedTuple):
    claims: tuple[Claim, ...]
    source: str  # the code of the vocabulary that has the term


def resolve_term(text: str, given_source: str) -> Resolved | None:
    """Resolve the whole of a term. One that is known and means nothing has no claims."""
    if "?" in text:
        return None
    term_key = key(text)
    if term_key in _ONLY_WITH_STAR and given_source != "star":
        return None
    if given_source == "cc" and term_key in known_values("public_domain"):
        return Resolved((Claim(terms()["mark"].property, "mark", "term"),), "cc")
    if term_key in _labels("star"):
        claim = claim_of(_labels("star")[term_key], "term")
        return Resolved((claim,) if claim else (), "star")
    name = _labels("label", "variant", "term").get(term_key)
    if claim := claim_of(name, "term") if name else identified(text, "term"):
        # An identifier such as CC-BY-3.0 leaves the port open, as the name CC BY 3.0 does.
        loose = claim._replace(port="") if term_key[-1].isdigit() and term_key[0] == "c" else claim
        return Resolved((loose,), _source(claim))
    return _versioned_statement(text) or _licence(text, given_source)


def _versioned_statement(text: str) -> Resolved | None:
    """Resolve a rights statement's label or code that is followed by its version."""
    bare, versions = _STATEMENT_VERSION.subn("", text)
    name = _labels("label", "variant", "term").get(key(bare)) if versions else None
    claim = claim_of(name, "term") if name else identified(bare, "term") if versions else None
    return Resolved((claim,), "rs") if claim and _source(claim) == "rs" else None


def _licence(text: str, given_source: str) -> Resolved | None:
    if given_source == "cc" and key(text) in ("by", "zero", "pdm"):
        text = f"CC {text}"
    names = list(find_names(text, "term"))
    claims = tuple(claim for name in names for claim in name.claims)
    beside = text
    for name in reversed(names):
        beside = beside[: name.start] + beside[name.end :]
    return (
        Resolved(claims, "cc") if any(claim.name for claim in claims) and not key(beside) else None
    )


def term_named(text: str) -> Term | None:
    """Return the term that a user means by a URI, a short name or a label."""
    if text in terms():
        return terms()[text]
    claims = [link.claim for link in find_links(text) if link.end - link.start == len(text)]
    if not claims and (resolved := resolve_term(text, "")):
        claims = list(resolved.claims)
    return claims[0].term() if len(claims) == 1 and claims[0] else None


def statement_code(text: str) -> Claim | None:
    """Resolve a text that is only a code. Within a sentence, "Inc" and "und" mean other things."""
    if len(text) > _LONGEST_CODE or "?" in text:
        return None
    claim = identified(_STATEMENT_VERSION.sub("", text), "text")
    return claim if claim and _source(claim) == "rs" else None


def _source(claim: Claim) -> str:
    term = claim.term()
    return source(term) if term else "cc"


@cache
def _label_rows() -> list[dict[str, str]]:
    return table("labels.tsv")


@cache
def _labels(*kinds: str) -> dict[str, str]:
    return {key(row["label"]): row["means"] for row in _label_rows() if row["kind"] in kinds}


def _statement_names() -> list[str]:
    return [name for name, term in terms().items() if "rightsstatements" in term.uri]


def sentence_labels() -> dict[str, list[tuple[str, str]]]:
    """Return the labels that a sentence may be, with their terms, for use in patterns."""
    found = []
    for row in _label_rows():
        label, name = row["label"], row["means"]
        if row["kind"] != "term" and name != NOTHING and key(label) not in _ONLY_WITH_STAR:
            found.append((label, name))
    # A label may be followed by its code, as in "In Copyright (InC)".
    found += [(f"{terms()[name].label()} {name}", name) for name in _statement_names()]
    found += [(key(label), name) for label, name in found if label.isascii()]  # as in openAccess
    return {
        "limit label": [pair for pair in found if pair[1] in LIMITS],
        "label": [pair for pair in found if pair[1] not in LIMITS],
    }
