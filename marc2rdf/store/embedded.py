"""Loading into an embedded store, and keeping it up to date between loads."""

import json
import tempfile
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace as replaced
from pathlib import Path
from typing import Any

from marc2rdf.model.options import Export, Options
from marc2rdf.pipeline.worker import Job, publishes_all
from marc2rdf.store import entries, folder, graphs, head_start
from marc2rdf.store.changes import Put, Remove, Survey, Tally, graph_of
from marc2rdf.store.effects import Cause, Effect
from marc2rdf.store.entries import Entry
from marc2rdf.store.head_start import HeadStart, WithQuads
from marc2rdf.store.ledger import reading
from marc2rdf.store.memory import recall
from marc2rdf.store.plan import Plan
from marc2rdf.store.progress import Progress, counted, unseen
from marc2rdf.store.status import COUNTS, LAST_LOAD, LAST_REFUSAL, outdated_notes
from marc2rdf.store.writing import Clock, Writer, merged, system_clock, writing
from marc2rdf.version import __version__

_EFFECTS = """
    SELECT iri, cause, after, content, sets
    FROM effects LEFT JOIN put USING (iri) ORDER BY effects.rowid
"""
# What is kept about a record without being published. A plain file leaves its OAI identifier.
_KEPT = "oai_identifier, twin_of, due, ahead, release, recipe, judged_for"
_PLANNED = """
    SELECT coalesce(put.oai_identifier, records.oai_identifier), nullif(root, put.iri),
        put.due, put.ahead, :release, :recipe, :default FROM put WHERE put.iri = records.iri
"""
_ANNOTATE = f"""
    UPDATE records SET ({_KEPT}) = ({_PLANNED})
    WHERE iri IN (SELECT iri FROM put WHERE (iri IN (SELECT iri FROM effects)) = :changed)
    AND ({_KEPT}) IS NOT ({_PLANNED})
"""


