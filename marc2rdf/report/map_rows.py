"""The rows that a user has written before, which every later map must keep."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from marc2rdf.errors import UsageError
from marc2rdf.model.options import Options
from marc2rdf.options.local_map import Row, filled_rows, meanings

_LOST_LETTERS = re.compile(r"\ufffd|(?<=\?)\?+")


class MapRow(NamedTuple):
    """A row of a map, as it was written."""

    key: str
    phrase: str
    record: str
    meaning: str
    checked: str  # the meaning as `Options.local` has it; empty if a map would be refused for it


def rows_of_maps(options: Options) -> list[MapRow]:
    files = json.loads(options.given).get("map") or []
    return _latest(_entry(Row(**row)) for one in files for row in one["rows"])


def rows_of_worksheets(paths: Iterable[Path]) -> list[MapRow]:
    found: list[MapRow] = []
    for path in paths:
        try:
            found += map(_entry, filled_rows(path))
        except UsageError:
            continue  # some other file, which stays as it is
    return _latest(found)


def without_lost_letters(text: str) -> str:
    """Return a phrase with the same key, that a map does not refuse for having lost letters."""
    return _LOST_LETTERS.sub("", text)


def _entry(row: Row) -> MapRow:
    try:
        [(_, checked)] = meanings([row], Path())
    except UsageError:
        checked = ""
    return MapRow(row.key() or row.meaning, row.phrase, row.record, row.meaning, checked)


def _latest(entries: Iterable[MapRow]) -> list[MapRow]:
    return list({entry.key: entry for entry in entries}.values())
