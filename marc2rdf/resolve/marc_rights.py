"""The public rights fields of one MARC record, as statements. Each distinct field is read once."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

from marc2rdf.common.text import tidy
from marc2rdf.describe.addresses import is_plain_page, web_address
from marc2rdf.describe.links import leads_to_resource
from marc2rdf.describe.titles import title_of
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message
from marc2rdf.model.options import Options
from marc2rdf.model.record import DELIMITER, Field, MarcRecord, values
from marc2rdf.model.resource import IRI, Fact
from marc2rdf.notes.claims import LIMITS
from marc2rdf.resolve.assembly import Draft, Part
from marc2rdf.resolve.contacts import split_contacts
from marc2rdf.resolve.evidence import Setting
from marc2rdf.resolve.fields import fact, faults, tidy_subfields
from marc2rdf.resolve.location import is_limited_by_note, read_location
from marc2rdf.resolve.note import read_note
from marc2rdf.resolve.statement import Stance, Statement
from marc2rdf.resolve.status import read_status

Follow = Callable[[list[str]], tuple[dict[str, str], list[Message]]]

_CARRIER_TAGS = frozenset({"007", "338"})
_NOTES = frozenset({"506", "540", "542", "845"})
_LINKS = frozenset({"856", "857"})
# Finds the subfields of a link that hold rights, as empty strings, and its notes, which may.
_MAY_HOLD_RIGHTS = re.compile("\x1f(?:[7lnrt]|([yz][^\x1f]*))").findall
_ONLINE_CARRIER = re.compile("\x1fb[ .]*cr[ .]*(?![^\x1f])")
_ADDRESS = re.compile("\x1fu([^\x1f]*)")
_CACHED_FIELDS, _LONGEST_CACHED = 1024, 2000


class RightsReader:
    def __init__(self, options: Options, follow: Follow | None, local: Mapping[str, str]) -> None:
        self.options, self.follow, self.local = options, follow, local
        self._cached_note = lru_cache(_CACHED_FIELDS)(self._note)
        self._cached_holds_rights = lru_cache(_CACHED_FIELDS)(self._holds_rights)
        self._cached_link = lru_cache(_CACHED_FIELDS)(self._link)

    def read(
        self,
        draft: Draft,
        record: MarcRecord,
        fields: list[Field],
        scripts: Mapping[Field, tuple[str, ...]],
        always: bool,
    ) -> bool:
        """Add statements and addresses. Unless `always`, stop where there plainly are no rights.

        Return whether the fields were read.
        """
        unimarc = draft.unimarc
        if unimarc:
            fields = [field for field in fields if field[0] in ("371", "856")]
        notes: list[Field] = []
        links, wanted, said_open = [], always, False
        for field in fields:
            tag = field[0]
            if tag in _NOTES or (unimarc and tag == "371"):
                notes.append(field)
                wanted, said_open = True, said_open or field[1][0] == "0"
            elif tag in _LINKS:
                links.append(field)
                if not (wanted or unimarc) and (suspects := _MAY_HOLD_RIGHTS(field[1])):
                    wanted = any(map(self._cached_holds_rights, suspects))
        if wanted:
            online = bool(links) and self._add_links(draft, links, scripts)
            if said_open and not (online or unimarc):
                online = _is_online(record.select(_CARRIER_TAGS))
            self._add_notes(draft, notes, scripts, online, fields)
        return wanted

    def _holds_rights(self, note: str) -> bool:
        found, setting = tidy_subfields(DELIMITER + note), Setting(self.options, self.local)
        return not note or bool(read_location("856", found, False, setting).facts)

    def _add_links(
        self,
        draft: Draft,
        links: list[Field],
        scripts: Mapping[Field, tuple[str, ...]],
    ) -> bool:
        """Add each link's statement, and the addresses of the resource. Is there any?"""
        urls: dict[Fact, None] = {}
        parts, all_limited = [], True
        for field in links:
            tag, content = field
            before, _, after = content.partition("\x1fu")
            first = after.partition(DELIMITER)[0]
            if is_plain_page(first) and "\x1fu" not in after:  # as most are, which need no tidying
                rest = before + after[len(first) :]
                addresses = online = [first]
            else:
                pieces = _ADDRESS.split(content)
                rest, addresses = "".join(pieces[::2]), list(map(tidy, pieces[1::2]))
                online = list(filter(None, map(web_address, addresses)))
            read = self._cached_link if len(rest) < _LONGEST_CACHED else self._link
            linked = scripts.get(field, ()) if scripts else ()
            leads, statement = read(tag, rest, linked, bool(online))
            if draft.unimarc:  # its second indicator 1 is a thumbnail, and it holds no rights
                leads, statement = leads and content[1] in " 0", Statement(tag, ())
            if leads:
                for iri in online:
                    urls["url", iri, IRI] = None
                all_limited = (
                    all_limited and statement.stance is not None and _is_limited(statement.stance)
                )
            if statement.facts:
                extra = dict.fromkeys(fact("link", address) for address in addresses if address)
                parts.append(Part(statement, extra=tuple(extra)))
        for part in parts:
            if not all_limited and part.statement.alone:
                part = part._replace(statement=part.statement.alone)
            draft.parts.append(part)
        draft.urls = tuple(urls)
        return bool(urls)

    def _add_notes(
        self,
        draft: Draft,
        notes: list[Field],
        scripts: Mapping[Field, tuple[str, ...]],
        online: bool,
        fields: list[Field],
    ) -> None:
        parts = []
        for field in notes:
            tag, content = field
            read = self._cached_note if len(content) < _LONGEST_CACHED else self._note
            given = (
                tag,
                content,
                scripts.get(field, ()) if scripts else (),
                online and content[0] == "0",
                draft.holdings,
                self._followed(draft, field) if self.follow else (),
            )
            part = read(*given)
            if part.statement.in_review and (title := _title_in(content, fields)):
                part = self._note(*given, title)
            if part.statement.facts:
                parts.append(part)
                continue
            statement = part.statement
            draft.remarks += statement.remarks
            if statement.steps or statement.meanings or not statement.understood:
                draft.unpublished = [*draft.unpublished, Part(replace(statement, remarks=()))]
        draft.parts[:0] = parts

    def _followed(self, draft: Draft, field: Field) -> tuple[tuple[str, str], ...]:
        identifiers = [text for code, text in tidy_subfields(field[1]) if code in "01"]
        if not (self.follow and identifiers) or field[0] == "542":
            return ()
        found, failures = self.follow(identifiers)
        draft.remarks += [Remark(field[0], "follow-failed", message) for message in failures]
        return tuple(found.items())

    def _note(
        self,
        tag: str,
        content: str,
        scripts: tuple[str, ...],
        online: bool,
        holdings: bool,
        followed: tuple[tuple[str, str], ...],
        title: str = "",
    ) -> Part:
        item = _item(content) if tag == "845" and not holdings else ""
        own = tidy_subfields(content)
        remarks = faults(tag, content[:2], own) if own else ()
        found = sum(map(tidy_subfields, scripts), own) if scripts else own
        said = bool("".join(dict(found)).strip("689"))
        found, withheld = (found, []) if self.options.contacts else split_contacts(tag, found)
        setting = Setting(
            self.options, self.local, dict(followed), online, holdings or bool(item), title
        )
        if tag == "542":
            statement = read_status(found, withheld, setting)
        else:
            statement = read_note(tag, content[:2], found, withheld, setting)
        is_bare = len(statement.facts) <= len(("type", "tag"))
        if withheld and is_bare and not item:
            return Part(replace(statement, facts=(), remarks=remarks + statement.remarks))
        if not said or is_bare:
            return Part(Statement(tag, (), remarks))
        if remarks:
            statement = replace(statement, remarks=remarks + statement.remarks)
        return Part(statement, item)

    def _link(
        self, tag: str, content: str, scripts: tuple[str, ...], online: bool
    ) -> tuple[bool, Statement]:
        own = tidy_subfields(content)
        leads = online and tag == "856" and leads_to_resource(content[1], own)
        found = own + [s for script in scripts for s in tidy_subfields(script) if s[0] != "u"]
        if not any(code in "7lnrtyz" for code, _ in found):
            return leads, Statement(tag, ())
        statement = read_location(tag, found, leads, Setting(self.options, self.local))
        if statement.facts:
            statement.remarks = faults(tag, content[:2], own) + statement.remarks
        if is_limited_by_note(statement):
            statement.alone = replace(statement, stance=None)
        return leads, statement


def _is_limited(stance: Stance) -> bool:
    return any(claim.name in LIMITS for claim in stance.claims)


def _title_in(note: str, fields: list[Field]) -> str:
    """Return the record's title, with or without its subtitle, if a note has it."""
    content = next((content for tag, content in fields if tag == "245"), "")
    proper = "".join(f"{DELIMITER}a{text}" for text in values(content, "a"))
    titles = title_of(content), title_of(proper)
    return next((title for title in titles if title.lower() in tidy(note).lower()), "")


def _is_online(fields: list[Field]) -> bool:
    for tag, content in fields:
        if content.startswith("cr") if tag == "007" else _ONLINE_CARRIER.search(content):
            return True
    return False


def _item(content: str) -> str:
    """Return the fragment of the embedded item that an 845 belongs to."""
    link = re.search(f"{DELIMITER}8\\s*0*([0-9]+)", content)
    return f"#item-{link[1]}" if link else "#item"
