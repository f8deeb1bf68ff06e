"""The shared HTTP client."""

import gzip
import socket

import pytest

from marc2rdf.common.web import MEGABYTE, Client, RetryPolicy, WebError, checked, shown
from marc2rdf.errors import UsageError
from tests.servers import Stall, record_pauses, reply, serving


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    return record_pauses(monkeypatch)


def fetched(answers, **retry_policy):
    answers = iter(answers)
    with (
        serving(lambda _: next(answers)) as server,
        Client(RetryPolicy(**retry_policy), MEGABYTE) as web,
    ):
        return web.download(server.url, {})


def test_pauses_grow_and_honour_retry_after(pauses):
    answers = [reply(status=500), reply(status=502), reply(status=429, Retry_After=77)]
    answers += [reply(status=503, Retry_After="soon"), reply("here")]
    assert fetched(answers).body == b"here"
    assert pauses == [0, 2, 77, 8]


def test_a_pause_of_days_is_not_sat_out(pauses):
    with pytest.raises(WebError, match="more than an hour"):
        fetched([reply(status=503, Retry_After="Fri, 31 Dec 2100 23:59:59 GMT")])
    assert pauses == []


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (b"", "connection broke"),
        (reply("whole")[:-2], "connection broke"),
        (Stall(), "in time"),
        (Stall(reply("whole")[:-2]), "in time"),
        (reply("plain", Content_Encoding="gzip"), "decompressed"),
    ],
)
def test_a_broken_answer_is_asked_for_again(answer, reason):
    assert fetched([answer, *[reply("whole")] * 5], timeout=0.3).body == b"whole"
    with pytest.raises(WebError, match=reason):
        fetched([answer], timeout=0.3, retries=0)


def test_a_redirect_may_be_written_in_utf_8():
    assert fetched([reply(status=302, Location="/café"), reply()]).url.endswith("/caf%C3%A9")


def test_an_answer_that_drips_for_ever_ends():
    with pytest.raises(WebError, match="in time"):
        fetched([Stall(reply(Content_Length=9999), b"x")], timeout=0.1, retries=0)


def test_the_size_limit_counts_decompressed_bytes():
    with pytest.raises(WebError, match="limit of 1 MB"):
        fetched([reply(gzip.compress(bytes(2 * MEGABYTE)), Content_Encoding="gzip")])


def test_redirects_are_limited():
    hop = reply(status=302, Location="/next")
    assert fetched([*[hop] * 5, reply("end")]).body == b"end"
    with pytest.raises(WebError, match="limit of 5"):
        fetched([hop] * 6)


def test_a_failure_names_the_address_without_its_secrets():
    with socket.socket() as deaf, Client(RetryPolicy()) as client:
        deaf.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(WebError) as raised:
            client.download(f"http://ann:secret@{host}/oai?key=secret", {})
    assert str(raised.value) == f"http://{host}/oai: the connection was refused"


@pytest.mark.parametrize("password", ["secret", "secret/x", "secret?x", "a@secret", "secret#x"])
def test_no_form_of_password_is_shown(password):
    assert shown(f"https://ann:{password}@example.org/a") == "https://example.org/a"


@pytest.mark.parametrize("url", ["", "example.org", "ftp://example.org", "http://", "http://[x"])
def test_only_web_addresses_pass(url):
    with pytest.raises(UsageError, match="not a valid"):
        checked(url)
