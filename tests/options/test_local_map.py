"""--map and --cc-version."""

import re
import zipfile

import openpyxl
import pytest

from marc2rdf import UsageError, convert
from marc2rdf.options.local_map import Row, filled_rows
from marc2rdf.options.meanings import short_name, short_names
from marc2rdf.resolve import local_key
from tests.cli import marc2rdf
from tests.mending import (
    BY,
    IN_COPYRIGHT,
    OPEN,
    RESTRICTED,
    catalogue,
    read_map,
    save_rows,
    summaries,
)
from tests.read.samples import IEEE_LOM

HEADINGS = ["phrase", "uri"]
ROWS = [["Régime « maison », série 2; cœur", "restricted"], ["Left blank", ""], ["Terms B", BY]]
MAPPED = ((local_key(ROWS[0][0]), "restricted"), (local_key("Terms B"), "by/4.0"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("head", [[HEADINGS], [], [["Our map"], [], [" Phrase ", "URI"], ["", ""]]])
def test_a_map_is_read_however_it_was_saved(tmp_path, encoding, delimiter, head):
    assert read_map(save_rows(tmp_path / "map.csv", head + ROWS, delimiter, encoding)) == MAPPED


def test_columns_are_found_by_their_headings(tmp_path):
    rows = [["", meaning, "9", phrase] for phrase, meaning in [HEADINGS, *ROWS, HEADINGS]]
    assert read_map(save_rows(tmp_path / "map.csv", rows)) == MAPPED


def test_a_workbook_is_read_from_the_sheet_that_has_the_headings(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "for colleagues"])
    sheet = book.create_sheet()
    for row in [["Our map"], [], HEADINGS, *ROWS, [1984, "InC"]]:
        sheet.append(row)
    book.save(tmp_path / "map.xlsx")
    assert read_map(tmp_path / "map.xlsx") == (*MAPPED, ("1984", "InC"))


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("https://creativecommons.org/licenses/by-nc/4.0/deed.fr", "by-nc/4.0"),
        (f"<{OPEN}>", "open"),
        ("CC BY-SA 3.0", "by-sa/3.0"),
        ("inc-edu", "InC-EDU"),
        ("accès réservé", "restricted"),
        ("CC0", "zero"),
        ("by-nd-nc", "by-nc-nd"),
        ("CC BY", "by"),
        ("None", "none"),
        ("CC BY 5.0", ""),
        ("public domain", ""),
    ],
)
def test_a_meaning_is_a_uri_a_name_or_a_label(written, name):
    assert short_name(written) == name


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            b"phrase,uri\n\nA,open\nB,https://example.org/x\n",
            "row 4: 'https://example.org/x' is no",
        ),
        (b"phrase;uri\nA;restriced\n", "row 2: .* did you mean restricted?"),
        (b"phrase,uri\nOurs.,open\nOURS,InC\n", "row 3: row 2 maps the same phrase to open"),
        (b"phrase,uri\n,open\n", "row 2: 'open' has no phrase"),
        (b'phrase,uri\n"A,open\nB,InC\n', "row 2: a quotation mark"),
        (b"phrase,uri\n?????? 2,open\n", "row 2: the phrase has lost letters"),
        ("phrase,uri\nСвободно,open\n".encode("cp1251"), "save it as CSV UTF-8"),
        (b"phrase,records\nA,3\n", "needs two columns"),
        (b"", "needs two columns"),
        (f"phrase,suggestion\nA,{BY}\n".encode(), "needs two columns"),
        (f"note,suggestion\nA,{BY}\n".encode(), "row 1: 'suggestion' is not"),
        (b"phrase,uri\nA,Public domain\nB,x\n", r"row 2: .* mark .* NoC-US .* CC0 .*row 3\)"),
        (b"phrase,uri\nA,by/4.0 + CC0\n", "each a licence: keep one"),
        (b"phrase,uri\nA,open + none\n", "'none' cannot be joined"),
        (b"phrase,uri\nA,open +\n", "lacks a term"),
        (b"phrase,uri,record\nA,open,b1\n", "a phrase or about one record"),
        (b"record,uri\nb1,harmless\n", "only a phrase can be harmless"),
        (b"record,uri\nb1,open\nb1,InC\n", "row 2 maps the same record"),
        (b"record;uri\n9,9E+17;open\n", "format the column as text"),
        (b"PK\x03\x04 and no more", "save it as CSV, .xlsx or .ods"),
        (b"\xd0\xcf\x11\xe0", "save it as CSV, .xlsx or .ods"),
    ],
)
def test_a_wrong_map_is_refused_with_the_reason(tmp_path, content, message):
    (tmp_path / "map.csv").write_bytes(content)
    with pytest.raises(UsageError, match=message):
        read_map(tmp_path / "map.csv")


def test_a_missing_map_is_one_line(tmp_path):
    ran = marc2rdf("convert", catalogue(tmp_path, "540 ## $aA"), "--map", tmp_path / "no.csv")
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert "no.csv" in ran.err


