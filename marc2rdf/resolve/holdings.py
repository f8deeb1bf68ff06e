"""What holdings records say, as their title needs to know it (rule 19).

A digest is JSON that holds no text but published notes and addresses, so a store may keep it.
"""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from marc2rdf.model.description import COVERED, FILE, PAGE, Link
from marc2rdf.notes.claims import Claim, claim_of
from marc2rdf.resolve import vetoes
from marc2rdf.resolve.verdicts import UNCLEAR, ItemTerms, LinkTerms
from marc2rdf.resolve.vetoes import Obstacles
from marc2rdf.vocabulary.terms import Term, terms


class HoldingsTerms(NamedTuple):
    """What one holdings record says on one day."""

    obstacles: Obstacles
    said: dict[str, LinkTerms]  # of each address, by its own field and by the holdings' summary
    links: list[Link]  # those that its rights are true of
    notes: list[str]  # those on its parts, which must go wherever its terms do

    def as_json(self) -> list[Any]:
        _, reasons, unread, claims, meanings, _ = self.obstacles
        said = {address: [one.access, sorted(one.uses)] for address, one in self.said.items()}
        return [
            sorted(reasons),
            sorted(unread),
            sorted(claims),
            sorted(meanings),
            said,
            self.links,
            self.notes,
        ]

    @classmethod
    def of_json(cls, values: list[Any]) -> "HoldingsTerms":
        reasons, unread, claims, meanings, said, links, notes = values
        obstacles = Obstacles(
            reasons=frozenset(reasons),
            unread=frozenset(unread),
            claims=frozenset(Claim(*claim) for claim in claims),
            meanings=frozenset(meanings),
        )
        said = {address: LinkTerms(one[0], frozenset(one[1])) for address, one in said.items()}
        return cls(obstacles, said, [Link(*link) for link in links], notes)


def digest_of(versions: Iterable[tuple[date, HoldingsTerms, HoldingsTerms]]) -> str:
    """Each version has its first day, and its terms outside and inside a digitised collection."""
    kept: list[list[Any]] = []
    for day, plain, digitised in versions:
        variants = [plain.as_json(), *([digitised.as_json()] if digitised != plain else [])]
        if not kept or kept[-1][1:] != variants:
            kept.append([day.isoformat() if kept else "", *variants])
    says_something = any(any(variant) for _, *variants in kept for variant in variants)
    return json.dumps(kept, separators=(",", ":")) if says_something else ""


def digest_of_unread(addresses: Iterable[str]) -> str:
    """Holdings with a note that is too long to read may limit anything."""
    said = dict.fromkeys(addresses, LinkTerms(UNCLEAR))
    unread = HoldingsTerms(Obstacles(reasons=frozenset({vetoes.LIMITED})), said, [], [])
    return digest_of([(date.min, unread, unread)])


def read_digests(
    digests: Iterable[str], day: date, digitised: bool
) -> tuple[list[HoldingsTerms], set[date]]:
    """Return what a title's holdings say on a day, in a fixed order, and when that changes."""
    found, changes = [], set[date]()
    for digest in sorted(set(digests) - {""}):
        versions = json.loads(digest)
        changes.update(date.fromisoformat(since) for since, *_ in versions[1:])
        variants = [rest for since, *rest in versions if since <= day.isoformat()][-1]
        found.append(HoldingsTerms.of_json(variants[-1 if digitised else 0]))
    return found, changes


def adopted_terms(holdings: Sequence[HoldingsTerms], item: ItemTerms, own: Obstacles) -> list[Term]:
    """Return the terms that come with the holdings' best link, where the title has none.

    The title's own words stand in their way as they would in a collection's.
    """
    offered = [
        one.said[link.address]
        for one in holdings
        for link in one.links
        if link.role in (PAGE, FILE) and link.verdict == COVERED
    ]
    if not offered:
        return []
    best = max(offered, key=lambda one: (bool(one.uses), one.access == "open"))
    # A licence comes before a rights statement.
    uses = sorted((terms()[name] for name in best.uses), key=lambda term: term.property)
    wanted = [terms()["open"]] if best.access == "open" and not item.access else []
    wanted += uses[:1] if not item.use else []
    claims = ((term, claim_of(term.name, "local")) for term in wanted)
    return [term for term, claim in claims if claim and not vetoes.veto(claim, own, Obstacles)]
