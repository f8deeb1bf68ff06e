"""Stores of earlier releases. A fixture is never made anew: it stands for those that users have."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from marc2rdf.errors import StoreError
from marc2rdf.model.options import Export, Options
from marc2rdf.store import folder, schema
from marc2rdf.store.embedded import give_export
from tests.cli import marc2rdf
from tests.records import BASE, BY, EMBARGOED, OPEN, marc, oai_page
from tests.store.embedded import Clock, found, live, load, objects, stamps, status

NOON, ONE = "2026-06-15T12:00:00Z", "2026-06-15T13:00:00Z"
STAMPS = {"r1": (NOON, True), "thesis": (NOON, True), "gone": (ONE, False)}


@pytest.fixture
def old(store):
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), store)
    return store


def formats(store):
    with closing(sqlite3.connect(store / folder.DATABASE)) as database:
        return json.loads((store / folder.MARKER).read_bytes())["format"], schema.format_of(
            database
        )


def alter(store, script):
    with closing(sqlite3.connect(store / folder.DATABASE)) as database:
        database.executescript(script)


def test_the_first_format_opens_whole(old):
    assert stamps(old) == STAMPS
    assert {BY, EMBARGOED} < objects(old)
    assert (found(old, "thesis"), found(old, "gone")) == (["thesis"], [])
    assert found(old, "", "access:embargoed") == ["thesis"]
    clock = Clock()
    clock.advance(days=4000)
    load(old, oai_page(("oai:x:1", "", [])), clock)
    assert live(old) == {"thesis"}
    assert OPEN in objects(old)
    assert (found(old), found(old, "", "openaire")) == (["thesis"], ["thesis"])


@pytest.mark.parametrize("call", [["status"], ["query", "ASK {}"], ["backup", "-o", "copy"]])
def test_a_command_that_only_reads_upgrades_it(old, call, monkeypatch):
    monkeypatch.chdir(old.parent)
    assert marc2rdf(call[0], old, *call[1:]).code == 0
    assert (formats(old), stamps(old)) == ((schema.FORMAT, schema.FORMAT), STAMPS)


def test_a_load_upgrades_it_and_says_what_it_cannot_know(old, night):
    assert night(marc("540 ## $fCC0", id="new"), "--dry-run").code == 0
    assert "once more" in night(marc(), "--dry-run", "--max-removals", 0).err.splitlines()[-1]
    assert formats(old) == (1, 1)
    ran = night(marc("540 ## $fCC0", id="new"), command="load")
    assert "give those once more" in ran.err and "by an older release: 2" in ran.err
    assert (formats(old)[1], stamps(old).items() > STAMPS.items()) == (schema.FORMAT, True)
    assert "once more" not in night(marc("540 ## $fCC0"), command="load").err


def test_it_is_read_as_it_is_while_it_cannot_be_written(old):
    with closing(sqlite3.connect(old / folder.DATABASE, isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        assert (stamps(old), status(old)["records"]) == (STAMPS, 2)
        writer.execute("UPDATE records SET seq = 99, formats = 0 WHERE iri LIKE '%r1'")
        writer.execute("COMMIT")
        writer.execute("BEGIN IMMEDIATE")
        assert status(old)["records"] == 1
    assert formats(old) == (1, 1)


def test_an_upgrade_that_fails_leaves_the_tables_as_they_were(old, monkeypatch):
    def fail(database):
        raise sqlite3.OperationalError("disk I/O error")

    with monkeypatch.context() as patch:
        patch.setattr(schema, "STEPS", (*schema.STEPS, (fail,)))
        with pytest.raises(StoreError, match="disk I/O"):
            load(old, marc("540 ## $fCC0"))
    assert formats(old) == (1, 1)
    folder.mark(old)  # as a kill just before the commit leaves it
    assert stamps(old) == STAMPS


@pytest.mark.parametrize("graph", ["urn:ours:", "urn:graph"])
def test_its_base_and_graph_are_inferred(old, graph):
    alter(
        old,
        f"""UPDATE records SET iri = replace(iri, '{BASE}', 'urn:ours:'), graph = '{graph}';
        INSERT INTO bases VALUES ('urn:ours:'), ('urn:');""",
    )
    shutil.rmtree(old / "graph-2")
    assert load(old, marc("540 ## $fCC0"), replace=True).new == 0
    [only] = status(old)["graphs"]
    assert (only["graph"], live(old)) == (graph, {"urn:ours:r1"})


def test_it_offers_only_what_it_knows_to_be_fit(old):
    link = '["url","https://l.example/","iri"],'
    alter(
        old,
        f"""UPDATE records SET formats = 7, ever = 7 WHERE iri LIKE '%thesis';
        UPDATE records SET content = '[[{link}' || substr(content, 3) WHERE iri LIKE '%r1';""",
    )
    assert (status(old)["formats"]["edm"], stamps(old)) == (0, STAMPS)
    give_export(old, Options(export=Export(provider="Another")), Clock())
    assert status(old)["formats"]["dpla"] == 0
    load(old, marc("540 ## $fCC BY 4.0", "856 40 $uhttps://l.example/"))
    assert status(old)["formats"]["dpla"] == 1


def test_its_age_is_that_of_its_last_change(old):
    told = status(old, "--max-age", 1)
    assert (told["ok"], told["last_load"], told["last_change"]) == (False, None, ONE)
