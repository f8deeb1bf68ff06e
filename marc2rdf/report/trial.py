"""What a case would come to under a map, by the same rules as `convert`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from marc2rdf.model.description import Described, Description, Detail
from marc2rdf.model.record import DELIMITER, Field, LangString, LomRecord
from marc2rdf.notes.labels import HARMLESS
from marc2rdf.notes.links import split_source
from marc2rdf.pipeline.worker import Job, resolver_for
from marc2rdf.read.fields import DEFAULT_LEADER, ParsedRecord
from marc2rdf.report.cases import HOLDINGS, Head, Setup
from marc2rdf.report.choices import COMMON
from marc2rdf.report.circumstances import Circumstances
from marc2rdf.report.glance import Glance, Standing, standing_of
from marc2rdf.report.notes import LOM, Parsed
from marc2rdf.report.wording import Reader
from marc2rdf.resolve import RECORD, Resolution, Resolver, local_key

Map = Mapping[str, str]  # meanings by key, as in `Options.local`
Pairs = tuple[tuple[str, str], ...]
_NAME = "case"
# A value that is mapped is replaced with one of these, so that one resolver serves most trials.
# One that is switched off is not, since its warnings still count.
_STAND_INS = {name: f"mapped to choice {at}" for at, name in enumerate((*COMMON, HARMLESS))}
_STAND_IN_PAIRS = tuple((local_key(text), name) for name, text in _STAND_INS.items())
_LOOKED_UP = {"542": "flnu", "856": "lnrtyz", "857": "lnrtyz", "371": "abcd"}

key_of = lru_cache(maxsize=20_000)(local_key)


def is_looked_up(tag: str, code: str) -> bool:
    return code in _LOOKED_UP.get(tag, "abcdefu01")


class _Record(ParsedRecord):
    def __init__(self, head: Head, fields: list[Field]) -> None:
        leader = f"{DEFAULT_LEADER[:6]}{head.kind}{DEFAULT_LEADER[7:]}"
        super().__init__(leader, [("001", _NAME), *head.fields, *fields], [])
        self._unimarc = head.unimarc

    def is_unimarc(self) -> bool:
        return self._unimarc


class Trials:
    def __init__(self, job: Job[Glance], details: list[tuple[Detail, ...]], reader: Reader) -> None:
        self._options = replace(
            job.options, describe=True, id_tag="001", id_code="", skip=(), only=()
        )
        self.publish_all, self.reader, self._details = job.publish_all, reader, details
        self._resolvers = lru_cache(maxsize=256)(self._resolvers_for)
        self._written = lru_cache(maxsize=20_000)(self._write)
        self.keys = lru_cache(maxsize=50_000)(self._keys)

    def _keys(self, field: Parsed) -> tuple[str, ...]:
        """Return every key that the rules may look up for a field."""
        texts = (text for code, text in field.subfields if is_looked_up(field.tag, code))
        return tuple(dict.fromkeys(key for text in texts for key in self.keys_of(text)))

    def keys_of(self, text: str) -> Iterator[str]:
        yield key_of(text)
        yield key_of(split_source(text)[1])
        for piece in self.reader.pieces(text):
            yield from (piece.key, *piece.addresses)

    def pairs(self, field: Parsed, local: Map) -> Pairs:
        """Return the part of a map that bears on a field."""
        return tuple([(key, local[key]) for key in self.keys(field) if key in local])

    def __call__(self, fields: tuple[Parsed, ...], setup: Setup, local: Map) -> Standing:
        draft = self.draft(fields, setup.head, setup.circumstances, local)
        resource = draft.resource("")
        if setup.head.kind != HOLDINGS:  # which have no description
            details = self._details[setup.description]
            judged = {
                one.address: one.verdict for one in (draft.description or Description()).links
            }
            links = (
                one._replace(verdict=judged.get(one.address, one.verdict)) for one in setup.links
            )
            description = Description(details, tuple(links))
            resource = Described(*resource).by(description)
        standing = standing_of(resource, self._options.export, setup.low_metadata)
        return standing._replace(published=draft.has_rights() or self.publish_all)

    def draft(
        self, fields: tuple[Parsed, ...], head: Head, circumstances: Circumstances, local: Map
    ) -> Resolution:
        written = [self._written(field, self.pairs(field, local)) for field in fields]
        pairs = {pair for _, left in written for pair in left}
        collections, row, general = circumstances
        pairs |= {(RECORD + _NAME, row)} if row else set()
        resolver = self._resolvers(tuple(sorted(pairs)), collections)
        if fields[0].tag != LOM:
            return resolver.resolve(
                _Record(head, [*general, *(one for one, _ in written)]), always=True
            )
        cost, restrictions, *texts = (text[1:] for text in written[0][0][1].split(DELIMITER)[1:])
        titles = tuple(LangString(title) for _, title in head.fields)
        return resolver.resolve(
            LomRecord(_NAME, titles, (), cost, restrictions, tuple(map(LangString, texts)))
        )

    def _write(self, field: Parsed, pairs: Pairs) -> tuple[Field, Pairs]:
        """Return a field with its stand-ins, and the part of the map that it still needs."""
        local, found = dict(pairs), []
        for code, text in field.subfields:
            meaning = local.get(key_of(text), "") if is_looked_up(field.tag, code) else ""
            found.append((code, _STAND_INS.get(meaning, text)))
        left = self.pairs(field._replace(subfields=tuple(found)), local)
        return (field.tag, DELIMITER.join([field.indicators, *map("".join, found)])), left

    def _resolvers_for(self, pairs: Pairs, collections: tuple[str, ...]) -> Resolver:
        chosen = [one for one in self._options.collections if one.name in collections]
        options = replace(
            self._options,
            local=pairs + _STAND_IN_PAIRS,
            collections=tuple(one._replace(where=()) for one in chosen),
        )
        return resolver_for(options)
