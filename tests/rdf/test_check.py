"""A remembered verdict is always the one that pyshacl gives on the whole graph."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from rdflib import Graph

from marc2rdf.rdf import verdicts
from marc2rdf.rdf.check import Checker
from marc2rdf.rdf.form_validator import FormValidator
from marc2rdf.rdf.forms import BeyondFormsError
from marc2rdf.rdf.graph import to_graph
from marc2rdf.rdf.shacl import our_shapes, problems
from marc2rdf.vocabulary.files import SHAPES
from tests.rdf.mutations import examples, hybrids, mutants, resources_of


def checker_of(shapes, cache=None):
    return Checker(FormValidator(shapes, cache))


def strict_shapes():
    return our_shapes(warnings=False)


def failing_in_full(resources, shapes=None):
    """Ask pyshacl, with the shapes in a graph that remembers nothing."""
    found = problems(to_graph(resources), shapes or Graph().parse(SHAPES))
    return {problem.node.partition("#")[0] for problem in found if problem.severity == "violation"}


def failing_by_form(checker, resources):
    return {resources[at].iri for at in checker.violations(resources)}


def test_the_verdicts_agree_on_mutants():
    checker, broken = checker_of(strict_shapes), list(mutants(400, seed=1))
    assert not checker.violations(examples())  # so the sound forms are remembered first
    expected = failing_in_full(broken)
    assert 100 < len(expected) < 350
    assert (
        failing_by_form(checker, broken[:200]) | failing_by_form(checker, broken[200:]) == expected
    )
    sound = [one for one in broken if one.iri not in expected]
    assert not checker.violations(sound)


def test_halves_that_were_sound_apart_pass_only_if_they_are_sound_together():
    checker, mixed = checker_of(strict_shapes), list(hybrids(400, seed=4))
    expected = failing_in_full(mixed)
    assert 40 < len(expected) < 300
    assert not checker.violations([one for one in mixed if one.iri not in expected])
    assert failing_by_form(checker, mixed) == expected


def test_kept_verdicts_pass_only_what_pyshacl_passes(tmp_path):
    broken, kept = list(mutants(200, seed=2)), tmp_path / "verdicts.json"
    checker_of(strict_shapes, kept).violations([*examples(), *broken[:100]])
    assert failing_by_form(checker_of(strict_shapes, kept), broken) == failing_in_full(broken)
    assert not checker_of(lambda: pytest.fail("the shapes were read"), kept).violations(examples())
    assert examples()[0].first("title") not in kept.read_text()


@pytest.mark.parametrize("content", [b"", b"\xff", b"[]", b'{"forms": {}, "passed": []}', None])
def test_verdicts_that_cannot_be_read_or_written_do_no_harm(tmp_path, content):
    broken, kept = list(mutants(20, seed=3)), tmp_path / "verdicts.json"
    kept.mkdir() if content is None else kept.write_bytes(content)
    assert failing_by_form(checker_of(strict_shapes, kept), broken) == failing_in_full(broken)
    assert list(tmp_path.iterdir()) == [kept]


def test_a_second_run_needs_no_pyshacl(tmp_path):
    script = (
        "import sys, marc2rdf; [*marc2rdf.convert(sys.argv[1])]; print('pyshacl' in sys.modules)"
    )
    command = [sys.executable, "-c", script, Path(__file__).parents[1] / "example"]
    environments = [{"XDG_CACHE_HOME": str(tmp_path), "PYTHONHASHSEED": seed} for seed in "12"]
    loaded = [subprocess.check_output(command, env=os.environ | one) for one in environments]
    assert loaded == [b"True\n", b"False\n"]


def test_other_shapes_keep_their_verdicts_apart(tmp_path, monkeypatch):
    before = verdicts.cache_file("rights", False)
    assert (
        len({before, verdicts.cache_file("rights", True), verdicts.cache_file("edm", False)}) == 3
    )
    (changed := tmp_path / "rights.ttl").write_text(
        SHAPES.read_text("utf-8") + ":title sh:maxCount 0 ."
    )
    monkeypatch.setattr(verdicts, "SHAPES", changed)
    assert None is not verdicts.cache_file("rights", False) != before


def test_the_verdicts_agree_on_the_corpus(shared):
    resources = resources_of(shared / "corpus")
    assert len(resources) > 1500
    assert failing_in_full(resources, our_shapes()) == set()
    assert not checker_of(strict_shapes).violations(resources)


@pytest.mark.parametrize(
    "addition",
    [
        ':title sh:pattern "^[A-Z]" .',
        ":title sh:maxLength 10 .",
        ":title sh:minLength 3 .",
        ':title sh:languageIn ( "fr" ) .',
        ":title sh:uniqueLang true .",
        ":available sh:lessThan dcterms:dateCopyrighted .",
        ":Instance sh:property [ sh:path ( bf:usageAndAccessPolicy m2r:tag ) ; sh:minCount 1 ] .",
        ":policy sh:node [ sh:property [ sh:path rdfs:label ; sh:minCount 1 ] ] .",
        ':Instance sh:sparql [ sh:select "SELECT $this {}" ] .',
        ":Instance sh:targetNode <urn:x> .",
        ":Typed sh:not [ sh:closed true ] .",
    ],
)
def test_shapes_that_could_see_more_than_a_form_are_refused(addition):
    shapes = Graph().parse(data=SHAPES.read_text("utf-8") + addition, format="turtle")
    with pytest.raises(BeyondFormsError):
        checker_of(lambda: shapes)


@pytest.mark.parametrize(
    "addition",
    [
        ":Instance sh:property [ sh:path dc:rights ; sh:maxCount 1 ] .",
        ":Instance sh:property [ sh:path dc:rights ; sh:minCount 1 ] .",
        ":Instance sh:not [ sh:property [ sh:path dc:rights ; sh:maxCount 0 ], "
        "[ sh:path dcterms:license ; sh:maxCount 0 ] ] .",
        "[] sh:targetSubjectsOf dcterms:license ; "
        "sh:property [ sh:path dc:rights ; sh:maxCount 0 ] .",
        ':Instance sh:property [ sh:path dcterms:identifier ; sh:not [ sh:in ( "b07" ) ] ] .',
    ],
)
def test_a_change_that_forms_can_see_takes_effect(addition):
    shapes = Graph().parse(data=SHAPES.read_text("utf-8") + addition, format="turtle")
    assert (
        failing_by_form(checker_of(lambda: shapes), examples())
        == failing_in_full(examples(), shapes)
        != set()
    )
