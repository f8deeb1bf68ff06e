"""The table of rights, and the findings as a workbook."""

import csv
import gzip
import io
import json

import openpyxl
import pytest

from marc2rdf import read
from marc2rdf.model.options import Options
from marc2rdf.resolve import Resolver
from marc2rdf.write.rows import document
from tests.cli import marc2rdf
from tests.mending import BY, IN_COPYRIGHT, OPEN, catalogue, record, rows_of
from tests.records import DAY, EXAMPLE

LICENSED = "540 ## $aCC BY 4.0"
LONG_NUMBER = "990001234560106421"


def cells_of(path):
    return [[cell or "" for cell in row] for row in openpyxl.load_workbook(path).active.values]


def table(source, name, *options):
    output = source.with_name(name)
    ran = marc2rdf("convert", source, "-o", output, *options)
    assert ran.code == 0, ran.err
    headings, *rows = cells_of(output) if name.endswith("xlsx") else rows_of(output)
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.mark.parametrize("name", ["rights.csv", "rights.xlsx"])
def test_a_row_for_each_published_record(tmp_path, name):
    source = catalogue(
        tmp_path,
        [LICENSED, "542 1# $dRoe, Adèle$lIn copyright", "856 40 $uhttps://a.example/1$70"],
        "500 ## $aNo rights",
        [LICENSED, "942 ## $n1"],
        ['540 ## $aAsk "us", please.', "506 ## $aBy day; not by night", "542 0# $dSECRET"],
    )
    first, second = table(source, name)
    assert first == {
        "identifier": "r1",
        "title": "Title r1",
        "terms": "open access + CC BY 4.0 + In Copyright",
        "link": "https://a.example/1",
        "access": OPEN,
        "license": BY,
        "rights": IN_COPYRIGHT,
        "available": "",
        "holders": "Roe, Adèle",
        "notes": "CC BY 4.0",
        "iri": "https://example.org/record/r1",
    }
    assert (second["terms"], second["holders"]) == ("", "")
    assert second["notes"] == 'Ask "us", please. | By day; not by night'


def test_the_description_adds_columns(tmp_path):
    source = catalogue(tmp_path, [LICENSED, "100 1# $aRoe, Ada", "700 1# $aDoe, Jo"])
    assert table(source, "rights.csv", "--describe")[0]["creator"] == "Roe, Ada | Doe, Jo"


@pytest.mark.parametrize(
    ("lines", "link"),
    [
        (
            ["856 40 $uhttps://a.example/$71", "856 40 $uhttps://b.example/$70"],
            "https://b.example/",
        ),
        (["856 40 $uhttps://a.example/x.pdf$71"], "https://a.example/x.pdf"),
        (["506 0# $fopen access", "856 40 $uhttps://a.example/login?url=https://b.example/"], ""),
        ([LICENSED, "856 42 $3Cover$uhttps://a.example/x.jpg"], ""),
    ],
)
def test_the_link_is_one_that_the_terms_are_true_of(tmp_path, lines, link):
    assert table(catalogue(tmp_path, lines), "rights.csv")[0]["link"] == link


def test_a_workbook_keeps_every_cell_as_text(tmp_path):
    identifiers = [LONG_NUMBER, "000123", "=1+1", "#N/A", "TRUE"]
    source = catalogue(tmp_path, *(record(one, "540 ## $a=A1") for one in identifiers))
    assert [row["identifier"] for row in table(source, "rights.xlsx")] == identifiers
    cells = [
        cell for row in openpyxl.load_workbook(tmp_path / "rights.xlsx").active for cell in row
    ]
    assert {(cell.data_type, cell.number_format) for cell in cells if cell.value} == {("s", "@")}


def test_a_csv_marks_only_the_identifiers_that_a_spreadsheet_would_change(tmp_path):
    changed = [LONG_NUMBER, "000123", "12E3", "2020-01-02", "1.10", "3/4", "MAR1", "1:30 pm"]
    changed += ["true", "(12)", "=1+1", "-5", "'a"]
    kept = ["b17", "12345", "a123", "e123", "ocm00012345", "(OCoLC)12", "12345678X", "oai:x:1"]
    source = catalogue(tmp_path, *(record(one, LICENSED) for one in changed + kept))
    written = [row["identifier"] for row in table(source, "rights.csv")]
    assert written == [*(f"'{one}" for one in changed), *kept]
    assert f"as text: {len(changed)}." in marc2rdf("convert", source, "--format", "csv").err


