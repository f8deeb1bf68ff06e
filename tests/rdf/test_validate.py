"""`validate`: EDM, large files, and never a success for checking nothing."""

import gzip
import random
import zipfile

import pytest
from rdflib import Graph, Namespace, URIRef
from rdflib.namespace import SH

from marc2rdf.model.options import Options
from marc2rdf.rdf import files, validate
from marc2rdf.rdf.graph import to_graph
from marc2rdf.rdf.shacl import our_shapes, problems
from marc2rdf.vocabulary.files import SHAPES
from marc2rdf.vocabulary.terms import terms
from marc2rdf.write.formats import SYNTAXES
from tests.cli import in_subprocess, marc2rdf
from tests.rdf.mutations import mutants
from tests.records import BY, DAY, EXAMPLE, ONLINE_BOOK, result

EDM = result(*ONLINE_BOOK, "540 ## $fCC BY 4.0", describe=True, provider="P").serialize("edm")
RIGHTS = f'<edm:rights rdf:resource="{BY}"/>'
OURS = Namespace("https://w3id.org/marc2rdf/shapes/edm#")


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(validate, "NODES_PER_BATCH", 20)
    monkeypatch.setattr(files, "PIECE_BYTES", 3000)


@pytest.mark.parametrize("name", ["edm.zip", "edm"])
def test_our_own_export_passes(tmp_path, name):
    options = ["--format", "edm", "--provider", "P", "--as-of", DAY]
    published = marc2rdf("convert", EXAMPLE, "-o", tmp_path / name, *options).err.split()[3]
    ran = marc2rdf("validate", tmp_path / name)
    assert ran.code == 0
    assert f": {published} records checked: 0 violations" in ran.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (RIGHTS, "", "edm:rights: There must be one"),
        (BY, BY.replace("http", "https"), "edm:rights: There must be one"),
        (BY, terms()["NoC-US"].uri, "edm:rights: There must be one"),
        (RIGHTS, f"<edm:rights>{BY}</edm:rights>", "edm:rights: There must be one"),
        ("edm:isShownAt", "edm:hasView", "needs edm:isShownAt or"),
        ("<dc:language>en</dc:language>", "", "needs a dc:language"),
        (">A book<", "> <", "needs a dc:title"),
        (">TEXT<", ">text<", "There must be one type"),
        ("<edm:dataProvider>P<", "<edm:dataProvider><", "one data provider"),
        ("ore:Aggregation", "rdf:Description", "needs an ore:Aggregation"),
    ],
)
def test_a_fault_in_edm_is_found_in_a_file_and_in_a_zip(tmp_path, old, new, message):
    (tmp_path / "a.xml").write_text(EDM.replace(old, new))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("good.xml", EDM)
        archive.writestr("bad.xml", EDM.replace(old, new))
    for name, where in (("a.xml", "a.xml"), ("a.zip", "a.zip/bad.xml")):
        ran = marc2rdf("validate", tmp_path / name)
        [line] = ran.out.splitlines()
        assert (ran.code, line.startswith(f"{tmp_path}/{where}: violation")) == (1, True)
        assert message in line


def test_the_samples_of_edm(shared):
    samples = [shared / f"schemas/edm/sample-{kind}.xml" for kind in ("valid", "invalid")]
    assert [marc2rdf("validate", sample).code for sample in samples] == [0, 1]


def test_the_edm_shapes_accept_the_terms_that_europeana_does():
    shapes = Graph().parse(SHAPES.with_stem("edm"))
    shapes += [(OURS.Accepted, SH.targetNode, URIRef(term.uri)) for term in terms().values()]
    refused = {problem.node for problem in problems(Graph(), shapes)}
    assert refused == {term.uri for term in terms().values() if not term.europeana}


def test_checking_nothing_is_no_success(tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "empty.ttl").write_text("")
    (tmp_path / "other.nt").write_text("<urn:a> <urn:b> <urn:c> .")
    zipfile.ZipFile(tmp_path / "empty.zip", "w").close()
    for path in list(tmp_path.iterdir()):
        ran = marc2rdf("validate", path)
        assert (ran.code, ran.err.count("nothing was checked")) == (2, 1), path
    (tmp_path / "own.ttl").write_text(f"[] <{SH.targetSubjectsOf}> <urn:b> .")
    assert marc2rdf("validate", tmp_path / "other.nt", "--shapes", tmp_path / "own.ttl").code == 0


