"""A provider that fails, stalls and throttles, and a user who errs."""

import subprocess
import time

import pytest

from tests.cli import COMMAND, marc2rdf
from tests.harvest.providers import notes, record
from tests.servers import Stall, reply, serving

ALL = dict.fromkeys("abc", "Open access")


@pytest.fixture(autouse=True)
def three_pages(provider):
    provider.pages = [[record(name)] for name in ALL]


def test_passing_troubles_lose_nothing(provider, harvest, output, pauses):
    cut_short = reply(provider.page([record("c")])[:-40])
    provider.mishaps = {0: [reply(status=503, Retry_After=30)], 1: [b"", Stall()], 2: [cut_short]}
    assert harvest("--timeout", "0.5").code == 0
    assert notes(output) == ALL and 30 in pauses


def test_a_failure_keeps_the_old_file_and_the_next_run_resumes(provider, harvest, output):
    output.write_bytes(b"old")
    provider.mishaps = {2: [reply(status=503)] * 2}
    ran = harvest("--retries", "1")
    assert ran.code == 2 and ran.err.count("\n") == 1 and output.read_bytes() == b"old"
    assert "HTTP 503; run the command again to go on after 2 records" in ran.err
    provider.lists.clear()
    provider.now = "2021-01-01T00:00:00Z"
    assert "resumed" in harvest().err
    assert provider.tokens()[:2] == ["page 2", ""] and notes(output) == ALL
    assert provider.lists[1]["from"] == "2020-02-02T09:59:59Z"  # for what has changed meanwhile
    assert b"<responseDate>2021-01-01" in output.read_bytes()


def test_a_running_harvest_keeps_others_out_and_a_killed_one_resumes(provider, harvest, output):
    provider.mishaps = {1: [Stall()]}
    command = [*COMMAND, "harvest", provider.url, "-o", output, "--prefix", "marc21"]
    with subprocess.Popen(command) as process:
        try:
            while len(provider.lists) < 2 and process.poll() is None:
                time.sleep(0.02)
            assert "another harvest is writing" in harvest().err
        finally:
            process.kill()
    assert not output.exists()
    harvest()
    assert provider.tokens() == ["", "page 1", "page 1", "page 2"] and notes(output) == ALL


@pytest.mark.parametrize("code", ["badResumptionToken", "noRecordsMatch"])
def test_a_token_that_expired_overnight_starts_the_list_again(provider, harvest, output, code):
    provider.mishaps = {1: [reply(status=403), provider.error(code)]}
    assert [harvest().code, harvest().code] == [2, 0]
    assert notes(output) == ALL


def test_a_token_that_expires_under_way_starts_it_again_once(provider, harvest, output):
    provider.mishaps = {1: [provider.error("badResumptionToken", 400)] * 3}
    assert "badResumptionToken" in harvest().err
    assert harvest().code == 0 and notes(output) == ALL


def test_another_request_does_not_resume(provider, harvest, output):
    provider.mishaps = {1: [reply(status=403)]}
    harvest()
    provider.pages = [[record("z")]]
    harvest("--set", "other")
    assert list(notes(output)) == ["z"]


def test_a_token_that_repeats_stops_the_harvest(provider, harvest, tmp_path):
    provider.mishaps = {2: [reply(provider.page([record("c")], "page 1"))]}
    ran = harvest()
    assert ran.code == 2 and "repeats a resumption token" in ran.err
    assert not list(tmp_path.iterdir())


def test_new_tokens_without_new_records_stop_it_too(provider, harvest, monkeypatch):
    monkeypatch.setattr("marc2rdf.harvest.listing.IDLE_PAGE_LIMIT", 5)
    provider.pages = [[record("a")]] * 9
    assert "5 pages in a row with nothing new" in harvest().err


@pytest.mark.parametrize("note", [b"caf\xe9 & th\xe9", "café\x0b&amp; th&eacute;".encode()])
def test_characters_that_xml_forbids_cost_no_page(provider, harvest, output, note):
    page = provider.page([record("c", "NOTE")]).encode().replace(b"NOTE", note)
    provider.mishaps = {2: [reply(b'<?xml version="1.0" encoding="UTF-8"?>' + page)]}
    assert "Pages mended" in harvest().err
    assert notes(output) == ALL | {"c": "café & thé"}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</OAI-PMH>", "</OAI-PMH>\n<br /><b>Warning</b>: session_write() & more <!-- 0.2 s"),
        ("</OAI-PMH>", "</OAI-PMH >\0\0"),
        ("<metadata>", '<metadata>\n\ufeff<?xml version="1.0" encoding="UTF-8"?>\n'),
    ],
)
def test_nor_does_junk_after_the_root_or_an_inner_declaration(provider, harvest, output, old, new):
    note = "<![CDATA[é <?xml x?> </OAI-PMH>]]>"
    before, _, after = provider.page([record("b", note)], "page 2").rpartition(old)
    provider.mishaps = {1: [reply(before + new + after)]}
    assert "Pages mended" in harvest().err
    assert notes(output) == ALL | {"b": "é <?xml x?> </OAI-PMH>"}


def test_a_second_response_is_no_junk(provider, harvest, output):
    provider.mishaps = {2: [reply(provider.page([record("c")]) + provider.page([record("d")]))] * 2}
    assert "not well-formed" in harvest().err and not output.exists()


def test_hidden_records_are_copied_with_their_markers(provider, harvest, output):
    marker = '<datafield tag="999" ind1="f" ind2="f"><subfield code="t">1</subfield></datafield>'
    hidden = record("a").replace("</datafield>", f"</datafield>{marker}")
    for provider.pages in ([[hidden]], [[record("b")]]):
        assert harvest("--incremental").code == 0
        assert marker in output.read_text()


def test_an_external_entity_is_not_read(provider, harvest, output, tmp_path):
    (tmp_path / "private").write_text("secret")
    doctype = f'<!DOCTYPE OAI-PMH [<!ENTITY x SYSTEM "{(tmp_path / "private").as_uri()}">]>'
    provider.mishaps = {0: [reply(doctype + provider.page([record("a", "&x;")]))] * 2}
    assert "not well-formed" in harvest().err and not output.exists()


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (reply("<html><p>Our OAI-PMH service<br></html>", media_type="text/html"), "not OAI-PMH"),
        (reply(""), "not OAI-PMH"),
        (reply(status=401), "HTTP 401"),
    ],
)
def test_what_is_no_provider_gets_one_line_without_secrets(output, answer, words):
    with serving(lambda _: answer) as server:
        url = server.url.replace("//", "//ann:secret@") + "/?key=secret"
        ran = marc2rdf("harvest", url, "-o", output)
    assert ran.code == 2 and words in ran.err and ran.err.count("\n") == 1
    assert "secret" not in ran.err and server.asked[0].query["key"] == "secret"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--from", "yesterday"], "--from takes"),
        (["--from", "2021-01-01", "--until", "2020-01-01"], "later than"),
        (["--sru", "x", "--incremental"], "--sru takes no"),
        (["--sru", ""], "needs a CQL query"),
        (["--set", "a\x01"], "cannot be sent"),
        (["-o", "-", "--incremental"], "needs a file"),
        (["-o", "."], "it is a folder"),
        (["-o", "no/such/folder.xml"], "there is no folder"),
    ],
)
def test_a_wrong_call_is_refused_before_any_list(provider, harvest, options, words):
    ran = harvest(*options)
    assert ran.code == 2 and words in ran.err and not provider.lists