@pytest.fixture
def local(tmp_path):
    rows = [
        ["House terms", "InC"],
        ["https://library.example/terms", "by/4.0"],
        ["ZONE-B", "restricted"],
        ["All rights reserved", "none"],
        ["Our usual licence", "by"],
    ]
    return save_rows(tmp_path / "map.csv", rows)


@pytest.mark.parametrize(
    ("line", "uri"),
    [
        ("540 ## $aHOUSE TERMS.", IN_COPYRIGHT),
        ("540 ## $uhttp://www.library.example/terms/", BY),
        ("506 ## $fZONE-B$2local", RESTRICTED),
        ("540 ## $aAll rights reserved.", None),
        ("540 ## $3Cover$aHouse terms", None),
        ("540 ## $aHouse terms$5XxOther", None),
        ("540 ## $aHouse terms$g29990101", None),
        ("542 0# $nHouse terms", None),
    ],
)
def test_the_map_applies_within_the_rules(tmp_path, local, line, uri):
    [result] = convert(catalogue(tmp_path, line), map=local)
    summary = result.summary
    assert (summary.access_rights or summary.license or summary.rights) == uri
    assert not uri or 'm2r:evidence "local"' in result.serialize()


@pytest.mark.parametrize(
    ("text", "version", "licence"),
    [
        ("CC BY", None, None),
        ("CC BY", "4.0", "by/4.0"),
        ("CC BY-NC-ND", "1.0", "by-nd-nc/1.0"),
        ("CC BY-SA 2.0", "4.0", "by-sa/2.0"),
        ("CC BY Germany", "3.0", "by/3.0/de"),
        ("CC BY Germany", "4.0", None),
        ("Not under CC BY", "4.0", None),
        ("Our usual licence", "4", "by/4.0"),
    ],
)
def test_a_version_completes_a_licence_that_exists(tmp_path, local, text, version, licence):
    [summary] = summaries(catalogue(tmp_path, f"540 ## $a{text}"), cc_version=version, map=local)
    assert summary.license == (licence and f"http://creativecommons.org/licenses/{licence}/")


def test_a_version_completes_a_normetic_phrase():
    lom = IEEE_LOM.replace(b"CC BY 4.0", "Paternité et droits commerciaux préservés".encode())
    assert summaries(lom)[0].license is None
    assert summaries(lom, cc_version="4.0")[0].license == BY.replace("by", "by-nc")


def test_an_unknown_version_is_refused():
    with pytest.raises(UsageError, match="--cc-version must be one of"):
        convert(b"", cc_version="5.0")


@pytest.mark.parametrize(
    ("written", "names"),
    [
        ("open + CC BY 4.0", "open by/4.0"),
        (f"{OPEN}+{BY}+InC", "open by/4.0 InC"),
        ("sampling+", "sampling+"),
        ("sampling+/1.0+open", "sampling+/1.0 open"),
        ("open + nc-sampling+", "open nc-sampling+"),
        ("http://creativecommons.org/licenses/sampling+/1.0/ + open", "sampling+/1.0 open"),
        ("sampling + open", "sampling open"),
    ],
)
def test_terms_are_joined_by_a_plus(written, names):
    assert short_names(written) == names.split()


def test_a_phrase_gives_several_terms(tmp_path):
    local = save_rows(tmp_path / "map.csv", [["Free for all", "open + by/4.0"]])
    for line in ("506 ## $aFree for all", "856 40 $uhttps://l.example/$zFree for all"):
        [summary] = summaries(catalogue(tmp_path, line), map=local)
        assert (summary.access_rights, summary.license) == (OPEN, BY)


@pytest.mark.parametrize(
    "written",
    [
        "https://opendatacommons.org/licenses/odbl/1-0/",
        "http://opendatacommons.org/licenses/by/1.0/",
        *("ODbL", "ODC-By", "MIT", "OGL", "by/5.0", "https://creativecommons.org/licenses/by/5.0/"),
    ],
)
def test_no_licence_is_offered_for_another(written):
    with pytest.raises(UsageError, match="is not a known term: there are only"):
        short_names(written)


def test_the_later_map_wins_and_the_earlier_still_counts(tmp_path):
    first = save_rows(tmp_path / "a.csv", [["One", "InC"], ["Two", "InC"]])
    second = save_rows(tmp_path / "b.csv", [["TWO", "by/4.0"]])
    source, store = catalogue(tmp_path, "540 ## $aOne", "540 ## $aTwo"), tmp_path / "store"
    found = summaries(source, map=[first, str(second)])
    assert [one.rights or one.license for one in found] == [IN_COPYRIGHT, BY]
    assert summaries(source, map=[second, first])[1].license is None
    config = tmp_path / "marc2rdf.toml"
    config.write_text('map = ["a.csv", "b.csv"]')
    by_flags = marc2rdf("convert", source, "--map", first, "--map", second).out
    assert BY in by_flags == marc2rdf("convert", source, "--config", config).out
    marc2rdf("load", source, "--to", store, "--config", config)
    again = marc2rdf("load", source, "--to", store).err
    assert f"--map {first} --map {second}" in again and "2 unchanged" in again


