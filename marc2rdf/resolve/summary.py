"""From the statements about the whole resource to its summary (rule 15)."""

from collections.abc import Iterable
from functools import lru_cache

from marc2rdf.describe.dates import parse_date
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import AND, Message, joined
from marc2rdf.model.resource import IRI, Fact
from marc2rdf.notes.claims import LIMITS, Claim, merge, spell
from marc2rdf.resolve.statement import Stance, Statement
from marc2rdf.vocabulary.terms import ACCESS, LICENSE, PROPERTIES, RIGHTS


def summarise(statements: Iterable[Statement]) -> tuple[list[Fact], tuple[Remark, ...]]:
    stances = []
    lifted: list[Fact] = []
    for statement in statements:
        lifted += statement.lifted
        if statement.stance:
            stances.append((statement.tag, statement.stance))
    facts, remarks = _terms(tuple(stances))
    if len(lifted) > 1:
        lifted = _with_latest_date(lifted)
    return [*facts, *lifted], remarks


def _with_latest_date(lifted: list[Fact]) -> list[Fact]:
    dates = {parse_date(fact[1]): fact for fact in lifted if fact[0] == "available"}
    if len(dates) < 2:
        return list(dict.fromkeys(lifted))
    latest = max(filter(None, dates), key=lambda date: date.last_day, default=None)
    return [f for f in dict.fromkeys(lifted) if f[0] != "available" or f == dates[latest]]


@lru_cache(maxsize=4096)
def _terms(tagged: tuple[tuple[str, Stance], ...]) -> tuple[tuple[Fact, ...], tuple[Remark, ...]]:
    stances = [stance for _, stance in tagged]
    chosen: dict[str, Claim] = {}
    remarks = []

    def conflict(claims: list[Claim]) -> None:
        tag = next(tag for tag, stance in tagged if claims[-1] in stance.claims)
        message = Message(
            "The record says both {terms}: "
            "correct one field, or say in its $3 which part it is about.",
            terms=joined(AND, dict.fromkeys(map(spell, claims))),
        )
        remarks.append(Remark(tag, "conflict", message))

    for property in PROPERTIES:
        claims = [c for stance in stances for c in stance.claims if c.property == property]
        if property == ACCESS:
            claims = _access(stances)
        if not claims or any(property in stance.blocked for stance in stances):
            continue
        if any(claim.is_permissive() for claim in claims):  # a field in review may contradict it
            doubted = [c for stance in stances for c in stance.in_review if c.property == property]
            if differing := [c for c in doubted if not merge([claims[0], c])]:
                conflict([*differing, claims[0]])
                continue
        # One field's version or port does not complete another's licence.
        complete = [claim for claim in claims if claim.term()]
        versions = {claim.version for claim in claims} - {""}
        merged = merge([claim._replace(version="", port="") for claim in claims])
        licences = {claim.term() for claim in complete if claim.family()}
        if merged is None or len(licences) > 1 or len(versions) > 1:
            conflict(claims)
        elif complete:
            chosen[property] = next(claim for claim in complete if claim.name == merged.name)
    waived, reserved = chosen.get(LICENSE), chosen.get(RIGHTS)
    if waived and reserved and waived.name == "zero" and reserved.name.startswith("InC"):
        conflict([chosen.pop(LICENSE), chosen.pop(RIGHTS)])
    facts = ((name, term.uri, IRI) for name, claim in chosen.items() if (term := claim.term()))
    return tuple(facts), tuple(remarks)


def _access(stances: list[Stance]) -> list[Claim]:
    """Return the claims on access that no other outranks."""
    found = [(s.is_link, claim) for s in stances for claim in s.claims if claim.property == ACCESS]
    if any(stance.wary for stance in stances):
        found = [one for one in found if (one[1].name, one[1].ground) != ("open", "indicator")]
    open_copy = any(is_link and claim.name == "open" for is_link, claim in found)
    claims = [
        claim for is_link, claim in found if not (open_copy and is_link) or claim.name == "open"
    ]
    stated_limit = any(claim.name in LIMITS and claim.ground != "indicator" for claim in claims)
    if stated_limit or any(stance.lapsed for stance in stances):
        return [c for c in claims if (c.name, c.ground) != ("restricted", "indicator")]
    return claims
