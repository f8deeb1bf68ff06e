"""Counting the phrases that a map could settle, in bounded memory."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.report.notes import Note
from marc2rdf.resolve import local_key

EXAMPLES = 3
_MOST_PHRASES, _MOST_CHARACTERS = 40_000, 8_000_000
_LONGEST = 32_000  # a spreadsheet's cell holds little more
_COMMON = 2  # records that must share a link's text for it to be offered
_DATE = re.compile(r"\b(?:\d\d?[./-]){0,2}(?:1\d|2[01])\d\d(?:[./-]\d\d?){0,2}\b")

_key = lru_cache(maxsize=256)(local_key)


class Example(NamedTuple):
    record: str
    title: str


@dataclass(slots=True, eq=False)
class Phrase:
    key: str
    text: str  # as first met; other spellings have the same key
    whole: bool = False  # somewhere, the map cannot settle it sentence by sentence
    records: int = 0
    tags: tuple[str, ...] = ()
    examples: list[Example] = field(default_factory=list)
    suggested: Counter[str] = field(default_factory=Counter)  # records, by the URI in review
    unknown: tuple[str, ...] = ()  # the words that keep it in review

    def is_link_text(self) -> bool:
        return self.whole and self.tags == ("856",)

    def undated(self) -> str:
        """Return what link texts share that differ only by a date. A name there is a provider."""
        return _key(_DATE.sub("+", self.text))


class Phrases:
    """When full it forgets its rarer half, so that a count may then be too low."""

    def __init__(self, most: int = _MOST_PHRASES) -> None:
        self.exact = True
        self._most, self._characters = most, 0
        self._found: dict[str, Phrase] = {}

    def add(self, notes: Iterable[Note], example: Example) -> None:
        """Count the phrases of one record, each once."""
        counted = set()
        for note in dict.fromkeys(notes):
            if not (len(note.text) <= _LONGEST and (key := _key(note.text))):
                continue
            phrase = self._found.get(key)
            if phrase is None:
                phrase = self._found[key] = Phrase(key, note.text)
                self._characters += len(note.text)
            phrase.whole |= note.whole
            if note.suggestion:
                phrase.suggested[note.suggestion] += 1
                phrase.unknown = tuple(dict.fromkeys(phrase.unknown + note.unknown))
            if note.tag not in phrase.tags:
                phrase.tags = tuple(sorted((*phrase.tags, note.tag)))
            if key not in counted:
                counted.add(key)
                phrase.records += 1
                if len(phrase.examples) < EXAMPLES and example not in phrase.examples:
                    phrase.examples.append(example)
        if len(self._found) > self._most or self._characters > _MOST_CHARACTERS:
            kept = self.commonest()[: len(self._found) // 2]
            self._found = {phrase.key: phrase for phrase in kept}
            self._characters = sum(len(phrase.text) for phrase in kept)
            self.exact = False

    def commonest(self) -> list[Phrase]:
        return sorted(self._found.values(), key=lambda phrase: -phrase.records)

    def take_common(self, links: "Phrases") -> None:
        """Add the link texts that several records share. They are counted apart, being so many."""
        records: Counter[str] = Counter()
        for link in links.commonest():
            records[link.undated()] += link.records
        for link in links.commonest():
            if known := self._found.get(link.key):
                known.whole, known.tags = True, tuple(sorted({*known.tags, *link.tags}))
                known.records = max(known.records, link.records)
            elif records[link.undated()] >= _COMMON:
                self._found[link.key] = link
