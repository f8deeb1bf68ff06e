"""Every finding's message has a French translation."""

import pytest
from rdflib import SH

from marc2rdf import convert
from marc2rdf.rdf.shacl import Problem, our_shapes
from marc2rdf.report.language import Language
from marc2rdf.report.messages import GAP

FRENCH = Language("fr").messages


def test_a_translation_keeps_every_gap():
    for english, french in FRENCH.catalogue.items():
        values = [f"<{at}>" for at in range(len(GAP.findall(english)))]
        assert all(value in french.format(*values) for value in values), english


def test_every_message_of_the_shapes_is_translated():
    for message in map(str, our_shapes().objects(None, SH.message)):
        assert FRENCH.translated(message), message
    problem = Problem("x", "dcterms:title", "violation", "A type must be plain text.", "7")
    french = "dcterms:title : Type : il faut du texte simple. Valeur trouvée : 7"
    assert FRENCH.translated(problem.describe()).split() == french.split()


def test_every_finding_on_real_and_damaged_files_is_translated(shared):
    results = convert([shared / "corpus", shared / "trials" / "inputs"], jobs=1)
    messages = {finding.message for result in results for finding in result.findings}
    assert len(messages) > 300
    assert [message for message in messages if not FRENCH.translated(message)] == []


@pytest.mark.parametrize(
    ("english", "french"),
    [
        (
            "The field says both CC BY 4.0 and that use is limited, or needs permission: "
            "keep the true one.",
            "La zone dit à la fois CC BY 4.0 et que l’usage est limité, ou soumis à autorisation : "
            "gardez ce qui est vrai.",
        ),
        (
            'open access is not published, since these words are not understood: "a link". '
            "If the term is true of the whole resource, approve the note in your map.",
            "Le terme « libre accès » n’est pas publié, car ces mots ne sont pas compris : "
            '"a link". S’il est vrai du document entier, approuvez la note dans votre table.',
        ),
        (
            "The record's collections disagree, since a gives open access and b gives "
            "restricted access: narrow one's where.",
            "Les collections de la notice se contredisent, car a donne libre accès et b donne "
            "accès réservé : restreignez le « where » de l’une d’elles.",
        ),
        (
            "The first indicator must be blank or 0 or 1.",
            "Le premier indicateur doit être blanc ou 0 ou 1.",
        ),
        (
            "CC BY-NC has no version: add the licence's address, or use --cc-version.",
            "CC BY-NC n’a pas de version : ajoutez l’adresse de la licence, ou utilisez "
            "--cc-version.",
        ),
    ],
)
def test_our_words_are_translated_and_the_records_are_not(english, french):
    assert FRENCH.translated(english).split() == french.split()


def test_a_message_is_never_half_translated():
    message = "2020 has passed: do something new."
    assert FRENCH.translated(message) is None
    assert Language("fr").translated(message) == message
