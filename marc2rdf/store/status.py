"""How an embedded store is doing, for `status` and /health."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from marc2rdf.options.remembered import words_of
from marc2rdf.resolve import permits
from marc2rdf.store.entries import BITS
from marc2rdf.store.ledger import Ledger
from marc2rdf.version import __version__
from marc2rdf.vocabulary.terms import by_uri

LAST_LOAD, LAST_REFUSAL = "last_load", "last_refusal"  # settings, as JSON
COUNTS = ("new", "changed", "unchanged", "removed")  # of the last load


def health(
    ledger: Ledger, counts: Counter[tuple[str, str]], now: datetime, max_age: float | None
) -> dict[str, Any]:
    """Return what anyone may know. It names no file and no option."""
    last_load, refusal = _event(ledger, LAST_LOAD), _event(ledger, LAST_REFUSAL)
    changed, faults = ledger.stamps()[1], []
    if not ledger.graph_folder().is_dir():
        faults.append("The folder that answers SPARQL is missing. A load makes it anew.")
    return verdict(last_load, changed, now, max_age, faults) | {
        "last_refusal": refusal and {"time": refusal["time"]},
        "last_change": changed,
        "records": counts["all", ""],
        "formats": {name: counts["format", name] for name in BITS},
    }


def verdict(
    last_load: Mapping[str, Any] | None,
    changed: str,
    now: datetime,
    max_age: float | None,
    faults: Sequence[str],
) -> dict[str, Any]:
    """Return the keys that say whether all is well with a store of either kind."""
    # A store in format 1 noted only the loads that changed something.
    age = now - datetime.fromisoformat(last_load["time"] if last_load else changed)
    hours, problems = max(0, age.total_seconds() / 3600), list(faults)
    if max_age is not None and hours > max_age:
        problems.insert(0, f"The last successful load is more than {max_age:g} hours old.")
    return {
        "ok": not problems,
        "problems": problems,
        "release": __version__,
        "age_hours": round(hours, 2),
        "last_load": last_load,
    }


def status(ledger: Ledger, now: datetime, max_age: float | None) -> dict[str, Any]:
    """Return `health`, with what is only for the store's keeper."""
    counts = ledger.counts()
    graphs = [
        {"graph": one.graph, "records": counts["graph", one.graph], "options": words_of(one.values)}
        for one in ledger.memories()
    ]
    return health(ledger, counts, now, max_age) | {
        "last_refusal": _event(ledger, LAST_REFUSAL),
        "graphs": graphs,
        **vars(ledger.export()),
        "notices": outdated_notes(ledger),
    }


def outdated_notes(ledger: Ledger, only_graph: str = "") -> list[str]:
    """Say what a load of the whole catalogue would change, although the input had not."""
    recipes = {memory.graph: memory.recipe for memory in ledger.memories()}
    causes: Counter[str] = Counter()
    default, unjudged = ledger.export().default_rights, 0
    for graph, release, recipe, judged_for, count in ledger.database.execute(
        "SELECT graph, release, recipe, judged_for, count(*) FROM records WHERE formats "
        "GROUP BY 1, 2, 3, 4"
    ):
        if judged_for != default:  # in any graph, since they all have one default
            unjudged += count
        if only_graph not in ("", graph):
            continue
        if release != __version__:
            causes[f"by release {release}" if release else "by an older release"] += count
        elif recipe != recipes.get(graph):
            causes["with an older map or other options"] += count
    notes = [
        f"Stored records that were resolved {cause}: {count:,}. "
        "A load of the whole catalogue renews them."
        for cause, count in causes.items()
    ]
    if unjudged and permits(default):
        notes.append(
            f"--default-rights {by_uri()[default].name} is given only to records that were loaded "
            "with it, since a limit may stand in a note that the store does not keep. Stored "
            f"records that were not: {unjudged:,}. To judge them, load the whole catalogue again."
        )
    elif unjudged and default in by_uri():
        notes.append(
            "--default-rights serves only the stored records. To add those that have no rights "
            "field, load the whole catalogue again."
        )
    return notes


def _event(ledger: Ledger, name: str) -> Any:
    return json.loads(ledger.setting(name) or "null")
