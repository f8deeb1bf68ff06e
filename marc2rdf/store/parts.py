"""What a store keeps to join titles and holdings that come in different loads (rule 19)."""

import sqlite3
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from marc2rdf.dialects.identity import path_of
from marc2rdf.model.options import Options
from marc2rdf.model.resource import Resource
from marc2rdf.pipeline.parts import DELETED_TITLE, LATER_TITLE, Holdings, Title, concealed
from marc2rdf.store.changes import Fetch, Put, Remove, graph_of
from marc2rdf.store.effects import Cause
from marc2rdf.store.entries import Entry, resource_of

_TABLES = """
CREATE TEMP TABLE new_titles (number TEXT PRIMARY KEY, state, iri, cause) WITHOUT ROWID;
CREATE TEMP TABLE new_holdings (iri, oai_identifier, title, digest, cause);  -- NULL if published
CREATE INDEX temp.new_by_iri ON new_holdings (iri);
CREATE INDEX temp.new_by_title ON new_holdings (title) WHERE digest != '';
CREATE TEMP TABLE old_holdings (id INTEGER PRIMARY KEY, cause)  -- the stored rows that are to go
"""
_UPDATE_TITLE = LATER_TITLE.replace("SET", "SET cause = excluded.cause,")
_ADD_TITLE = f"INSERT INTO new_titles VALUES (?, ?, ?, ?) ON CONFLICT (number) {_UPDATE_TITLE}"
# The holdings whose title this load hides or deletes.
_ORPHANS = """
    SELECT holdings.iri, cause FROM new_titles CROSS JOIN holdings
    WHERE state != '' AND graph = :graph AND title = number
    AND holdings.iri NOT IN (SELECT iri FROM new_holdings)
    UNION SELECT new_holdings.iri, new_titles.cause FROM new_holdings CROSS JOIN new_titles
    WHERE state != '' AND title = number
"""
_WITHOUT_THEIR_HOLDINGS = """
    SELECT count(*) FROM new_titles WHERE state = ''
    AND EXISTS (SELECT 1 FROM holdings WHERE graph = :graph AND title = concealed(number))
    AND number NOT IN (SELECT title FROM new_holdings)
"""
# Each digest that a title gains or loses.
_CHANGES = """
    SELECT title, digest, 1, 0 FROM new_holdings WHERE digest != '' AND NOT EXISTS (
        SELECT 1 FROM holdings WHERE graph = :graph AND title = new_holdings.title
        AND digest = new_holdings.digest)
    UNION ALL SELECT title, digest, 0, coalesce(cause IN (:HIDDEN, :CONFIDENTIAL), 0)
    FROM old_holdings CROSS JOIN holdings ON id = holdings.rowid WHERE digest != '' AND NOT EXISTS (
        SELECT 1 FROM new_holdings WHERE title = holdings.title AND digest = holdings.digest
        AND digest != '')
    ORDER BY 1
"""


class ChangedHoldings(NamedTuple):
    title: str  # its IRI
    added: list[str]  # digests
    gone: list[str]
    is_urgent: bool  # one of those that are gone is hidden, or has text that is no longer public


