"""--follow, against servers on loopback. The address guard is tested with no connection made."""

import json
import socket
import time
from types import SimpleNamespace

import pytest

from marc2rdf.common.web import WebError
from marc2rdf.follow import Follower, guard, lookup
from marc2rdf.model.options import Options
from tests.cli import marc2rdf
from tests.servers import Stall, reply, serving

OPEN = "http://purl.org/coar/access_right/c_abf2"
BY = "http://creativecommons.org/licenses/by/4.0/"
EXACT = "http://www.w3.org/2004/02/skos/core#exactMatch"
SAME = "http://www.w3.org/2002/07/owl#sameAs"
RDF_XML = f"""<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:o="http://www.w3.org/2002/07/owl#">
    <r:Description r:about="/a"><o:sameAs r:resource="{OPEN}"/></r:Description></r:RDF>"""
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


def turtle(text):
    return reply(text, media_type="text/turtle")


def json_ld(document):
    return reply(json.dumps(document), media_type="application/ld+json")


def rdf_xml(text):
    return reply(text, media_type="application/rdf+xml")


def to(location):
    return reply(status=303, Location=location)


MATCH = turtle(f"<> <{EXACT}> <{OPEN}> .")


@pytest.fixture
def site():
    pages = {}
    with serving(lambda asked: pages.get(asked.path, reply(status=404))) as server:
        server.pages, server.uri = pages, f"{server.url}/a"
        yield server


@pytest.fixture
def follower(tmp_path):
    def make(host="127.0.0.1", cache=tmp_path):
        return Follower(Options(follow=True, follow_hosts=frozenset({host}), follow_cache=cache))

    return make


@pytest.mark.parametrize(
    "pages",
    [
        {"/a": MATCH},
        {"/a": rdf_xml(RDF_XML)},
        {"/a": rdf_xml('<!DOCTYPE r:RDF [<!ENTITY a "/a">]>' + RDF_XML.replace('/a"', '&a;"'))},
        {"/a": json_ld({"@id": "/a", SAME: {"@id": OPEN}})},
        {"/a": to("/b"), "/b": MATCH},
        {"/a": to("/b"), "/b": turtle(f"</a> <{SAME}> <{OPEN}>, <urn:x:other> .")},
    ],
)
def test_a_match_is_found(site, follower, pages):
    site.pages.update(pages)
    written = f"(uri){site.uri}"
    assert follower()([written]) == ({written: OPEN}, [])


def test_a_redirect_to_a_known_term_is_not_fetched(site, follower, monkeypatch):
    def only_loopback(host, *_):
        assert host == "127.0.0.1"
        return [host]

    monkeypatch.setattr(guard, "permitted_addresses", only_loopback)
    site.pages["/a"] = to(BY)
    assert follower()([site.uri]) == ({site.uri: BY}, [])


@pytest.mark.parametrize(
    "page",
    [
        turtle(f"</other> <{EXACT}> <{OPEN}> ."),
        turtle(f"<> <{EXACT.replace('exact', 'close')}> <{OPEN}> ."),
        turtle(f'<> <{EXACT}> "{OPEN}" .'),
        turtle(f"<> <{EXACT}> <{BY.replace('4.0', '5.0')}> ."),
        turtle(f"<> <{EXACT}> <https://example.org/?see={OPEN}> ."),
        reply(f'<a href="{OPEN}">open</a>', media_type="text/html"),
        reply("Open access", media_type="text/plain"),
    ],
)
def test_nothing_else_is_a_match(site, follower, page):
    site.pages["/a"] = page
    assert follower()([site.uri]) == ({}, [])


def test_a_fragment_does_not_take_the_match_of_its_document(site, follower):
    site.pages.update(
        {"/a": to("/b"), "/b": turtle(f"<> <{SAME}> <{BY}>. <#o> <{SAME}> <{OPEN}>.")}
    )
    assert follower()([f"{site.uri}#o", f"{site.uri}#x"]) == ({f"{site.uri}#o": OPEN}, [])


