"""Gathering the evidence of one field: identifiers, links, terms and text (rules 3 to 8)."""

import re
from collections.abc import Mapping
from datetime import date
from enum import Enum
from typing import NamedTuple

from marc2rdf.common.text import key
from marc2rdf.dialects.source import RightsField
from marc2rdf.errors import NoteTooLongError
from marc2rdf.model.finding import Remark
from marc2rdf.model.message import Message
from marc2rdf.model.options import Options
from marc2rdf.notes.claims import Claim, claim_of
from marc2rdf.notes.effects import ASIDE, CLOSED, EXCEPT, FREE, LIMIT, LIMITS_ACCESS, UNTIL
from marc2rdf.notes.labels import HARMLESS, NOTHING, resolve_term, statement_code
from marc2rdf.notes.links import find_links, identified, split_source
from marc2rdf.notes.reader import Sentence, read
from marc2rdf.resolve.local_map import local_key
from marc2rdf.vocabulary.terms import ACCESS

_IS_ADDRESS = re.compile(r"\w+:\S|www\.")
_SOURCES = ("cc", "rs", "star", "coarar", "wikidata", "uri")

NOTE_LIMIT = 100 << 10  # bytes


class FieldContext(NamedTuple):
    """What a field's meaning depends on, apart from the field."""

    options: Options
    local: Mapping[str, str] | None = None  # the user's map; None spares the time to consult it
    followed: Mapping[str, str] = {}  # what each unknown $0 or $1 turned out to be
    online: bool = False
    title: str = ""


class Proof(Enum):
    CODED = "the cataloguer's own term"
    READ = "a link, an indicator, or a sentence that is recognised"
    VAGUE = "a bare 'closed', which any more exact limit outranks"
    NAMED = "a name in a sentence that is not recognised"
    WITHHELD = "a permission in a subfield that is not published"


class Step(NamedTuple):
    """One step of the reasoning, as `explain` shows it."""

    subfield: str
    rule: int  # 0 for the user's own map
    claim: Claim | None
    note: str = ""
    proof: Proof = Proof.READ


class Unread(NamedTuple):
    subfield: str
    sentence: Sentence
    quotable: bool = True  # not if it may be private, or if the user has switched it off


