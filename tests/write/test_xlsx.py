"""A workbook loses nothing at the limits of a sheet."""

import io
import re
import time

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from openpyxl.utils import column_index_from_string
from openpyxl.utils.escape import unescape

from marc2rdf.write import sheets, xlsx

WIDTHS = {"identifier": 10, "text": 10}


def written(rows):
    with xlsx.workbook(stream := io.BytesIO(), "Rows", WIDTHS) as book:
        for row in rows:
            book.add(row)
    return stream, list(book.notices())


def read(stream):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(stream)}


@given(st.text(min_size=1))
@example(" a\x00\x07\r\n\t<&>\uffff _x0041_ _x0041\x07 ")
def test_any_text_comes_back(text):
    [_, (number, found)] = read(written([(7, text)])[0])["Rows"]
    assert (number, unescape(found)) == (7, text)


def test_a_file_name_that_is_no_unicode_does_not_spoil_the_workbook():
    assert read(written([("caf\udce9", "x")])[0])["Rows"][1] == ("caf\\udce9", "x")


def test_the_time_is_not_in_it(monkeypatch):
    before = written([("a", "b")])[0].getvalue()
    monkeypatch.setattr(time, "time", lambda: 2e9)
    assert written([("a", "b")])[0].getvalue() == before


@pytest.mark.parametrize(("limit", "value"), [("MOST_ROWS", 3), ("MOST_BYTES", 1000)])
def test_rows_go_on_in_further_sheets(monkeypatch, limit, value):
    monkeypatch.setattr(xlsx, limit, value)
    rows = [(f"r{number}", "x" * 100) for number in range(6)]
    stream, [notice] = written(rows)
    headings = tuple(WIDTHS)
    assert read(stream) == {
        "Rows": [headings, *rows[:2]],
        "Rows 2": [headings, *rows[2:4]],
        "Rows 3": [headings, *rows[4:]],
    }
    assert "has 3" in notice


@pytest.mark.parametrize(
    "text", ["a" * 32_767, "a" * 32_768, "𝔸" * 16_384, "ab" * 500_000], ids=len
)
def test_a_long_text_goes_on_in_further_cells(text):
    stream, notices = written([(text, text.upper())])
    row = read(stream)["Rows"][1]

    def whole(cell):
        start, *column = re.split(r" \[continued in column (\w+)\]$", cell)
        return start + (whole(row[column_index_from_string(column[0]) - 1]) if column else "")

    assert [whole(cell) for cell in row[:2]] == [text, text.upper()]
    assert max(len(cell.encode("utf-16-le")) for cell in row) <= 2 * 32_767
    assert bool(notices) == (len(row) > 2) == (len(text) != 32_767)


@pytest.mark.parametrize("rows", [[("a", "x" * 32_768)], [("a", "x")] * 3])
def test_a_csv_says_when_a_spreadsheet_would_cut_it(monkeypatch, rows):
    monkeypatch.setattr(sheets, "MOST_ROWS", 3)
    table = sheets.CsvSheet(io.BytesIO(), list(WIDTHS))
    for row in rows:
        assert not list(table.notices())
        table.add(row)
    assert "write .xlsx" in next(table.notices())
