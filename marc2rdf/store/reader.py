"""Reading an embedded store's records, all as of one moment."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path
from typing import NamedTuple

from marc2rdf.model.options import Export
from marc2rdf.model.resource import Resource
from marc2rdf.store import folder
from marc2rdf.store.entries import BITS, Content, resource_of
from marc2rdf.store.memory import SavedOptions, saved_options_from
from marc2rdf.store.snapshots import snapshot

_ROW = """
    SELECT seq, iri, formats, ever, sets, former_sets, graph, {content}, (
        SELECT stamp FROM changes WHERE first_seq <= seq ORDER BY first_seq DESC LIMIT 1
    ) FROM records
"""
DUE = """
    SELECT seq FROM records WHERE due <= ?1 UNION ALL SELECT seq FROM records WHERE since > ?1
"""
_EXPORTS = "SELECT graph, provider, data_provider, default_rights FROM exports"
_LAST = 2**62


class Row(NamedTuple):
    seq: int
    iri: str
    formats: int
    ever: int
    sets: str
    former_sets: str
    graph: str
    content: Content
    stamp: str

    def resource(self) -> Resource:
        return resource_of(self.iri, self.content)


class Selection(NamedTuple):
    """The records that a harvest asks for."""

    bit: int
    earliest: str = ""
    latest: str = ""
    set: str = ""  # with its subsets, and with the records that have left them


class StoreReader:
    def __init__(self, path: Path, database: sqlite3.Connection) -> None:
        self.path, self.database = path, database

    def setting(self, name: str) -> str:
        found = self.database.execute("SELECT value FROM settings WHERE name = ?", (name,))
        return str((found.fetchone() or [""])[0])

    def exports(self) -> dict[str, Export]:
        """Return each graph's providers and default rights."""
        return {graph: Export(*rest) for graph, *rest in self.database.execute(_EXPORTS)}

    def export(self, graph: str) -> Export:
        return self.exports().get(graph, Export())

    def generation(self) -> int:
        return int(self.setting("generation") or 0)

    def graph_folder(self) -> Path:
        return self.path / f"graph-{self.generation()}"

    def bases(self) -> list[str]:
        """Return the prefixes of the record IRIs, the newest first."""
        return [base for (base,) in self.database.execute("SELECT * FROM bases ORDER BY -rowid")]

    def memories(self) -> list[SavedOptions]:
        """Return how each graph was loaded, the latest first."""
        found = self.database.execute("SELECT memory FROM memories ORDER BY turn DESC")
        return [saved_options_from(text) for (text,) in found]

    def stamps(self) -> tuple[str, str]:
        """Return the times of the first and the last change."""
        first, last = self.database.execute("SELECT min(stamp), max(stamp) FROM changes").fetchone()
        return first or self.setting("created"), last or self.setting("created")

    def state(self) -> object:
        """Return a value that differs after each change, also if a new store takes this place."""
        query = "SELECT (SELECT max(turn) || ' ' || count(*) FROM memories), * FROM settings"
        return self.database.execute(query).fetchall(), self.exports()

    def is_due(self, today: date) -> bool:
        """Has any record another version on this day?"""
        return bool(self.database.execute(DUE, (str(today),)).fetchone())

    def counts(self) -> Counter[tuple[str, str]]:
        """Count the live records by graph, by set and by format."""
        counts: Counter[tuple[str, str]] = Counter()
        for formats, sets, graph, count in self.database.execute(
            "SELECT formats, sets, graph, count(*) FROM records INDEXED BY by_kind WHERE formats "
            "GROUP BY ever, formats, sets, former_sets, graph"
        ):
            kinds = [("all", ""), ("graph", graph), *(("set", spec) for spec in sets.split())]
            kinds += [("format", name) for name, bit in BITS.items() if formats & bit]
            counts.update(dict.fromkeys(kinds, count))
        return counts

    def row(self, iri: str) -> Row | None:
        found = self.database.execute(_ROW.format(content="content") + "WHERE iri = ?", (iri,))
        return next(map(Row._make, found), None)

    def rows(self, numbers: Iterable[int], with_content: bool = True) -> Iterator[Row]:
        query = _ROW.format(content="content" if with_content else "''") + "WHERE seq = ?"
        return (Row(*self.database.execute(query, (seq,)).fetchone()) for seq in numbers)

    def page(self, selection: Selection, after: int, size: int, with_content: bool) -> list[Row]:
        condition, values = self._condition(selection, after)
        select = _ROW.format(content="content" if with_content else "''")
        query = f"{select} NOT INDEXED WHERE {condition} ORDER BY seq LIMIT ?"
        return list(map(Row._make, self.database.execute(query, (*values, size))))

    def size(self, selection: Selection) -> int:
        condition, values = self._condition(selection, 0)
        query = f"SELECT count(*) FROM records INDEXED BY by_kind WHERE {condition}"
        return int(self.database.execute(query, values).fetchone()[0])

    def _condition(self, selection: Selection, after: int) -> tuple[str, list[object]]:
        """Stamps rise with `seq`, so a span of time is a range of it."""
        start = self._first_seq(">=", selection.earliest)
        end = self._first_seq(">", selection.latest) if selection.latest else _LAST
        condition = "seq > ? AND seq < ? AND ever & ?"
        values: list[object] = [max(after, start - 1), end, selection.bit]
        if selection.set:
            condition += " AND instr(replace(sets || former_sets, ' ', ': ') || ':', ?)"
            values.append(f" {selection.set}:")
        return condition, values

    def _first_seq(self, comparison: str, stamp: str) -> int:
        query = f"SELECT min(first_seq) FROM changes WHERE stamp {comparison} ?"
        return int(self.database.execute(query, (stamp,)).fetchone()[0] or _LAST)


@contextmanager
def reading(path: Path) -> Iterator[StoreReader]:
    folder.check(path)
    with folder.naming_failures(path, "read"), closing(snapshot(path)) as database:
        yield StoreReader(path, database)
