"""What one piece of evidence says, and how several pieces add up (rules 7, 13 and 15)."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from marc2rdf.model.message import Message
from marc2rdf.vocabulary.terms import LICENSE, Term, family, is_family, terms

# From the strongest to the weakest.
GROUNDS = ("local", "identifier", "link", "term", "text", "date", "indicator")
UNPORTED = "unported"
UNKNOWN_PLACE = "?"
LIMITS = frozenset({"restricted", "embargoed", "metadata"})
_CAUTIOUS = LIMITS | {"InC", "InC-OW-EU", "InC-RUU", "CNE", "UND"}
_SHORT_LABELS = {"zero": "CC0 1.0", "mark": "Public Domain Mark 1.0"}


class Claim(NamedTuple):
    """A term, or as much of a licence as the evidence gives."""

    property: str
    name: str  # a term's short name, or a licence's family, or empty if only a version is given
    ground: str
    version: str = ""
    port: str = ""  # a port's code, UNPORTED, UNKNOWN_PLACE, or empty if nothing was said

    def term(self) -> Term | None:
        """Return the term that this names, if it is complete and exists."""
        known = terms()
        if not self.version:
            return known.get(self.name)
        ending = self.version if self.port in ("", UNPORTED) else f"{self.version}/{self.port}"
        old_order = self.name.replace("nc-nd", "nd-nc")
        return known.get(f"{self.name}/{ending}") or known.get(f"{old_order}/{ending}")

    def family(self) -> str:
        """Return a licence's family; CC0 is no licence and has none."""
        return self.name if self.property == LICENSE and self.name != "zero" else ""

    def is_permissive(self) -> bool:
        """Does it let people do something? A wrong one does harm, so it needs stronger proof."""
        return self.name not in _CAUTIOUS


def claim_of(name: str, ground: str) -> Claim | None:
    """Return the claim for a term's short name or a licence's family."""
    unit, _, rest = name.partition("/")
    if term := terms().get(name):
        if not rest:
            return Claim(term.property, name, ground)
        version, _, port = rest.partition("/")
        return Claim(LICENSE, family(unit), ground, version, port or UNPORTED)
    return Claim(LICENSE, family(name), ground) if is_family(family(name)) else None


def strongest(grounds: Iterable[str]) -> str:
    return min(grounds, key=GROUNDS.index)


def merge(claims: Sequence[Claim]) -> Claim | None:
    """Join claims on one property into one, or return None if they disagree."""
    if len(claims) == 1:
        return claims[0]
    names = {claim.name for claim in claims} - {""}
    if any(name.startswith("InC-") for name in names):
        names.discard("InC")
    if "NoC-US" in names:
        names.discard("mark")
    versions = {claim.version for claim in claims} - {""}
    ports = {claim.port for claim in claims} - {""}
    if ports - {UNKNOWN_PLACE, UNPORTED}:
        ports.discard(UNKNOWN_PLACE)
    elif UNKNOWN_PLACE in ports:
        ports.discard(UNPORTED)
    if len(names) != 1 or len(versions) > 1 or len(ports) > 1:
        return None
    name = names.pop()
    ground = strongest(claim.ground for claim in claims if claim.name == name)
    return Claim(claims[0].property, name, ground, "".join(versions), "".join(ports))


def spell(claim: Claim) -> str:
    """Return a claim's name as a cataloguer would write it."""
    if claim.family() or not claim.name:
        port = "" if claim.port in (UNPORTED, UNKNOWN_PLACE) else claim.port
        return " ".join(f"CC {claim.name} {claim.version} {port}".upper().split())
    term = claim.term()
    label = Message((term or terms()[claim.name]).label())  # terms.tsv has its translation
    return (
        label if term else Message("{term}, version {version}", term=label, version=claim.version)
    )


@cache
def label(term: Term) -> str:
    """Return a term in the few words that a cataloguer knows it by."""
    claim = claim_of(term.name, "term")
    return spell(claim) if claim and claim.family() else _SHORT_LABELS.get(term.name, term.label())
