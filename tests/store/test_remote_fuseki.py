"""Loads into a stand-in for Fuseki 4, and into stores that refuse some of what they are sent."""

from urllib.parse import unquote_plus, urljoin

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marc2rdf.store.remote.comparing import comparable, of_text
from tests.servers import record_pauses, reply
from tests.store.remote_catalogue import BY, CLOSED, OPEN, adds_records, catalogue_on, marc
from tests.store.remote_fuseki import fuseki


@pytest.fixture
def running():
    with fuseki() as found:
        yield found


@pytest.fixture
def catalogue(running, tmp_path, monkeypatch):
    return catalogue_on(running[0], tmp_path, monkeypatch)


@pytest.fixture
def server(running):
    return running[1]


def refusing(server, test, answer):
    usual = server.answer
    server.answer = lambda asked: answer if test(asked) else usual(asked)


@pytest.mark.parametrize("link", ["http:///terms", "http://-library.example/terms"])
def test_a_link_with_no_valid_host_blocks_nothing(catalogue, monkeypatch, link):
    pauses = record_pauses(monkeypatch)
    for note in (CLOSED, OPEN):
        catalogue.write(marc("a", note), marc("b", note, f"{BY}$u{link}"), marc("c", note))
        ran = catalogue.load("--replace")
        assert ran.code == 0 and catalogue.held() == catalogue.converted()
    assert f"{catalogue.graph}b (it answered HTTP 500" in ran.err and link in ran.err
    assert f"{catalogue.graph}a" not in ran.err and pauses == []
    catalogue.write(marc("a", OPEN))
    assert catalogue.loaded("--replace") == (0, 1, 2)


def test_a_record_that_is_refused_outright_is_named_and_hides_what_it_must(catalogue, server):
    catalogue.write(marc("a", CLOSED), marc("b", CLOSED), marc("c", CLOSED, "=542  1\\$dAnn"))
    catalogue.loaded()
    poison = f"{BY}$bpoison"
    refusing(server, lambda asked: b"poison" in asked.body, reply("No.", 400, "text/plain"))
    catalogue.write(
        marc("a", OPEN), marc("b", poison), marc("c", poison, "=542  0\\$dAnn"), marc("d", poison),
        marc("e", OPEN),
    )  # fmt: skip
    ran = catalogue.load()
    assert ran.code == 2 and "refused 3 of the records" in ran.err
    assert [name for name in "abcde" if f"{catalogue.graph}{name} (" in ran.err] == list("bcd")
    catalogue.write(marc("a", OPEN), marc("b", CLOSED), marc("e", OPEN))
    assert catalogue.held() == catalogue.converted()


def test_a_store_that_takes_nothing_loses_nothing(catalogue, server):
    catalogue.write(*(marc(f"r{n}", CLOSED) for n in range(30)))
    catalogue.loaded()
    before = catalogue.held()
    refusing(server, adds_records, reply("No space left on device", 500, "text/plain"))
    catalogue.write(*(marc(f"r{n}", OPEN) for n in range(30)))
    ran = catalogue.load("--retries", "0")
    assert ran.code == 2 and "No space left on device. By then 0" in ran.err
    assert catalogue.held() == before


def test_no_form_is_over_the_limit(catalogue, server, monkeypatch):
    monkeypatch.setattr("marc2rdf.store.remote.graph.TRIPLES_PER_UPDATE", 1000)
    monkeypatch.setattr("marc2rdf.store.remote.updating.RECORDS_AT_ONCE", 600)
    for word in ("許可", "複製"):
        catalogue.write(*(marc(f"r{n}", f"=540  \\\\$a{word * 1000}") for n in range(35)))
        assert catalogue.loaded() == (35, 0, 0)
    assert catalogue.held() == catalogue.converted()
    subjects = [f"{catalogue.graph}{'本' * 200}{n}" for n in range(600)]
    strays = "".join(f"<{iri}> <urn:x:p> 1 ." for iri in subjects)
    server.answer.store.update(f"INSERT DATA {{GRAPH <{catalogue.graph}> {{{strays}}}}}")
    assert catalogue.loaded("--replace") == (0, 35, 600)
    assert max(len(asked.body) for asked in server.asked if asked.path != "/ds/data") < 1_000_000


def test_a_link_that_the_store_rewrites_is_no_change(catalogue):
    catalogue.write(marc("a", OPEN, "=856  40$uhttp://library.example/a/./b/../c"))
    catalogue.loaded()
    assert any("<http://library.example/a/c>" in triple for triple in catalogue.held())
    assert catalogue.loaded() == (0, 1, 0)


@given(st.lists(st.sampled_from(["a", "b.", ".", "..", "...", "%2E"]), min_size=1, max_size=6))
def test_dot_segments_go_as_rfc_3986_says(segments):
    path, said = "/" + "/".join(segments), "<urn:x:s> <urn:x:p> <{}?/../#/./> .\n"
    [(_, _, value)] = comparable(of_text(said.format(f"http://x.example{path}")))
    assert value.text == urljoin("http://x.example", path) + "?/../#/./"


def test_replace_needs_no_query_over_the_whole_graph(catalogue, server):
    server.answer.too_large = catalogue.graph
    for count, counts in ((30, (30, 0, 0)), (25, (0, 25, 5))):
        catalogue.write(*(marc(f"r{n}", OPEN) for n in range(count)))
        assert catalogue.loaded("--replace") == counts
    assert catalogue.held() == catalogue.converted()
    assert "could not be searched" in catalogue.load("--replace").err


def test_an_account_that_is_confined_to_two_graphs_still_loads(catalogue, server):
    def ours(asked):
        return "<urn:x-marc2rdf:" in unquote_plus(asked.body.decode()).partition("VALUES")[0]

    refusing(server, ours, reply(status=403))
    for names, counts in (("ab", (2, 0, 0)), ("a", (0, 1, 1))):
        catalogue.write(*(marc(name, OPEN) for name in names))
        assert catalogue.loaded("--replace") == counts
    assert catalogue.load().err.count("remembers no option") == 1
