"""Gathering, record by record, the phrases and the cases that the workbench is made from."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from hashlib import blake2b

from marc2rdf.dialects import source_of
from marc2rdf.errors import UnreadableError
from marc2rdf.model.description import Described, Description
from marc2rdf.model.finding import Remark
from marc2rdf.model.record import LomRecord, MarcRecord
from marc2rdf.model.resource import Rights
from marc2rdf.pipeline.seen import NEW, SAME, Seen, bare_fingerprint, fingerprint
from marc2rdf.pipeline.worker import Job
from marc2rdf.report.cases import OFFERING, OTHER, SILENT, SILENT_OTHER, Cases
from marc2rdf.report.glance import Glance, clip, glance
from marc2rdf.report.notes import LinkTexts, Note, Parsed, has_link_text, open_notes, rights_fields
from marc2rdf.report.phrases import Example, Phrase, Phrases
from marc2rdf.resolve import Resolver

_MOST_DESCRIBED = 20_000  # records without rights, which the run itself does not describe


class Bench:
    def __init__(self, job: Job[Glance]) -> None:
        self.job = job
        self.notes, self._links, self.cases = Phrases(), Phrases(), Cases(job.options)
        self._link_texts, self._describer = LinkTexts(job.options), Resolver(job.options)
        self._resolver = Resolver(replace(job.options, describe=False))
        self._undescribed = glance(Described("", (), Rights()).by(Description()), job.options)
        self._described = 0
        self._holdings: list[MarcRecord] = []
        self._hidden, self._silent = Seen(), Seen()

    def add(
        self,
        record: MarcRecord | LomRecord,
        remarks: Iterable[Remark],
        example: Example,
        seen: Glance | None,
    ) -> None:
        """Add a record that the run has resolved. `seen` is None if it is withheld."""
        fields = rights_fields(record)
        notes, links = list(open_notes(remarks, fields)), self._offered(record, fields)
        self.notes.add(notes, example)
        self._links.add(links, example)
        if seen and fields:
            try:
                self.cases.add(OFFERING if notes or links else OTHER, record, fields, seen)
            except UnreadableError:  # in a field that the run had no need to decode
                self.cases.unfollowed += 1

    def add_silent(self, record: MarcRecord) -> None:
        """Add a record without rights, to which the text of a link could give some."""
        with suppress(UnreadableError):
            if not has_link_text(record):
                return
            if not source_of(record, self.job.options).is_holdings:
                self._add_silent(record)
            elif len(self._holdings) < _MOST_DESCRIBED:
                self._holdings.append(record)
            else:
                self.cases.unfollowed += 1

    def hide(self, iri: str) -> None:
        self._hidden.add(bare_fingerprint(iri))

    def close(self) -> list[Phrase]:
        """End the run. Return the notes and the common link texts, the commonest first."""
        for record in self._holdings:  # only now is it known whose record is hidden
            with suppress(UnreadableError):
                resource = self._resolver.resolve(record, always=True).resource("")
                if not self._hidden.has(resource.first("itemOf")):
                    self._add_silent(record)
        self.notes.take_common(self._links)
        return self.notes.commonest()

    def _offered(self, record: MarcRecord | LomRecord, fields: list[Parsed]) -> list[Note]:
        links = list(self._link_texts(fields))
        return links if links and isinstance(record, MarcRecord) and not record.is_unimarc() else []

    def _add_silent(self, record: MarcRecord) -> None:
        fields = rights_fields(record)
        links = self._offered(record, fields)
        # Without a text to offer it can gain a statement, but nothing that an aggregator takes.
        describes = bool(links) and self._described < _MOST_DESCRIBED
        draft = (self._describer if describes else self._resolver).resolve(record, always=True)
        name = draft.source.identifier or draft.source.content_hash()
        resource = draft.resource(name)
        # Once it has rights, a record that repeats another is dropped.
        texts = [text for one in fields for code, text in one.subfields if code in "yz"]
        state = self._silent.add(_digest(fingerprint(resource))[:10] + _digest(texts)[:8])
        if state == SAME:
            return
        self._described += describes
        self._links.add(links, Example(clip(name), clip(resource.first("title"))))
        if links and not describes:
            self.cases.guess(fields)
        else:
            seen = glance(resource, self.job.options) if links else self._undescribed
            seen = seen._replace(standing=seen.standing._replace(published=False))
            self.cases.add(SILENT if links else SILENT_OTHER, record, fields, seen, state != NEW)


def _digest(value: object) -> bytes:
    return blake2b(repr(value).encode(errors="replace")).digest()
