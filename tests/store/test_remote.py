"""Loads into real Oxigraph and Virtuoso servers."""

import pytest

from marc2rdf.rdf.names import VOCABULARY_GRAPH
from marc2rdf.rdf.vocabulary import vocabulary
from marc2rdf.store.remote import loading
from tests.cli import marc2rdf
from tests.harvest.providers import Scripted, record
from tests.servers import reply, serving
from tests.store.remote_catalogue import BY, CLOSED, OPEN, adds_records, marc, relay

AWKWARD = (
    '=245  00$aÉté 😀 "quoted" {bsol}u0041 {bsol} ^{lcub}x{rcub}^ > ; #',
    "=506  1\\$aEmbargo$g20300102$uhttp://example.org/é?a=b%20c",
    "=540  \\\\$aLater$g20300000",
    "=540  \\\\$a" + "long " * 1500 + "$g20300100",
    "=542  1\\$dAnn$g2030$o20300101100000.5",
    "=845  \\\\$81$aNo copies.",
)


def test_load_update_and_delete(catalogue):
    kept = marc("a1", OPEN)  # its IRI begins like that of "a"
    private = "=542  {}\\$dAnn"
    catalogue.write(
        kept, marc("a", CLOSED, BY), marc("b/é", *AWKWARD), marc("c", *AWKWARD), marc("d", BY),
        marc("e", private.format(1)),
    )  # fmt: skip
    assert catalogue.loaded() == (6, 0, 0)
    assert catalogue.held() == catalogue.converted()
    changes = marc("a", *AWKWARD), marc("b/é", OPEN), marc("c", status="d"), marc("d")
    catalogue.write(*changes, marc("e", private.format(0)))
    assert catalogue.loaded() == (2, 0, 3)
    catalogue.write(kept, *changes)
    assert catalogue.held() == catalogue.converted()


def test_the_vocabulary_has_its_own_graph_and_is_kept_current(catalogue, monkeypatch):
    catalogue.write(marc("a", OPEN))
    monkeypatch.setattr(loading, "vocabulary", vocabulary)
    catalogue.loaded()
    query = f"SELECT (COUNT(*) AS ?n) {{GRAPH <{VOCABULARY_GRAPH}> {{?s ?p ?o}}}}"
    assert int(catalogue.server.select(query)[0]["n"]["value"]) == len(set(vocabulary()))
    for triples in (vocabulary()[-30:], vocabulary()[-31:-1]):
        monkeypatch.setattr(loading, "vocabulary", triples.copy)
        catalogue.loaded()
        assert catalogue.held(VOCABULARY_GRAPH) == set(map(str, triples))


def test_the_same_load_twice_sends_no_record(catalogue):
    catalogue.write(marc("a", *AWKWARD), marc("b", OPEN))
    catalogue.loaded()
    with relay(catalogue.server, lambda _: None) as relaying:
        assert "0 new or changed, 2 unchanged" in catalogue.load("--replace", to=relaying.url).err
    assert not any(adds_records(asked) or asked.method == "PUT" for asked in relaying.asked)


def test_an_embargo_that_ends_leaves_one_access_right(catalogue):
    catalogue.write(marc("a", "=506  1\\$fembargoed access$g20300101"))
    catalogue.loaded()
    catalogue.options[-1] = "2031-01-01"
    assert catalogue.loaded() == (1, 0, 0)
    assert catalogue.held() == catalogue.converted()


def test_replace_reaches_past_the_row_limit_and_no_other_graph(catalogue):
    graph, other = catalogue.graph, f"{catalogue.graph}other"
    catalogue.write(*(marc(f"r{n}", OPEN, BY) for n in range(40)))
    catalogue.loaded()
    stray = f"<{graph}r1#old> <urn:x:p> 1 . <{graph}r2> <urn:x:p> 2 ."
    catalogue.server.update(
        f"INSERT DATA {{GRAPH <{graph}> {{{stray}}} GRAPH <{other}> {{{stray}}}}}"
    )
    catalogue.server.update(
        f"INSERT {{GRAPH <{graph}> {{[] <urn:x:p> 3}}}} WHERE {{BIND(1 AS ?x)}}"
    )
    catalogue.write(*(marc(f"r{n}", OPEN, *[BY] * (n < 2)) for n in range(35)))
    assert catalogue.loaded("--replace") == (33, 2, 5)
    assert catalogue.held() == catalogue.converted() and len(catalogue.held(other)) == 2


def test_a_record_too_large_for_one_update(catalogue):
    for version in ("old", "new"):
        catalogue.write(marc("a", *(f"=540  \\\\$a{version} {n}" for n in range(110))))
        assert catalogue.loaded() == (1, 0, 0)
    assert catalogue.held() == catalogue.converted()


def test_a_refused_replace_changes_nothing(catalogue, tmp_path):
    catalogue.write(marc("a", OPEN), marc("b", OPEN))
    catalogue.loaded()
    before = catalogue.held()
    catalogue.write(marc("a", BY))
    (tmp_path / "broken.mrc").write_bytes(b"not MARC")
    ran = catalogue.load("--replace", tmp_path / "broken.mrc")
    assert ran.code == 2 and "--replace is refused" in ran.err and catalogue.held() == before


def test_a_repeated_identifier_that_is_mended_leaves_no_twin(catalogue):
    lookalike = marc("a~0123456789abcdef", BY)
    catalogue.write(marc("a", OPEN), marc("a", BY), lookalike)
    catalogue.loaded()
    catalogue.write(marc("a", OPEN))
    assert catalogue.loaded() == (0, 1, 1)
    catalogue.write(marc("a", OPEN), lookalike)
    assert catalogue.held() == catalogue.converted()


def test_the_nightly_job_removes_what_the_provider_deleted(catalogue):
    provider = Scripted()
    catalogue.write(marc("64", OPEN))  # the OAI identifier of "d" is oai:x:64
    catalogue.loaded()
    catalogue.file.unlink()
    nights = [], [[record("a"), record("b")]], [[record("b", None), record("d", None)]]
    with serving(provider) as source:
        for provider.pages in nights:
            marc2rdf("harvest", source.url, "-o", catalogue.file, "--prefix", "m", "--incremental")
            counts = catalogue.loaded()
    assert counts == (0, 1, 2) and catalogue.held() == catalogue.converted()


@pytest.mark.parametrize("before", [[], [CLOSED, BY]], ids=["new", "changed"])
def test_a_load_that_fails_part_way_says_so_and_is_completed(catalogue, before):
    catalogue.write(*(marc(f"r{n}", *before) for n in range(25)))
    catalogue.loaded()
    catalogue.write(*(marc(f"r{n}", OPEN) for n in range(25)))
    answers = iter([reply(status=503), None])  # the first batch gets through at its second try
    full = reply("disk full", 507, "text/plain")
    with relay(catalogue.server, lambda ask: adds_records(ask) and next(answers, full)) as relaying:
        ran = catalogue.load(to=relaying.url)
    stored, unchanged, _ = catalogue.loaded()
    assert ran.code == 2 and f"disk full. By then {unchanged} records were stored" in ran.err
    assert stored and unchanged and catalogue.held() == catalogue.converted()


def test_an_endpoint_that_swallows_changes_is_noticed(catalogue):
    catalogue.write(marc("a", OPEN))
    with serving(lambda _: reply("Welcome", media_type="text/html")) as elsewhere:
        ran = catalogue.load("--graph-store-url", elsewhere.url)
    assert ran.code == 2 and "does not show a change" in ran.err
