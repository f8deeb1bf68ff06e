"""Rules 17 and 18: the exported rights are true of every link that is sent."""

import json
import re
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from rdflib import Graph

from marc2rdf.model.options import Export
from marc2rdf.rdf.names import ALL_PREFIXES
from marc2rdf.store.entries import BITS, entry_of, resource_of
from marc2rdf.vocabulary.terms import terms
from marc2rdf.write import edm, openaire
from tests.cli import marc2rdf
from tests.records import BY, DAY, ONLINE_BOOK, RESTRICTED, leader_of, marc, result, saved
from tests.schemas import find
from tests.write.exports import links, parsed, resource

OPEN_BOOK = (*ONLINE_BOOK, "506 0# $fopen access", "540 ## $fCC BY 4.0")
OTHER = "https://doi.org/10.1000/other.pdf", "https://other.example/a.pdf"
FORMATS = ("edm", "openaire", "dpla", "oai_dc")
UNTRUE = [
    "$71",
    "$lrestricted access",
    "$lembargoed access",
    "$rCC BY-NC 4.0",
    "$rCC BY",
    "$rIn Copyright",
    "$rhttps://other.example/terms",
    "$70$rhttps://other.example/terms",
    "$70$tVrell tamisk odunar.",
    "$tVrell tamisk odunar.",
    "$nVrell tamisk odunar.",
    "$3Review",
    "$zSubscribers only.",
    "$3Full text (members only)",
    "$3Restricted",
    "$zClosed access.",
    "$zAvailable to Harbour affiliates with a valid card",
    "$zVrell tamisk password odunar.",
    "$zLicensed under CC BY-NC.",
]


def text_of(one):
    roots = [parsed(format, one) for format in FORMATS]
    return [etree.tostring(root, encoding=str) for root in roots if root is not None]


@pytest.mark.parametrize("subfields", UNTRUE)
@pytest.mark.parametrize("address", OTHER)
def test_a_link_with_other_rights_is_not_sent_and_gives_no_doi(address, subfields):
    texts = text_of(
        resource(*OPEN_BOOK, "856 40 $uhttps://l.example/b$70", f"856 40 $u{address}{subfields}")
    )
    assert texts
    # Where the link's licence leaves the record none, it is sent without one.
    assert not [text for text in texts if "other." in text and BY in text]


@pytest.mark.parametrize("subfields", ["", "$70", "$rCC BY 4.0", "$t0", "$zFree, under CC BY 4.0"])
def test_a_link_with_the_same_rights_is_sent(subfields):
    texts = text_of(resource(*OPEN_BOOK, f"856 40 $u{OTHER[1]}{subfields}"))
    assert [OTHER[1] in text for text in texts] == [True] * len(FORMATS)


@given(st.permutations(["$u{}a.pdf$71", "$u{}b.pdf$70", "$u{}a.pdf", "$u{}c", "$u{}d$70"]))
def test_the_order_of_the_fields_makes_no_difference(fields):
    lines = [f"856 40 {one.format('https://l.example/')}" for one in fields]
    root = parsed("edm", resource(*ONLINE_BOOK[:2], "540 ## $fCC0", *lines))
    assert links(root) == {
        "isShownAt": ["https://l.example/d"],
        "isShownBy": ["https://l.example/b.pdf"],
    }


@pytest.mark.parametrize(
    "lines",
    [
        ["506 1# $fopen access"],
        ["506 ## $aVrell tamisk subscribers odunar."],
        ["506 ## $fopen access$0http://purl.org/coar/access_right/c_16ec"],
        ["506 ## $fopen access", "506 ## $fembargoed access"],
        ["506 ## $frestricted access", "856 40 $uhttps://l.example/c$70"],
    ],
)
def test_a_record_whose_access_is_in_doubt_is_not_sent(lines):
    one = resource(*ONLINE_BOOK, "540 ## $fCC0", *lines)
    for version in (one, resource_of(one.iri, entry_of(one, Export()).content)):
        assert edm.lacks(version, Export()) == ["access for everyone"]


def test_an_embargo_keeps_back_the_file_and_not_the_page():
    one = resource(*ONLINE_BOOK, "506 1# $g20300101", "856 40 $uhttps://l.example/b.pdf")
    root = parsed("openaire", one)
    assert find(root, "datacite:identifier/text()") == ["https://l.example/b"]
    assert "b.pdf" not in "".join(text_of(one))


@pytest.mark.parametrize(
    ("lines", "given"),
    [
        ([], "mark by/4.0 CNE"),
        (["506 1# $3Box 3$frestricted access"], "CNE"),
        (["506 1# $frestricted access$5XX"], "CNE"),
        (["856 40 $uhttps://l.example/c$70", "856 40 $uhttps://l.example/d$71"], "CNE"),
        (["264 #4 $c©2019"], "by/4.0 CNE"),
        (["260 ## $cc1998."], "by/4.0 CNE"),
        (["500 ## $aCopyright 2019 Example Press."], "by/4.0 CNE"),
        (["506 1# $aAccess limited to subscribers."], ""),
        (["506 ## $g20300101"], ""),
    ],
)
def test_the_default_is_not_permissive_against_the_record(tmp_path, lines, given):
    source, taken = saved(tmp_path, marc(*ONLINE_BOOK, *lines)), []
    for name in ("mark", "by/4.0", "CNE"):
        options = ["--format", "edm", "--provider", "P", "--default-rights", terms()[name].uri]
        marc2rdf("convert", source, "-o", tmp_path / "a.zip", "--as-of", DAY, *options)
        with zipfile.ZipFile(tmp_path / "a.zip") as archive:
            taken += [name] * len(archive.namelist())
    assert taken == given.split()


