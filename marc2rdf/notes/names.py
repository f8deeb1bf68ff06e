"""Finding the names of Creative Commons tools in text (rules 5, 6 and 7)."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from marc2rdf.notes.claims import Claim
from marc2rdf.notes.lexicon import Word, port_codes, words
from marc2rdf.vocabulary.terms import LICENSE, family, is_family, terms

_GAP_IN_NAME = re.compile(r"""[\s\-‐–—_/,:()\[\]"“”«»„'®&+!\ufffd・（）]*|\.|\.[,\-]\s*""")
_JOINING_GAPS = frozenset("-‐–_/.") | {""}
_PARTS = ("part", "code", "marked")


class Name(NamedTuple):
    start: int
    end: int
    claims: tuple[Claim, ...]  # two if the name contradicts itself


def find_names(text: str, ground: str) -> Iterator[Name]:
    """Yield each name. A whole term may lack the words Creative Commons; running text may not."""
    found = words(text)
    at = 0
    while at < len(found):
        reader = _NameReader(found, at, ground)
        if name := reader.name():
            yield name
            at = reader.at
        else:
            at += 1


class _NameReader:
    """Reads words for as long as they can belong to one name."""

    def __init__(self, found: list[Word], start: int, ground: str) -> None:
        self.words, self.start, self.at, self.ground = found, start, start, ground
        self.marked = False  # it has "CC" or "Creative Commons"
        self.coded = False  # it has codes that are joined, as in BY-NC
        self.spelt = False  # it has "Attribution" in full, in some language
        self.closed = False  # a version has followed its conditions, so no more can come
        self.parts: set[str] = set()
        self.tool = self.version = self.port = ""
        if found[start].kind in (*_PARTS, "marker", "tool", "filler"):
            while self.at < len(found) and self._take(found[self.at]):
                self.at += 1

    def _take(self, word: Word) -> bool:
        if self.at > self.start and not _GAP_IN_NAME.fullmatch(word.gap):
            return False
        if word.kind in _PARTS:
            return self._take_part(word)
        if word.kind == "number":
            return self._take_version(word)
        if word.kind == "tool" and not self.parts and self.tool in ("", word.meaning):
            self.tool = word.meaning
            return True
        if word.kind == "marker" and not (self.marked and self.parts):
            self.marked = True
            return True
        return word.kind == "filler" or self._take_place(word)

    def _take_part(self, word: Word) -> bool:
        parts = set(word.meaning.split("-"))
        if self.tool or (self.parts and (self.closed or word.kind == "marked")):
            return False
        if parts & self.parts:
            return False
        if word.kind == "code" and not self._is_code(word):
            return False
        self.marked |= word.kind == "marked"
        self.coded |= word.kind == "code" and bool(self.parts) and word.gap in _JOINING_GAPS
        self.spelt |= word.kind == "part" and "by" in parts
        self.parts |= parts
        return True

    def _is_code(self, word: Word) -> bool:
        """Tell the codes `by` and `sa` from the English and French words."""
        following = self._ahead(1)
        return (
            self.ground == "term"
            or word.meaning in ("nc", "nd")
            or word.text.isupper()
            or (bool(word.gap) and word.gap in _JOINING_GAPS)
            or following is None
            or following.kind in ("code", "number")
        )

    def _take_version(self, word: Word) -> bool:
        digits = word.meaning
        dotted = len(word.text) == 3 and len(digits) == 2
        following = self._ahead(1)
        last = following is None or following.kind != "other" or following.meaning in port_codes()
        short = digits in ("1", "2", "3", "4", "10", "20", "21", "25", "30", "40")
        plain = short and last and word.gap in (*_JOINING_GAPS, " ") and bool(self.parts)
        if dotted and self.version == f"{digits[0]}.{digits[1]}":
            return True
        if self.version or not (
            dotted or (plain and not (following and following.text[0].isdigit()))
        ):
            return False
        self.version = f"{digits[0]}.{digits[1:] or 0}"
        self.closed = bool(self.parts)
        return True

    def _take_place(self, word: Word) -> bool:
        if self.port and word.meaning != self.port:
            return False
        if word.kind == "place" and (self.parts or self.marked or self.tool):
            self.port = word.meaning
            return True
        if not self.version or word.meaning not in port_codes():
            return False
        # Many codes are also words: in, at, de, es.
        following = self._ahead(1)
        alone = following is None or following.gap != " " or following.kind == "filler"
        all_capitals = following is not None and following.text.isupper()
        if alone or (word.text.isupper() and not all_capitals):
            self.port = word.meaning
        return bool(self.port)

    def _ahead(self, steps: int) -> Word | None:
        at = self.at + steps
        return self.words[at] if at < len(self.words) else None

    def name(self) -> Name | None:
        if self.at == self.start:
            return None
        # A word such as "licence" before the name is the sentence's, which may need it.
        first = next((w for w in self.words[self.start : self.at] if w.kind != "filler"), None)
        span = first.start if first else 0, self.words[self.at - 1].end
        if self.tool:
            version = "" if self.version == "1.0" else self.version
            return Name(
                *span, (Claim(terms()[self.tool].property, self.tool, self.ground, version),)
            )
        if not self.parts:  # "Creative Commons 3.0" has to agree with whatever gives the family
            unnamed = Claim(LICENSE, "", self.ground, self.version, self.port)
            return Name(*span, (unnamed,)) if self.marked and (self.version or self.port) else None
        following, is_term = self._ahead(0), self.ground == "term"
        if following and following.kind == "marked" and self.marked and not self.version:
            self.parts.add("by")  # as in "Creative Commons Non Commercial CC BY-NC"
        abbreviated = following is not None and following.kind == "marked" and "(" in following.gap
        titled = self.spelt and (self.version or is_term or len(self.parts) > 1 or abbreviated)
        if self.version and not (self.closed or self.marked):  # as in "1.0 (attribution)"
            return None
        coded = "by" in self.parts and self.coded
        is_name = self.marked or titled or coded or (is_term and self.version)
        return Name(*span, self._claims()) if is_name else None

    def _claims(self) -> tuple[Claim, ...]:
        if not is_family(family("-".join(self.parts))):
            # No licence has these conditions together, so the name contradicts itself.
            return tuple(Claim(LICENSE, part, self.ground) for part in sorted(self.parts))
        claim = Claim(LICENSE, family("-".join(self.parts)), self.ground, self.version, self.port)
        rest = self.words[self.at : self.at + 2]
        other = _contradiction(claim, rest) if rest and self.version else None
        return (claim, other) if other else (claim,)


def _is_version(word: Word) -> bool:
    return word.kind == "number" and len(word.text) == 3 and len(word.meaning) == 2


def _contradiction(claim: Claim, rest: list[Word]) -> Claim | None:
    """Return a second version ("3.0 or 4.0"), or a condition that comes after the version."""
    for word in rest:
        if _is_version(word) and _GAP_IN_NAME.fullmatch(word.gap):
            return claim._replace(version=".".join(word.meaning))
    word = rest[0]
    condition = word.kind == "part" or (word.kind == "code" and word.text != "sa")
    if condition and "by" not in word.meaning and _GAP_IN_NAME.fullmatch(word.gap):
        return claim._replace(name=family(f"{claim.name}-{word.meaning}"))
    return None
