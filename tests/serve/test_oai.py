"""/oai, against its schema and against real harvesters."""

import re
import subprocess

import pytest
import requests
from lxml import etree
from sickle import Sickle

from marc2rdf.model.options import Export, Options
from marc2rdf.serve.oai import verbs
from marc2rdf.store.embedded import give_export
from tests.records import BASE, DELETED, EMBARGOED, ONLINE_BOOK, OPEN, marc
from tests.schemas import check_edm, check_openaire, find, schema
from tests.serve.running import eventually, served
from tests.servers import program
from tests.store.embedded import Clock, load, many

BOOK = [*ONLINE_BOOK, "540 ## $fCC0"]
DC = "metadataPrefix=oai_dc"
XSD = {"oai_dc": "with-oai_dc.xsd", "edm": "with-edm.xsd", "oai_openaire": "with-openaire.xsd"}


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(verbs, "PAGE_SIZE", 4)


def get(url, query):
    answer = requests.get(f"{url}/oai?{query}")
    assert (answer.status_code, answer.headers["Content-Type"]) == (200, "text/xml; charset=utf-8")
    return etree.fromstring(answer.content)


def pages(url, query):
    while query:
        yield (page := get(url, query))
        token = find(page, "string(//oai:resumptionToken)")
        query = token and f"{query.partition('&')[0]}&resumptionToken={token}"


def headers(found):
    """Return each identifier below the base, with a - before it if it is deleted."""
    return [
        ("-" if header.get("status") else "") + header[0].text.removeprefix(BASE)
        for page in found
        for header in find(page, "//oai:header")
    ]


def listed(url, query):
    return headers(pages(url, f"verb=ListIdentifiers&{query}"))


@pytest.mark.parametrize("prefix", XSD)
def test_every_kind_of_response_is_valid(url, shared, prefix):
    record = f"identifier={BASE}b01"
    queries = ["Identify", "ListSets", "ListMetadataFormats", f"ListMetadataFormats&{record}"]
    queries += [f"{verb}&metadataPrefix={prefix}" for verb in ("ListRecords", "ListIdentifiers")]
    queries.append(f"GetRecord&metadataPrefix={prefix}&{record}")
    found = [page for query in queries for page in pages(url, f"verb={query}")]
    for page in found:
        schema(shared, f"oai-pmh/{XSD[prefix]}").assertValid(page)
        assert not find(page, "oai:error")
    check = {"edm": check_edm, "oai_openaire": check_openaire}.get(prefix, lambda *_: None)
    documents = [document for page in found for document in find(page, "//oai:metadata/*")]
    assert len(documents) > 5
    for document in documents:
        check(shared, document)


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&set=a", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        (f"verb=ListRecords&{DC}&{DC}", "badArgument"),
        (f"verb=ListRecords&{DC}&resumptionToken=x", "badArgument"),
        (f"verb=ListRecords&{DC}&from=2026-02-30", "badArgument"),
        (f"verb=ListRecords&{DC}&from=2026-01-01T00:00:00", "badArgument"),
        (f"verb=ListRecords&{DC}&from=2026-01-01&until=2027-01-01T00:00:00Z", "badArgument"),
        (f"verb=ListRecords&{DC}&from=2027-01-01&until=2026-01-01", "badArgument"),
        (f"verb=ListRecords&{DC}&set=a%20b", "badArgument"),
        (f"verb=GetRecord&{DC}&identifier=%00%FF%22%3C", "badArgument"),
        ("verb=ListRecords&resumptionToken=%C3%A9", "badResumptionToken"),
        ("verb=ListRecords&resumptionToken=WzFd", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=x", "badResumptionToken"),
        ("verb=ListRecords&metadataPrefix=marc21", "cannotDisseminateFormat"),
        (f"verb=GetRecord&metadataPrefix=edm&identifier={BASE}b07", "cannotDisseminateFormat"),
        (f"verb=GetRecord&{DC}&identifier=oai:x:1", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=b01", "idDoesNotExist"),
        (f"verb=ListMetadataFormats&identifier={BASE}gone", "noMetadataFormats"),
        (f"verb=ListRecords&{DC}&set=other", "noRecordsMatch"),
        (f"verb=ListRecords&{DC}&until=1990-01-01", "noRecordsMatch"),
    ],
)
def test_errors(url, shared, query, code):
    page = get(url, query)
    schema(shared, "oai-pmh/with-oai_dc.xsd").assertValid(page)
    assert find(page, "oai:error/@code") == [code]
    assert bool(find(page, "oai:request/@*")) == (code not in ("badVerb", "badArgument"))


