"""The versions of a record whose rights depend on the day, as when an embargo ends.

Past versions are kept too, so that an embargo comes back if a wrong clock has ended it.
"""

import json
from datetime import date
from typing import NamedTuple

from marc2rdf.store.entries import Content, packed, text_of

# Each version's first day and its content, in order. None stands for one that fails the shapes.
Timeline = list[tuple[str, str | None]]
_ALWAYS = str(date.min)


def timeline_of(versions: Content | None) -> Timeline:
    """Read the column `ahead`."""
    return [(day, content) for day, content in json.loads(text_of(versions or "[]"))]


def completed(timeline: Timeline, current: Content) -> Timeline:
    """Store formats 1 and 2 kept only the versions that came after the current one."""
    is_whole = not timeline or timeline[0][0] == _ALWAYS
    return timeline if is_whole else [(_ALWAYS, text_of(current)), *timeline]


def content_on(day: date, timeline: Timeline) -> str | None:
    return [content for since, content in timeline if since <= str(day)][-1]


class Columns(NamedTuple):
    """How the store keeps a timeline."""

    since: str | None = None  # the first day of the current version, unless it is the first
    due: str | None = None  # the first day of the next one
    ahead: bytes | None = None  # all of them


def columns_on(day: date, timeline: Timeline) -> Columns:
    days = [since for since, _ in timeline[1:]]
    return Columns(
        max((one for one in days if one <= str(day)), default=None),
        min((one for one in days if one > str(day)), default=None),
        packed(json.dumps(timeline)) if timeline else None,
    )