@pytest.mark.parametrize(
    "rows",
    [
        [["phrase", "suggestion", "uri"], ["A", BY, ""], ["B", BY, "InC"]],
        [["Suggestion", "URI", "Phrase"], [BY, "", "A"], [BY, "InC", "B"]],
        [HEADINGS, ["B", "InC"], ["phrase", "suggestion", "uri"], ["A", BY, ""]],
        [HEADINGS, ["B", "InC"], ["phrase", "suggestion"], ["A", BY]],
        [*[["A title"]] * 60, ["phrase", "suggestion", "uri"], ["A", BY, ""], ["B", "", "InC"]],
    ],
)
def test_a_suggestion_is_never_read_back(tmp_path, rows):
    assert read_map(save_rows(tmp_path / "map.csv", rows)) == (("b", "InC"),)


@pytest.mark.parametrize("written", ["007", "'007", '="007"', " 007 "])
def test_a_records_identifier_is_text(tmp_path, written):
    rows = [[*HEADINGS, "record"], ["A", "InC", ""], ["", "open", written]]
    assert read_map(save_rows(tmp_path / "m.csv", rows)) == (("a", "InC"), ("record:007", "open"))


def test_a_workbook_with_a_list_of_terms_and_a_rounded_identifier(tmp_path):
    book = openpyxl.Workbook()
    for row in [["record", "uri"], [17, "InC"]]:
        book.active.append(row)
    choices = book.create_sheet()
    for row in [["uri", "meaning"], ["open", "Open access"], ["mark", "by/4.0"]]:
        choices.append(row)
    book.save(tmp_path / "map.xlsx")
    assert read_map(tmp_path / "map.xlsx") == (("record:17", "InC"),)
    book.active.append([990012345678900000, "InC"])
    book.save(tmp_path / "map.xlsx")
    with pytest.raises(UsageError, match=r"row 3: .* 9\.90E\+17"):
        read_map(tmp_path / "map.xlsx")


def ods(path, rows):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    rows = rows.replace("<c><", '<c o:value-type="string"><')
    for short, tag in (("r", "t:table-row"), ("c", "t:table-cell"), ("p", "x:p")):
        rows = re.sub(rf"(</?){short}\b", rf"\1{tag}", rows)
    sheets = f'<t:table t:name="Empty"></t:table><t:table t:name="Map">{rows}</t:table>'
    body = re.sub(r">\s+<", "><", f"<o:body><o:spreadsheet>{sheets}</o:spreadsheet></o:body>")
    for short, name in (("o", "office"), ("t", "table"), ("x", "text")):
        body = re.sub(rf"\b{short}:", f"{name}:", body)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document {names}>{body}</office:document>")
    return path


def test_an_opendocument_spreadsheet(tmp_path):
    rows = """
        <r t:number-rows-repeated="3"><c t:number-columns-repeated="16384"/></r>
        <t:table-header-rows><r>
          <c><p>phrase</p></c><c/><c><p>uri</p></c><c><p>suggestion</p></c>
        </r></t:table-header-rows>
        <r><c><p>A</p></c><c t:number-columns-repeated="2"/><c><p>open</p></c></r>
        <r>
          <c t:number-columns-spanned="2" o:value-type="string">
            <p>Our<x:s/><x:span>own</x:span></p><p>terms</p></c>
          <t:covered-table-cell/>
          <c><o:annotation><p>Ask Ada</p></o:annotation><p><x:a>CC</x:a><x:s/>BY 4.0</p></c>
        </r>
        <r t:number-rows-repeated="1048570"><c t:number-columns-repeated="16384"/></r>"""
    assert filled_rows(ods(tmp_path / "map.ods", rows)) == [Row(6, "Our own\nterms", "CC BY 4.0")]
    with pytest.raises(UsageError, match="cannot be read as a table"):
        read_map(ods(tmp_path / "map.ods", "<r><c><p>"))


def test_a_table_anywhere_in_a_sheet_with_empty_cells_in_its_last_column(tmp_path):
    book = openpyxl.Workbook()
    book.active["C3"], book.active["D3"] = "record", "uri"
    book.active["C5"], book.active["D5"] = 1.5, "InC"
    for row in range(1, 8000):
        book.active.cell(row, 16384).number_format = "@"
    book.save(tmp_path / "map.xlsx")
    assert filled_rows(tmp_path / "map.xlsx") == [Row(5, "", "InC", "1.5")]
    book.active["XFD1048576"] = "stray"
    book.save(tmp_path / "map.xlsx")
    with pytest.raises(UsageError, match="limit of 100 million cells"):
        read_map(tmp_path / "map.xlsx")