def test_a_damaged_zip_is_one_line(tmp_path):
    (tmp_path / "a.zip").write_bytes(b"PK\x03\x04 and no more")
    ran = marc2rdf("validate", tmp_path / "a.zip")
    assert (ran.code, ran.err.count("\n")) == (2, 1)


@pytest.fixture(scope="module")
def broken():
    """Mutants that need nothing of each other, and what pyshacl finds in the whole of them."""

    def stands_alone(one):
        links = ("policy", "rightsStatus", "hasItem")
        facts = [fact for _, own in one.nodes for fact in own]
        return all(
            (key in links) == (kind == "node") and text != "maybe" for key, text, kind in facts
        )

    found = list(filter(stands_alone, mutants(100, seed=2)))
    expected = problems(to_graph(found), our_shapes())
    assert 20 < len(expected) < len(found)
    return found, expected


@pytest.mark.parametrize("name", ["ntriples", "nquads", "rdfxml"])
def test_a_stream_gets_the_verdicts_of_the_whole(tmp_path, monkeypatch, small_pieces, broken, name):
    (resources, expected), syntax = broken, SYNTAXES[name]
    body = syntax.separator.join(syntax.render(one, Options()) for one in resources)
    path = tmp_path / f"a{syntax.extensions[0]}.gz"
    path.write_bytes(gzip.compress((syntax.head + body + syntax.tail).encode()))
    monkeypatch.delattr(validate, "whole_triples")
    [found] = validate.validate_path(path)
    assert found.problems == expected


@pytest.mark.parametrize("name", ["a.ttl", "a.jsonld"])
def test_turtle_and_json_ld_are_streamed_too(tmp_path, monkeypatch, small_pieces, name):
    path = tmp_path / name
    marc2rdf("convert", EXAMPLE, "-o", path, "--as-of", DAY, "--describe")
    path.write_text(path.read_text("utf-8").replace(BY, BY.rstrip("/")), "utf-8")
    whole = validate._whole(path.read_bytes(), path, None)
    assert len(whole.problems) > 1
    monkeypatch.delattr(validate, "whole_triples")
    assert list(validate.validate_path(path)) == [whole]


def test_records_that_are_strewn_about_get_the_same_verdicts(tmp_path, small_pieces, broken):
    resources, expected = broken
    lines = to_graph(resources).serialize(format="nt").splitlines()
    random.Random(1).shuffle(sorted_lines := sorted(lines))
    (tmp_path / "a.nt").write_text("\n".join(sorted_lines), "utf-16")
    (tmp_path / "b.nt").write_text("\n".join(sorted_lines), "utf-8")
    for name in ("a.nt", "b.nt"):
        [found] = validate.validate_path(tmp_path / name)
        assert found.problems == expected


def test_standard_input():
    ran = in_subprocess("validate", "-", input=EDM.encode())
    assert (ran.code, ran.err) == (0, "-: 1 record checked: 0 violations, 0 warnings.\n")


def test_no_traceback_when_memory_runs_out(tmp_path, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    (tmp_path / "a.xml").write_text(EDM)
    monkeypatch.setattr(validate, "classes_in", exhausted)
    ran = marc2rdf("validate", tmp_path / "a.xml")
    assert (ran.code, ran.err.count("\n")) == (2, 1)
    assert "not enough memory" in ran.err


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ('<?xml version="1.0"?><OAI-PMH><request verb="x">a</request></OAI-PMH>', "OAI-PMH"),
        (
            result(*ONLINE_BOOK, "506 0# $fopen access", describe=True).serialize("openaire"),
            "OpenAIRE",
        ),
        ('<?xml version="1.0"?><record><leader>00000nam</leader></record>', "it is MARC"),
        ((EXAMPLE / "catalogue.mrk").read_text("utf-8"), "it is MARC"),
    ],
    ids=["oai", "openaire", "marcxml", "mrk"],
)
def test_a_file_that_is_no_rdf_is_named(tmp_path, content, named):
    (tmp_path / "file").write_text(content, "utf-8")
    ran = marc2rdf("validate", tmp_path / "file")
    assert ran.code == 2 and named in ran.err
