"""status, /health and backup."""

import shutil

import pytest
import requests

from marc2rdf.store.reader import reading
from marc2rdf.version import __version__
from tests.cli import marc2rdf
from tests.records import BASE, DELETED, marc
from tests.serve.running import served
from tests.store.embedded import Clock, catalogue, held, live, load, many, stamps, status

CC0 = "540 ## $fCC0"


def test_status_gives_the_last_successful_load(store, night):
    night(catalogue(30), "--skip", "590")
    night(
        catalogue(29)
        | {"n0": marc("540 ## $fInC", id="n0"), "a": marc(CC0), "b": marc(CC0, id="b")}
    )
    night(catalogue(1))
    found = status(store)
    del found["last_load"]["time"]
    counts = {"new": 2, "changed": 1, "unchanged": 28, "removed": 1}
    assert (found["last_load"], found["records"]) == ({"release": __version__, **counts}, 31)
    ran = marc2rdf("status", store, "--max-age", 1)
    assert ran.code == 0
    assert all(text in ran.out for text in ("2 new, 1 changed", "Refused", "--skip 590"))


def test_status_fails_for_an_old_or_damaged_store(store):
    load(store, many(1))
    assert [marc2rdf("status", store, *flags).code for flags in ([], ["--max-age", 26])] == [0, 1]
    shutil.rmtree(store / "graph-1")
    ran = marc2rdf("status", store)
    assert (ran.code, "is missing" in ran.out) == (1, True)
    for wrong, cause in (
        (store / "x", "does not exist"),
        ("http://127.0.0.1:1/", "not an address"),
    ):
        ran = marc2rdf("backup", wrong, "-o", store.parent / "copy")
        assert (ran.code, cause in ran.err) == (2, True)


def test_health_follows_the_loads_and_shows_nothing_private(store, night, tmp_path):
    clock = Clock()
    load(store, many(30), clock, skip="590$a ~ embarrassing")
    with served(store, clock=clock, max_age=26) as url:
        clock.advance(hours=26)
        assert requests.get(f"{url}/health").json()["ok"] is True
        clock.advance(minutes=1)
        night(marc(CC0) + marc(CC0)[:40] + b"\x1d")
        answer = requests.get(f"{url}/health")
        assert (answer.status_code, answer.json()["last_load"]["new"]) == (503, 30)
        assert answer.json()["last_refusal"] and answer.headers["Cache-Control"] == "no-store"
        assert str(tmp_path) not in answer.text and "embarrassing" not in answer.text
        load(store, many(30), clock)  # a night that changes nothing counts too
        assert requests.get(f"{url}/health").status_code == 200


def files_with(folder, text):
    return [path for path in folder.rglob("*") if path.is_file() and text in path.read_bytes()]


def test_a_backup_of_a_served_store_is_whole_and_has_no_removed_text(store, tmp_path):
    clock, copy = Clock(), tmp_path / "backups/copy"
    secrets = [
        marc(CC0, "542 1# $dQzxjkw", id="a"),
        marc("540 ## $aQzxjkw", "506 1# $g2090", id="b"),
        marc("540 ## $a" + "Qzxjkw " * 1000, id="c"),
    ]
    load(store, b"".join([many(60), *secrets]), clock, cc_version="4.0", provider="P")
    with reading(store) as reader:
        compressed = [reader.row(BASE + name).content for name in "abc"]
    clock.advance(hours=1)
    night = marc(CC0, "542 0# $dQzxjkw", id="a") + marc(id="b") + marc(id="c", leader=DELETED)
    with served(store, clock=clock) as url:
        load(store, night, clock)
        assert requests.get(f"{url}/sparql", {"query": "ASK {}"}).ok
        assert marc2rdf("backup", store, "-o", copy).code == 0
    assert files_with(store, b"Qzxjkw") and not files_with(copy, b"Qzxjkw")
    assert not any(files_with(copy, one) for one in compressed)
    assert (held(copy), stamps(copy)) == (held(store), stamps(store))
    assert status(copy) | {"age_hours": 0} == status(store) | {"age_hours": 0}
    assert all(path.stat().st_nlink == 1 for path in copy.rglob("*") if path.is_file())
    shutil.rmtree(store)
    assert (load(copy, marc(CC0), clock).new, len(live(copy))) == (1, 62)


def test_a_backup_during_a_load_has_what_was_committed(store, tmp_path, monkeypatch):
    from marc2rdf.store.writing import Writer

    load(store, many(2))
    commit = Writer.commit

    def backup_first(writer, *more, **named):
        if writer.path == store:
            assert marc2rdf("backup", store, "-o", tmp_path / "copy").code == 0
        commit(writer, *more, **named)

    monkeypatch.setattr(Writer, "commit", backup_first)
    load(store, many(5))
    assert (len(live(tmp_path / "copy")), len(live(store))) == (2, 5)


@pytest.mark.parametrize("target", ["other", "store", "store/inner", "other/store.json"])
def test_a_backup_replaces_nothing(store, tmp_path, target):
    load(store, many(2))
    load(tmp_path / "other", many(1))
    ran = marc2rdf("backup", store, "-o", tmp_path / target)
    assert (ran.code, len(live(store)), len(live(tmp_path / "other"))) == (2, 2, 1)


def test_a_failed_backup_leaves_nothing(store, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    load(store, many(2))
    monkeypatch.setattr("marc2rdf.store.graphs.build", full)
    ran = marc2rdf("backup", store, "-o", tmp_path / "copy")
    assert (ran.code, "No space" in ran.err, list(tmp_path.iterdir())) == (2, True, [store])
