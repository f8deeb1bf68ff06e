"""A remote graph in which others describe the same resources."""

import secrets

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from marc2rdf.rdf.names import ALL_PREFIXES
from tests.cli import marc2rdf
from tests.harvest.providers import Library, marcxml
from tests.records import EXAMPLE
from tests.servers import serving
from tests.store.remote_catalogue import (
    BY,
    CLOSED,
    OPEN,
    Catalogue,
    graphs,
    marc,
)

HIDDEN, TITLE, HOLDER = "=942  \\\\$n1", "=245  00$aTides", "=542  {}\\$dAnn Private"
ITEM = "=845  \\\\$aNo copies."
THEIRS = """
    <{0}> a bf:Work ; bf:title <{0}#Title> ; rdfs:label "Theirs" ; dcterms:title "Marées"@fr ;
        bf:hasItem <{0}#Item850> ; dcterms:license <urn:x:their-licence> ; dc:creator "Somebody" .
    <{0}#Title> rdfs:label "Tides" . <{0}#Item850> a bf:Item . <{0}#item> bf:shelfMark "A 1" .
"""


def add_theirs(catalogue, *names, text=THEIRS):
    """Return the triples that this adds."""
    before = catalogue.held()
    prefixes = "".join(f"PREFIX {name}: <{iri}> " for name, iri in ALL_PREFIXES.items())
    triples = "".join(text.format(catalogue.graph + name) for name in names)
    catalogue.server.update(f"{prefixes} INSERT DATA {{ GRAPH <{catalogue.graph}> {{{triples}}} }}")
    return catalogue.held() - before


def as_after_an_earlier_release(catalogue):
    for graph in graphs(catalogue.server):
        catalogue.server.update(
            f"DELETE WHERE {{ GRAPH <{graph}> {{ ?s <urn:x-marc2rdf:wrote> ?o }} }}"
        )


STATES = st.sampled_from([[BY], [OPEN, BY, ITEM], [CLOSED, HOLDER.format(1)], [], [BY, HIDDEN]])


@settings(max_examples=3, phases=[Phase.generate])
@given(
    st.lists(st.dictionaries(st.sampled_from("abc"), STATES, min_size=2), min_size=3, max_size=4),
    st.integers(0, 2),
)
def test_a_load_changes_only_what_loads_wrote(catalogue, nights, their_night):
    catalogue, records, theirs = Catalogue(catalogue.server, catalogue.file.parent), {}, set()
    for number, night in enumerate(nights):
        if number == their_night:
            theirs = add_theirs(catalogue, *"abc")
        catalogue.write(*(marc(name, TITLE, *fields) for name, fields in night.items()))
        catalogue.loaded()
        records |= night
        catalogue.write(*(marc(name, TITLE, *fields) for name, fields in records.items()))
        assert catalogue.held() == catalogue.converted() | theirs
    assert catalogue.loaded()[::2] == (0, 0)


def test_a_triple_that_was_there_first_outlasts_our_record(catalogue):
    theirs = add_theirs(catalogue, "a", text='<{0}> a bf:Instance ; dcterms:title "Tides" .')
    for fields, counts in (
        ([BY], (1, 0, 0)),
        ([BY], (0, 1, 0)),
        ([OPEN], (1, 0, 0)),
        ([], (0, 0, 1)),
    ):
        catalogue.write(marc("a", TITLE, *fields))
        assert catalogue.loaded() == counts
    assert catalogue.held() == theirs


def test_so_it_is_in_a_graph_that_an_earlier_release_filled(catalogue):
    catalogue.write(*(marc(name, TITLE, BY, ITEM, HOLDER.format(1)) for name in "abc"))
    catalogue.loaded()
    as_after_an_earlier_release(catalogue)
    theirs = add_theirs(catalogue, *"abcd")
    catalogue.write(
        marc("a", TITLE, BY, ITEM, HOLDER.format(1)), marc("b", OPEN), marc("c", HIDDEN), marc("d")
    )
    assert catalogue.loaded() == (1, 1, 1)
    assert catalogue.held() == catalogue.converted() | theirs
    theirs |= add_theirs(catalogue, "a", text='<{0}> dcterms:title "Added later" .')
    catalogue.write(marc("a"), marc("b"))
    assert catalogue.loaded() == (0, 0, 2) and catalogue.held() == theirs


@pytest.mark.parametrize("flags", [[], ["--describe"]])
def test_all_that_we_write_is_known_by_its_form(catalogue, flags):
    call = "load", EXAMPLE, "--to", catalogue.server.url, *catalogue.options, *flags
    marc2rdf(*call)
    as_after_an_earlier_release(catalogue)
    ran = marc2rdf(*call, "--replace", "--dry-run")
    assert (ran.code, ran.out, "not written by" in ran.err) == (0, "", False)


def test_so_is_the_description_of_a_record_with_no_type(catalogue):
    described = "=100  1\\$aBrand, Max", "=260  \\\\$c2004", BY
    catalogue.write(marc("a", *described).replace("nam", "n  "))
    catalogue.loaded("--describe")
    as_after_an_earlier_release(catalogue)
    catalogue.write(marc("a", HIDDEN))
    assert (catalogue.loaded(), catalogue.held()) == ((0, 0, 1), set())


def test_replace_says_how_many_would_go_and_a_refusal_leaves_them(catalogue):
    catalogue.write(*(marc(name, BY, HOLDER.format(1)) for name in "abc"))
    catalogue.loaded()
    theirs = add_theirs(catalogue, *"abd")
    warning = f"{len(theirs)} triples in the graph were not written by marc2rdf"
    catalogue.write(marc("a", HIDDEN), marc("b", BY, HOLDER.format(0)))
    for flags, code in ((["--dry-run"], 0), (["--max-removals", "1"], 2)):
        ran = catalogue.load("--replace", *flags)
        assert (ran.code, warning in ran.err, catalogue.held() > theirs) == (code, True, True)
    catalogue.write(marc("b", BY), marc("c", BY, HOLDER.format(1)))
    assert catalogue.held() == catalogue.converted() | theirs
    assert warning in catalogue.load("--replace").err
    assert catalogue.held() == catalogue.converted()


def test_drop_leaves_them(catalogue):
    catalogue.write(marc("a", BY))
    catalogue.loaded()
    theirs = add_theirs(catalogue, "a", "b")
    ran = marc2rdf("drop", catalogue.server.url, catalogue.graph, "--force")
    assert f"keeps {len(theirs)} triples" in ran.err and catalogue.held() == theirs
    assert graphs(catalogue.server) == [catalogue.graph]


def test_a_job_on_another_machine_is_not_undone_by_an_older_harvest(catalogue, monkeypatch):
    library = Library(page_size=1)
    for name in "ab":
        library.save(name, marcxml(name))
    catalogue.write(marc("a", HIDDEN), marc("b", BY))
    state = str(catalogue.file.parent / secrets.token_hex(4))

    def hide_from_elsewhere():
        with monkeypatch.context() as elsewhere:
            elsewhere.setenv("XDG_STATE_HOME", state)
            catalogue.loaded("--replace")

    with serving(library) as provider:
        call = "sync", provider.url, "--to", catalogue.server.url, *catalogue.options
        marc2rdf(*call)
        library.on_page = hide_from_elsewhere
        ran = marc2rdf(*call)
    assert (ran.code, "another load has changed" in ran.err) == (2, True)
    assert catalogue.held() == catalogue.converted()
