"""The years of a sentence, and the day on which its limit ends (rule 11)."""

import calendar
import re
from collections.abc import Iterator
from datetime import date

from marc2rdf.notes.automaton import Meanings
from marc2rdf.notes.effects import MONTHS
from marc2rdf.notes.tokens import Token

_YEAR = re.compile(r"(?<![\w./])(?:1\d|2[01])\d\d(?!\w)|(?<=\d[./])(?:1\d|2[01])\d\d(?!\w)")
_NUMBER = re.compile(r"\d+")
_WORDS_BEFORE_YEAR = 4  # in which a day and a month can stand: "31st of May 2030"


def latest_year(source: str, tokens: list[Token]) -> int | None:
    """Return the latest year in a sentence, outside its addresses."""
    plain = [source[one.start : one.end] for one in tokens if "<address>" not in one.symbols]
    return max(map(int, _YEAR.findall(" ".join(plain))), default=None)


def end_of_limit(source: str, tokens: list[Token], meanings: Meanings) -> tuple[date, str]:
    """Return the latest day that a sentence's date can mean, and that date in ISO 8601.

    A year or a month counts from its last day, and is written no more exactly than it was given.
    """
    ends = (_end(*numbers[:3]) for numbers in _dates(source, tokens, meanings))
    return max(ends, default=(date.max, ""))


def _dates(source: str, tokens: list[Token], meanings: Meanings) -> Iterator[list[int]]:
    """Yield each way to read each date, as its year and then any month and day."""
    for at, token in enumerate(tokens):
        written = source[token.start : token.end]
        if "<date>" in token.symbols:
            numbers = list(map(int, _NUMBER.findall(written)))
            year, rest = max(numbers), [number for number in numbers if number < 100]
            orders = [rest] if numbers[0] == year else [rest, rest[::-1]]
            yield from [[year, *order] for order in orders if order[:1] <= [12]] or [[year]]
        elif "<year>" in token.symbols:
            before = tokens[max(at - _WORDS_BEFORE_YEAR, 0) : at]
            days = (source[one.start : one.end] for one in before if "<number>" in one.symbols)
            months = [MONTHS[name] for name in meanings & MONTHS.keys()]
            rest = [max(months), *(int(day) for day in days if day.isdigit())] if months else []
            yield [int(written[:4]), *rest]


def _end(year: int, month: int = 0, day: int = 0) -> tuple[date, str]:
    year = min(max(year, 1), 9999)
    length = calendar.monthrange(year, month or 12)[1]
    last = date(year, month or 12, min(day or length, length))
    return last, last.isoformat()[: 10 if month and day else 7 if month else 4]