def test_sets_posts_and_our_rdf(url):
    assert listed(url, f"{DC}&set=access:embargoed") == ["b03"]
    assert set(listed(url, f"{DC}&set=reuse:open")) >= {"b01", "b11", "b12", "-gone"}
    members = [
        one
        for kind in ("open", "restricted", "none")
        for one in listed(url, f"{DC}&set=reuse:{kind}")
    ]
    assert sorted(members) == sorted(listed(url, f"{DC}&set=reuse"))
    form = {"verb": "GetRecord", "metadataPrefix": "rdf", "identifier": f"{BASE}b03"}
    page = etree.fromstring(requests.post(f"{url}/oai", form).content)
    assert EMBARGOED in find(page, "//rdf:Description/*/@rdf:resource")


def by_sickle(url, **arguments):
    records = Sickle(f"{url}/oai").ListRecords(metadataPrefix="edm", **arguments)
    return {(one.header.identifier.removeprefix(BASE), one.deleted) for one in records}


def by_perl(url, **arguments):
    flags = [word for name, value in arguments.items() for word in (f"--{name}", value)]
    call = [program("oai_pmh", "libhttp-oai-perl"), "-X", "ListRecords", "--metadataPrefix", "edm"]
    text = subprocess.run([*call, *flags, f"{url}/oai"], capture_output=True, check=True).stdout
    found = re.findall(rf"identifier: {BASE}(\S+)\n.*\nstatus: (.*)", text.decode())
    return {(name, status == "deleted") for name, status in found}


@pytest.mark.parametrize("harvest", [by_sickle, by_perl])
def test_a_full_and_then_an_incremental_harvest(tmp_path, harvest):
    store, clock = tmp_path / "store", Clock()
    load(store, many(10, *BOOK) + marc("540 ## $fCC0", id="offline"), clock, provider="P")
    with served(store, clock=clock) as url:
        assert harvest(url) == {(f"n{number}", False) for number in range(10)}
        clock.advance(seconds=1)
        night = [
            marc(*BOOK, id="n0"),
            marc(id="n1", leader=DELETED),
            marc(*BOOK[::2], "540 ## $fCC0", id="n2"),
        ]
        night += [marc(*ONLINE_BOOK, "540 ## $aAsk.", id="n3"), marc(*BOOK, id="new")]
        load(store, b"".join(night), clock)
        changed = {("n1", True), ("n2", False), ("n3", True), ("new", False)}
        assert harvest(url, **{"from": "2026-06-15T12:00:01Z"}) == changed
        assert len(harvest(url, until="2026-06-15T12:00:00Z")) == 7
        assert "n3" in listed(url, f"{DC}&from=2026-06-15&until=2026-06-15")


def test_a_token_outlives_a_restart_and_a_load(tmp_path):
    store, clock = tmp_path / "store", Clock()
    load(store, many(10), clock)
    with served(store, clock=clock) as url:
        first = get(url, f"verb=ListIdentifiers&{DC}")
    [token] = find(first, "//oai:resumptionToken")
    assert dict(token.attrib) == {"completeListSize": "10", "cursor": "0"}
    load(
        store, marc("540 ## $fInC", id="n1") + marc("540 ## $fInC", id="n5") + marc(id="n6"), clock
    )
    with served(store, clock=clock) as url:
        rest = listed(url, f"resumptionToken={token.text}")
    assert headers([first]) + rest == "n0 n1 n2 n3 n4 n7 n8 n9 n1 n5 -n6".split()  # noqa: SIM905


def test_edm_waits_for_a_provider_and_a_new_one_dates_the_records_anew(tmp_path):
    store, clock = tmp_path / "store", Clock()
    load(store, marc(*BOOK) + marc("540 ## $fCC0", id="offline"), clock)
    with served(store, clock=clock) as url:
        assert "edm" not in find(
            get(url, "verb=ListMetadataFormats"), "//oai:metadataPrefix/text()"
        )
        clock.advance(hours=1)
        give_export(store, Options(export=Export(data_provider="Example Library")), clock)
        assert (
            listed(url, "metadataPrefix=edm")
            == listed(url, f"{DC}&from=2026-06-15T13:00:00Z")
            == ["r1"]
        )


def test_a_running_server_ends_an_embargo_on_the_day(tmp_path):
    store, clock = tmp_path / "store", Clock()
    load(store, marc("506 1# $fembargoed access$g20260616"), clock)
    with served(store, clock=clock) as url:
        assert EMBARGOED in requests.get(f"{url}/record/r1").text
        clock.advance(hours=12)
        assert eventually(lambda: listed(url, f"{DC}&set=access:open&from=2026-06-16")) == ["r1"]
        query = {"query": "SELECT ?access { ?r dcterms:accessRights ?access }"}
        for text in (
            requests.get(f"{url}/record/r1").text,
            requests.get(f"{url}/sparql", query).text,
        ):
            assert (OPEN in text, EMBARGOED in text) == (True, False)