@pytest.mark.parametrize(
    ("page", "reason"),
    [
        (turtle(f"<> <{EXACT}> <{BY}>, <{BY.replace('4.0', '3.0')}> ."), "disagree"),
        (turtle(f"<> <{EXACT}> <{OPEN}> . <"), "not valid Turtle"),
        (turtle(f"<> <{SAME}> {'<<( <a> <b> ' * 50_000}"), "limit of 200"),
        (turtle("#" * (2 << 20) + "#"), "limit of 2 MB"),
        (rdf_xml(f'<!DOCTYPE r:RDF [<!ENTITY e0 "ha">{LAUGHS}]><a>&e9;</a>'), "not valid RDF/XML"),
        (reply("[" * 9999 + "]" * 9999, media_type="application/ld+json"), "limit of 200"),
        (rdf_xml("<a>" * 300), "limit of 200"),
        (reply(status=500), "HTTP 500"),
        (b"no HTTP at all", "broke"),
        (to("/a"), "limit of 5"),
        (to("urn:x:y"), "no valid http"),
        (to("http://[x"), "not valid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_is_a_message(site, follower, page, reason):
    site.pages["/a"] = page
    found, [failure] = follower()([site.uri])
    assert not found and reason in failure and site.uri in failure
    assert len(site.asked) == (6 if page == to("/a") else 1)


def test_no_context_is_fetched(site, follower):
    site.pages["/a"] = json_ld({"@context": f"{site.url}/context", "@id": "/a"})
    assert "context from elsewhere" in follower()([site.uri])[1][0]
    assert [asked.path for asked in site.asked] == ["/a"]


@pytest.mark.parametrize("page", [Stall(), Stall(b"HTTP/1.0 200 OK\r\nSlow: ", b"x")])
def test_the_time_limit_covers_the_whole_lookup(site, follower, monkeypatch, page):
    monkeypatch.setattr(lookup, "TIME_LIMIT", 0.3)
    site.pages["/a"] = page
    assert " could not be followed: it " in follower()([site.uri])[1][0]


def test_known_and_other_identifiers_are_not_fetched(follower, monkeypatch):
    monkeypatch.setattr("marc2rdf.follow.follower.look_up", lambda uri, *_: pytest.fail(uri))
    identifiers = [OPEN, f"(uri){BY}", BY.replace("4", "5"), "c_abf2", "(DE-588)1", "urn:x:y"]
    assert follower()(identifiers) == ({}, [])


def test_a_password_is_neither_sent_nor_shown(site, follower):
    _, [failure] = follower()([site.uri.replace("//", "//ann:secret@")])
    assert "secret" not in failure and not site.asked


def test_each_uri_is_asked_once_and_a_failure_again_sooner(site, follower, monkeypatch):
    site.pages["/a"] = MATCH
    identifiers = [site.uri, f"(uri){site.uri}", f"{site.url}/gone"]
    assert follower()(identifiers) == follower()(identifiers)
    for days in (1, 31):
        clock = SimpleNamespace(time=lambda days=days: time.time() + days * 86400)
        monkeypatch.setattr("marc2rdf.follow.cache.time", clock)
        follower()(identifiers)
    assert [asked.path for asked in site.asked] == ["/a", "/gone", "/gone", "/a", "/gone"]


def test_an_unusable_cache_is_mentioned_once(site, follower, tmp_path):
    site.pages["/a"] = MATCH
    (tmp_path / "file").touch()
    follow = follower(cache=tmp_path / "file")
    assert "--follow-cache" in follow([site.uri])[1][0]
    assert follow([site.uri]) == ({site.uri: OPEN}, [])


def test_loopback_is_refused_until_it_is_allowed(site, follower):
    site.pages["/a"] = MATCH
    assert "--follow-host 127.0.0.1" in follower("localhost")([site.uri])[1][0]
    assert not site.asked
    assert follower()([site.uri])[0] == {site.uri: OPEN}


def test_every_redirect_is_guarded(site, follower):
    with serving(lambda _: MATCH) as other:
        site.pages["/a"] = to(other.url)
        _, [failure] = follower(f"127.0.0.1:{site.server_port}")([site.uri])
    assert "not a public address" in failure and not other.asked


def test_which_addresses_are_public():
    private = """127.0.0.1 10.1.2.3 172.16.0.1 192.168.0.1 169.254.1.1 100.64.0.1 0.0.0.0 224.0.0.1
        255.255.255.255 192.0.0.8 ::1 :: fe80::1%1 fc00::1 fec0::1 ff0e::1 ::ffff:127.0.0.1
        ::10.0.0.1 64:ff9b::10.0.0.1 2002:a00:1:: 2001::1"""
    public = "93.184.216.34 2606:2800:220:1::1 ::ffff:93.184.216.34 64:ff9b::93.184.216.34"
    assert list(filter(guard.is_public, (private + " " + public).split())) == public.split()


def resolving(monkeypatch, *answers):
    answers = iter(answers)
    monkeypatch.setattr(
        socket, "getaddrinfo", lambda *_, **__: [(0, 0, 0, "", (ip, 80)) for ip in next(answers)]
    )


def test_one_private_address_among_public_ones_is_enough(monkeypatch):
    resolving(monkeypatch, ["93.184.216.34", "10.0.0.1"])
    with pytest.raises(WebError, match="not a public address"):
        guard.permitted_addresses("terms.invalid", 80, frozenset())


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_checked_address_is_the_one_connected_to(follower, monkeypatch, scheme):
    wanted = []

    def refuse(address, _):
        wanted.append(address[0])
        raise ConnectionRefusedError

    resolving(monkeypatch, ["93.184.216.34"], ["127.0.0.1"])
    monkeypatch.setattr(socket, "create_connection", refuse)
    monkeypatch.setattr(socket, "socket", lambda *_: pytest.fail("no connection may be made"))
    assert "refused" in follower()([f"{scheme}://terms.invalid/a"])[1][0]
    assert wanted == ["93.184.216.34"]


def test_convert_follows_only_when_asked_and_never_fails_for_it(site, tmp_path):
    site.pages["/a"] = MATCH
    source = tmp_path / "in.mrk"
    fields = f"=001  b1\n=506  \\\\$0{site.uri}\n=540  \\\\$0{site.url}/gone\n"
    source.write_text(f"=LDR  00000nam a2200000 a 4500\n{fields}", "utf-8")
    command = ["convert", source, "--format", "ntriples", "--follow-cache", tmp_path / "cache"]
    assert OPEN not in marc2rdf(*command).out and not site.asked
    ran = marc2rdf(*command, "--follow", "--follow-host", "127.0.0.1")
    assert ran.code == 0 and f"accessRights> <{OPEN}>" in ran.out and "follow-failed 1" in ran.err
