"""A note's sentences as the workbench sees them: what varies, and what was not understood."""

import re
from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import NamedTuple

from marc2rdf.common.text import key
from marc2rdf.model.options import Options
from marc2rdf.notes.reader import Sentence, read
from marc2rdf.notes.tokens import Token
from marc2rdf.resolve import local_key

Span = tuple[int, int]

# To find the names and years in a sentence, each word is given a letter for its kind.
_YEARS = frozenset({"<year>", "<years>", "<date>"})
_SMALL_WORDS = {
    **dict.fromkeys(("©", "copyright"), "s"),
    **dict.fromkeys(("by", "from", "par", "por", "von", "mit", "durch", "door", "av"), "b"),
    **dict.fromkeys(("de", "du", "da", "di", "del"), "d"),  # before a name, or inside one
    **dict.fromkeys(("&", "la", "le", "dos", "y", "al", "el", "bin", "ibn", "ter"), "l"),
    **dict.fromkeys(("der", "den"), "r"),  # which join German nouns too
    **{"van": "v", "of": "o", "the": "t"},
}
# N is an initial, or an unknown word with a capital, and C is a known one. T speaks of terms.
_VARYING = re.compile(
    r"""y+
    | (?<=[sybdo]) (?=[tCdlvro]*N) (?:
        t [NC]+ (?:ot?[NC]+)+                # by the University of Vrell
        | t? [NC] (?:(?:[dl]|vr?)*[NC])+     # by Grant van der Vrell
    ) (?![NCT])
    | (?<=[sy]) N+ (?![NT])                  # elsewhere, one word may be a German noun
    | (?<!N) NN+ (?![NT])
    """,
    re.VERBOSE,
)
_FEWEST_WORDS = 3  # a sentence that is not understood must have so many besides its names


class MarkedSentence(NamedTuple):
    text: str
    start: int
    key: str
    sense: Hashable  # what it was found to say
    likeness: Hashable  # equal for sentences that differ only by a name or a year
    understood: bool
    warned: bool
    unknown: tuple[Span, ...]
    warnings: tuple[Span, ...]
    varying: tuple[Span, ...]  # its names and years


class SentenceReader:
    def __init__(self, options: Options) -> None:
        self._today = options.as_of
        self.sentences = lru_cache(maxsize=20_000)(self._sentences)

    def _sentences(self, text: str) -> tuple[MarkedSentence, ...]:
        return tuple(map(self._marked, read(text, self._today.year)))

    def _marked(self, sentence: Sentence) -> MarkedSentence:
        source, tokens, until = sentence.source, sentence.tokens, sentence.until
        sense = (
            (sentence.meanings, sentence.stated, sentence.named, sentence.warnings),
            (sentence.recognised, sentence.understood, until and until > self._today),
        )
        spans = _varying(sentence)
        edges = [tokens[0].start, *(edge for span in spans for edge in span), tokens[-1].end]
        fixed = (key(source[edges[at] : edges[at + 1]]) for at in range(0, len(edges), 2))
        return MarkedSentence(
            sentence.text,
            tokens[0].start,
            local_key(sentence.text),
            sense,
            (tuple(fixed), sense),
            sentence.understood,
            bool(sentence.warnings),
            tuple(_unknown(sentence)),
            tuple((token.start, token.end) for token in tokens if token.warnings),
            spans,
        )


def _varying(sentence: Sentence) -> tuple[Span, ...]:
    """Return where the names and years are. A warning word or a licence is never part of a name."""
    tokens = sentence.tokens
    kinds = "".join(_kind(sentence.source, token) for token in tokens)
    found = [match.span() for match in _VARYING.finditer(kinds)]
    kept = _VARYING.sub("", kinds)
    # Two words will do if they say whose it is, as in "Gift of".
    if not sentence.understood and len(kept) < _FEWEST_WORDS - kept.endswith(("b", "d", "o")):
        return ()
    return tuple((tokens[start].start, tokens[end - 1].end) for start, end in found)


def _kind(source: str, token: Token) -> str:
    word = source[token.start : token.end]
    if not _YEARS.isdisjoint(token.symbols):
        return "y"
    if len(word) == 1 and word.isupper():
        return "N"
    if _SMALL_WORDS.get(word.lower()) == "s":
        return "s"
    if "<capital>" in token.symbols:
        return "N" if token.is_odd() else "C"
    if word[:1].isupper() and "<word>" in token.symbols and not token.warnings:
        return "T"
    return _SMALL_WORDS.get(word, "x")


def _unknown(sentence: Sentence) -> Iterator[Span]:
    starts = iter([token.start for token in sentence.tokens])
    for stretch in sentence.unknown():
        start = next(at for at in starts if sentence.source.startswith(stretch, at))
        yield start, start + len(stretch)
