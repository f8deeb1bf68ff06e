"""One MARC record's fields, put together as a resource."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

from marc2rdf.model.finding import Remark
from marc2rdf.model.options import Options
from marc2rdf.model.record import DELIMITER, Field, MarcRecord, values
from marc2rdf.model.resource import IRI, NAME, TEXT, Fact
from marc2rdf.resolve.assembly import Draft, Part
from marc2rdf.resolve.describe import MARC_TAGS, describe_marc
from marc2rdf.resolve.fields import fact, faults, tidy_subfields
from marc2rdf.resolve.identity import path_of
from marc2rdf.resolve.links import as_iri
from marc2rdf.resolve.location import leads_to_resource, read_location
from marc2rdf.resolve.note import Setting, read_note
from marc2rdf.resolve.privacy import RIGHTS_TAGS, public_fields, without_contacts
from marc2rdf.resolve.statement import Statement
from marc2rdf.resolve.status import read_status
from marc2rdf.text import tidy

Follow = Callable[[list[str]], tuple[dict[str, str], list[str]]]

_TAGS = RIGHTS_TAGS | {"245", "371", "880"}
_HOLDINGS_TAGS, _CARRIER_TAGS = frozenset({"004", "008"}), frozenset({"007", "338"})
_NOTES = frozenset({"506", "540", "542", "845"})
_LINKS = frozenset({"856", "857"})
_MAY_HOLD_RIGHTS = re.compile("\x1f[7lnrt]")
_ONLINE_CARRIER = re.compile("\x1fb[ .]*cr[ .]*(?![^\x1f])")
_ADDRESS = re.compile("\x1fu([^\x1f]*)")
_TITLE, _UNIMARC_TITLE = re.compile("\x1f[abnp]([^\x1f]*)"), re.compile("\x1f[aehi]([^\x1f]*)")
_LENDING = {"a": "WillLend", "b": "WillNotLend", "c": "WillLendHardCopyOnly", "l": "LimitedLending"}
_REPRODUCTION = {"a": "WillReproduce", "b": "WillNotReproduce"}
_CACHED_FIELDS, _LONGEST_CACHED = 1024, 2000


class MarcResolver:
    """Resolves records under one set of options, each distinct field once."""

    def __init__(self, options: Options, follow: Follow | None = None) -> None:
        self.options, self.follow = options, follow
        self.local = dict(options.local)
        self.tags = _TAGS | {options.id_tag}
        self._cached_note = lru_cache(_CACHED_FIELDS)(self._note)
        self._cached_link = lru_cache(_CACHED_FIELDS)(self._link)

    def draft(self, record: MarcRecord, always: bool = False) -> Draft:
        """Read a record. Unless `always`, one that plainly has no rights gets only its identity."""
        fields = record.select(self.tags)
        by_tag = dict(reversed(fields))
        unimarc = ("245" not in by_tag or "371" in by_tag) and record.is_unimarc()
        draft = Draft()
        draft.oai_identifier = record.oai_identifier
        draft.identifier = self._identifier(fields, by_tag)
        draft.deleted, kind = record.leader[5] == "d", record.leader[6]
        holdings = kind in "uvxy"
        draft.is_authority = kind in ("xyz" if unimarc else "zwq")
        draft.prefix = "holdings/" if holdings else ""
        scripts: Mapping[Field, tuple[str, ...]] = {}
        withheld: frozenset[Field] = frozenset()
        if "542" in by_tag or "880" in by_tag:
            fields, scripts, withheld, remarks = public_fields(fields)
            draft.remarks += remarks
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
                wanted = wanted or (not unimarc and bool(_MAY_HOLD_RIGHTS.search(field[1])))
        if wanted and not (draft.deleted or draft.is_authority):
            self._head(draft, record, by_tag, holdings, unimarc)
            online = bool(links) and self._add_links(draft, links, scripts, unimarc)
            if said_open and not (online or unimarc):
                online = _is_online(record.select(_CARRIER_TAGS))
            self._add_notes(draft, notes, scripts, online, holdings)
            if self.options.describe and not holdings:
                draft.description = describe_marc(record.leader, record.select(MARC_TAGS), unimarc)
        if record.faults:
            draft.remarks += dict.fromkeys(
                Remark(field[0] if field else "", code, message)
                for code, message, field in record.faults
                if field not in withheld
            )
        return draft

    def _identifier(self, fields: list[Field], by_tag: dict[str, str]) -> str:
        tag, code = self.options.id_tag, self.options.id_code
        if not code:
            return tidy(by_tag.get(tag, ""))
        found = (tidy(text) for f in fields if f[0] == tag for text in values(f[1], code))
        return next(filter(None, found), "")

    def _head(
        self,
        draft: Draft,
        record: MarcRecord,
        by_tag: dict[str, str],
        holdings: bool,
        unimarc: bool,
    ) -> None:
        draft.type = "Item" if holdings else "Instance"
        if unimarc:
            title = _title(
                dict(record.select(frozenset({"200"}))).get("200", ""), _UNIMARC_TITLE, " : "
            )
        else:
            title = _title(by_tag.get("245", ""), _TITLE, " ")
        if title:
            draft.facts.append(("title", title, TEXT))
        if not holdings:
            return
        controls = dict(reversed(record.select(_HOLDINGS_TAGS)))
        if parent := tidy(controls.get("004", "")):
            draft.facts.append(("itemOf", self.options.base + path_of(parent), IRI))
        fixed = controls.get("008", "")
        lending, reproduction = fixed[20:21], fixed[21:22]
        if lending in _LENDING:
            draft.facts.append(("lendingPolicy", _LENDING[lending], NAME))
        if reproduction in _REPRODUCTION:
            draft.facts.append(("reproductionPolicy", _REPRODUCTION[reproduction], NAME))
        if "845" in by_tag and "b" in (lending, reproduction):
            message = "008/20-21 refuses lending or reproduction, yet 845 sets terms: check both."
            draft.remarks.append(Remark("845", "policy-mismatch", message))

    def _add_links(
        self,
        draft: Draft,
        links: list[Field],
        scripts: Mapping[Field, tuple[str, ...]],
        unimarc: bool,
    ) -> bool:
        """Add each link's statement, and the addresses of the resource. Is there any?"""
        urls: dict[Fact, None] = {}
        for field in links:
            tag, content = field
            pieces = _ADDRESS.split(content)
            rest = "".join(pieces[::2])
            read = self._cached_link if len(rest) < _LONGEST_CACHED else self._link
            leads, statement = read(tag, rest, scripts.get(field, ()) if scripts else ())
            if unimarc:  # its second indicator 1 is a thumbnail, and it has no rights subfields
                leads, statement = leads and content[1] in " 0", Statement(tag, ())
            if leads:
                for address in pieces[1::2]:
                    if iri := as_iri(tidy(address)):
                        urls["url", iri, IRI] = None
            if statement.facts:
                addresses = map(tidy, pieces[1::2])
                extra = dict.fromkeys(fact("link", address) for address in addresses if address)
                draft.parts.append(Part(statement, extra=tuple(extra)))
        draft.facts += urls
        return bool(urls)

    def _add_notes(
        self,
        draft: Draft,
        notes: list[Field],
        scripts: Mapping[Field, tuple[str, ...]],
        online: bool,
        holdings: bool,
    ) -> None:
        parts = []
        for field in notes:
            tag, content = field
            read = self._cached_note if len(content) < _LONGEST_CACHED else self._note
            part = read(
                tag,
                content,
                scripts.get(field, ()) if scripts else (),
                online and content[0] == "0",
                holdings,
                self._followed(draft, field) if self.follow else (),
            )
            if part.statement.facts:
                parts.append(part)
            else:
                draft.remarks += part.statement.remarks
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
    ) -> Part:
        item = _item(content) if tag == "845" and not holdings else ""
        own = tidy_subfields(content)
        remarks = faults(tag, content[:2], own) if own else ()
        found = sum(map(tidy_subfields, scripts), own) if scripts else own
        said = bool("".join(dict(found)).strip("689"))
        if not self.options.contacts:
            found = without_contacts(tag, found)
        setting = Setting(self.options, self.local, dict(followed), online, holdings or bool(item))
        if tag == "542":
            statement = read_status(found, setting)
        else:
            statement = read_note(tag, content[:2], found, setting)
        if not said or len(statement.facts) <= len(("type", "tag")):
            return Part(Statement(tag, (), remarks))
        if remarks:
            statement = replace(statement, remarks=remarks + statement.remarks)
        return Part(statement, item)

    def _link(self, tag: str, content: str, scripts: tuple[str, ...]) -> tuple[bool, Statement]:
        own = tidy_subfields(content)
        leads = tag == "856" and leads_to_resource(content[1], own)
        found = own + [s for script in scripts for s in tidy_subfields(script) if s[0] != "u"]
        if not any(code in "7lnrt" for code, _ in found):
            return leads, Statement(tag, ())
        setting = Setting(self.options, self.local, {}, online=True, on_item=False)
        statement = read_location(tag, found, leads, setting)
        remarks = faults(tag, content[:2], own) if statement.facts else ()
        return leads, replace(statement, remarks=remarks + statement.remarks)


def _is_online(fields: list[Field]) -> bool:
    for tag, content in fields:
        if content.startswith("cr") if tag == "007" else _ONLINE_CARRIER.search(content):
            return True
    return False


def _item(content: str) -> str:
    """Return the fragment of the embedded item that an 845 belongs to."""
    link = re.search(f"{DELIMITER}8\\s*0*([0-9]+)", content)
    return f"#item-{link[1]}" if link else "#item"


def _title(content: str, parts: re.Pattern[str], joiner: str) -> str:
    title = tidy(joiner.join(parts.findall(content))).rstrip(" /:;,=")
    return title[:-1].rstrip() if title[-1:] == "." and not title.endswith("...") else title