class Evidence:
    """Collects what each subfield claims, and what was not understood. `Decision` weighs it."""

    def __init__(self, field: RightsField, context: FieldContext, *, dated: bool = False) -> None:
        _check_length("".join([value.text for value in field.values]))
        self.field, self.context, self.dated = field, context, dated
        self.steps: list[Step] = []
        self.remarks: list[Remark] = []
        self.unknown: list[str] = []  # values that gave nothing, text first
        self.unread: list[Unread] = []
        self.meanings: set[str] = set()  # of the sentences that were recognised
        self.set_aside: set[str] = set()  # terms that are said of something else
        self.ends: list[date] = []  # the days until which limits hold
        self.switched_off = False  # the user's map has switched some words off
        self.withheld: list[str] = []  # the subfields that were given to `add_withheld`
        self.map_keys: list[str] = []  # those that were looked up

    def blank(self) -> "Evidence":
        """Return empty evidence of the same field, in which to try one value alone."""
        blank = Evidence(self.field, self.context, dated=self.dated)
        blank.map_keys = self.map_keys
        return blank

    def remark(self, code: str, message: Message, phrase: str = "") -> None:
        self.remarks.append(Remark(self.field.tag, code, message, phrase))

    def claim(self, subfield: str, rule: int, claim: Claim | None, proof: Proof) -> None:
        if claim:
            self.steps.append(Step(subfield, rule, claim, "", proof))

    def add_withheld(self, apart: "Evidence", subfield: str) -> None:
        """Add what was gathered from a withheld subfield, but none of its words (rule 1).

        It can stop or contradict a term, and give a cautious one. No permission rests on it.
        """
        self.withheld.append(subfield)
        self.meanings |= apart.meanings
        self.set_aside |= apart.set_aside
        self.ends += apart.ends
        self.unread += [one._replace(quotable=False) for one in apart.unread]
        for step in apart.steps:
            if step.claim:
                proof = Proof.WITHHELD if step.claim.is_permissive() else step.proof
                self.claim(f"{subfield} (withheld)", step.rule, step.claim, proof)

    def mapped(self, subfield: str, text: str, proof: Proof) -> bool:
        """Apply the user's own map to a whole value or sentence."""
        if self.context.local is None:
            return False
        self.map_keys.append(map_key := local_key(text))
        names = self.context.local.get(map_key)
        if names == HARMLESS:
            self.steps.append(Step(subfield, 0, None, "bears on no right"))
        elif names == NOTHING:
            self.steps.append(Step(subfield, 0, None, "switched off by the local map"))
            if not _IS_ADDRESS.match(text):
                self.switched_off = True
                self.unread += [Unread(subfield, one, False) for one in self.sentences(text)]
        elif names:
            for name in names.split():
                self.claim(subfield, 0, claim_of(name, "local"), proof)
        return bool(names)

    def identifier(self, subfield: str, text: str) -> None:
        bare = split_source(text)[1]
        if any(self.mapped(subfield, one, Proof.CODED) for one in (text, bare)):
            return
        if claim := identified(bare, "identifier") if "/" not in bare else None:
            self.claim(subfield, 3, claim, Proof.CODED)
        else:
            self.link(subfield, self.context.followed.get(text, bare), "identifier", Proof.CODED)

    def link(
        self, subfield: str, text: str, ground: str = "link", proof: Proof = Proof.READ
    ) -> None:
        if self.mapped(subfield, text, proof):
            return
        links = list(find_links(text, ground))
        if not links:
            self.unknown.append(text)
        if len(links) == 1 and links[0].end - links[0].start >= len(text.strip("<>().")):
            self._check_links(text)
            self.claim(subfield, 3 if ground == "identifier" else 4, links[0].claim, proof)
        elif links or not (ground == "identifier" or _IS_ADDRESS.match(text)):
            self.side_note(subfield, text)

    def term(self, subfield: str, text: str, source: str = "") -> None:
        leading, bare = split_source(text)
        if leading not in _SOURCES:
            leading, bare = "", text
        source = leading or key(source)
        if self.mapped(subfield, text, Proof.CODED):
            return
        if _IS_ADDRESS.match(bare) and "/" in bare:
            self.link(subfield, bare, proof=Proof.CODED)
        elif (resolved := resolve_term(bare, source)) is None:
            self.unknown.append(text)
            self.side_note(subfield, bare)
        else:
            for claim in resolved.claims:
                self.claim(subfield, 5, claim, Proof.CODED)
            if resolved.claims and source not in ("", "uri", "wikidata", resolved.source):
                message = Message(
                    '"{term}" is a term of {right}, not of {wrong}: change $2 to {right}.',
                    term=bare,
                    right=resolved.source,
                    wrong=source,
                )
                self.remark("wrong-source", message)

    def text(self, subfield: str, text: str, *, of_access: bool = False) -> None:
        if self.mapped(subfield, text, Proof.READ):
            return
        self.unknown.insert(len(self.unknown) if subfield == "$c" else 0, text)
        if claim := statement_code(text):
            self.claim(subfield, 6, claim, Proof.READ)
        else:
            self._prose(subfield, text, of_access, asserts=True)

    def side_note(self, subfield: str, text: str, *, as_name: bool = False) -> None:
        """Read a subfield whose wording gives no term, though it may name one or stop one."""
        is_name = as_name and all(one.understood for one in self.sentences(text, as_name=True))
        if not (is_name or self.mapped(subfield, text, Proof.READ)):
            self._prose(subfield, text, of_access=True, asserts=False)

    def audience(self, subfield: str, text: str) -> None:
        """Whoever is named as an authorised user, others are not; unless that is everyone."""
        if self.mapped(subfield, text, Proof.READ):
            return
        for sentence in self.sentences(text):
            if FREE not in sentence.meanings:
                warnings = sentence.warnings | {"limit"}
                sentence = sentence._replace(recognised=True, understood=False, warnings=warnings)
            self.take(subfield, sentence, of_access=True, asserts=False)

    def sentences(self, text: str, *, as_name: bool = False) -> list[Sentence]:
        context = self.context
        _check_length(text)
        return list(read(text, context.options.as_of.year, context.title, as_name=as_name))

    def _prose(self, subfield: str, text: str, of_access: bool, asserts: bool) -> None:
        self._check_links(text)
        for sentence in self.sentences(text):
            if self.context.local is None or not self._mapped_in(subfield, sentence):
                self.take(subfield, sentence, of_access, asserts)

    def _mapped_in(self, subfield: str, sentence: Sentence) -> bool:
        """Apply the map to a whole sentence, or else to the addresses in it."""
        if self.mapped(subfield, sentence.text, Proof.READ):
            return True
        for address in sentence.addresses():
            self.mapped(subfield, address, Proof.READ if sentence.recognised else Proof.NAMED)
        return False

    def take(self, subfield: str, sentence: Sentence, of_access: bool, asserts: bool) -> None:
        """Add what one sentence says."""
        meanings, stated = sentence.meanings, sentence.stated
        limits = not meanings.isdisjoint(LIMITS_ACCESS)
        # What follows "The cover is © Ada Roe" may well be about the cover too.
        misleads = EXCEPT in meanings and not any(step.claim for step in self.steps)
        if misleads or (limits and not of_access):  # in a note on use, a limit is one on use
            warnings = sentence.warnings | {"part" if misleads else "limit"}
            sentence = sentence._replace(understood=False, warnings=warnings)
        if not sentence.understood:
            self.unread.append(Unread(subfield, sentence))
        if sentence.until:
            self.ends.append(sentence.until)
            if sentence.until <= self.context.options.as_of:  # a $g then says what follows
                meanings, limits = frozenset({UNTIL}), False
                stated = tuple(c for c in stated if self.dated and c.name == "embargoed")
        claims_embargo = asserts and "embargoed" in meanings  # which a $g can end
        self.meanings |= meanings | {LIMIT} if limits and not claims_embargo else meanings
        if ASIDE in meanings:
            self.set_aside.update(claim.name for claim in sentence.named)
            return
        for claim in sentence.named:
            proof = Proof.READ if sentence.recognised else Proof.NAMED
            self.claim(subfield, 6 if claim.ground == "text" else 4, claim, proof)
        for claim in stated if asserts else ():
            if of_access or claim.name != "restricted":
                self.claim(subfield, 6, claim, Proof.READ)
        if CLOSED in meanings and asserts and of_access:
            self.claim(subfield, 6, Claim(ACCESS, "restricted", "text"), Proof.VAGUE)

    def _check_links(self, text: str) -> None:
        for start, end, claim, repaired in find_links(text):
            written = text[start:end]
            if not claim:
                message = Message("{link} names no known term: correct the link.", link=written)
                self.remark("unknown-uri", message)
            elif repaired and (term := claim.term()):
                message = Message(
                    "{link} was read as {uri}: use that form.", link=written, uri=term.uri
                )
                self.remark("repaired-uri", message)


def _check_length(text: str) -> None:
    if len(text.encode(errors="replace")) > NOTE_LIMIT:
        raise NoteTooLongError("a note is longer than the limit of 100 KB")
