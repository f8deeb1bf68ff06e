"""Looking after a remote store: telling how it is doing, and dropping a graph."""

from collections import Counter
from datetime import datetime
from typing import Any

from marc2rdf.common.web import RetryPolicy, shown
from marc2rdf.errors import StoreError
from marc2rdf.model.options import Options
from marc2rdf.options.settings import words_of
from marc2rdf.store.entries import BITS
from marc2rdf.store.progress import unseen
from marc2rdf.store.remote.connecting import connected
from marc2rdf.store.remote.endpoints import Endpoints
from marc2rdf.store.remote.journal import GraphState, Journal
from marc2rdf.store.remote.mirror import scratch
from marc2rdf.store.remote.protocol import Connection
from marc2rdf.store.remote.status import outdated_notes
from marc2rdf.store.remote.updating import GraphUpdate
from marc2rdf.store.status import verdict


def status(
    url: str, given: Endpoints, retry_policy: RetryPolicy, now: datetime, max_age: float | None
) -> dict[str, Any]:
    """Return the keys that the status of an embedded store has. This needs no right to update."""
    with connected(url, given, retry_policy) as connection:
        pages = _journal(connection, url).pages
    loads = (page.last_load for page in pages.values() if page.last_load)
    last_load = max(loads, key=lambda load: load["time"], default=None)
    changed = max(page.last_change for page in pages.values())
    refused = max(page.last_refusal for page in pages.values())
    faults = [] if last_load or max_age is None else ["No load has succeeded yet."]
    counts = sum((Counter(page.formats) for page in pages.values()), Counter[str]())
    return verdict(last_load, changed, now, max_age, faults) | {
        "last_refusal": {"time": refused, "reason": "see that load's output"} if refused else None,
        "last_change": changed,
        "records": counts[""],
        "formats": {name: counts[name] for name in BITS},
        "graphs": [
            {"graph": graph, "records": page.formats[""], "options": _options(page)}
            for graph, page in sorted(pages.items())
        ],
        **dict.fromkeys(("provider", "data_provider", "default_rights"), ""),
        "notices": [note for page in pages.values() for note in outdated_notes(page)],
    }


def drop(
    url: str, given: Endpoints, retry_policy: RetryPolicy, graph: str, dry_run: bool, force: bool
) -> tuple[int, int]:
    """Remove what loads wrote into a graph, and how it was loaded.

    Return its count of records, and of the triples that others wrote, which stay.
    """
    with connected(url, given, retry_policy) as connection, scratch() as database:
        journal = _journal(connection, url)
        counts = {name: page.formats[""] for name, page in journal.pages.items()}
        if graph not in counts:
            raise StoreError(f"{shown(url)} has no graph {graph}; it has {', '.join(counts)}")
        if counts[graph] == sum(counts.values()) > 0 and not force:
            raise StoreError(
                f"{graph} holds all the records of {shown(url)}: to drop it, add --force"
            )
        update = GraphUpdate(connection, database, Options(graph=graph), unseen)
        update.mirror.begin()
        update.mirror.read_listed()
        others, shares_triples = update.mirror.search(), update.mirror.shares_triples()
        if not dry_run:
            if others or shares_triples:
                update.plan.make([], replace=True, progress=unseen)
                update.complete()
            else:
                update.graph.drop()
            update.index.graph.drop()
            journal.write(graph, None)
            if parts := journal.parts_file(graph):
                parts.unlink(missing_ok=True)
    return counts[graph], others


def _journal(connection: Connection, url: str) -> Journal:
    journal = Journal(connection)
    if not journal.pages:
        raise StoreError(f"{shown(url)} remembers no load")
    return journal


def _options(page: GraphState) -> dict[str, list[str]]:
    unknown = {name: ["(known only to the machine that loaded it)"] for name in page.private}
    return unknown | words_of(page.memory().values)
