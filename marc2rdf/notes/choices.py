"""What patterns are made of: words, meanings, and choices between sequences of these."""

from collections.abc import Iterable
from functools import cache
from itertools import count
from typing import TypeAlias

Bits: TypeAlias = int  # a set of symbols or of meanings, one bit each, which is quick to join
Sequence: TypeAlias = tuple["Choice", ...]


class Numbering:
    """Gives each name a bit of its own."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}
        self._count = count()

    def bit(self, name: str) -> Bits:
        places = self._places
        return 1 << (places[name] if name in places else places.setdefault(name, next(self._count)))

    def known(self, names: Iterable[str]) -> Bits:
        return sum([1 << self._places[name] for name in names if name in self._places])

    def names(self, bits: Bits) -> frozenset[str]:
        digits = f"{bits:b}"[::-1]  # shifting a number of thousands of bits is slow
        places = {place for place, digit in enumerate(digits) if digit == "1"}
        return frozenset([name for name, place in self._places.items() if place in places])


SYMBOLS, MEANINGS = Numbering(), Numbering()


class Choice:
    """One of several sequences. With no options, it is a single word or a meaning."""

    __slots__ = ("empty", "first", "firsts", "options")
    first: Bits  # the symbols that it can begin with
    empty: tuple[Bits, ...]  # its meanings when it matches no word; none if it needs one

    def __init__(self, options: list[Sequence], first: Bits = 0, empty: Iterable[Bits] = ()):
        self.options = options
        self.firsts: list[Bits] = []  # what each option can begin with
        for option in options:
            own, meanings = 0, [0]
            for part in option:
                own = own | part.first if own else part.first
                if not part.empty:
                    break
                meanings = [meant | more for meant in meanings for more in part.empty]
            else:
                empty = {*empty, *meanings}
            self.firsts.append(own)
            first |= own
        self.first, self.empty = first, tuple(empty)


END = Choice([()])


@cache
def word(*symbols: str) -> Choice:
    """Return a pattern for one word that is any of these symbols."""
    return _any_of(sum(map(SYMBOLS.bit, set(symbols))))


def _any_of(symbols: Bits) -> Choice:
    # Python gives all powers of two only 61 different hashes, so the length is part of the key.
    return _shared_word(symbols.bit_length(), symbols)


@cache
def _shared_word(_length: int, symbols: Bits) -> Choice:
    return Choice([], first=symbols)


@cache
def meaning(name: str) -> Choice:
    return Choice([], empty=[MEANINGS.bit(name)])


@cache
def choice(*options: Sequence) -> Choice:
    """Return a choice between sequences. Those with the same first part are merged into one."""
    words = 0
    tails: dict[Sequence, list[Sequence]] = {}
    for option in options:
        if len(option) == 1 and not (option[0].options or option[0].empty):
            words |= option[0].first
        else:
            tails.setdefault(option[:1], []).append(option[1:])
    joined: list[Sequence] = [(_any_of(words),)] if words else []
    for head, rest in tails.items():
        joined.append((*head, choice(*rest)) if head and len(rest) > 1 else head + rest[0])
    return joined[0][0] if len(joined) == 1 == len(joined[0]) else Choice(joined)


@cache
def repeated(part: Choice) -> Choice:
    """Return what matches this part once or more."""
    if part.empty:
        raise ValueError("what ... repeats must not be optional: write [a...], not [a]...")
    more = Choice([(part,)], empty=[0])
    more.options = [(part, more)]
    return Choice(more.options)
