"""A store in format 2, which is never made anew: it stands for those that users have.

At noon it was loaded with the example catalogue and four more records, and at one o'clock `gone`
was deleted. To keep it small, its vocabulary has only CC BY 4.0.
"""

import shutil
from pathlib import Path

import pytest
from sickle import Sickle

from marc2rdf.store.embedded import refresh
from marc2rdf.store.reader import reading
from marc2rdf.vocabulary.terms import terms
from tests.cli import marc2rdf
from tests.records import BASE, BY, DELETED, EMBARGOED, OPEN, marc, oai_page
from tests.serve.running import served
from tests.store.embedded import Clock, found, held, live, load, stamps, status

NOON, ONE = "2026-06-15T12:00:00Z", "2026-06-15T13:00:00Z"
LIVE = {
    *(f"b{number:02}" for number in range(1, 21)),
    *(f"lom-{number}" for number in range(1, 7)),
    *("holdings/h01", "holdings/h02", "chart", "mapped", "harvested"),
}
MARK = terms()["mark"].uri


@pytest.fixture
def old(store):
    shutil.unpack_archive(Path(__file__).with_name("format-2.zip"), store)
    return store


def resource(store, name):
    with reading(store) as reader:
        return reader.row(BASE + name).resource()


def test_it_opens_whole(old):
    assert stamps(old) == dict.fromkeys(LIVE, (NOON, True)) | {"gone": (ONE, False)}
    assert len(held(old)) == 648
    assert (found(old, "eelgrass"), found(old, "gone")) == (["b03"], [])
    assert found(old, "", "collection:maps") == ["chart"]
    assert BY in marc2rdf("query", old, f"SELECT * {{ <{BASE}b01> dcterms:license ?uri }}").out


def test_it_serves_what_it_did(old):
    assert status(old)["formats"] == {"edm": 12, "openaire": 10, "dpla": 12}
    with served(old, clock=Clock()) as url:
        provider = Sickle(f"{url}/oai")
        assert provider.Identify().repositoryName == "Example rights"
        edm = provider.GetRecord(identifier=f"{BASE}chart", metadataPrefix="edm").raw
        assert MARK in edm and "Example Library" in edm
        assert provider.GetRecord(identifier=f"{BASE}gone", metadataPrefix="oai_dc").deleted


def test_its_embargo_ends(old):
    clock = Clock()
    assert resource(old, "b03").first("accessRights") == EMBARGOED
    clock.advance(days=100)
    refresh(old, clock)
    assert (resource(old, "b03").first("accessRights"), live(old)) == (OPEN, LIVE)


def test_a_load_goes_on_with_what_it_remembers(old):
    records = [
        marc("540 ## $fCC BY", id="versionless"),
        marc("540 ## $aAsk the harbour master.", id="asking"),
        marc("540 ## $fCC0", "599 ## $aHidden", id="b01"),
        marc("540 ## $fCC0", "590 ## $amap", id="plan"),
        oai_page(("oai:x:1", "", [])),
    ]
    load(old, records)
    assert live(old) == LIVE - {"b01", "harvested"} | {"versionless", "asking", "plan"}
    assert resource(old, "versionless").first("license") == BY
    assert resource(old, "asking").first("rights") == terms()["InC"].uri
    assert found(old, "", "collection:maps") == ["chart", "plan"]
    assert status(old)["default_rights"] == MARK


def test_its_holdings_go_with_a_title_that_is_deleted(old):
    name = resource(old, "holdings/h01").first("itemOf").removeprefix(BASE)
    load(old, marc(id=name, leader=DELETED))
    assert LIVE - live(old) >= {name, "holdings/h01"}
