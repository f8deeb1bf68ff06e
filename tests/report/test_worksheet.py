"""The worksheet beside the report."""

import re

import openpyxl
import pytest

from marc2rdf.report.choices import COMMON
from tests.cli import marc2rdf
from tests.mending import BY, read_map, rows_of, save_rows, summaries
from tests.report.pages import LINK, RECORDS, report, text


def test_a_suggestion_is_what_may_be_copied_into_the_map(tmp_path):
    records = [
        "540 ## $aCC BY 4.0. Vrell tamisk.",
        f"540 ## $aOdunar.$u{BY}",
        *[f"{LINK}$zkostenfrei"] * 2,
    ]
    report(tmp_path, records)
    assert {row[0]: row[5] for row in rows_of(tmp_path / "report-phrases.csv")[1:]} == {
        "CC BY 4.0. Vrell tamisk.": BY,
        "Odunar.": "harmless",
        "kostenfrei": "http://purl.org/coar/access_right/c_abf2",
    }


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_workbook_offers_terms_that_a_map_accepts(tmp_path, language):
    path = tmp_path / "phrases.xlsx"
    records = [f"540 ## $a=Shelf({number})" for number in range(len(COMMON) + 2)]
    report(tmp_path, records, "--phrases", path, "--lang", language)
    book = openpyxl.load_workbook(path)
    phrases = book.worksheets[0]
    [menu] = phrases.data_validations.dataValidation
    title, cells = menu.formula1.split("!")
    assert menu.type == "list" and f"B{len(records) + 1}" in menu.sqref
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert phrases["A2"].value == "=Shelf(0)"
    for number, [choice] in enumerate(book[title.strip("'")][cells.replace("$", "")], 2):
        phrases.cell(number, 2, choice.value)
    book.save(path)
    assert tuple(name for _, name in read_map(path)) == (*COMMON, "harmless", "none")


def test_a_workbook_is_replaced_only_while_nobody_has_filled_it_in(tmp_path):
    path, second = tmp_path / "phrases.xlsx", tmp_path / "phrases-2.xlsx"
    report(tmp_path, RECORDS, "--phrases", path)
    first = path.read_bytes()
    report(tmp_path, RECORDS, "--phrases", path)
    assert path.read_bytes() == first and not second.exists()
    book = openpyxl.load_workbook(path)
    book.active["B2"] = "In Copyright"
    book.save(path)
    report(tmp_path, RECORDS, "--phrases", path)
    assert read_map(second) == read_map(path) == (("houseterms", "InC"),)


@pytest.mark.parametrize(
    "phrase", ["=1+1", "+zz", "-zz", "@SUM(A1)", "zz;=1+1", 'zz,"=1"', "zz???", "z\ufffdz"]
)
def test_no_cell_is_a_formula_and_the_phrase_still_matches(tmp_path, phrase):
    report(tmp_path, [f"540 ## $a{phrase}"])
    sheet = tmp_path / "report-phrases.csv"
    assert not re.search(r'(?m)(^|[,;])"*[=+@-]', sheet.read_text(encoding="utf-8"))
    rows = rows_of(sheet)
    rows[1][1] = "InC"
    assert summaries(tmp_path / "catalogue.mrc", map=save_rows(sheet, rows))[0].rights


def test_a_filled_worksheet_is_kept_and_carried_forward(tmp_path):
    records = ["540 ## $aHouse terms", "540 ## $aAsk us"]
    sheet, second = tmp_path / "report-phrases.csv", tmp_path / "report-phrases-2.csv"
    report(tmp_path, records)
    report(tmp_path, records)
    assert not second.exists()
    rows = rows_of(sheet)
    rows[1][1] = "InC"
    filled = save_rows(sheet, rows).read_bytes()
    for options in ([], ["--map", sheet], ["--phrases", sheet]):
        page = report(tmp_path, records, *options)
        assert sheet.read_bytes() == filled
        assert read_map(second) == read_map(sheet)
        assert ["Ask us", ""] in [row[:2] for row in rows_of(second)]
        assert "--map report-phrases-2.csv" in text(page, "phrases")
        second.unlink()


@pytest.mark.parametrize(
    "content",
    [b"phrase,uri,records,fields,examples\nA,,1,540,r1,ask the director\n", b"\0\1", b"Shopping"],
)
def test_no_other_work_is_overwritten(tmp_path, content):
    (tmp_path / "report-phrases.csv").write_bytes(content)
    report(tmp_path, RECORDS)
    assert (tmp_path / "report-phrases.csv").read_bytes() == content


def test_a_failed_run_leaves_the_old_report(tmp_path):
    page = report(tmp_path, RECORDS)
    before = page.read_bytes()
    missing = tmp_path / "missing" / "phrases.csv"
    ran = marc2rdf("report", tmp_path / "catalogue.mrc", "-o", page, "--phrases", missing)
    assert (ran.code, page.read_bytes()) == (2, before)
