"""Every message has a translation, and the catalogues hold nothing else."""

import ast
from collections import Counter
from string import Formatter

import pytest

from marc2rdf.language import CODES, FOLDER, forms_of, language, read_catalogue
from marc2rdf.model.message import AND, Message, joined
from marc2rdf.model.options import Options
from marc2rdf.notes.claims import claim_of, spell
from marc2rdf.pipeline.inputs import Inputs
from marc2rdf.pipeline.run import Run
from marc2rdf.pipeline.worker import Job, unrendered
from marc2rdf.rdf.shacl import Problem
from tests import messages

FRENCH = language("fr")
every_catalogue = pytest.mark.parametrize("code", CODES[1:])


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


@every_catalogue
def test_a_catalogue_has_exactly_the_messages_in_use(code):
    in_use = messages.messages_in_use()
    listed = {(entry.context, entry.id) for entry in read_catalogue(code) if entry.id}
    assert in_use ^ listed == set(), "run `make messages`"
    assert (FOLDER / f"{code}.po").read_text("utf-8") == messages.updated(code, in_use)


@every_catalogue
def test_every_message_is_translated(code):
    assert messages.untranslated(code) == []


@every_catalogue
def test_a_translation_has_the_placeholders_of_its_english(code):
    for entry in (one for one in read_catalogue(code) if one.id):
        wanted = placeholders(forms_of(entry.id)[0])
        assert all(name.isidentifier() for name in wanted), entry.id
        for form in filter(None, (*forms_of(entry.id), *forms_of(entry.string))):
            assert placeholders(form) == wanted, form


def test_messages_are_found_in_code_templates_and_scripts():
    found = messages.messages_in_use()
    assert (None, "{link} names no known term: correct the link.") in found
    assert (None, ("{count} record", "{count} records")) in found
    assert ("button", "Search") in found
    assert ("report script", "Undone.") in found  # which stands inside a template string
    assert ("serve script", ("{count} result.", "{count} results.")) in found
    assert ("sections", "Findings") in found


def test_no_template_is_computed_where_it_could_not_be_extracted():
    computed = Counter(
        path.name
        for path in messages.PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).rpartition(".")[2] in messages.KEYWORDS
        and isinstance(node.args[0], ast.JoinedStr | ast.BinOp | ast.IfExp)
    )
    assert not computed


def test_every_finding_on_real_and_damaged_files_is_translated(shared):
    inputs = Inputs([shared / "corpus", shared / "trials" / "inputs"])
    run = Run(Job(Options(jobs=2), unrendered), inputs)
    found = {remark.message for placed in run for remark in placed.outcome.remarks}
    assert len(found) > 300
    known = {entry.id for entry in read_catalogue("fr")}
    assert [one for one in found if one.template not in known] == []
    assert [one for one in found if FRENCH.translate(one) == one] == []


def test_our_words_are_translated_and_the_records_are_not():
    terms = joined(AND, [spell(claim_of("open", "text")), "a link", Message("a link")])
    message = Message("The field says both {terms}: keep the true one.", terms=terms)
    assert FRENCH.translate(message) == (
        "La zone dit à la fois libre accès et a link et un lien\xa0: gardez ce qui est vrai."
    )


def test_a_message_of_our_shapes_is_translated_and_a_users_own_is_kept():
    ours = Problem("x", "dcterms:title", "violation", "A type must be plain text.", "{7}")
    french = "dcterms:title : Type : il faut du texte simple. Valeur trouvée : {7}"
    assert FRENCH.translate(ours.describe()).split() == french.split()
    assert FRENCH.translate(Problem("x", "", "violation", "No {x}.", "").describe()) == "No {x}."


@pytest.mark.parametrize(
    ("count", "english", "french"),
    [
        (0, "0 records", "0 notice"),
        (1, "1 record", "1 notice"),
        (2001, "2,001 records", "2\u202f001 notices"),
    ],
)
def test_each_language_has_its_own_plural_and_digits(count, english, french):
    found = [language(code).ngettext("{count} record", "{count} records", count) for code in CODES]
    assert {english, french} <= set(found)


@pytest.mark.parametrize(
    ("written", "english", "french"),
    [
        ("2026-08-01", "1 August 2026", "1er août 2026"),
        ("2026-02-09T10:00:00Z", "9 February 2026", "9 février 2026"),
        ("2026-12", "December 2026", "décembre 2026"),
        ("2026", "2026", "2026"),
    ],
)
def test_a_date_is_spelt_out(written, english, french):
    assert (language("en").day(written), FRENCH.day(written)) == (english, french)
