"""Matching words against patterns, in time that is linear in their number. No wording is here.

All the ways to read the words so far are followed at once, and each step is remembered, so this is
a finite automaton that is built only as far as notes lead it. A state nests as the patterns do.
So the steps within a list such as <name> are worked out once, wherever that list stands.
"""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import TypeAlias

from marc2rdf.notes.choices import END, MEANINGS, SYMBOLS, Bits, Choice, Sequence

# What a word can stand for in a pattern: itself, its beginnings, and the slots that it may fill.
Symbols: TypeAlias = frozenset[str]
Meanings: TypeAlias = frozenset[str]
# By what must follow a part of a pattern, and what is meant so far: how far that part has got.
_Ways: TypeAlias = dict[tuple[Choice, Bits], "State"]

_REMEMBERED = 1 << 14
_NO_MEANING = (0,)  # what a part that is merely optional means when it is left out


class State:
    """The ways to read the words so far. Like a choice, it knows how it can go on or end."""

    __slots__ = ("empty", "first", "ways")

    def __init__(self, ways: Iterable[tuple[tuple[Choice, Bits], "State"]]) -> None:
        self.ways = ways
        first, empty = 0, set()
        for (rest, meant), begun in ways:
            first |= begun.first
            if begun.empty:
                first |= rest.first
                for more in rest.empty:
                    for one in begun.empty:
                        empty.add(meant | one | more)
        self.first: Bits = first
        self.empty: tuple[Bits, ...] = tuple(empty)


_DONE = State(())  # of a part that has taken its last word
_DONE.empty = (0,)
_NOTHING_LEFT = frozenset({((END, 0), _DONE)})


@lru_cache(_REMEMBERED)
def _state(ways: frozenset[tuple[tuple[Choice, Bits], State]]) -> State:
    """Equal states are one object, and so share their steps."""
    return _DONE if ways == _NOTHING_LEFT else State(tuple(ways))


@cache
def start(pattern: Choice) -> State:
    return State([((pattern, 0), _DONE)])


@lru_cache(_REMEMBERED)
def step(state: State, word: Symbols) -> State | None:
    """Return the state after one more word, or None if no reading can take it."""
    useful = state.first & SYMBOLS.known(word)
    return _advanced(state, useful) if useful else None


def readings(state: State | None) -> list[Meanings]:
    """Return the meanings of each reading that is complete."""
    return [MEANINGS.names(meant) for meant in state.empty] if state else []


@lru_cache(_REMEMBERED)
def _advanced(state: State, word: Bits) -> State:
    found: _Ways = {}
    for (rest, meant), begun in state.ways:
        if useful := begun.first & word:
            _add(found, _advanced(begun, useful), rest, meant)
        if begun.empty and (useful := rest.first & word):
            for more in begun.empty:
                _add(found, _entered(rest, useful) if rest.options else _DONE, END, meant | more)
    return _state(frozenset(found.items()))


@lru_cache(_REMEMBERED)
def _entered(choice: Choice, word: Bits) -> State:
    """Return the state of a choice that has options, after its first word."""
    found: _Ways = {}
    for option, first in zip(choice.options, choice.firsts, strict=True):
        if first & word:
            _enter(found, option, word)
    return _state(frozenset(found.items()))


def _enter(found: _Ways, option: Sequence, word: Bits) -> None:
    meanings = [0]
    for at, part in enumerate(option, 1):
        if useful := part.first & word:
            begun, rest = _entered(part, useful) if part.options else _DONE, _rest(option[at:])
            for meant in meanings:
                _add(found, begun, rest, meant)
        if not part.empty:
            break
        if part.empty != _NO_MEANING:
            meanings = [meant | more for meant in meanings for more in part.empty]


@cache
def _rest(parts: Sequence) -> Choice:
    return END if not parts else Choice([parts]) if parts[1:] else parts[0]


def _add(found: _Ways, begun: State, rest: Choice, meant: Bits) -> None:
    if rest is END and begun is not _DONE:  # without this, each repetition would nest deeper
        for (inner_rest, more), inner in begun.ways:
            key = inner_rest, meant | more
            found[key] = _either(found[key], inner) if key in found else inner
    else:
        key = rest, meant
        found[key] = _either(found[key], begun) if key in found else begun


@lru_cache(_REMEMBERED)
def _either(one: State, other: State) -> State:
    if one is other:
        return one
    found: _Ways = {}
    _add(found, one, END, 0)
    _add(found, other, END, 0)
    return _state(frozenset(found.items()))
