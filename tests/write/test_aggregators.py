"""EDM and OpenAIRE pass the first time, and invent nothing."""

import json
import zipfile

import owlrl
import pyshacl
import pytest
from lxml import etree
from rdflib import SH, Graph

from marc2rdf import NotExportableError
from marc2rdf.vocabulary.terms import terms
from tests.cli import marc2rdf
from tests.records import BY, DAY, EXAMPLE, ONLINE_BOOK, marc, result, saved
from tests.schemas import check_edm, check_openaire, find

NAMES = ["--provider", "Example Aggregator", "--data-provider", "Example Library", "--as-of", DAY]
CNE = terms()["CNE"].uri


def exported(folder, format, *arguments):
    marc2rdf("convert", *arguments, "-o", folder / "out.zip", "--format", format, *NAMES)
    with zipfile.ZipFile(folder / "out.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def document(format, *lines, **options):
    one = result(*lines, describe=True, provider="P", **options)
    return etree.fromstring(one.serialize(format).encode())


def test_edm_from_the_corpus_passes_the_schema_the_rules_and_the_shapes(shared, tmp_path):
    documents = exported(tmp_path, "edm", shared / "corpus", EXAMPLE).values()
    assert len(documents) > 150
    folder, data = shared / "schemas/edm", Graph()
    for text in documents:
        check_edm(shared, etree.fromstring(text))
        data.parse(data=text, format="xml")
    shapes = Graph().parse(folder / "edm_ext_shacl_shapes.ttl")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(shapes)
    data.parse(folder / "sample-invalid.xml").parse(folder / "edm_ext_class_definitions.ttl")
    _, report, _ = pyshacl.validate(data, shacl_graph=shapes)
    failed = {
        report.value(one, SH.focusNode) for one in report.subjects(SH.resultSeverity, SH.Violation)
    }
    assert failed
    assert failed <= set(Graph().parse(folder / "sample-invalid.xml").subjects())


def test_edm_with_default_rights_passes_too(shared, tmp_path):
    documents = exported(tmp_path, "edm", shared / "corpus", "--default-rights", CNE).values()
    assert len(documents) > 2000
    for text in documents:
        check_edm(shared, etree.fromstring(text))


def test_openaire_from_the_corpus_passes_the_schema_and_the_rules(shared, tmp_path):
    documents = exported(tmp_path, "openaire", shared / "corpus", EXAMPLE).values()
    assert len(documents) > 1000
    for text in documents:
        check_openaire(shared, etree.fromstring(text))


@pytest.mark.parametrize(
    ("lines", "rights"),
    [
        (["540 ## $fCC BY 4.0", "542 1# $lin copyright"], BY),
        (["540 ## $aAll rights reserved."], terms()["InC"].uri),
        (["506 0# $fopen access"], CNE),
    ],
)
def test_the_one_edm_rights(lines, rights):
    root = document("edm", *ONLINE_BOOK, *lines, default_rights=CNE)
    assert find(root, "ore:Aggregation/edm:rights/@rdf:resource") == [rights]


@pytest.mark.parametrize(
    ("lines", "lack"),
    [
        ([*ONLINE_BOOK, "540 ## $aAsk first."], "a licence or rights statement"),
        ([*ONLINE_BOOK, "506 ## $aAsk first."], "a licence or rights statement"),
        ([*ONLINE_BOOK, "540 ## $fCC BY"], "a licence or rights statement"),
        ([*ONLINE_BOOK, "540 ## $fCC BY 4.0", "540 ## $fCC BY-NC 4.0"], "a licence or rights"),
        ([*ONLINE_BOOK, "542 1# $dExample Press"], "a licence or rights statement"),
        ([*ONLINE_BOOK, "540 ## $fNoC-US"], "a rights URI that Europeana accepts"),
        ([*ONLINE_BOOK[:2], "540 ## $fCC0"], "a link"),
        ([*ONLINE_BOOK[1:], "540 ## $fCC0"], "a language"),
        ([*ONLINE_BOOK[::2], "245 00 $cNo title", "540 ## $fCC0"], "a title"),
    ],
)
def test_nothing_is_invented_for_edm(lines, lack):
    with pytest.raises(NotExportableError, match=lack):
        document("edm", *lines, default_rights=CNE)


def test_a_note_is_tagged_with_the_language_of_cataloguing():
    notes = "540 ## $aCopie permise.$fCC0", "542 1# $fCopyright the author."
    root = document("edm", *ONLINE_BOOK, "040 ## $bfre", *notes)
    assert find(root, "*/dc:rights[@xml:lang = 'fr']/text()") == ["Copie permise."]
    assert len(find(root, "*/dc:rights[not(@xml:lang)]")) == 1


def test_openaire_leaves_out_a_record_with_no_date_and_says_so():
    with pytest.raises(NotExportableError, match="lacks a date of publication"):
        document("openaire", *ONLINE_BOOK[1:], "506 0# $fopen access")


def test_openaire_has_the_embargo_and_the_licence():
    root = document("openaire", *ONLINE_BOOK, "506 1# $g203002", "540 ## $fCC BY 4.0")
    dates = {one.get("dateType"): one.text for one in find(root, ".//datacite:date")}
    assert dates == {"Issued": "2024", "Accepted": "2024-01-01", "Available": "2030-02-28"}
    assert find(root, "oaire:licenseCondition/@uri") == [BY]


def test_openaire_names_the_files_among_the_links():
    file = "https://l.example/b.pdf"
    root = document("openaire", *ONLINE_BOOK, "506 0# $fopen access", f"856 40 $u{file}")
    assert find(root, "oaire:file/text()") == [file]


def test_names_that_differ_only_by_our_own_prefix_get_a_file_each(tmp_path):
    books = [marc(*ONLINE_BOOK, "540 ## $fCC0", id=id) for id in (".a", "_.a")]
    assert len(exported(tmp_path, "edm", saved(tmp_path, *books))) == 2


def test_a_folder_holds_this_export_and_keeps_what_is_not_ours(tmp_path):
    out, findings = tmp_path / "edm", tmp_path / "findings.jsonl"
    books = [marc(*ONLINE_BOOK, "540 ## $fCC0", id=id) for id in ("old", "a", "A", "../b")]
    call = ["-o", out, "--format", "edm", *NAMES, "--findings", findings]
    assert marc2rdf("convert", saved(tmp_path, *books), *call).code == 0
    (out / "mine.xml").write_text("<mine/>")
    assert marc2rdf("convert", saved(tmp_path, *books[1:], marc("540 ## $fCC0")), *call).code == 1
    names = {path.name.lower() for path in out.iterdir()}
    assert len(names) == 4
    assert {"a.xml", "mine.xml"} < names
    assert json.loads(findings.read_text())["code"] == "not-exportable"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "edm"], "--data-provider"),
        (NAMES, "-o FOLDER"),
        (["--default-rights", "UND"], "accepts"),
    ],
)
def test_an_export_that_cannot_be_valid_is_refused(arguments, cause):
    ran = marc2rdf("convert", EXAMPLE, "--format", "edm", *arguments)
    assert ran.code == 2
    assert cause in ran.err
