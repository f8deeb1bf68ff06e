"""Changing records in a graph, a group at a time. One that the store refuses holds up no other."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from marc2rdf.common.web import WebError
from marc2rdf.store.remote.graph import Graph, Target, fits
from marc2rdf.store.remote.protocol import RefusedError, encoded_size

_FAILURES_IN_A_ROW = 10  # after so many the fault is taken to be the store's


class Change(NamedTuple):
    iri: str
    old: list[Target]  # what we wrote of the record
    triples: str
    urgent: bool  # the old version must not stay public
    others: int  # how many more triples its subjects have, which others wrote


class Sender:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.stored = self.removed = self._failures = 0
        self.uploaded: dict[str, str] = {}  # the records that no update could hold, and why
        self.refused: dict[str, str] = {}  # those that the store would not take at all

    def remove(self, targets: list[Target], records: int = 0) -> None:
        self._graph.exchange(targets)
        if self._graph.has_any(targets):
            raise self._without_effect()
        self.removed += records

    def put(self, changes: list[Change]) -> None:
        new = [change for change in changes if not change.old]
        for group in filter(None, (new, *_grouped(change for change in changes if change.old))):
            self._put(group)

    def _put(self, group: list[Change]) -> None:
        old = [node for change in group for node in change.old]
        try:
            self._graph.exchange(old, "".join(change.triples for change in group))
        except RefusedError as error:
            if len(group) > 1:
                for change in group:
                    self._put([change])
            elif old and self._upload(group[0]):
                self.uploaded[group[0].iri] = error.reason
            else:
                self._give_up(group[0], error)
        else:
            self._count_stored(group)

    def _upload(self, change: Change) -> bool:
        """Fuseki 4 takes a link with no valid host in an upload, but never in an update."""
        try:
            self._graph.add([change.triples])  # the old version goes only if this is taken
            self._graph.exchange(change.old)
            self._graph.add([change.triples])
        except RefusedError:
            return False
        self._count_stored([change])
        return True

    def _give_up(self, change: Change, error: RefusedError) -> None:
        if change.urgent:
            self.remove(change.old)
        self.refused[change.iri] = error.reason
        self._failures += not error.is_lasting
        if self._failures >= _FAILURES_IN_A_ROW:
            raise error

    def _count_stored(self, group: list[Change]) -> None:
        last = group[-1]
        # A store may take two literals of equal value for one, so it may hold a few less.
        size = self._graph.size({*(one.subject for one in last.old), *_subjects(last)})
        if not 0 < size - last.others <= last.triples.count("\n"):
            raise self._without_effect()
        self.stored += len(group)
        self._failures = 0

    def _without_effect(self) -> WebError:
        reason = (
            "it does not show a change that was accepted; check that all endpoints are one store"
        )
        return WebError(self._graph.connection.endpoints.query, reason)


def _subjects(change: Change) -> set[str]:
    return {line[1 : line.index(">")] for line in change.triples.split("\n")[:-1]}


def _grouped(changes: Iterable[Change]) -> Iterator[list[Change]]:
    """Gather as many whole records as one update can hold."""
    group: list[Change] = []
    triples = size = 0
    for change in changes:
        own_triples, own_size = change.triples.count("\n"), encoded_size(change.triples)
        if group and not fits(triples + own_triples, size + own_size):
            yield group
            group, triples, size = [], 0, 0
        group.append(change)
        triples, size = triples + own_triples, size + own_size
    yield group
