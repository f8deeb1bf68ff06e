"""What is past a limit is refused by naming it, and what is just within is read."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from marc2rdf.read.nesting import TooDeepError, check_brackets
from tests.cli import marc2rdf
from tests.records import BY, marc, saved
from tests.servers import reply, serving

LIMIT = "limit of 200"
RDF = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">{}</rdf:RDF>'
NESTED_RDF = {
    "blank.ttl": lambda n: f"<urn:s> <urn:p> {'[ <urn:p> ' * n} 1 {']' * n} .",
    "list.trig": lambda n: f"<urn:s> <urn:p> {'(' * n} 1 {')' * n} .",
    "terms.nt": lambda n: (
        f"<urn:s> <urn:p> {'<<( <urn:s> <urn:p> ' * (n // 2)}<urn:o>{' )>>' * (n // 2)} ."
    ),
    "arrays.jsonld": lambda n: '{"urn:p": ' + "[" * (n - 1) + "1" + "]" * (n - 1) + "}",
    "objects.json": lambda n: '{"urn:p": ' * n + "1" + "}" * n,
    "elements.rdf": lambda n: RDF.format("<a>" * (n - 1) + "</a>" * (n - 1)),
}
NESTED_TOML = [
    lambda n: f"skip = {'[' * n}{']' * n}",
    lambda n: f"skip = {'{a = ' * n}1{'}' * n}",
    lambda n: f"skip{'.a' * n} = 1",
    lambda n: "[skip" + ' . "a"' * (n - 1) + "]",
]


@pytest.mark.parametrize("name", NESTED_RDF)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_rdf(tmp_path, name, encoding):
    def message(depth):
        (tmp_path / name).write_text(NESTED_RDF[name](depth), encoding)
        ran = marc2rdf("validate", tmp_path / name)
        assert ran.code == 2
        return ran.err

    assert "nothing was checked" in message(200)
    assert LIMIT in message(202) and LIMIT in message(100_000)
    shapes = marc2rdf("convert", saved(tmp_path, marc()), "--shapes", tmp_path / name)
    assert shapes.code == 2 and LIMIT in shapes.err


def test_entities_that_multiply(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(6))
    doctype = f'<!DOCTYPE rdf:RDF [<!ENTITY e0 "text">{entities}]>'
    (tmp_path / "a.rdf").write_text(doctype + RDF.format(""))
    ran = marc2rdf("validate", tmp_path / "a.rdf")
    assert ran.code == 2 and "limit of 10,000 characters" in ran.err


@pytest.mark.parametrize("nested", NESTED_TOML)
def test_toml(tmp_path, nested):
    def message(depth):
        (tmp_path / "a.toml").write_text(nested(depth))
        return marc2rdf("convert", saved(tmp_path, marc()), "--config", tmp_path / "a.toml").err

    assert LIMIT not in message(200)
    assert LIMIT in message(201) and LIMIT in message(100_000)


@given(st.text("[({<>\"'\\#\n a"), st.sampled_from(["json", "long", "comment", "iri"]))
def test_a_bracket_counts_only_outside_strings_addresses_and_comments(text, place):
    escaped = text.replace("\\", "\\\\").replace("'", "\\'")
    filling = {
        "json": json.dumps(text + "["),
        "long": f"'''{escaped}[\n['''",
        "comment": "#" + text.replace("\n", "") + "[\n",
        "iri": "<urn:a#('[>",
    }[place]
    lines = f"[ {filling} ".encode().splitlines(keepends=True)
    check_brackets(lines * 200)
    with pytest.raises(TooDeepError):
        check_brackets(lines * 201)


def test_sparql(tmp_path):
    assert marc2rdf("load", saved(tmp_path, marc("540 ## $fCC0")), "--to", tmp_path / "s").code == 0

    def asked(depth):
        return marc2rdf("query", tmp_path / "s", f"ASK {'{' * depth} FILTER(1 < 2) {'}' * depth}")

    assert asked(199).code == 0 and "true" in asked(199).out
    assert LIMIT in asked(200).err and LIMIT in asked(100_000).err


def test_a_harvested_page(tmp_path):
    page = f"<searchRetrieveResponse>{'<a>' * 300}{'</a>' * 300}</searchRetrieveResponse>"
    with serving(lambda _: reply(page)) as server:
        ran = marc2rdf("harvest", server.url, "--sru", "x", "-o", tmp_path / "a.xml")
    assert ran.code == 2 and LIMIT in ran.err


LONG = "Copying is allowed if you ask. " * 3400
COLLECTION = '[[collection]]\nname = "all"\nwhere = []\nlicense = "CC BY 4.0"\naccess = "open"'
OPEN = [
    "506 0# $fUnrestricted online access",
    "540 ## $fCC BY 4.0",
    "856 40 $uhttps://l.example/a.pdf$70",
]


def as_mrk(folder, *lines):
    """ISO 2709 cannot hold so long a field."""
    fields = "".join(f"={line[:3]}  {line[4:6]}{line[7:]}\n" for line in lines)
    text = f"=LDR  00000nam a2200000 a 4500\n=001  r1\n=245  10$aAtlas\n{fields}"
    (folder / "in.mrk").write_text(text, "utf-8")
    return folder / "in.mrk"


@pytest.mark.parametrize(
    "lines",
    [
        [*OPEN, f"540 ## $a{LONG}"],
        [*OPEN, f"506 ## $a{'語' * 35_000}"],
        [*OPEN, f"542 1# $n{LONG}"],
        [*OPEN, f"540 ## $f{LONG[:60_000]}$3{LONG[:60_000]}"],
        [f"856 40 $uhttps://l.example/a.pdf$70$rCC BY 4.0$z{LONG}"],
        ["856 40 $uhttps://l.example/a.pdf", f"500 ## $a{LONG}"],
    ],
    ids=["use", "access", "copyright", "two subfields", "link", "general"],
)
def test_a_long_note_leaves_its_record_no_term_from_anywhere(tmp_path, lines):
    (tmp_path / "a.toml").write_text(COLLECTION)
    flags = [as_mrk(tmp_path, *lines), "--config", tmp_path / "a.toml", "--describe"]
    ran = marc2rdf("convert", *flags, "--format", "ntriples")
    assert ran.code == 0 and "limit of 100 KB" in ran.err and "Atlas" in ran.out
    assert not [word for word in ("creativecommons", "coar", "a.pdf") if word in ran.out]
    assert "limit of 100 KB" in marc2rdf("explain", *flags, "--record", "r1").out
    assert marc2rdf("report", *flags, "-o", tmp_path / "report.html").code == 0


def test_a_note_just_within_the_limit_is_read(tmp_path):
    ran = marc2rdf("convert", as_mrk(tmp_path, f"540 ## $a{LONG[: 100 * 1024]}"))
    assert "too-long" not in ran.err and LONG[:50_000] in ran.out


def test_a_long_lom_description(tmp_path):
    strings = f"<string>CC BY 4.0</string><string>{LONG}</string>"
    lom = f"<lom><rights><description>{strings}</description></rights></lom>"
    (tmp_path / "in.xml").write_text(lom)
    ran = marc2rdf("convert", tmp_path / "in.xml")
    assert "1 published" in ran.err and "limit of 100 KB" in ran.err and BY not in ran.out


def test_a_store_keeps_a_record_whose_note_grows_too_long_but_not_its_licence(tmp_path):
    def night(*lines):
        assert marc2rdf("sync", as_mrk(tmp_path, *lines), "--to", tmp_path / "store").code == 0
        return marc2rdf("query", tmp_path / "store", "SELECT ?o { ?s ?p ?o }").out

    assert BY in night(*OPEN)
    after = night(*OPEN, f"540 ## $a{LONG}")
    assert "Atlas" in after and BY not in after