class StoredParts:
    """Works on the tables `titles` and `holdings`, and on those of `Plan`."""

    def __init__(self, database: sqlite3.Connection, options: Options) -> None:
        self._database, self._execute, self._base = database, database.execute, options.base
        self._names = {"graph": graph_of(options), **{cause.name: cause for cause in Cause}}
        self._is_by_001 = options.id_tag == "001"
        self.replaces = False
        database.create_function("concealed", 1, concealed)
        for statement in _TABLES.split(";"):
            database.execute(statement)
        self._has_titles = any(self.titles())

    def titles(self) -> Iterator[Title]:
        query = "SELECT number, state, iri FROM titles WHERE graph = :graph"
        return map(Title._make, self._execute(query, self._names))

    def holdings(self) -> Iterator[Holdings]:
        query = (
            "SELECT iri, oai_identifier, title, digest FROM holdings "
            "WHERE graph = :graph AND digest != ''"
        )
        return map(Holdings._make, () if self.replaces else self._execute(query, self._names))

    def note(self, change: Put[Entry] | Remove) -> None:
        part, cause = change.part, change.cause if isinstance(change, Remove) else None
        if isinstance(part, Holdings):
            self._execute("INSERT INTO new_holdings VALUES (?, ?, ?, ?, ?)", (*part, cause))
        elif part and (part.state or self._has_titles or not self._is_by_001):
            self._has_titles = True
            self._execute(_ADD_TITLE, (*part, cause))
        elif cause == Cause.DELETED and not change.iri:  # a bare header
            self._execute(
                "INSERT OR IGNORE INTO old_holdings SELECT rowid, :DELETED FROM holdings "
                "WHERE oai_identifier = :oai AND oai_identifier != '' AND +graph = :graph",
                self._names | {"oai": change.oai_identifier},
            )

    def settle(self, fetch: Fetch | None) -> None:
        """Once the plan has its effects, withdraw the stored holdings of the titles that go."""
        execute, names = self._execute, self._names
        for iri, number in self._deleted_titles():
            row = number, DELETED_TITLE, iri, Cause.DELETED
            execute("INSERT OR IGNORE INTO new_titles VALUES (?, ?, ?, ?)", row)
        if fetch:
            fetch([iri for iri, _ in execute(_ORPHANS, names)])
        execute(f"DELETE FROM put WHERE iri IN (SELECT iri FROM ({_ORPHANS}))", names)
        execute(f"DELETE FROM effects WHERE after AND iri IN (SELECT iri FROM ({_ORPHANS}))", names)
        execute(
            f"""INSERT INTO effects SELECT iri, cause, formats, 0
            FROM ({_ORPHANS}) CROSS JOIN records USING (iri) WHERE formats AND graph = :graph
            ON CONFLICT (iri) DO UPDATE SET cause = excluded.cause
            WHERE cause NOT IN (:HIDDEN, :CONFIDENTIAL) OR excluded.cause = :HIDDEN""",
            names,
        )
        execute(
            "UPDATE new_holdings SET cause = :CONFIDENTIAL WHERE cause IS NULL AND digest != '' "
            "AND iri IN (SELECT iri FROM effects WHERE cause = :CONFIDENTIAL)",
            names,
        )
        execute(
            """REPLACE INTO old_holdings SELECT holdings.rowid, cause
            FROM new_holdings CROSS JOIN holdings USING (iri) WHERE +graph = :graph""",
            names,
        )
        if self.replaces:
            query = "INSERT OR IGNORE INTO old_holdings SELECT rowid, :ABSENT FROM holdings"
            execute(f"{query} WHERE graph = :graph", names)

    def warnings(self) -> tuple[str, ...]:
        [count] = self._execute(_WITHOUT_THEIR_HOLDINGS, self._names).fetchone()
        warning = (
            f"Warning: titles that are public again, and were judged without their holdings: "
            f"{count:,}. Load those titles together with their holdings."
        )
        return (warning,) if count and not self.replaces else ()

    def changed(self) -> Iterator[ChangedHoldings]:
        rows = self._execute(_CHANGES, self._names)
        for number, group in groupby(rows, lambda row: row[0]):
            changes = list(group)
            yield ChangedHoldings(
                self._iri_of(number),
                [digest for _, digest, is_added, _ in changes if is_added],
                [digest for _, digest, is_added, _ in changes if not is_added],
                any(is_urgent for *_, is_urgent in changes),
            )

    def save(self, causes: Collection[Cause] | None = None) -> None:
        """Keep what the load has shown; of a refused one, only what has these causes."""
        execute, names = self._execute, self._names
        chosen = (
            "1" if causes is None else f"cause IN ({', '.join(f':{one.name}' for one in causes)})"
        )
        execute(
            f"DELETE FROM holdings WHERE rowid IN (SELECT id FROM old_holdings WHERE {chosen})",
            names,
        )
        execute(
            "INSERT INTO holdings SELECT :graph, iri, oai_identifier, title, digest "
            f"FROM new_holdings WHERE (digest != '' OR cause IS NULL) AND {chosen}",
            names,
        )
        self._save_titles(f"(SELECT * FROM new_titles WHERE {chosen})")

    def _save_titles(self, titles: str) -> None:
        """A title that is gone keeps only a concealed number, and its holdings only blank rows."""
        execute, names = self._execute, self._names | {"is_by_001": self._is_by_001}
        public = f"SELECT concealed(number) FROM {titles} WHERE state = ''"
        execute(f"DELETE FROM holdings WHERE graph = :graph AND title IN ({public})", names)
        forms = f"SELECT number FROM {titles} UNION SELECT concealed(number) FROM {titles}"
        execute(f"DELETE FROM titles WHERE graph = :graph AND number IN ({forms})", names)
        execute(
            f"""INSERT INTO titles SELECT :graph, number, state, iri FROM {titles}
            WHERE state = '' AND NOT :is_by_001
            UNION ALL SELECT :graph, concealed(number), state, '' FROM {titles}
            WHERE state != ''""",
            names,
        )
        touched = f"SELECT number FROM {titles} UNION SELECT title FROM new_holdings"
        execute(
            f"""UPDATE holdings
            SET iri = '', oai_identifier = '', digest = '', title = concealed(title)
            WHERE graph = :graph AND title IN ({touched}) AND EXISTS (
                SELECT 1 FROM titles WHERE graph = :graph AND number = concealed(title))""",
            names,
        )

    def _deleted_titles(self) -> Iterator[tuple[str, str]]:
        """Yield the IRI and 001 of each stored title that is deleted, if only by a header."""
        query = "SELECT iri, content FROM effects JOIN records USING (iri) WHERE cause = :DELETED"
        for iri, content in self._execute(query, self._names).fetchall():
            if number := title_number(
                self._database, self._names["graph"], resource_of(iri, content)
            ):
                yield iri, number

    def _iri_of(self, number: str) -> str:
        query = "SELECT iri FROM titles WHERE graph = :graph AND number = :number"
        found = self._execute(query, self._names | {"number": number}).fetchone()
        return found[0] if found else self._base + path_of(number) * self._is_by_001


def holdings_of(database: sqlite3.Connection, graph: str, title: Resource) -> list[str]:
    """Return the IRIs of a stored title's holdings, published or not."""
    query = "SELECT DISTINCT iri FROM holdings WHERE graph = ? AND title = ? ORDER BY iri"
    return [
        iri for (iri,) in database.execute(query, (graph, title_number(database, graph, title)))
    ]


def title_number(database: sqlite3.Connection, graph: str, title: Resource) -> str:
    """Return the 001 of a stored title, which is its identifier unless --id names another."""
    if title.first("itemOf"):
        return ""
    query = "SELECT number FROM titles WHERE iri = ? AND +graph = ?"
    found = database.execute(query, (title.iri, graph)).fetchone()
    return found[0] if found else title.first("identifier")
