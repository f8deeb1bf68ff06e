"""Memory that a pool shares with its parent. A pipe takes far longer to carry the records."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar, NamedTuple

from marc2rdf import read
from marc2rdf.model.record import Item
from marc2rdf.pipeline.processes import live_with_parent
from marc2rdf.pipeline.worker import Batch
from marc2rdf.read.batch import Parser

_MOST_PLACES = 64


class Shelf:
    """Each place holds the batches of one task, until its outcomes are back."""

    shared: ClassVar[memoryview]  # in a worker

    def __init__(self, context: Any, places: int, size: int) -> None:
        self._size = size
        self._free = [place * size for place in range(min(places, _MOST_PLACES))]
        self.memory = context.RawArray("B", len(self._free) * size)

    def put(self, batches: list[Batch]) -> tuple[list[Batch], Callable[[], None]]:
        """Return what to send, and what then frees the place. What finds no room is sent whole."""
        if not self._free:
            return batches, lambda: None
        start = end = self._free.pop()
        sent: list[Batch] = []
        for batch in batches:
            if isinstance(batch, read.Batch) and end + len(batch.data) <= start + self._size:
                span = slice(end, end := end + len(batch.data))
                memoryview(self.memory).cast("B")[span] = batch.data
                sent.append(_Shelved(batch.file, batch.first, batch.parse, span))
            else:
                sent.append(batch)
        return sent, lambda: self._free.append(start)


def start_worker(memory: Any) -> None:
    live_with_parent()
    Shelf.shared = memoryview(memory).cast("B")


class _Shelved(NamedTuple):
    file: str
    first: bool
    parse: Parser
    span: slice

    def items(self) -> Iterable[Item]:
        return self.parse(bytes(Shelf.shared[self.span]))
