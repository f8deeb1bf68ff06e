"""Cutting text into the words that names of Creative Commons tools are made of."""

import re
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from marc2rdf.common.text import fold, key
from marc2rdf.notes.claims import UNPORTED
from marc2rdf.vocabulary.files import lists, table
from marc2rdf.vocabulary.terms import PARTS

# Scripts without spaces, in which each character counts as a word.
_UNSPACED = "\u3041-\u3096\u30a1-\u30fa\u30fc\u3400-\u9fff"
IDEOGRAPH = re.compile(f"[{_UNSPACED}]")
_LETTER = rf"[^\W\d_{_UNSPACED}]"
# A word also ends where a space is plainly missing, as in "closedAccess".
_RUN_TOGETHER = rf"{_LETTER}+?(?<=[a-zа-я]{{3}})(?=[A-ZІА-Я][a-zа-я])"
_USUAL = r"[A-Za-z][a-z]*+(?!\w)"  # which the others would match too, but slowly
LETTERS = rf"{_USUAL}|{_RUN_TOGETHER}|{_LETTER}+|[{_UNSPACED}]"
_CODED_VERSION = r"[1-4][_-][015](?![\d.,])"  # as in CC_BY_4_0
_TOKEN = re.compile(rf"{_CODED_VERSION}|\d+(?:[.,]\d(?!\d))?|(?:{LETTERS})\+?")
_WORD = re.compile(rf"{LETTERS}|\d+(?:\.\d+)*|[©℗&+§]")
_token_key = lru_cache(maxsize=20_000)(key)
_LETTERS = bytes(code if code < 128 and chr(code).isalpha() else 32 for code in range(256)).lower()
_PREFIX, _LONGEST = 8, 120  # letters: what is indexed of an expression, and the most that one has


class Word(NamedTuple):
    kind: str  # marker, part, code, tool, place, filler, number or other
    meaning: str
    text: str
    gap: str  # what stands between it and the word before
    start: int
    end: int


def words(text: str) -> list[Word]:
    """Return the words of a text; a known expression is one word, however it is spaced."""
    entries, beginnings = _lexicon()
    tokens = list(_TOKEN.finditer(text))
    keys = [_token_key(token[0]) for token in tokens]
    found: list[Word] = []
    at = end = 0
    while at < len(tokens):
        kind, meaning = "number" if keys[at].isdigit() else "other", keys[at]
        last, joined = at, ""
        for ahead in range(at, len(tokens)):
            joined += keys[ahead]
            if joined in entries:
                last, (kind, meaning) = ahead, entries[joined]
            if joined[:_PREFIX] not in beginnings or len(joined) > _LONGEST:
                break
        start, gap = tokens[at].start(), text[end : tokens[at].start()]
        end = tokens[last].end()
        found.append(Word(kind, meaning, text[start:end], gap, start, end))
        at = last + 1
    return found


def split_words(text: str) -> list[str]:
    """Return the words of a pattern or a label, folded."""
    if text.isalpha() and text.islower():  # as most are; scripts without spaces have no case
        return [fold(text)]
    return [*map(fold, _WORD.findall(text))]


def may_hold_name(text: str) -> bool:
    """A quick test that most notes fail: does any word begin a name?"""
    if text.isascii() and "Creative" not in text:
        return not _openers().isdisjoint(text.encode().translate(_LETTERS).decode().split())
    return not _openers().isdisjoint(map(_token_key, _TOKEN.findall(text)))


def places(code: str) -> frozenset[str]:
    return frozenset(map(key, _words()["places"][code]))


@cache
def port_codes() -> frozenset[str]:
    return frozenset(_words()["places"]) - {UNPORTED}


@cache
def _words() -> dict[str, dict[str, list[str]]]:
    return lists("licence-words.toml")


@cache
def _expressions() -> list[tuple[str, str, str]]:
    """Return every known expression, with its kind and meaning. The last of two equals counts."""
    data = _words()
    found = [
        (row["words"], "place" if row["means"] == UNPORTED else "part", row["means"])
        for row in table("licence-titles.tsv")
    ]
    for kind, section in (("part", "parts"), ("tool", "tools"), ("place", "places")):
        found += [(text, kind, means) for means, texts in data[section].items() for text in texts]
    found += [(text, kind, "") for kind in ("marker", "filler") for text in data[kind]]
    found += [(code, "code", code) for code in PARTS]
    for rest in ("", "nc", "nd", "sa", "nc-nd", "nc-sa"):
        name = f"by-{rest}".rstrip("-")
        found += [(f"cc{name}", "marked", name), (f"cc{name.replace('-', '')}", "marked", name)]
    return found


@cache
def _lexicon() -> tuple[dict[str, tuple[str, str]], frozenset[str]]:
    entries = {key(text): (kind, meaning) for text, kind, meaning in _expressions()}
    prefixes = {entry[:_PREFIX] for entry in entries}
    beginnings = frozenset([one[:size] for one in prefixes for size in range(_PREFIX + 1)])
    return entries, beginnings


@cache
def _openers() -> frozenset[str]:
    """Return the words, alone or run together, with which a licence's name can begin."""
    found = set(PARTS) - {"by"}
    for text, kind, meaning in _expressions():
        if kind in ("marker", "marked", "tool") or (kind == "part" and meaning.startswith("by")):
            found.update(accumulate(map(_token_key, _TOKEN.findall(text))))
    return frozenset(found)