def test_the_stored_record_is_ready_for_the_day_on_which_its_embargo_ends():
    lines = *ONLINE_BOOK, "506 ## $fembargoed access$g20300101", "540 ## $fCC BY 4.0"
    for day, is_sent in ((DAY, False), ("2030-01-01", True)):
        one = resource(*lines, "856 40 $uhttps://l.example/b.pdf", as_of=day)
        stored = resource_of(one.iri, entry_of(one, Export()).content)
        assert bool(entry_of(stored, Export("P")).formats & BITS["edm"]) == is_sent
        assert ("b.pdf" in edm.document(stored, Export("P"))) == is_sent


def first_format(*lines):
    """Return a record as the first stores hold it: its facts, and no description beside them."""
    one = resource(*lines)
    content = json.loads(entry_of(one, Export()).content)[:4]
    return resource_of(one.iri, json.dumps(content))


def test_a_record_of_the_first_stores_is_still_exported():
    lines = "100 1# $aRoe, Ada", "856 40 $uhttps://l.example/b.pdf$70", f"856 40 $u{OTHER[0]}"
    old = first_format(*OPEN_BOOK, "856 40 $uhttps://l.example/b$70", *lines)
    root = parsed("edm", old)
    assert links(root) == {
        "isShownAt": ["https://l.example/b"],
        "isShownBy": ["https://l.example/b.pdf"],
    }
    assert find(root, "*/dc:creator/text() | */dcterms:issued/text()") == ["Roe, Ada", "2024"]
    texts = text_of(old)
    assert len(texts) == len(FORMATS)
    assert "other." not in "".join(texts)
    assert len(json.loads(entry_of(old, Export()).content)) == 4


def test_such_a_record_stays_in_openaire_without_a_date():
    assert not openaire.lacks(first_format("506 0# $fopen access"), Export())


def test_a_restricted_record_that_such_a_store_still_lists_shows_no_link():
    old = first_format(*ONLINE_BOOK, "506 ## $frestricted access")
    document = edm.document(old, Export("P", "D", terms()["mark"].uri))
    assert "l.example" not in document
    assert "edm:rights" not in document
    assert RESTRICTED in openaire.document(old, Export())


def test_the_query_for_open_items_gives_only_open_links():
    page = (Path(__file__).parents[2] / "docs/queries.md").read_text("utf-8")
    query = re.search(r"## Open items.*?```sparql(.*?)```", page, re.DOTALL)[1]
    fields = [
        "open$70",
        "plain",
        "shut$71",
        "later$lembargoed access",
        "login?url=https://v.example",
    ]
    one = result(*(f"856 40 $uhttps://l.example/{rest}" for rest in fields))
    rows = (Graph() + one.graph()).query(query, initNs=ALL_PREFIXES)
    assert {row.link.rpartition("/")[2] for row in rows} == {"open"}


@pytest.mark.parametrize(
    ("link", "is_warned"),
    [
        ("", True),
        ("856 40 $uhttps://l.example/b.jpg", False),
        ("856 42 $3Thumbnail$uhttps://l.example/t", False),
    ],
)
def test_an_image_that_europeana_would_not_show_is_sent_with_a_warning(tmp_path, link, is_warned):
    lines = *ONLINE_BOOK, "540 ## $fCC0", *filter(None, [link])
    source = saved(tmp_path, marc(*lines, leader=leader_of("km")))
    options = ["--format", "edm", "--provider", "P", "--findings", tmp_path / "f.jsonl"]
    marc2rdf("convert", source, "-o", tmp_path / "edm", *options)
    assert len(list((tmp_path / "edm").glob("*.xml"))) == 1
    assert ("lacks a file or a thumbnail" in (tmp_path / "f.jsonl").read_text()) == is_warned


def test_every_format_sends_the_note_on_a_part_with_other_terms():
    texts = text_of(resource(*OPEN_BOOK, "540 ## $3Photographs$aAll rights reserved."))
    assert ["Photographs: All rights reserved." in text for text in texts] == [True] * len(FORMATS)


def test_a_record_that_an_earlier_release_stored_sends_no_unmarked_link():
    one = resource(*OPEN_BOOK, f"856 40 $u{OTHER[1]}$70", "856 40 $uhttps://l.example/c$70")
    content = json.loads(entry_of(one, Export()).content)
    content[5][1] = [[*link[:3], "use" * link[0].endswith("/c")] for link in content[5][1]]
    root = parsed("edm", resource_of(one.iri, json.dumps(content)))
    assert links(root) == {"isShownBy": [OTHER[1]]}


@pytest.mark.parametrize(
    "line", ["500 ## $aCopyright 2019 Vrell Press.", "856 40 $uhttps://l.example/b$zVrell only"]
)
def test_a_harmless_note_stands_in_the_way_of_no_default_and_no_link(tmp_path, line):
    phrase, mark = re.split(r"\$[az]", line)[-1], terms()["mark"].uri
    (tmp_path / "map.csv").write_text(f"phrase,uri\n{phrase},harmless\n")
    for options, is_sent in (({}, False), ({"map": tmp_path / "map.csv"}, True)):
        one = resource(*ONLINE_BOOK, line, default_rights=mark, **options)
        assert (parsed("edm", one, mark) is not None) == is_sent
