"""The data from which the page's script makes the workbench."""

import hashlib
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from marc2rdf.language import Language
from marc2rdf.notes.labels import HARMLESS
from marc2rdf.report.choices import common_choices, label, older_licences
from marc2rdf.report.digest import LOW_TIERS
from marc2rdf.report.forecast import Forecast
from marc2rdf.report.map_rows import Entry, mappable, of_maps
from marc2rdf.report.rows import Grouper, Row, Use, distinct
from marc2rdf.report.sentences import Reader
from marc2rdf.report.tally import Tally
from marc2rdf.report.worksheet import delimiter
from marc2rdf.vocabulary.terms import by_uri, terms
from marc2rdf.write.formats import PROFILES

MAP_NAME = "map.csv"
MOST_ROWS, _EXAMPLES = 10_000, 2
_NOTES_QUOTED = 5  # for a sentence that they share


class Workbench:
    def __init__(self, tally: Tally, filled: list[Entry], language: Language) -> None:
        """`filled` has the rows of edited worksheets. A map's own rows outrank them."""
        self._tally, self._language = tally, language
        self._reader = Reader(tally.options)
        self.grouper = Grouper(tally.options, self._reader)
        rows = self.grouper.rows(tally.phrases)
        self.rows, self.left_out = rows[:MOST_ROWS], len(rows[MOST_ROWS:])
        self._applied = {entry.key: entry for entry in of_maps(tally.options)}
        self.waiting = [entry for entry in filled if entry.key not in self._applied]
        self._waiting = {one.key: one.checked for one in self.waiting if one.checked}

    def as_json(self) -> dict[str, Any]:
        tally, language = self._tally, self._language
        return {
            "language": language.for_script("report script"),
            "labels": {name: language.labels[name] for name in ("marks", "choice_kinds")},
            "lowTiers": list(map(":".join, LOW_TIERS)),
            "names": {"uri": language.gettext("with a URI"), **language.labels["aggregators"]},
            "file": MAP_NAME,
            "delimiter": delimiter(language),
            "choices": [choice._asdict() for choice in common_choices(language)],
            "older": older_licences(language),
            "rows": list(map(self._row, self.rows)),
            "earlier": [
                *(_earlier(entry, False) for entry in self._applied.values()),
                *(_earlier(entry, True) for entry in self.waiting),
            ],
            "today": {
                "published": tally.published,
                "rights": tally.with_rights,
                "uri": tally.with_uri,
                "sent": tally.sent(),
                **{profile: tally.ready(profile) for profile in PROFILES},
            },
            "profiles": list(PROFILES),
            "ownShapes": bool(tally.options.shapes),
            **Forecast(tally.job, tally.cases).as_json(self.rows, self._waiting),
        }

    def _row(self, row: Row) -> dict[str, Any]:
        first, phrases, uses = row.uses[0], row.phrases(), distinct(row.uses)
        examples = dict.fromkeys(example for phrase in phrases for example in phrase.examples)
        meanings = {use.key: " + ".join(names) for use, names in row.approved.items()}
        in_notes = [use.phrase.text for use in row.uses if use.piece]
        found = {
            # A choice outlives a new report, unless it would then mean something else.
            "id": _digest(min(use.key for use in uses), *sorted(set(meanings.values()))),
            "records": row.records(),
            "tags": sorted({tag for phrase in phrases for tag in phrase.tags}),
            "link": first.phrase.is_link_text(),
            "shown": list(self._segments(first, row, len(uses) > 1)),
            "phrases": list(map(_line, uses)),
            "parts": row.parts is not row.uses and list(map(_line, distinct(row.parts))),
            "approved": [(_line(use), meanings[use.key]) for use in row.approved],
            "suggestion": row.approved and self._suggestion(row),
            "sharers": len(dict.fromkeys(in_notes)),
            "notes": list(dict.fromkeys(in_notes))[:_NOTES_QUOTED],
            "examples": list(examples)[:_EXAMPLES],
            "filled": self._filled(uses),
        }
        return {name: value for name, value in found.items() if value}

    def _suggestion(self, row: Row) -> dict[str, Any]:
        names = {name for meaning in row.approved.values() for name in meaning}
        pointed = [by_uri()[uri] for uri, _ in row.suggested().most_common()]
        shown = pointed or [terms()[name] for name in sorted(names)]
        # Such a word, or a limit in a note on use, may be there to take the term back.
        warned = bool(pointed) and any(
            use.phrase.whole or piece.warned or piece.understood
            for use in row.approved
            for piece in ([use.piece] if use.piece else self._reader.pieces(use.phrase.text))
        )
        return {
            "labels": [label(term, self._language) for term in shown],
            "harmless": names == {HARMLESS},
            "warned": warned,
        }

    def _filled(self, uses: list[Use]) -> str:
        """Return the meaning that an edited worksheet gives to all of a row."""
        meanings = {self._waiting.get(use.key, "") for use in uses}
        return " + ".join(meanings.pop().split()) if len(meanings) == 1 else ""

    def _segments(self, use: Use, row: Row, varies: bool) -> Iterator[tuple[str, str]]:
        """Cut a row's text where its marking changes. Each stretch comes with its class."""
        phrase, piece = use
        marks = [""] * len(phrase.text)
        own = {part.key for part in row.parts}
        is_read = phrase.suggested or not phrase.is_link_text()
        unread = self.grouper.unread(phrase) if is_read else []
        for one in self._reader.pieces(phrase.text):
            spans = {"varying": one.varying if varies and not phrase.whole else ()}
            if one in unread and own.isdisjoint((phrase.key, one.key)):
                spans["shared"] = ((one.start, one.start + len(one.text)),)
            elif one in unread:
                spans = {"unknown": one.unknown, **spans, "warning": one.warnings}
            for name, found in spans.items():
                for start, end in found:
                    marks[start:end] = [name] * (end - start)
        span = range(piece.start, piece.start + len(piece.text)) if piece else range(len(marks))
        for name, places in groupby(span, marks.__getitem__):
            yield "".join(phrase.text[at] for at in places), name


def _line(use: Use) -> tuple[str, str]:
    """Return a phrase for the map, and a name for its key, so that no key is saved twice."""
    return _digest(use.key), mappable(use.text)


def _earlier(entry: Entry, waiting: bool) -> dict[str, str | bool]:
    written = {"phrase": entry.phrase, "record": entry.record, "meaning": entry.meaning}
    return {"key": _digest(entry.key), **written, "valid": bool(entry.checked), "waiting": waiting}


def _digest(*texts: str) -> str:
    return hashlib.blake2b("\n".join(texts).encode(), digest_size=8).hexdigest()
