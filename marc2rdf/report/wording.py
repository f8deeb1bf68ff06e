"""A note's sentences as the workbench sees them: what varies, and what was not understood."""

from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.common.text import key
from marc2rdf.model.options import Options
from marc2rdf.notes.reader import Sentence, read
from marc2rdf.report.varying import Span, varying
from marc2rdf.resolve import local_key


class Piece(NamedTuple):
    """One sentence."""

    text: str
    start: int
    key: str
    addresses: tuple[str, ...]  # the keys of the addresses in it
    sense: Hashable  # all that the rules take from it
    likeness: Hashable  # equal for sentences that differ only by a name or a year
    understood: bool
    warned: bool
    unknown: tuple[Span, ...]
    warnings: tuple[Span, ...]
    varying: tuple[Span, ...]  # its names and years


class Reader:
    def __init__(self, options: Options) -> None:
        self._today = options.as_of
        self.pieces = lru_cache(maxsize=20_000)(self._pieces)

    def _pieces(self, text: str) -> tuple[Piece, ...]:
        return tuple(map(self._piece, read(text, self._today.year)))

    def _piece(self, sentence: Sentence) -> Piece:
        source, tokens, until = sentence.source, sentence.tokens, sentence.until
        sense = (
            (sentence.meanings, sentence.stated, sentence.named, sentence.warnings),
            (sentence.recognised, sentence.understood, until and until > self._today),
        )
        spans = varying(sentence)
        edges = [tokens[0].start, *(edge for span in spans for edge in span), tokens[-1].end]
        fixed = (key(source[edges[at] : edges[at + 1]]) for at in range(0, len(edges), 2))
        return Piece(
            sentence.text,
            tokens[0].start,
            local_key(sentence.text),
            tuple(map(local_key, sentence.addresses())),
            sense,
            (tuple(fixed), sense),
            sentence.understood,
            bool(sentence.warnings),
            tuple(_unknown(sentence)),
            tuple((token.start, token.end) for token in tokens if token.warnings),
            spans,
        )


def _unknown(sentence: Sentence) -> Iterator[Span]:
    starts = iter([token.start for token in sentence.tokens])
    for stretch in sentence.unknown():
        start = next(at for at in starts if sentence.source.startswith(stretch, at))
        yield start, start + len(stretch)
