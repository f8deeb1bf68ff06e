"""A title and its holdings are one item, whatever their order, file or form (rule 19)."""

import io

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

import marc2rdf
from tests import cli
from tests.holdings import COPIES, MARK, PDF, TITLES, collection, holdings, title
from tests.read.forms import LEADER, xml_record
from tests.records import BASE, BY, DAY, DELETED, HOLDINGS, field, marc, saved

CLOSED = holdings("506 1# $aRestricted to staff.", f"856 40 $u{PDF}")


def results(source, **options):
    found = marc2rdf.convert(source, as_of=DAY, describe=True, data_provider="L", **options)
    return {one.iri.removeprefix(BASE): one for one in found}


def converted(folder, records, *flags):
    ran = cli.marc2rdf(
        "convert", *records, "--format", "ntriples", "--config", collection(folder), *flags
    )
    assert ran.code == 0, ran.err
    return ran.out


@pytest.mark.parametrize("jobs", [1, 2])
def test_holdings_in_a_later_file_bar_a_collection_s_term(tmp_path, jobs):
    files = saved(tmp_path, title()), saved(tmp_path, CLOSED, name="holdings.mrc")
    assert MARK in converted(tmp_path, files[:1])
    assert MARK not in converted(tmp_path, files, "--jobs", jobs)


XML = "".join(
    [
        "<collection>",
        xml_record(LEADER, [("001", "b"), *map(field, ["245 00 $aA book.", f"856 40 $u{PDF}"])]),
        xml_record(HOLDINGS, [("001", "h"), ("004", "b"), field("506 1# $aRestricted to staff.")]),
        "</collection>",
    ]
)
RECORDS = list(pymarc.MARCReader(title() + CLOSED))
FORMS = {
    "xml": XML.encode(),
    "xml with single quotes": XML.replace('"', "'").encode(),
    "utf-16": XML.encode("utf-16"),
    "json": f"[{','.join(one.as_json() for one in RECORDS)}]".encode(),
    "mrk": "\n".join(map(str, RECORDS)).encode(),
    "iso with line ends": title() + b"\r\n" + CLOSED + b"\r\n",
    "iso with a wrong length": b"99999" + title()[5:] + CLOSED,
}


@pytest.mark.parametrize("form", FORMS)
def test_they_are_found_in_every_form(tmp_path, form):
    assert MARK not in converted(tmp_path, [saved(tmp_path, FORMS[form], name="records")])


def test_a_title_takes_its_holdings_link_to_an_aggregator():
    licensed = holdings(
        "506 0# $fopen access", "845 ## $aCC BY 4.0", "856 40 $uhttps://l.example/own.pdf"
    )
    found = results(title() + licensed)["b"]
    edm = found.serialize("edm")
    assert (found.summary.license, BY in edm, "own.pdf" in edm, PDF in edm) == (
        None,
        True,
        True,
        False,
    )


SOURCES = {
    "bytes": b"".join,
    "a stream": lambda records: io.BytesIO(b"".join(records)),
    "a reader": lambda records: pymarc.MARCReader(b"".join(records)),
    "a list": lambda records: list(pymarc.MARCReader(b"".join(records))),
}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("option", [{}, {"id": "035a"}])
@pytest.mark.parametrize(
    "gone", [title("942 ## $n1"), title(leader=DELETED)], ids=["hidden", "deleted"]
)
def test_the_holdings_of_a_title_that_is_gone_are_not_published(source, order, option, gone):
    found = results(SOURCES[source]([CLOSED, gone][::order]), **option)
    assert len(found) == 2 and {one.status for one in found.values()} <= {"suppressed", "deleted"}


def test_a_title_that_is_deleted_and_added_again_keeps_them():
    assert results(title(leader=DELETED) + CLOSED + title())["holdings/h"].status == "published"


def test_they_point_to_their_title_whatever_id_is():
    turtle = results(CLOSED + title("540 ## $fCC0"), id="035a")["holdings/x-h"].serialize()
    assert f"bf:itemOf <{BASE}x-b>" in turtle


def test_a_stream_says_when_they_come_too_late():
    def codes(records):
        found = results(pymarc.MARCReader(b"".join(records)))["holdings/h"]
        return {finding.code for finding in found.findings}

    assert "not-joined" in codes([title(), CLOSED])
    assert "not-joined" not in codes([marc(id="other"), CLOSED, title()])


@given(TITLES, COPIES, st.randoms(use_true_random=False))
def test_order_and_files_change_nothing(lines, copies, random):
    def rendered(sources):
        found = results(sources, default_rights="mark")
        return {name: (one.serialize(), _edm(one)) for name, one in found.items()}

    records = [title(*lines), *(holdings(*one, id=f"h{n}") for n, one in enumerate(copies))]
    assert rendered(random.sample(records, len(records))) == rendered(b"".join(records))


def _edm(result):
    try:
        return result.serialize("edm")
    except marc2rdf.NotExportableError:
        return None
