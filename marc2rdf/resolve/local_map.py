"""The user's map as the rules consult it."""

import re
from collections import deque
from contextlib import suppress
from typing import Any

from marc2rdf.common.text import key
from marc2rdf.model.options import Options

RECORD = "record:"  # before an identifier in `Options.local`; no phrase's key has a colon
_DOUBTED = re.compile(r"\?(?!\w)")  # not the query of an address


class LocalMap(dict[str, str]):
    """Notes the key of each row that is used, so that a run can name the others."""

    def __init__(self, options: Options) -> None:
        super().__init__(options.local)
        self._matched: deque[str] = deque()  # which the threads of a Dask worker can share
        self._unused = set(self)

    def get(self, key: str, default: Any = None) -> Any:
        if key in self._unused:
            self._matched.append(key)
            self._unused.discard(key)
        return super().get(key, default)

    def newly_matched(self) -> list[str]:
        """Return the keys that have been used for the first time since this was last asked."""
        found = []
        with suppress(IndexError):
            while True:
                found.append(self._matched.popleft())
        return found


def local_key(text: str) -> str:
    """Return the key under which the user's map knows a phrase, a term or an address."""
    doubted = "?" if _DOUBTED.search(text) else ""
    return key(re.sub(r"https?://(?:www\.)?", "", text, flags=re.IGNORECASE)) + doubted