class EmbeddedStore:
    def __init__(self, writer: Writer, options: Options, early: HeadStart | None) -> None:
        self._writer, self._execute, self._early = writer, writer.database.execute, early
        self.recalled = recall(options, writer.memories())
        export = merged(writer.export(), options.export, self.recalled.forgotten)
        self._options = replaced(self.recalled.options, describe=True, export=export)
        self._graph, self._default = graph_of(self._options), export.default_rights
        self._unwanted = 0

    def job(self) -> Job[Any]:
        return Job(
            self._options,
            head_start.render if self._early else entries.render,
            identify_all=True,
            publish_all=publishes_all(self._options),
            look_ahead=not self._options.as_of_is_fixed,
            busy_cores=1 if self._early else 0,
        )

    def plan(self, changes: Iterable[Put[Any] | Remove], replace: bool) -> Survey:
        execute = self._execute
        if self._early:
            changes = self._built_early(self._early, changes)
        plan = Plan(self._writer.database, self._graph, self._options.base, replace)
        plan.make(map(self._wanted, changes), self._writer.progress)
        for iri, before, after in self._writer.refitted(self._options.export):
            execute(
                "INSERT OR IGNORE INTO effects SELECT ?1, ?2, ?3, ?4 "
                "WHERE ?3 != ?4 AND NOT EXISTS (SELECT 1 FROM put WHERE iri = ?1)",
                (iri, Cause.CHANGED, before, after),
            )
        query = "SELECT count(*) FROM put WHERE iri NOT IN (SELECT iri FROM effects)"
        [unchanged] = execute(query).fetchone()
        held: Counter[int] = Counter()
        for formats, count in execute(
            "SELECT formats, count(*) FROM records INDEXED BY by_kind "
            "WHERE formats AND graph = ? GROUP BY ever, formats",
            (self._graph,),
        ):
            held[formats] += count
        note = (
            "Records with no rights field that --default-rights cannot make fit for Europeana "
            f"are not stored: {self._unwanted:,}."
        )
        return Survey(held, unchanged, (note,) if self._unwanted else ())

    def _built_early(
        self, early: HeadStart, changes: Iterable[Put[WithQuads] | Remove]
    ) -> Iterator[Put[Entry] | Remove]:
        for change in changes:
            if isinstance(change, Remove):
                yield change
                continue
            iri, (entry, quads), oai_identifier, ahead, twin_of, damaged = change
            if entry.formats:
                # Named here, or the run's own open files would take the blame.
                with folder.naming_failures(self._writer.path, "change"):
                    early.add((iri, self._graph, entry.content), quads)
            later = tuple([(day, version and version.entry) for day, version in ahead])
            yield Put(iri, entry, oai_identifier, later, twin_of, damaged)
        early.end_input()

    def _wanted(self, change: Put[Entry] | Remove) -> Put[Entry] | Remove:
        if isinstance(change, Put) and change.payload == entries.UNWANTED:
            self._unwanted += 1
            iri = change.twin_of or change.iri
            return Remove(iri, change.oai_identifier, Cause.NO_RIGHTS, change.damaged)
        return change

    def effects(self) -> Iterator[Effect]:
        for iri, cause, before, after in self._execute("SELECT * FROM effects ORDER BY rowid"):
            yield Effect(iri, Cause(cause), before, after)

    def apply(self, tally: Tally) -> None:
        writer, options, memory = self._writer, self._options, self.recalled.memory
        self._annotate(changed=False)  # first, since these have been judged for a new default
        writer.adopt(options.export)
        self._carry_out(set(Cause))
        if not options.as_of_is_fixed:
            writer.advance(options.as_of)
        self._execute("INSERT OR IGNORE INTO bases VALUES (?)", (options.base,))
        writer.set("first_base", writer.setting("first_base") or options.base)
        row = memory.graph, memory.as_json()
        self._execute("REPLACE INTO memories (graph, memory) VALUES (?, ?)", row)
        self._execute(
            "DELETE FROM memories WHERE graph != ? AND NOT EXISTS "
            "(SELECT 1 FROM records WHERE formats AND records.graph = memories.graph)",
            (self._graph,),
        )
        counts = {name: getattr(tally, name) for name in COUNTS}
        writer.set(LAST_LOAD, json.dumps({"time": writer.now(), "release": __version__, **counts}))
        writer.set(LAST_REFUSAL, "")
        tally.notes += (*self._other_graphs(), *outdated_notes(writer, self._graph))
        writer.commit(self._early)

    def salvage(self, causes: Collection[Cause], refusal: str) -> None:
        writer = self._writer
        if writer.is_new:
            return
        chosen = f"SELECT iri FROM effects WHERE cause IN ({', '.join('?' * len(causes))})"
        self._execute(f"DELETE FROM put WHERE iri NOT IN ({chosen})", tuple(causes))
        self._carry_out(causes)
        writer.set(LAST_REFUSAL, json.dumps({"time": writer.now(), "reason": refusal}))
        writer.commit()

    def _carry_out(self, causes: Collection[Cause]) -> None:
        writer, export = self._writer, self._writer.export()
        adopted = export == self._options.export
        [size] = self._execute("SELECT count(*) FROM effects").fetchone()
        effects = counted(writer.progress, "Storing records", self._execute(_EFFECTS), size)
        for iri, cause, formats, content, sets in effects:
            if cause not in causes:
                continue
            if not formats:
                writer.remove(iri)
            elif content and adopted:
                writer.put(iri, self._graph, content, formats, sets)
            elif content:
                resource = entries.resource_of(iri, content)
                writer.put(iri, self._graph, *entries.refit(resource, export, self._default))
        self._annotate(changed=True)

    def _annotate(self, changed: bool) -> None:
        names = {"release": __version__, "recipe": self.recalled.memory.recipe}
        self._execute(_ANNOTATE, names | {"default": self._default, "changed": changed})

    def _other_graphs(self) -> Iterator[str]:
        for (kind, graph), count in self._writer.counts().items():
            if kind == "graph" and graph != self._graph:
                yield (
                    f"It also holds {count:,} in the graph {graph}, which this load left alone. "
                    "If that graph is a stray, remove it with `marc2rdf drop`."
                )


@contextmanager
def open_embedded(
    path: Path,
    options: Options,
    clock: Clock = system_clock,
    create: bool = True,
    progress: Progress = unseen,
) -> Iterator[EmbeddedStore]:
    """Hold a store against other loads. Unless `create`, a missing one is only imagined."""
    with ExitStack() as stack:
        with folder.naming_failures(path, "create"):
            if not (create or folder.is_store(path)):
                folder.check_room(path)
                path = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            folder.prepare(path)
        writer, early = stack.enter_context(writing(path, clock, progress)), None
        if create and writer.is_new:
            graphs.remove_all_but(path, [])
            early = stack.enter_context(closing(HeadStart(path / "graph-1")))
        yield EmbeddedStore(writer, options, early)


def refresh(path: Path, clock: Clock = system_clock, export: Export | None = None) -> None:
    """End the embargoes that are due, and take over EDM settings. Writes only if there are any."""
    today, given = clock().date(), export or Export()
    with reading(path) as ledger:
        if not ledger.is_due(today) and merged(ledger.export(), given) == ledger.export():
            return
    with writing(path, clock) as writer:
        writer.adopt(merged(writer.export(), given))
        writer.advance(today)
        writer.commit()
