"""The whole nightly job, from a marc2rdf.toml."""

import os
import subprocess
import tempfile

import pytest

from tests.cli import COMMAND, marc2rdf
from tests.harvest.providers import Scripted, record
from tests.records import EXAMPLE, marc, saved
from tests.serve.running import eventually
from tests.servers import Stall, reply, serving
from tests.store.embedded import live, many, status
from tests.store.remote_servers import oxigraph

pytestmark = pytest.mark.usefixtures("no_vocabulary")


@pytest.fixture
def provider():
    scripted = Scripted()
    scripted.pages = [[record("a"), record("b")]]
    with serving(scripted) as server:
        scripted.url = server.url
        yield scripted


@pytest.fixture
def sync(tmp_path):
    """The job runs in another folder than its file's."""

    def run(*keys):
        (tmp_path / "marc2rdf.toml").write_text("\n".join(['to = "store"', *keys]))
        return marc2rdf("sync", "--config", tmp_path / "marc2rdf.toml")

    return run


def test_a_url_and_a_file_give_one_line_and_leave_no_harvest(sync, provider, store, tmp_path):
    saved(tmp_path, many(1))
    ran = sync(f'source = ["{provider.url}", "in.mrc"]', "[harvest]", 'set = "theses"')
    assert (ran.code, ran.out, ran.err.count("\n")) == (0, "", 1)
    assert "Read 3 records. The store has 3 new or changed" in ran.err
    assert (live(store), provider.lists[0]["set"]) == ({"a", "b", "n0"}, "theses")
    assert {path.name for path in tmp_path.iterdir()} == {"store", "in.mrc", "marc2rdf.toml"}


def test_incremental_nights(sync, provider, store, tmp_path):
    keys = f'source = "{provider.url}"', "incremental = true"
    for provider.pages in ([[record("a"), record("b")]], [[record("a", None), record("c")]], []):
        assert sync(*keys).code == 0
    assert (live(store), "from" in provider.lists[-1]) == ({"b", "c"}, True)
    assert (tmp_path / "store-harvests").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("pages", [[], [[record("a")], [record("b")]]], ids=["empty", "failing"])
def test_a_bad_harvest_fails_the_job_and_names_the_source(sync, provider, store, pages):
    keys = f'source = "{provider.url}"', "retries = 0"
    sync(*keys)
    provider.pages, provider.mishaps = pages, {1: [reply(status=500)]}
    ran = sync(*keys)
    assert (ran.code, live(store), provider.url in ran.err) == (2, {"a", "b"}, True)
    assert ".xml.gz" not in ran.err and "to go on after" not in ran.err


def test_the_limit_is_a_key(sync, store, tmp_path):
    for count, key, code in ((5, "", 0), (2, "max-removals = 2", 2), (2, "max-removals = 3", 0)):
        saved(tmp_path, many(count))
        assert sync('source = "in.mrc"', key).code == code


def test_withheld_records_and_strict_warnings_give_1_and_say_why(sync, store, tmp_path):
    saved(tmp_path, marc("540 ## $fCC BY"))
    ran = sync('source = "in.mrc"', "strict = true")
    assert (ran.code, "--strict" in ran.err, live(store)) == (1, True, {"r1"})
    shape = "[] sh:targetClass bf:Instance ; sh:property [ sh:path <urn:p> ; sh:minCount 1 ] ."
    prefixes = "PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX bf: <http://id.loc.gov/ontologies/bibframe/>"
    (tmp_path / "own.ttl").write_text(f"{prefixes}\n{shape}")
    ran = sync('source = "in.mrc"', 'shapes = "own.ttl"')
    assert (ran.code, "Withheld 1 record" in ran.err, ran.err.count("\n")) == (1, True, 1)


def test_what_is_missing_is_named_before_anything_is_asked(sync, provider, store):
    assert "needs a SOURCE" in sync().err
    assert "needs --to" in marc2rdf("sync", EXAMPLE).err
    ran = sync(f'source = ["{provider.url}", "none.mrc"]')
    assert (ran.code, "none.mrc" in ran.err, provider.lists, store.exists()) == (2, True, [], False)


def test_a_remote_store_takes_the_same_commands(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    with oxigraph(tmp_path) as server:
        call = "sync", saved(tmp_path, many(12)), "--to", server.url
        assert [marc2rdf(*call, "--base", base).code for base in ("urn:a:/", "urn:b:/")] == [0, 0]
        assert marc2rdf("drop", server.url, "urn:b:/").code == 0
        saved(tmp_path, many(1))
        assert (marc2rdf(*call).code, status(server.url)["records"]) == (2, 12)
        ran = marc2rdf("status", server.url, "--max-age", 1)
        assert (ran.code, "--base urn:a:/" in ran.out) == (0, True)


@pytest.fixture
def stalled(provider, store, tmp_path):
    """Start a sync of its own process, and return it once it is waiting for its second page."""
    provider.pages, provider.mishaps = [[record("a")], [record("b")]], {1: [Stall()]}
    (tmp_path / "tmp").mkdir()
    call = [*COMMAND, "sync", provider.url, "--to", store]
    with subprocess.Popen(call, env=os.environ | {"TMPDIR": str(tmp_path / "tmp")}) as process:
        eventually(lambda: "page 1" in provider.tokens())
        yield process
        process.kill()


def test_no_other_job_changes_the_store_while_a_sync_harvests(stalled, provider, store):
    for call in (["sync", provider.url, "--to", store], ["load", EXAMPLE, "--to", store]):
        ran = marc2rdf(*call)
        assert (ran.code, "busy with another load" in ran.err) == (2, True)
    assert provider.tokens() == ["", "page 1"]


def test_the_next_sync_clears_the_harvest_of_a_killed_one(stalled, store, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))

    def harvests():
        return [one for one in (tmp_path / "tmp").rglob("*") if one.is_file()]

    assert marc2rdf("sync", saved(tmp_path, many(1)), "--to", tmp_path / "other").code == 0
    assert any(b"Open access" in one.read_bytes() for one in harvests())  # it is still at work
    stalled.kill()
    stalled.wait()
    assert (marc2rdf("sync", tmp_path / "in.mrc", "--to", store).code, harvests()) == (0, [])
