"""A cache for the hottest paths, where even the call of an lru_cache counts."""

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """A dict that computes each missing value, and empties itself when it is full."""

    def __init__(self, work_out: Callable[[Key], Value], most: int) -> None:
        self._work_out, self._most = work_out, most

    def __missing__(self, key: Key) -> Value:
        if len(self) >= self._most:
            self.clear()
        value = self[key] = self._work_out(key)
        return value
