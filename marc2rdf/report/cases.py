"""Records, cut down to what a map could change. Those that are then equal are one case."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.describe.addresses import web_address
from marc2rdf.describe.links import leads_to_resource
from marc2rdf.dialects.privacy import LINK_TAGS
from marc2rdf.model.description import Described, Description, Detail, Link
from marc2rdf.model.options import Export, Options
from marc2rdf.model.record import Field, LomRecord, MarcRecord, values
from marc2rdf.model.resource import Rights
from marc2rdf.report.circumstances import Circumstances, Surveyor
from marc2rdf.report.glance import LOW_METADATA, Glance, Standing, standing_of
from marc2rdf.report.notes import Parsed

# A record has a text to offer, or else it may only share one with a record that has.
OFFERING, OTHER, SILENT, SILENT_OTHER = range(4)
HOLDINGS = "x"
_MOST_CASES = 20_000  # of each of those kinds
_CARRIERS, _TITLE = frozenset({"007", "338"}), frozenset({"245"})
_OF_LINKS, _LEADS, _LEADS_ELSEWHERE = "7klnrtyz", "40", "42"
_NUMERIC_HOST = re.compile(r"\w+://(?:[\d.]+|\[.*\])(?:[:/?#]|$)")  # which DPLA refuses


class Head(NamedTuple):
    """What the meaning of a record's rights fields depends on, apart from them."""

    kind: str  # leader/06
    unimarc: bool
    fields: tuple[Field, ...]  # one that says it is online, and a title that a note quotes


class Setup(NamedTuple):
    """All of a case but its rights fields."""

    head: Head
    links: tuple[Link, ...]
    description: int  # an index in `Cases.details`
    low_metadata: bool
    circumstances: Circumstances


class Case(NamedTuple):
    fields: tuple[Parsed, ...]
    setup: Setup
    standing: Standing
    guessed: bool = False  # its records were not described, or may be dropped as repeats


class Cases:
    def __init__(self, options: Options) -> None:
        self.records: Counter[Case] = Counter()
        self.details: list[tuple[Detail, ...]] = []
        self.unfollowed = 0  # records for whose case there was no room
        self._surveyed = Surveyor(options)
        self._room = dict.fromkeys((OFFERING, OTHER, SILENT, SILENT_OTHER), _MOST_CASES)
        self._descriptions: dict[Hashable, int] = {}
        self._latest: dict[tuple[Parsed, ...], Case] = {}

    def add(
        self,
        kind: int,
        record: MarcRecord | LomRecord,
        fields: list[Parsed],
        seen: Glance,
        guessed: bool = False,
    ) -> None:
        plain, links = _cut_down(fields, seen.demanded.links)
        setup = Setup(
            _head(record, plain, seen.title),
            links,
            self._description(seen),
            LOW_METADATA in seen.standing.lacks,
            self._surveyed(record),
        )
        case = Case(plain, setup, seen.standing, guessed)
        if case not in self.records:
            if not self._room[kind]:
                self.unfollowed += 1
                return
            self._room[kind] -= 1
        self.records[case] += 1
        if kind == SILENT:
            self._latest[_cut_down(fields, ())[0]] = case

    def guess(self, fields: list[Parsed]) -> None:
        """Count a record that has not been described, as the last one with the same links."""
        if case := self._latest.get(_cut_down(fields, ())[0]):
            self.records[case._replace(guessed=True)] += 1
        else:
            self.unfollowed += 1

    def _description(self, seen: Glance) -> int:
        """Any description stands for those that have the same type, and lack the same."""
        kind, details = seen.demanded.first("edmType"), seen.demanded.details
        if (kind, seen.standing.lacks) not in self._descriptions:
            bare = Described("", (), Rights()).by(Description(details))
            alike = kind, standing_of(bare, Export(), False)  # whatever its rights lack
            if alike not in self._descriptions:
                self._descriptions[alike] = len(self.details)
                self.details.append(details)
            self._descriptions[kind, seen.standing.lacks] = self._descriptions[alike]
        return self._descriptions[kind, seen.standing.lacks]


def _head(record: MarcRecord | LomRecord, fields: tuple[Parsed, ...], title: str) -> Head:
    if isinstance(record, LomRecord):
        return Head("", False, (("245", title),) * _is_quoted(title, fields))
    found = [f for f in record.select(_TITLE) if _is_quoted("".join(values(f[1], "a")), fields)]
    if any(one.tag == "506" and one.indicators[0] == "0" for one in fields):
        links = (one for one in fields if one[:2] == ("856", _LEADS))
        carriers = (values(text, "b") or [text[:2]] for _, text in record.select(_CARRIERS))
        is_linked = any("u" in dict(one.subfields) for one in links)
        if is_linked or "cr" in (code.strip(" .") for codes in carriers for code in codes):
            found.append(("007", "cr"))
    return Head(HOLDINGS if record.leader[6] in "uvxy" else "a", record.is_unimarc(), tuple(found))


def _is_quoted(title: str, fields: tuple[Parsed, ...]) -> bool:
    """A note may be understood only because it quotes the record's own title (rule 8)."""
    wanted = title.strip(" /:;=,.").lower()
    notes = (text for one in fields if one.tag not in LINK_TAGS for _, text in one.subfields)
    return bool(wanted) and any(wanted in text.lower() for text in notes)


def _cut_down(
    fields: list[Parsed], links: Iterable[Link]
) -> tuple[tuple[Parsed, ...], tuple[Link, ...]]:
    """Give one address to all links that have the same role, and of which the same is said."""
    notes = [one for one in fields if one.tag not in LINK_TAGS]
    said: dict[str, tuple[Parsed, ...]] = {}
    for link in (one for one in fields if one.tag in LINK_TAGS):
        plain = _plain(link._replace(subfields=tuple(s for s in link.subfields if s[0] != "u")))
        addresses = [web_address(text) for code, text in link.subfields if code == "u"]
        if plain.subfields or plain.indicators == _LEADS:
            for address in list(filter(None, addresses)) or [""]:
                said[address] = (*said.get(address, ()), plain)
    roles = {link.address: link for link in links}
    kinds = {
        (_host(address), roles[address][1:] if address in roles else (), said.get(address, ()))
        for address in (*said, *roles)
    }
    found, described = notes, []
    for number, (host, role, plain_fields) in enumerate(sorted(kinds)):
        alias = [("u", f"https://{host}/{number}")] if host else []
        found += [one._replace(subfields=(*alias, *one.subfields)) for one in plain_fields]
        described += [Link(alias[0][1], *role)] if role else []
    return tuple(found), tuple(described)


@lru_cache(maxsize=1024)
def _plain(link: Parsed) -> Parsed:
    """Let the second indicator alone say where a link leads."""
    leads = leads_to_resource(link.indicators[1], list(link.subfields))
    found = tuple(one for one in link.subfields if one[0] in _OF_LINKS)
    return Parsed(link.tag, _LEADS if leads else _LEADS_ELSEWHERE, found)


def _host(address: str) -> str:
    return address and ("192.0.2.1" if _NUMERIC_HOST.match(address) else "example.org")
