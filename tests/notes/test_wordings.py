"""Plain statements, and their near misses. The notes are invented, and model-labelled."""

import tomllib
from pathlib import Path

import pytest

import marc2rdf
from marc2rdf.notes.effects import HELD
from marc2rdf.notes.reader import read
from marc2rdf.vocabulary.files import table
from marc2rdf.vocabulary.terms import ACCESS, by_uri, source, terms
from tests.records import DAY, marc

WORDINGS = tomllib.loads(Path(__file__).with_name("wordings.toml").read_text("utf-8"))


def given(lines):
    """Return the short names of the terms that each field gives, in a record of its own."""
    data = b"".join(marc(line, id=str(number)) for number, line in enumerate(lines))
    summaries = (one.summary for one in marc2rdf.convert(data, as_of=DAY))
    uris = ((one.access_rights, one.license, one.rights) for one in summaries)
    return [{by_uri()[uri].name for uri in three if uri} for three in uris]


def notes_that_give(name, notes):
    tag = "506" if terms()[name].property == ACCESS else "540"
    found = given([f"{tag} ## $a{note}" for note in notes])
    return [note for note, names in zip(notes, found, strict=True) if name in names]


@pytest.mark.parametrize("name", WORDINGS["gives"])
def test_a_plain_statement_gives_its_term(name):
    assert notes_that_give(name, WORDINGS["gives"][name]) == WORDINGS["gives"][name]


@pytest.mark.parametrize("name", WORDINGS["near_misses"])
def test_a_near_miss_does_not(name):
    assert notes_that_give(name, WORDINGS["near_misses"][name]) == []


@pytest.mark.parametrize("warning", ["not", "NOT", "formerly", "except", "Metadata only"])
def test_a_warning_anywhere_in_a_grant_removes_the_licence(warning):
    notes = [
        " ".join([*words[:at], warning, *words[at:]])
        for words in map(str.split, WORDINGS["gives"]["by/4.0"])
        for at in range(len(words) + 1)
    ]
    assert len(notes) > 100 and notes_that_give("by/4.0", notes) == []


@pytest.mark.parametrize("subfield", "af")
def test_each_label_of_a_rights_statement_may_have_its_version(subfield):
    statements = {name for name, term in terms().items() if source(term) == "rs"}
    rows = [r for r in table("labels.tsv") if r["means"] in statements and r["kind"] == "label"]
    found = given([f"540 ## ${subfield}{row['label']} 1.0" for row in rows])
    assert len(rows) > 150
    assert [row for row, names in zip(rows, found, strict=True) if names != {row["means"]}] == []


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("rr-f/", {"InC"}),
        ("rr-r", {"InC"}),
        ("unknown/", {"CNE"}),
        ("orphan-work-eu/", {"InC-OW-EU"}),
        ("out-of-copyright-non-commercial/", {"NoC-NC"}),
        ("public-domain-charter", set()),
    ],
)
def test_a_retired_statement_of_europeana_gives_its_successor(path, names):
    lines = [f"540 ## ${code}http://www.europeana.eu/rights/{path}" for code in "au0"]
    assert given(lines) == [names] * 3


@pytest.mark.parametrize(
    ("note", "is_held"),
    [
        ("Copyright in this thesis rests with the author.", True),
        ("Copyright has been transferred to Harbour University and its partners.", True),
        ("The photographer owns the copyright.", True),
        ("Les droits d'auteur appartiennent à l'artiste.", True),
        ("Alle Rechte liegen beim Verlag.", True),
        ("Los derechos de autor pertenecen al autor.", True),
        ("Upphovsrätten tillhör författaren.", True),
        ("© 2020 Ada Roe.", False),
        ("Copyright may be held by the author.", False),
        ("Copyright was held by the author.", False),
        ("Copyright is held by the author, where applicable.", False),
        ("Copyright is held by the author and has been waived.", False),
        ("Copyright has been transferred to the Public Domain.", False),
        ("Copyright in the cover is held by the artist.", False),
        ("Performance rights are held by Harbour Music.", False),
        ("Nobody holds the copyright.", False),
        ("Property rights reside with the repository.", False),
    ],
)
def test_a_sentence_that_says_who_holds_the_copyright(note, is_held):
    assert any(HELD in sentence.meanings for sentence in read(note, 2026)) == is_held
