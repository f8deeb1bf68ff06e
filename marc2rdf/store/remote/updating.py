"""A planned change to one graph of a remote store, carried out in a safe order."""

import sqlite3
from collections.abc import Collection, Iterator

from marc2rdf.common.batching import batched
from marc2rdf.model.options import Options
from marc2rdf.store.changes import graph_of
from marc2rdf.store.effects import URGENT, Cause, Effect
from marc2rdf.store.progress import Progress, counted
from marc2rdf.store.remote.graph import Graph
from marc2rdf.store.remote.index import Index
from marc2rdf.store.remote.mirror import Mirror
from marc2rdf.store.remote.plan import RemotePlan
from marc2rdf.store.remote.protocol import Connection
from marc2rdf.store.remote.sending import Change, Sender

RECORDS_AT_ONCE = 200
# What a library takes back must not wait for a load that may fail.
_FIRST = (*URGENT, Cause.LEFT_OUT, Cause.DELETED, Cause.NO_RIGHTS, Cause.WITHHELD, Cause.SHORTER)
_THEN = (Cause.NEW, Cause.CHANGED)
_LAST = tuple(cause for cause in Cause if cause not in (*_FIRST, *_THEN))


class GraphUpdate:
    def __init__(
        self,
        connection: Connection,
        database: sqlite3.Connection,
        options: Options,
        progress: Progress,
    ) -> None:
        self.graph, self._progress = Graph(connection, graph_of(options)), progress
        self._database = database
        self.index, self.sender = Index(connection, self.graph.name), Sender(self.graph)
        self.mirror = Mirror(database, self.graph, self.index, options.export)
        self.plan = RemotePlan(database, self.mirror, options)

    def clear_others(self) -> None:
        """Remove all that we did not write."""
        for targets in batched(self.mirror.take_others(), RECORDS_AT_ONCE):
            self.sender.remove(targets)
        self.graph.remove_blank_nodes()

    def take_back(self) -> None:
        self._send(_FIRST)

    def complete(self) -> None:
        """The index learns of a record before the graph has it, and forgets it afterwards."""
        self.index.add(self.plan.lines_to_add())
        for iris in batched(self.plan.unchanged_without_receipt(), RECORDS_AT_ONCE):
            self.index.add_receipts((iri, self.mirror.receipt(iri)) for iri in iris)
        self._send(_THEN)
        self._send(_LAST)
        self.index.remove(self.plan.lines_to_remove())

    def save_parts(self, causes: Collection[Cause] | None = None) -> None:
        self.plan.parts.save(causes)
        self._database.commit()

    def _send(self, causes: Collection[Cause]) -> None:
        gone = (one.iri for one in self._counted("Removing records", causes, stay=False))
        for iris in batched(gone, RECORDS_AT_ONCE):
            self.sender.remove([one for iri in iris for one in self.mirror.targets(iri)], len(iris))
            self.index.replace_receipts(dict.fromkeys(iris))
        for effects in batched(
            self._counted("Sending records", causes, stay=True), RECORDS_AT_ONCE
        ):
            changes, receipts = [], {}
            for iri, cause, *_ in effects:
                triples = self.plan.triples(iri)
                receipts[iri], others = self.mirror.receipt_for(iri, triples)
                changes.append(
                    Change(iri, self.mirror.targets(iri), triples, cause in _FIRST, others)
                )
            # While a record changes, the receipts of both its versions are in the store.
            earlier = [(one.iri, self.mirror.receipt(one.iri)) for one in changes if one.old]
            self.index.add_receipts([*receipts.items(), *earlier])
            self.sender.put(changes)
            done = (iri for iri, _ in earlier if iri not in self.sender.refused)
            self.index.replace_receipts({iri: receipts[iri] for iri in done})

    def _counted(self, phase: str, causes: Collection[Cause], stay: bool) -> Iterator[Effect]:
        def chosen() -> Iterator[Effect]:
            return (
                one
                for one in self.plan.effects()
                if one.cause in causes and bool(one.after) == stay
            )

        return counted(self._progress, phase, chosen(), sum(1 for _ in chosen()))