@pytest.mark.parametrize("delimiter", ",;")
def test_no_cell_of_a_csv_is_a_formula(tmp_path, delimiter):
    notes = ["=1+1", "+1", "@SUM(A1)", "-1", 'x;=1+1;"=2', "x,=1"]
    table(catalogue(tmp_path, *(f"540 ## $a{note}" for note in notes)), "rights.csv")
    cells = [cell for row in rows_of(tmp_path / "rights.csv", delimiter) for cell in row]
    assert [cell for cell in cells if cell.lstrip('" ').startswith(tuple("=+-@"))] == []


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_every_way_of_writing_gives_the_same_bytes(tmp_path, format):
    calls = {
        f"a.{format}": [],
        f"b.{format.upper()}.gz": [],
        "c.txt": ["--format", format, "--jobs", 2],
    }
    for name, options in calls.items():
        marc2rdf("convert", EXAMPLE, "--as-of", DAY, "-o", tmp_path / name, *options)
    plain, packed, parallel = ((tmp_path / name).read_bytes() for name in calls)
    assert plain == gzip.decompress(packed) == parallel


def test_a_table_has_its_headings_unless_nothing_was_read(tmp_path):
    ran = marc2rdf("convert", catalogue(tmp_path, "500 ## $aNo rights"), "--format", "csv")
    assert ran.out.startswith("\ufeffidentifier,title,terms,link,")
    assert len(list(csv.reader(io.StringIO(ran.out)))) == 1
    (tmp_path / "junk").write_text("junk")
    assert marc2rdf("convert", tmp_path / "junk", "--format", "csv")[:2] == (2, "")


def test_the_findings_as_a_workbook(tmp_path):
    source = catalogue(tmp_path, record(LONG_NUMBER, f"{LICENSED}. Blorp."), "540 ## $aAsk us")
    for name in ("f.xlsx", "f.xlsx", "f.jsonl"):
        assert marc2rdf("convert", source, "--findings", tmp_path / name).code == 0
    headings, *rows = cells_of(tmp_path / "f.xlsx")
    lines = map(json.loads, (tmp_path / "f.jsonl").read_text().splitlines())
    assert rows == [[line.get(key, "") for key in headings] for line in lines]
    assert [LONG_NUMBER, BY] in [[row[2], row[-1]] for row in rows]


@pytest.mark.parametrize(
    ("flag", "name"),
    [
        *(("-o", f"a.{one}") for one in ("xls", "ODS", "mrc", "html", "tsv.gz", "ttl.bz2")),
        *(("--findings", f"a.{one}") for one in ("xls", "ods", "html", "ttl")),
        ("--stats", "a.csv"),
    ],
)
def test_a_name_that_means_another_format_is_refused(tmp_path, flag, name):
    ran = marc2rdf("convert", EXAMPLE, flag, tmp_path / name)
    assert (ran.code, ", not ." in ran.err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize("call", [["a.txt"], ["a"], ["a.2026"], ["a.html", "--format", "turtle"]])
def test_any_other_name_gets_turtle(tmp_path, call):
    marc2rdf("convert", EXAMPLE, "-o", tmp_path / call[0], *call[1:])
    assert (tmp_path / call[0]).read_text("utf-8").startswith("@prefix")


def test_a_table_replaces_its_like_but_never_a_map(tmp_path):
    source, book = catalogue(tmp_path, "540 ## $aUri"), openpyxl.Workbook()
    for name in ("rights.csv", "rights.xlsx"):
        assert table(source, name) == table(source, name)
    book.active.append(["phrase", "uri"])
    book.save(tmp_path / "map.xlsx")
    (tmp_path / "map.csv").write_text("Our map\nrecord;uri\nr1;InC\n", "utf-16")
    (tmp_path / "bare.csv").write_text("Ask us,InC\n")
    for name in ("map.xlsx", "map.csv", "bare.csv"):
        before = (tmp_path / name).read_bytes()
        ran = marc2rdf("convert", source, "-o", tmp_path / name, "--map", tmp_path / "bare.csv")
        assert (ran.code, (tmp_path / name).read_bytes()) == (2, before)
        assert "is a table for --map" in ran.err


def test_one_record_as_a_document_is_its_row_of_the_table(tmp_path):
    source, options = catalogue(tmp_path, LICENSED), Options()
    [item] = next(read.batches(source)).items()
    resource = Resolver(options).resolve(item).resource(f"{options.base}r1")
    whole = marc2rdf("convert", source, "--format", "csv").out
    assert f"\ufeff{document(resource, options)}" == whole
