"""Matching words against patterns, in time that is linear in their number. No wording is here.

This is a finite automaton that is built lazily. It follows all readings of the words so far at
once, and caches each step. States are nested as the patterns are, so the steps inside a list such
as <name> are worked out once, however many patterns use that list.
"""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TypeAlias

from marc2rdf.notes.choices import END, MEANINGS, SYMBOLS, Bits, Choice, Sequence

# What a word can stand for in a pattern: itself, its beginnings, and the slots that it may fill.
Symbols: TypeAlias = frozenset[str]
Meanings: TypeAlias = frozenset[str]
# The readings in progress. The key is the rest of a pattern and the meanings so far; the value is
# the state inside the part that is being matched.
_Ways: TypeAlias = dict[tuple[Choice, Bits], "State"]

_CACHE_SIZE = 1 << 14
_NO_MEANING = (0,)  # what a part that is merely optional means when it is left out


class State:
    """The readings of the words so far.

    `first` holds the symbols that can come next, and `empty` the meanings of each reading that is
    complete.
    """

    __slots__ = ("empty", "first", "ways")

    def __init__(self, ways: Iterable[tuple[tuple[Choice, Bits], "State"]]) -> None:
        self.ways = ways
        first, empty = 0, set()
        for (rest, meant), inside in ways:
            first |= inside.first
            if inside.empty:
                first |= rest.first
                for more in rest.empty:
                    for one in inside.empty:
                        empty.add(meant | one | more)
        self.first: Bits = first
        self.empty: tuple[Bits, ...] = tuple(empty)


_DONE = State(())  # the state of a part that has matched its last word
_DONE.empty = (0,)
_ONLY_DONE = frozenset({((END, 0), _DONE)})


@lru_cache(_CACHE_SIZE)
def _state(ways: frozenset[tuple[tuple[Choice, Bits], State]]) -> State:
    """Return the one object for equal states, so that they share their cached steps."""
    return _DONE if ways == _ONLY_DONE else State(tuple(ways))


@cache
def start(pattern: Choice) -> State:
    return State([((pattern, 0), _DONE)])


@lru_cache(_CACHE_SIZE)
def step(state: State, word: Symbols) -> State | None:
    """Return the state after one more word, or None if no reading can take it."""
    matching = state.first & SYMBOLS.known(word)
    return _advanced(state, matching) if matching else None


def readings(state: State | None) -> list[Meanings]:
    """Return the meanings of each reading that is complete."""
    return [MEANINGS.names(meant) for meant in state.empty] if state else []


@lru_cache(_CACHE_SIZE)
def _advanced(state: State, word: Bits) -> State:
    found: _Ways = {}
    for (rest, meant), inside in state.ways:
        if matching := inside.first & word:
            _add(found, _advanced(inside, matching), rest, meant)
        if inside.empty and (matching := rest.first & word):
            for more in inside.empty:
                _add(found, _entered(rest, matching) if rest.options else _DONE, END, meant | more)
    return _state(frozenset(found.items()))


@lru_cache(_CACHE_SIZE)
def _entered(choice: Choice, word: Bits) -> State:
    """Return the state of a choice that has options, after its first word."""
    found: _Ways = {}
    for option, first in zip(choice.options, choice.firsts, strict=True):
        if first & word:
            _enter(found, option, word)
    return _state(frozenset(found.items()))


def _enter(found: _Ways, option: Sequence, word: Bits) -> None:
    """Add each reading in which a sequence begins with this word, after any optional parts."""
    meanings = [0]
    for at, part in enumerate(option, 1):
        if matching := part.first & word:
            inside, rest = _entered(part, matching) if part.options else _DONE, _rest(option[at:])
            for meant in meanings:
                _add(found, inside, rest, meant)
        if not part.empty:
            break
        if part.empty != _NO_MEANING:
            meanings = [meant | more for meant in meanings for more in part.empty]


@cache
def _rest(parts: Sequence) -> Choice:
    return END if not parts else Choice([parts]) if parts[1:] else parts[0]


def _add(found: _Ways, inside: State, rest: Choice, meant: Bits) -> None:
    if rest is END and inside is not _DONE:  # flatten, or each repetition would nest deeper
        for (inner_rest, more), inner in inside.ways:
            key = inner_rest, meant | more
            found[key] = _union(found[key], inner) if key in found else inner
    else:
        key = rest, meant
        found[key] = _union(found[key], inside) if key in found else inside


@lru_cache(_CACHE_SIZE)
def _union(one: State, other: State) -> State:
    """Return the state that has the readings of both."""
    if one is other:
        return one
    found: _Ways = {}
    _add(found, one, END, 0)
    _add(found, other, END, 0)
    return _state(frozenset(found.items()))
