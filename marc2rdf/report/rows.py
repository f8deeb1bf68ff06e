"""From phrases to the workbench's rows. Each row is one decision."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from marc2rdf.model.options import Options
from marc2rdf.report.phrases import Phrase
from marc2rdf.report.sentences import Piece, Reader
from marc2rdf.report.suggestions import Meaning, Suggester

_MANY = 3  # different notes that share a sentence


class Use(NamedTuple):
    """A phrase as a whole, or one of its sentences."""

    phrase: Phrase
    piece: Piece | None = None

    @property
    def text(self) -> str:
        return (self.piece or self.phrase).text

    @property
    def key(self) -> str:
        return (self.piece or self.phrase).key


@dataclass(eq=False)
class Row:
    uses: list[Use]  # a term that is chosen is given to these, the commonest first
    parts: list[Use]  # and `harmless` to these, so that the rest of each note still counts
    approved: dict[Use, Meaning]  # the suggestion, if there is one

    def phrases(self) -> list[Phrase]:
        return list(dict.fromkeys(use.phrase for use in self.uses))

    def records(self) -> int:
        return sum(phrase.records for phrase in self.phrases())

    def suggested(self) -> Counter[str]:
        return sum((phrase.suggested for phrase in self.phrases()), Counter[str]())


def distinct(uses: Iterable[Use]) -> list[Use]:
    """Return one use for each key of the map."""
    found: dict[str, Use] = {}
    for use in uses:
        found.setdefault(use.key, use)
    return list(found.values())


class Grouper:
    def __init__(self, options: Options, reader: Reader) -> None:
        self.reader, self.suggest = reader, Suggester(options)
        self._mapped = dict(options.local)

    def rows(self, phrases: list[Phrase]) -> list[Row]:
        """Return the rows, those with most records first. No two can disagree on a key."""
        notes: defaultdict[Hashable, list[Phrase]] = defaultdict(list)
        units: defaultdict[Hashable, list[Use]] = defaultdict(list)
        likeness: dict[str, Hashable] = {}  # of each key, as first met
        for phrase in phrases:
            pieces = self.reader.pieces(phrase.text)
            if phrase.whole or len(pieces) < 2 or not all(piece.key for piece in pieces):
                alike = likeness[phrase.key] = _likeness(phrase, pieces)
                units[alike].append(Use(phrase))
            else:
                notes[tuple(piece.likeness for piece in pieces)].append(phrase)
        sharers: defaultdict[Hashable, set[Hashable]] = defaultdict(set)
        for note, group in notes.items():
            for phrase in group:
                for piece in self.unread(phrase):
                    alike = likeness.setdefault(piece.key, piece.likeness)
                    units[alike].append(Use(phrase, piece))
                    sharers[alike].add(note)
        alone = [uses for alike, uses in units.items() if _stands_alone(uses, len(sharers[alike]))]
        offered = {use.key for uses in alone for use in uses}
        rows = [self._row(uses, uses) for uses in alone]
        rows += (row for group in notes.values() for row in self._of_notes(group, offered))
        return sorted(rows, key=lambda row: -row.records())

    def unread(self, phrase: Phrase) -> list[Piece]:
        """Return the sentences that are not understood, as a field of its kind reads them."""
        return [
            piece
            for piece in self.reader.pieces(phrase.text)
            if piece.key not in self._mapped
            and (
                not piece.understood
                or any(phrase.text[start:end] in phrase.unknown for start, end in piece.unknown)
            )
        ]

    def _of_notes(self, group: list[Phrase], offered: set[str]) -> Iterator[Row]:
        unread = [Use(phrase, piece) for phrase in group for piece in self.unread(phrase)]
        own = [use for use in unread if use.key not in offered]
        if own or not unread:
            wholes = [Use(phrase) for phrase in group]
            in_parts = own and (own != unread or any(phrase.suggested for phrase in group))
            yield self._row(wholes, own if in_parts else wholes)

    def _row(self, uses: list[Use], parts: list[Use]) -> Row:
        uses.sort(key=lambda use: -use.phrase.records)
        in_review_first = sorted(parts, key=lambda use: not use.phrase.suggested)
        meanings = {use: self.suggest(use.phrase, use.text) for use in distinct(in_review_first)}
        return Row(uses, parts, {use: meaning for use, meaning in meanings.items() if meaning})


def _likeness(phrase: Phrase, pieces: tuple[Piece, ...]) -> Hashable:
    if phrase.is_link_text():
        return phrase.undated(), *(piece.sense for piece in pieces)
    return pieces[0].likeness if len(pieces) == 1 and not phrase.whole else phrase.key


def _stands_alone(uses: list[Use], notes: int) -> bool:
    """Does a sentence get a row of its own? Two notes in review could not both approve it."""
    fewest = 2 if any(use.phrase.suggested for use in uses) else _MANY
    return notes >= fewest or any(use.piece is None for use in uses)
