"""SRU, against yaz-ztest and against servers that misbehave."""

from xml.sax.saxutils import escape

import pytest

from tests.cli import marc2rdf
from tests.harvest.providers import marcxml, notes
from tests.servers import free_port, program, reply, serving, started


@pytest.fixture(scope="module")
def ztest(tmp_path_factory):
    port = free_port()
    command = [program("yaz-ztest", "yaz"), "-S", f"tcp:127.0.0.1:{port}"]
    with started(command, port, tmp_path_factory.mktemp("ztest")):
        yield f"http://127.0.0.1:{port}/Default"


# yaz-ztest derives the number of hits from the query's letters.
@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_every_page_is_taken(ztest, output, version):
    url = f"{ztest}?maximumRecords=4&version={version}"
    ran = marc2rdf("harvest", url, "-o", output, "--sru", "computer")
    assert ran == (0, "", "Harvested 23 records and 0 deletions.\n")
    assert "Read 23 records" in marc2rdf("convert", output).err


def test_no_hits_is_a_file_that_can_be_read(ztest, output):
    assert marc2rdf("harvest", ztest, "-o", output, "--sru", "0").code == 0
    assert notes(output) == {}


def test_a_diagnostic_is_one_line(ztest, output):
    ran = marc2rdf("harvest", ztest, "-o", output, "--sru", "computer", "--prefix", "unknown")
    assert ran.code == 2 and "refused the search" in ran.err and not output.exists()


def response(content):
    return reply(f"<searchRetrieveResponse>{content}</searchRetrieveResponse>")


def page(names, start, pack=str):
    records = "".join(
        f"<record><recordData>{pack(marcxml(name))}</recordData>"
        f"<recordPosition>{at}</recordPosition></record>"
        for at, name in enumerate(names[start - 1 : start + 1], start)
    )
    return response(f"<numberOfRecords>{len(names)}</numberOfRecords><records>{records}</records>")


def searched(answer, output):
    with serving(lambda asked: answer(int(asked.query["startRecord"]), asked.query)) as server:
        return marc2rdf("harvest", server.url, "-o", output, "--sru", "x")


def test_a_result_that_shrinks_under_way_loses_no_other_record(output):
    searched(lambda start, _: page("abcde" if start == 1 else "bcde", start), output)
    assert list(notes(output)) == list("abcde")


def test_an_older_version_and_records_packed_as_strings(output):
    uri = "<uri>info:srw/diagnostic/1/5</uri>"
    refusal = response(f"<diagnostics><diagnostic>{uri}</diagnostic></diagnostics>")
    searched(
        lambda at, ask: page("abc", at, escape) if ask["version"] == "1.1" else refusal, output
    )
    assert list(notes(output)) == list("abc")


@pytest.mark.parametrize(
    ("later", "words"), [(1, "first page again"), (9, "no records from position 3")]
)
def test_a_result_that_cannot_be_completed_is_not_written(output, later, words):
    ran = searched(lambda start, _: page("abcde", 1 if start == 1 else later), output)
    assert ran.code == 2 and words in ran.err and not output.exists()


def ending_with(content, start, hits):
    record = f"<record><recordData>{marcxml(start)}</recordData></record>"
    count = f"<numberOfRecords>{hits}</numberOfRecords>"
    return response(f"{count}<records>{record}</records>{content}")


@pytest.mark.parametrize(("diagnostic", "code"), [(58, 2), (59, 2), (80, 0)])
def test_a_result_that_the_server_calls_partial_is_not_written(output, diagnostic, code):
    uri = f"<uri>info:srw/diagnostic/1/{diagnostic}</uri>"
    problem = f"<diagnostics><diagnostic>{uri}</diagnostic></diagnostics>"
    ran = searched(lambda start, _: ending_with(problem, start, 1), output)
    assert (ran.code, output.exists()) == (code, not code)


@pytest.mark.parametrize(("precision", "hits"), [("minimum", 1), ("estimate", 9)])
def test_a_count_that_is_not_exact_does_not_decide_the_end(output, precision, hits):
    term = f"info:srw/vocabulary/resultCountPrecision/1/{precision}"

    def answer(start, _):
        more = f"<nextRecordPosition>{start + 1}</nextRecordPosition>" if start < 3 else ""
        return ending_with(
            f"{more}<resultCountPrecision>{term}</resultCountPrecision>", start, hits
        )

    assert searched(answer, output).code == 0
    assert list(notes(output)) == list("123")


def test_fewer_different_records_than_hits_are_not_written(output):
    output.write_bytes(b"old")
    names = [*range(99), 0]  # as when the order changes between pages
    ran = searched(lambda start, _: page(names, start), output)
    assert ran.code == 2 and "announced 100 records but sent 99 different" in ran.err
    assert list(output.parent.iterdir()) == [output] and output.read_bytes() == b"old"


def test_a_result_that_grows_under_way_is_taken_again(output):
    results = iter(["bcde"])
    assert searched(lambda start, _: page(next(results, "abcde"), start), output).code == 0
    assert list(notes(output)) == list("abcde")


@pytest.mark.parametrize(
    "refusal",
    [
        response("<diagnostics><diagnostic><uri>200812</uri></diagnostic></diagnostics>"),
        response("<numberOfRecords>12000</numberOfRecords><records/>"),
        reply(status=400),
    ],
)
def test_at_almas_cap_the_advice_is_to_narrow_the_query(output, refusal):
    def answer(start, _):
        names = range(start, start + 2500)
        found = "".join(f"<record><recordData>{marcxml(n)}</recordData></record>" for n in names)
        whole = f"<numberOfRecords>12000</numberOfRecords><records>{found}</records>"
        return response(whole) if start <= 10_000 else refusal

    ran = searched(answer, output)
    assert ran.code == 2 and "12,000 hits" in ran.err and "narrow the query" in ran.err
    assert "run the command again" not in ran.err and not list(output.parent.iterdir())


def test_a_diagnostic_in_place_of_a_record_removes_nothing(output, tmp_path):
    def failing(xml):
        uri = "<uri>info:srw/diagnostic/1/63</uri>"
        diagnostic = (
            f'<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/">{uri}</diagnostic>'
        )
        return diagnostic if xml == marcxml("b") else xml

    searched(lambda start, _: page("abc", start, failing), output)
    assert marc2rdf("load", output, "--to", tmp_path / "store", "--replace").code == 2


@pytest.mark.parametrize(
    ("path", "query", "warned"),
    [
        ("/view/sru/01LIB_INST", "title = maps", True),
        ("/sru", "alma.title = maps", True),
        ("/view/sru/01LIB_INST", "alma.mms_tagSuppressed=true", True),
        ("/view/sru/01LIB_INST", "alma.title = maps and alma.mms_tagSuppressed=false", False),
        ("/sru", "dc.title = alma", False),
    ],
)
def test_a_query_that_lets_alma_give_suppressed_records(output, path, query, warned):
    with serving(lambda _: page(["a"], 1)) as server:
        ran = marc2rdf("harvest", server.url + path, "-o", output, "--sru", query)
    assert ran.code == 0 and ("alma.mms_tagSuppressed=false" in ran.err) == warned
